//! The arguments of built-ins that are no plain values: models, ranges, players and labels.

use super::builtin::{Call, Models, Parameter};
use super::{Want, bare};
use crate::check::checker::Checker;
use crate::check::index::DefinitionKind;
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::formats::action_key;
use crate::game::Player;
use crate::ir::{DefinitionId, ItemId, LatticeOp, Member, ModelKind, Op, Pattern, Query, Type};
use crate::syntax::ast;
use crate::syntax::ast::{Atom, Element, Expr, ExprKind, Name};
use num_traits::ToPrimitive;
use rustc_hash::FxHashMap;

/// A warning names this many of the elements that are no label.
const MISSING_SHOWN: usize = 4;

impl Checker<'_> {
    pub(super) fn range_argument(&mut self, argument: &Expr) -> Type {
        let ty = match &bare(argument).kind {
            ExprKind::Name(name) => {
                self.annotation(&ast::Type { kind: ast::TypeKind::Named(name.clone()), span: name.span })
            }
            ExprKind::Error => Type::Error,
            _ => Type::Int,
        };
        if matches!(ty, Type::Range(_) | Type::Error) {
            return ty;
        }
        let diagnostic = Diagnostic::new(Code::WrongArguments, argument.span, "expected the name of a range");
        self.bad_type(diagnostic.hint("declare one, as in `domain Level = 0..9`"))
    }

    pub(super) fn item_argument(&mut self, argument: &Expr, kind: DefinitionKind, expected: &str) -> Option<ItemId> {
        let mut diagnostic = Diagnostic::new(Code::WrongArguments, argument.span, format!("expected {expected}"));
        match &bare(argument).kind {
            ExprKind::Error => return None,
            ExprKind::Name(name) if let Some(id) = self.global(&name.text) => {
                self.refer(name.span, id);
                match self.index[id].kind {
                    DefinitionKind::Broken => return None,
                    found if found == kind => return Some(self.index[id].item),
                    _ => {
                        diagnostic =
                            diagnostic.related(self.index[id].span, format!("`{}` is declared here", name.text))
                    }
                }
            }
            ExprKind::Name(name) => diagnostic = self.unknown_value(&Atom::Text(name.text.clone()), name.span, None),
            _ => {}
        }
        self.report(diagnostic);
        None
    }

    /// The model that a call names first, and the type of its vertices.
    pub(super) fn model_argument(&mut self, call: &Call) -> Option<(ItemId, Type)> {
        let item = self.item_argument(&call.arguments[0], DefinitionKind::Model, "the name of a graph or game")?;
        let model = self.program.model(item);
        let Parameter::Model(wanted) = call.builtin.parameters[0] else { return None };
        let hint = match (wanted, &model.kind) {
            (Models::Any, _) if call.arguments.len() == 2 && model.labels().is_none() => {
                "only the edges of a `graph`, and of a `game` by rules, have labels"
            }
            (Models::Any, _) => return Some((item, model.vertex.clone())),
            (_, ModelKind::Graph { .. }) => {
                "a graph has only `edges`, `starts` and `initial`; declare a `game` to have players and priorities"
            }
            (Models::TurnBased, ModelKind::Concurrent { .. }) => {
                "both players move at once here: use `sure`, `almost`, `limit` or `moves`"
            }
            (Models::Concurrent, ModelKind::TurnBased) => "it needs a `concurrent game`; a turn-based game has `win`",
            _ => return Some((item, model.vertex.clone())),
        };
        self.refuse_model(call, item, hint);
        None
    }

    pub(super) fn refuse_model(&mut self, call: &Call, item: ItemId, hint: &str) {
        let (noun, span) = (self.program.model(item).noun(), call.arguments[0].span);
        let message = format!("`{}` does not apply to the {noun} `{}`", call.builtin.name, self.text(span));
        self.report(Diagnostic::new(Code::WrongArguments, span, message).hint(hint));
    }

    pub(super) fn player(&mut self, argument: &Expr) -> Option<Player> {
        let player = player_named(argument);
        if player.is_none() && !matches!(argument.kind, ExprKind::Error) {
            let diagnostic = Diagnostic::new(Code::WrongArguments, argument.span, "expected a player");
            let (text, players) = (self.text(argument.span).to_owned(), |_: &Self| vec!["even".into(), "odd".into()]);
            let diagnostic = self.with_suggestion(diagnostic, &text, players, "write `even` or `odd`");
            self.report(diagnostic);
        }
        player
    }

    /// `edges(graph, label)`, whose type is `ty`.
    pub(super) fn labelled(&mut self, graph: ItemId, label: &Expr, ty: &Type) -> Option<Op> {
        let span = bare(label).span;
        let atom = match &bare(label).kind {
            ExprKind::Error => return None,
            ExprKind::Call { callee, arguments } if let Some((name, rule)) = self.rule_named(graph, callee) => {
                return Some(self.instance_edges(graph, (name, rule), arguments, span));
            }
            ExprKind::Name(name) if self.names_label_value(graph, name) => {
                return self.labelled_by_value(graph, label, ty);
            }
            ExprKind::Name(Name { text, .. }) | ExprKind::Text(text) => Atom::Text(text.clone()),
            ExprKind::Number(number) if let Some(number) = number.to_i64() => Atom::Number(number),
            ExprKind::Top | ExprKind::Bot | ExprKind::Bool(_) => Atom::Text(self.text(span).to_owned()),
            _ => return self.labelled_by_value(graph, label, ty),
        };
        let (labels, matching) = (self.program.model(graph).labels()?.clone(), self.labels_named(graph, &atom));
        if labels.first_definition.is_some() {
            self.position_in(&labels, &Element { atom, span }, "an edge label")?;
        } else if matching.is_empty() {
            let warning = self.unknown_element(&atom, span, &labels, "an edge label");
            self.report(Diagnostic { code: Code::UnknownAction, ..warning });
        }
        Some(Op::Query(graph, Query::Labelled(matching.into())))
    }

    fn rule_named<'e>(&self, model: ItemId, callee: &'e Expr) -> Option<(&'e Name, u32)> {
        let ExprKind::Name(name) = &bare(callee).kind else { return None };
        Some((name, self.program.model(model).rules()?.labels.position(&Atom::Text(name.text.clone()))?))
    }

    /// `edges(model, rule(arguments))`, as `<instances> {arguments}`.
    fn instance_edges(&mut self, model: ItemId, (name, rule): (&Name, u32), arguments: &[Expr], span: Span) -> Op {
        let (rules, vertex) = (self.program.rules(model), self.program.model(model).vertex.clone());
        let (parameters, labels) = (rules.parameters[rule as usize].clone(), rules.labels.clone());
        self.refer_to_element(name.span, &labels, rule);
        if parameters.len() != arguments.len() {
            let hint = format!("`{}` alone stands for all its instances", name.text);
            self.wrong_count(&format!("the rule `{}`", name.text), parameters.len(), arguments, span, hint);
            return Op::Error;
        } else if parameters.is_empty() {
            return Op::Query(model, Query::Labelled([rule].into()));
        }
        let given: Vec<_> = arguments
            .iter()
            .zip(&parameters)
            .map(|(argument, &local)| self.check(argument, &self.program[local].ty.clone()))
            .collect();
        // A tuple even of one, since a parameter may be a set.
        let row = Type::tuple(parameters.iter().map(|&local| self.program[local].ty.clone()).collect());
        let chosen = self.node(Op::Tuple(given), row.clone(), span);
        let operand = self.node(Op::Set(vec![Member::One(chosen)]), Type::set(row.clone()), span);
        let instances = Type::set(Type::tuple(vec![vertex.clone(), vertex, row]));
        let relation = self.node(Op::Query(model, Query::Instances(rule)), instances, span);
        Op::Modal { lattice_op: LatticeOp::Join, relation, operand }
    }

    /// Whether a name stands for its value rather than for the label that is spelt like it.
    fn names_label_value(&mut self, graph: ItemId, name: &Name) -> bool {
        use DefinitionKind::{Bound, Constant, Equation, Parameter};
        let is_value =
            |id: &DefinitionId| matches!(self.index[*id].kind, Bound(_) | Parameter(_) | Constant | Equation(_));
        let Some(id) = self.lookup(&name.text).filter(is_value) else { return false };
        let (ty, declared) = (self.index[id].ty.clone(), self.index[id].span);
        if self.labels_named(graph, &Atom::Text(name.text.clone())).is_empty() {
            return matches!(ty, Type::Enum(_) | Type::Error);
        }
        // An enumeration that has nothing to do with the labels, such as the vertices, cannot be meant.
        if let Type::Enum(domain) = &ty
            && domain.listed().iter().any(|atom| !self.labels_named(graph, atom).is_empty())
        {
            return true;
        }
        if !ty.is_error() {
            let text = &name.text;
            let diagnostic = Diagnostic::new(
                Code::SuspiciousInput,
                name.span,
                format!("`{text}` is read as the label \"{text}\" here"),
            )
            .related(declared, format!("not as this `{ty}`"))
            .hint("quote the label; only an element of an enumeration can stand for one");
            self.report(diagnostic.fix("Quote the label", name.span, format!("\"{text}\"")));
        }
        false
    }

    /// A choice among the edges of each label, by an expression whose type is an enumeration.
    fn labelled_by_value(&mut self, graph: ItemId, label: &Expr, ty: &Type) -> Option<Op> {
        let subject = self.attempt(label, Want::Guess).unwrap_or_else(|missing| self.give_up(&[label], missing));
        let domain = match self.ty(subject) {
            Type::Enum(domain) => domain,
            Type::Error => return None,
            other => {
                let diagnostic = Diagnostic::new(
                    Code::WrongArguments,
                    label.span,
                    format!("expected an edge label, found `{other}`"),
                );
                self.report(
                    diagnostic.hint("name an element of an enumeration, or quote the label, as in `\"send(d1)\"`"),
                );
                return None;
            }
        };
        let (mut arms, mut missing) = (Vec::new(), Vec::new());
        for position in 0..domain.len() {
            let matching = self.labels_named(graph, &domain.atom(position));
            self.spend(16).then_some(())?;
            if matching.is_empty() {
                missing.push(position);
            } else {
                let edges = self.node(Op::Query(graph, Query::Labelled(matching.into())), ty.clone(), label.span);
                arms.push((Pattern::Between(position.into(), position.into()), edges));
            }
        }
        if !missing.is_empty() {
            arms.push((Pattern::Any, self.node(Op::Bot, ty.clone(), label.span)));
            let shown = missing.iter().take(MISSING_SHOWN).map(|&position| format!("`{}`", domain.atom(position)));
            let shown: Vec<_> = shown.chain((missing.len() > MISSING_SHOWN).then(|| "…".into())).collect();
            let message = format!("no edge has the label {}", shown.join(" or "));
            let hint =
                format!("each element of `{}` stands for the label of its name, and these give no edges", domain.name);
            self.report(Diagnostic::new(Code::UnknownAction, label.span, message).hint(hint));
        }
        Some(Op::Match(subject, arms))
    }

    /// A loaded graph may spell one action in several ways.
    fn labels_named(&mut self, graph: ItemId, atom: &Atom) -> Vec<u32> {
        let Some(labels) = self.program.model(graph).labels() else { return Vec::new() };
        if labels.first_definition.is_some() {
            return labels.position(atom).into_iter().collect();
        }
        let by_key = self.actions.entry(graph).or_insert_with(|| {
            let mut by_key: FxHashMap<String, Vec<u32>> = FxHashMap::default();
            for (label, position) in labels.listed().iter().zip(0..) {
                by_key.entry(action_key(&label.unquoted())).or_default().push(position);
            }
            by_key
        });
        by_key.get(&action_key(&atom.unquoted())).cloned().unwrap_or_default()
    }
}

pub(super) fn player_named(argument: &Expr) -> Option<Player> {
    match &bare(argument).kind {
        ExprKind::Name(name) if name.text == "even" => Some(Player::Even),
        ExprKind::Name(name) if name.text == "odd" => Some(Player::Odd),
        _ => None,
    }
}
