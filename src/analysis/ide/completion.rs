//! Completion by scope and type.
//!
//! The word at the cursor is replaced by a made-up name and the file is checked again. Where that name lands in the
//! tree says what may stand there, however little has been typed.

use super::keywords::{self, Template};
use super::signature::Signature;
use super::{Edit, Recheck, apply};
use crate::analysis::Snapshot;
use crate::check::index::{Definition, DefinitionKind};
use crate::check::{BUILTINS, Builtin, Parameter};
use crate::diagnostic::Span;
use crate::ir::{Enumeration, ItemKind, Type};
use crate::syntax::ast::{Accessor, DeclarationKind, Element, Expr, ExprKind, TypeKind, Update};
use crate::syntax::library::LIBRARIES;
use crate::syntax::token::Kind;
use crate::syntax::walk::Node;
use crate::syntax::{lex, name_of};
use rustc_hash::FxHashSet;

const PLACEHOLDER: &str = "cursor_placeholder_";
pub(super) const MAX_CANDIDATES: usize = 300;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CandidateKind {
    Keyword,
    /// Its label only names the snippet.
    Snippet,
    Type,
    Constant,
    Variable,
    Function,
    Element,
    Field,
    File,
    Folder,
}

/// How well a candidate suits the place, best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    ExpectedType,
    InScope,
    Builtin,
    Keyword,
    OtherElement,
}

pub(crate) struct Candidate {
    pub label: String,
    pub kind: CandidateKind,
    pub detail: Option<String>,
    pub doc: Option<String>,
    pub snippet: Option<String>,
    fit: Fit,
}

impl Candidate {
    pub(super) fn new(label: String, kind: CandidateKind) -> Candidate {
        Candidate { label, kind, detail: None, doc: None, snippet: None, fit: Fit::InScope }
    }
}

pub(crate) struct Completions {
    /// The word being typed.
    pub replaced: Span,
    /// Best first.
    pub candidates: Vec<Candidate>,
    /// There were too many; typing on gives others.
    pub is_cut: bool,
}

/// With `members_only`, only what follows `base.` is offered, as suits a dot that may as well end a binder.
pub(crate) fn complete(text: &str, offset: u32, members_only: bool, recheck: Recheck) -> Option<Completions> {
    let replaced = word_at(text, offset)?;
    let snapshot = recheck(apply(text, &[Edit { span: replaced, text: PLACEHOLDER.into() }]));
    let place = Span::new(replaced.start as usize, replaced.start as usize + PLACEHOLDER.len());
    let mut list = List { snapshot: &snapshot, place, candidates: Vec::new() };
    list.fill(members_only);

    let mut candidates = list.candidates;
    let mut seen = FxHashSet::default();
    candidates.retain(|candidate| candidate.label != PLACEHOLDER && seen.insert(candidate.label.clone()));
    candidates.sort_by_key(|candidate| candidate.fit);
    let is_cut = candidates.len() > MAX_CANDIDATES;
    if is_cut {
        let typed = text[replaced.start as usize..offset as usize].to_lowercase();
        candidates.retain(|candidate| candidate.label.to_lowercase().contains(&typed));
        candidates.truncate(MAX_CANDIDATES);
    }
    Some(Completions { replaced, candidates, is_cut })
}

/// The word that the cursor touches, which may be empty. There is none in a comment, a text or a number.
fn word_at(text: &str, offset: u32) -> Option<Span> {
    let lexed = lex(text);
    let is_inside = |span: &Span| span.start < offset && offset <= span.end;
    let in_comment = |span: &Span| is_inside(span) && (offset < span.end || text[span.range()].starts_with("//"));
    if lexed.comments.iter().any(in_comment) {
        return None;
    }
    match lexed.tokens.iter().find(|token| is_inside(&token.span)) {
        Some(token) if matches!(token.kind, Kind::Text | Kind::Number | Kind::Bad) => None,
        Some(token)
            if token.kind == Kind::Name
                || text[token.span.range()].bytes().all(|b| b.is_ascii_alphabetic() || b == b'_') =>
        {
            Some(token.span)
        }
        _ => {
            let next = lexed.tokens.iter().find(|token| token.span.start == offset && token.kind == Kind::Name);
            Some(next.map_or(Span { start: offset, end: offset }, |token| token.span))
        }
    }
}

struct List<'a> {
    snapshot: &'a Snapshot,
    place: Span,
    /// Of two with one label, the first counts.
    candidates: Vec<Candidate>,
}

impl<'a> List<'a> {
    fn fill(&mut self, members_only: bool) {
        let (snapshot, place) = (self.snapshot, self.place);
        let path = snapshot.tree().path_to(place.start + 1);
        let is_here = |element: &Option<Element>| element.as_ref().is_some_and(|element| element.span == place);
        let is_move = |definition: &Definition| definition.ty.to_string().starts_with("move ");
        match path[..] {
            [.., Node::Expr(Expr { kind: ExprKind::Field { base, .. }, .. }), Node::Element(_)] => self.members(base),
            [
                ..,
                Node::Expr(Expr { kind: ExprKind::With { base, .. }, .. }),
                Node::Update(update),
                Node::Element(_),
            ] => self.places(base, update),
            _ if members_only => {}
            [.., Node::GraphLine(line), Node::Element(_)] if is_here(&line.label) => {
                self.own(|definition| definition.kind == DefinitionKind::EdgeLabel)
            }
            [.., Node::Row(row), Node::Element(_)] if is_here(&row.even) || is_here(&row.odd) => self.own(is_move),
            [.., Node::Element(_)] => {
                self.own(|definition| matches!(definition.kind, DefinitionKind::Element(_)) && !is_move(definition))
            }
            [.., Node::Vertex(_)] => self.words(&["even", "odd"], Fit::ExpectedType),
            [.., Node::Type(of)] if matches!(of.kind, TypeKind::Move(_)) => {
                self.in_scope(|d| d.kind == DefinitionKind::Model)
            }
            [.., Node::Type(_)] => {
                self.in_scope(|definition| {
                    matches!(
                        definition.kind,
                        DefinitionKind::Domain | DefinitionKind::Model | DefinitionKind::TypeParameter
                    )
                });
                self.words(&["set", "bool", "int", "move"], Fit::Keyword);
            }
            [.., Node::Pattern(_), Node::Expr(_)] => self.expected_elements(),
            [.., Node::Expr(Expr { kind: ExprKind::Call { callee, arguments }, .. }), Node::Expr(_)]
                if self.special_argument(callee, arguments) => {}
            [.., Node::Expr(Expr { kind: ExprKind::Name(_), .. })] => self.values(),
            [.., Node::Binding(_)] => {}
            [Node::Declaration(declaration), ..] => self.between(&declaration.kind, declaration.span),
            _ => {}
        }
    }

    /// The made-up name has no place in the tree, so a keyword is due.
    fn between(&mut self, kind: &DeclarationKind, span: Span) {
        let text = self.snapshot.text();
        if self.snapshot.index().definitions.iter().any(|definition| definition.span == self.place)
            && span.start < self.place.start
        {
            return;
        }
        let before = &text[..self.place.start as usize];
        let starts_line =
            before.chars().rev().find(|c| !matches!(c, ' ' | '\t')).is_none_or(|c| matches!(c, '\n' | '\r' | '{'));
        let tokens = lex(&text[span.start as usize..self.place.start as usize]).tokens;
        let in_braces = tokens.iter().any(|token| token.kind == Kind::OpenBrace && token.partner.is_none());
        match kind {
            DeclarationKind::System { .. } if in_braces && starts_line => self.templates(keywords::EQUATIONS),
            DeclarationKind::GameOver { .. } if in_braces && starts_line => self.templates(keywords::CLAUSES),
            DeclarationKind::Rules { model, .. } if in_braces && starts_line => {
                self.templates(keywords::rule_lines(model.kind))
            }
            DeclarationKind::Import { target, .. } if target.span == self.place => {
                self.words(&LIBRARIES.map(|(name, _)| name), Fit::ExpectedType)
            }
            _ if starts_line && !in_braces => self.templates(keywords::DECLARATIONS),
            DeclarationKind::Rules { model, .. } if model.from.is_none() && !in_braces => {
                self.words(&["from"], Fit::Keyword)
            }
            DeclarationKind::Graph { .. } if !in_braces => self.words(&["over"], Fit::Keyword),
            DeclarationKind::System { .. } if !in_braces => self.words(&["over"], Fit::Keyword),
            DeclarationKind::Game { .. } | DeclarationKind::ConcurrentGame { .. } if !in_braces => {
                self.words(&["over", "min"], Fit::Keyword)
            }
            DeclarationKind::Error { .. } => self.words(&["load"], Fit::Keyword),
            _ => self.words(keywords::INFIXES, Fit::Keyword),
        }
    }

    fn expected(&self) -> Option<&'a Type> {
        let mut expectations = self.snapshot.index().expectations.iter().rev();
        expectations.find(|(span, ty)| *span == self.place && !ty.is_error()).map(|(_, ty)| ty)
    }

    fn values(&mut self) {
        use DefinitionKind::*;
        self.in_scope(|definition| {
            matches!(definition.kind, Parameter(_) | Bound(_) | Equation(_) | Constant | Function | Domain | Model)
        });
        self.expected_elements();
        for builtin in BUILTINS {
            self.function(Signature::of_builtin(builtin), builtin.required(), Fit::Builtin);
        }
        self.templates(keywords::OPERANDS);
        self.words(&["true", "false", "top", "bot"], Fit::Keyword);
        if !matches!(self.expected(), Some(Type::Enum(_) | Type::Set(_))) {
            self.in_scope(|definition| matches!(definition.kind, Element(_)));
        }
    }

    fn expected_elements(&mut self) {
        match self.expected() {
            Some(Type::Enum(domain)) => self.elements(domain),
            Some(Type::Bool) => self.words(&["true", "false"], Fit::ExpectedType),
            _ => {}
        }
    }

    /// The fields that can follow what an update of `base` has before the cursor.
    fn places(&mut self, base: &Expr, update: &Update) {
        let mut before = update
            .place
            .iter()
            .take_while(|accessor| !matches!(accessor, Accessor::Field(field) if field.span == self.place));
        let step = |ty: &'a Type, accessor: &Accessor| match (ty.plain(), accessor) {
            (Type::Map(map), Accessor::Key(..)) => Some(&map.value),
            (Type::Product(product), Accessor::Field(field)) => product
                .fields
                .iter()
                .flatten()
                .position(|own| own.name == field.atom.unquoted())
                .map(|position| ty.part(position)),
            _ => None,
        };
        let ty = self.type_of(base).and_then(|ty| before.try_fold(ty, step));
        self.members_of(ty.filter(|ty| matches!(ty.plain(), Type::Product(_))));
    }

    fn type_of(&self, expr: &Expr) -> Option<&'a Type> {
        let (index, program) = (self.snapshot.index(), self.snapshot.program());
        let named = index.references.iter().find(|(span, _)| *span == expr.span).map(|&(_, id)| &index[id].ty);
        named.or_else(|| {
            index.expressions.iter().rfind(|(span, _)| *span == expr.span).map(|&(_, node)| &program[node].ty)
        })
    }

    /// After `base.`
    fn members(&mut self, base: &Expr) {
        self.members_of(self.type_of(base));
    }

    fn members_of(&mut self, ty: Option<&Type>) {
        match ty.map(Type::plain) {
            Some(Type::Enum(domain)) => self.elements(domain),
            Some(Type::Product(product)) => {
                for (field, ty) in product.fields.iter().flatten().zip(&product.components) {
                    self.add(field.name.clone(), CandidateKind::Field, Fit::ExpectedType).detail = Some(ty.to_string());
                }
            }
            _ => {}
        }
    }

    /// Some arguments of built-in functions are no values. Returns whether this is one.
    fn special_argument(&mut self, callee: &Expr, arguments: &[Expr]) -> bool {
        let (index, program, text) = (self.snapshot.index(), self.snapshot.program(), self.snapshot.text());
        let builtin = index.builtins.iter().find(|(span, _)| *span == callee.span).map(|(_, builtin)| builtin);
        let position = arguments.iter().position(|argument| argument.span == self.place);
        let parameter = |(builtin, position): (&&Builtin, usize)| {
            builtin
                .parameters
                .get(position)
                .or(builtin.parameters.last().filter(|&&last| last == Parameter::Label))
                .copied()
        };
        match builtin.zip(position).and_then(parameter) {
            Some(Parameter::Player) => self.words(&["even", "odd"], Fit::ExpectedType),
            Some(Parameter::Model(_)) => self.in_scope(|definition| definition.kind == DefinitionKind::Model),
            Some(Parameter::System) => self.in_scope(|definition| definition.kind == DefinitionKind::System),
            Some(Parameter::Range) => {
                self.in_scope(|d| d.kind == DefinitionKind::Domain && matches!(d.ty, Type::Range(_)))
            }
            Some(Parameter::Label) => {
                let name = name_of(&text[arguments[0].span.range()]);
                if let Some(item) = program.items.iter().rfind(|item| item.name.as_ref() == Some(&name))
                    && let ItemKind::Model(model) = &item.kind
                    && let Some(labels) = model.labels()
                {
                    self.elements(labels);
                }
            }
            _ => return false,
        }
        true
    }

    /// Inner names come first, so they hide the ones they shadow.
    fn in_scope(&mut self, wanted: impl Fn(&Definition) -> bool) {
        let (place, expected) = (self.place, self.expected());
        let definitions = self.snapshot.index().definitions.iter().rev();
        for definition in definitions.filter(|definition| definition.scope.touches(place.start) && wanted(definition)) {
            self.definition(definition, expected);
        }
    }

    /// What the declaration around the cursor defines, before or after it.
    fn own(&mut self, wanted: impl Fn(&Definition) -> bool) {
        let (index, program) = (self.snapshot.index(), self.snapshot.program());
        let place = self.place;
        let is_own =
            |d: &&Definition| program.items.get(d.item.index()).is_some_and(|item| item.span.touches(place.start + 1));
        for definition in index.definitions.iter().filter(is_own).filter(|definition| wanted(definition)) {
            self.definition(definition, None);
        }
    }

    fn definition(&mut self, definition: &Definition, expected: Option<&Type>) {
        use DefinitionKind::*;
        let is_type = matches!(definition.kind, Domain | Model | System | TypeParameter);
        let ty = if is_type { Type::set(definition.ty.clone()) } else { definition.ty.clone() };
        let fit = match definition.kind {
            _ if !ty.is_error() && expected.is_some_and(|expected| ty.same_shape(expected)) => Fit::ExpectedType,
            Element(_) => Fit::OtherElement,
            _ => Fit::InScope,
        };
        let kind = match definition.kind {
            Function if let Some(signature) = Signature::of(self.snapshot, definition) => {
                return self.function(signature, usize::MAX, fit);
            }
            _ if is_type => CandidateKind::Type,
            Constant => CandidateKind::Constant,
            Element(_) | EdgeLabel => CandidateKind::Element,
            _ => CandidateKind::Variable,
        };
        let candidate = self.add(definition.name.clone(), kind, fit);
        candidate.detail = (!is_type && !ty.is_error()).then(|| ty.to_string());
        candidate.doc = definition.doc.clone();
    }

    fn function(&mut self, signature: Signature, required: usize, fit: Fit) {
        let names =
            signature.parameters.iter().take(required).map(|parameter| parameter.split(':').next().unwrap_or(""));
        let places: Vec<_> = names.zip(1..).map(|(name, number)| format!("${{{number}:{name}}}")).collect();
        let has_arguments = self.snapshot.text()[self.place.end as usize..].starts_with('(');
        let candidate = self.add(signature.name.clone(), CandidateKind::Function, fit);
        candidate.snippet = (!has_arguments).then(|| format!("{}({})", signature.name, places.join(", ")));
        candidate.detail = Some(signature.label());
        candidate.doc = signature.doc;
    }

    fn elements(&mut self, domain: &Enumeration) {
        for atom in domain.listed() {
            self.add(atom.to_string(), CandidateKind::Element, Fit::ExpectedType).detail = Some(domain.name.clone());
        }
    }

    fn words(&mut self, words: &[&str], fit: Fit) {
        for &word in words {
            self.add(word.into(), CandidateKind::Keyword, fit);
        }
    }

    fn templates(&mut self, templates: &[Template]) {
        for template in templates {
            let kind = if template.snippet.starts_with(template.word) {
                CandidateKind::Keyword
            } else {
                CandidateKind::Snippet
            };
            self.add(template.word.into(), kind, Fit::Keyword).snippet = Some(template.snippet.into());
        }
    }

    fn add(&mut self, label: String, kind: CandidateKind, fit: Fit) -> &mut Candidate {
        self.candidates.push_mut(Candidate { fit, ..Candidate::new(label, kind) })
    }
}
