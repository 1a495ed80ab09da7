//! What stands under the cursor: its type, its documentation and its value.

use super::navigation::name_at;
use super::results::{Results, model_size};
use super::signature::Signature;
use super::{keywords, standing};
use crate::analysis::{Snapshot, render, trace};
use crate::budget::Budget;
use crate::check::index::{Definition, DefinitionKind};
use crate::diagnostic::{Code, Span};
use crate::ir::{ItemId, ItemKind, NodeId, Op, Type};
use crate::syntax::ast::Sign;
use crate::syntax::lex;
use crate::syntax::token::{Kind, Token};
use crate::value::{Answer, Evaluated, Failure, Value};

/// About how many characters a value gets, and how many rows a map.
const ROOM: usize = 600;
const ROWS: usize = 40;
/// A value shorter than this stands on the line of its type.
const SHORT: usize = 40;

/// In prose, code stands between backticks.
pub(crate) enum Block {
    Code(String),
    Prose(String),
    /// A few words to stress, and what they mean.
    Emphasis(String, String),
    /// Prose whose line breaks matter.
    Lines(Vec<String>),
    /// The first row is the heading.
    Table(Vec<Vec<String>>),
}

pub(crate) struct Hover {
    pub span: Span,
    pub blocks: Vec<Block>,
}

pub(crate) fn hover(results: Results, offset: u32, budget: &Budget) -> Option<Hover> {
    let snapshot = results.snapshot;
    let (index, program) = (snapshot.index(), snapshot.program());
    let item = snapshot.own_items().rfind(|&item| program[item].span.touches(offset))?;
    let mut card = Card { results, snapshot, item, budget, blocks: Vec::new() };
    let holds_cursor = |span: &Span| span.start <= offset && offset < span.end;
    let around = index.expression_at(offset);

    let builtin = index.builtins.iter().find(|(span, _)| holds_cursor(span));
    let span = if let Some((span, id)) = name_at(snapshot, offset).filter(|(span, _)| holds_cursor(span)) {
        card.definition(&index[id]);
        // A call or a field has a value beyond the name's.
        let is_part =
            matches!(index[id].kind, DefinitionKind::Function | DefinitionKind::Field) && span != index[id].span;
        card.whole(around.filter(|_| is_part));
        span
    } else if let Some(&(span, builtin)) = builtin {
        card.blocks.extend([Block::Code(Signature::of_builtin(builtin).label()), Block::Prose(builtin.doc.into())]);
        card.whole(around);
        span
    } else {
        let start = program[item].span.start;
        let tokens = lex(snapshot.source(program[item].span)).tokens;
        let moved = |token: &Token| Span { start: start + token.span.start, end: start + token.span.end };
        let Some(token) = tokens.iter().find(|token| holds_cursor(&moved(token))) else {
            // A cursor just after a name still means that name.
            let (span, _) = index.name_at(offset)?;
            return hover(results, span.start, budget);
        };
        let node = around.map(|(_, node)| node).or(program[item]
            .roots()
            .first()
            .copied()
            .filter(|_| token.kind == Kind::Show));
        if let Some(node) = node {
            card.expression(
                render::excerpt(snapshot.source(around.map_or(program[node].span, |(span, _)| span)), 50),
                node,
            );
        }
        card.blocks.extend(
            keywords::meaning(token.kind, snapshot.source(moved(token))).map(|meaning| Block::Prose(meaning.into())),
        );
        if let ItemKind::Assert(claim) = program[item].kind
            && node.is_none_or(|node| node == claim)
        {
            card.assertion(claim);
        }
        around.map_or(moved(token), |(span, _)| span)
    };
    (!card.blocks.is_empty()).then_some(Hover { span, blocks: card.blocks })
}

struct Card<'a> {
    results: Results<'a>,
    snapshot: &'a Snapshot,
    /// The declaration that the cursor is in.
    item: ItemId,
    budget: &'a Budget,
    blocks: Vec<Block>,
}

impl Card<'_> {
    fn prose(&mut self, text: impl Into<String>) {
        self.blocks.push(Block::Prose(text.into()));
    }

    fn definition(&mut self, definition: &Definition) {
        let (program, Definition { name, ty, item, .. }) = (self.snapshot.program(), definition);
        let Some(declared) = program.items.get(item.index()) else { return };
        let typed =
            |keyword: &str| if ty.is_error() { format!("{keyword}{name}") } else { format!("{keyword}{name}: {ty}") };
        match (definition.kind, &declared.kind) {
            (DefinitionKind::Equation(position), ItemKind::System(system)) => {
                let sign = system.equations[position].sign;
                self.named_value(typed(&format!("{} ", render::keyword(sign))), definition, position);
                let which = if sign == Sign::Mu { "Least" } else { "Greatest" };
                let of = declared.name.as_ref().map_or("its system".into(), |name| format!("`{name}`"));
                let depth = if declared.broken {
                    String::new()
                } else {
                    format!(", which has alternation depth {}", system.depth.value)
                };
                self.prose(format!(
                    "{which} fixpoint; equation {} of {} in {of}{depth}.",
                    position + 1,
                    system.equations.len()
                ));
            }
            (DefinitionKind::Constant, _) => self.named_value(typed("let "), definition, 0),
            (DefinitionKind::Function, _) => {
                self.blocks.extend(
                    Signature::of(self.snapshot, definition).map(|of| Block::Code(format!("let {}", of.label()))),
                );
            }
            (DefinitionKind::System, ItemKind::System(system)) => {
                self.blocks.push(Block::Code(format!("system {name}")));
                if !declared.broken {
                    let chain = self.snapshot.depth_chain(*item).replace(" > ", "`, then `");
                    let cause =
                        if chain.is_empty() { "no equation depends on itself".into() } else { format!("`{chain}`") };
                    self.prose(format!("Alternation depth {}: {cause}.", system.depth.value));
                }
            }
            (DefinitionKind::Model, ItemKind::Model(model)) => {
                let over = model.rules().map_or(String::new(), |rules| format!(" over {}", rules.space.state));
                self.blocks.push(Block::Code(format!("{} {name}{over}", model.noun())));
                self.prose(format!("{}.", model_size(model).join(", ")));
            }
            (DefinitionKind::Domain, _) => {
                let written = render::excerpt(self.snapshot.source(declared.span), ROOM / 3);
                self.blocks.push(Block::Code(if matches!(ty, Type::Enum(_) | Type::Error) {
                    written
                } else {
                    format!("domain {name} = {}", ty.definition())
                }));
                self.blocks
                    .extend(ty.size().map(|size| Block::Prose(format!("{}.", render::counted(size, "element")))));
            }
            (DefinitionKind::Element(position), _) => {
                self.blocks.push(Block::Code(typed("")));
                self.standings(&Value::Scalar(position.into()), ty);
            }
            (DefinitionKind::EdgeLabel, _) if let Some(rule) = Signature::of(self.snapshot, definition) => {
                let parameters = if rule.parameters.is_empty() {
                    String::new()
                } else {
                    format!("({})", rule.parameters.join(", "))
                };
                self.blocks.push(Block::Code(format!("rule {name}{parameters}")));
            }
            (DefinitionKind::TypeParameter, _) => {
                self.blocks.push(Block::Code(name.clone()));
                self.prose("A type that is found at each call.");
            }
            (DefinitionKind::EdgeLabel, _) => self.blocks.push(Block::Code(format!("-{name}->"))),
            _ => self.blocks.push(Block::Code(typed(""))),
        }
        self.blocks.extend(definition.doc.clone().map(Block::Prose));
    }

    /// The value of a constant or an equation, or else the one that it had.
    fn named_value(&mut self, heading: String, definition: &Definition, position: usize) {
        if let Some(&(answer, ty)) = self.snapshot.values(definition.item).get(position) {
            self.value(heading, answer, ty);
            return self.standings_of(answer, ty);
        }
        self.blocks.push(Block::Code(heading));
        match self.results.stale_values().get(definition.name.as_str()) {
            Some((answer, ty)) => {
                self.blocks.push(Block::Emphasis("Stale".into(), "this is from before the last change".into()));
                self.blocks.push(Block::Code(wrapped(&render::abridged(answer, ty, ROOM))));
            }
            None if self.snapshot.program()[definition.item].is_imported
                && self.can_evaluate()
                && !self.snapshot.has_failed(definition.item) =>
            {
                self.prose("Not solved, since this file does not need it.")
            }
            None => self.say_why_no_value(),
        }
    }

    fn say_why_no_value(&mut self) {
        self.prose(match (self.snapshot.is_solved(), self.snapshot.stop()) {
            _ if self.snapshot.program()[self.item].is_generic() => "Its value depends on the call.".into(),
            _ if self.results.is_solving => "Still solving.".into(),
            (_, Some(stop)) => format!("Not solved: {stop}."),
            (true, None) => "No value, because of an error here or in something that it uses.".to_owned(),
            (false, None) => "Not solved yet.".into(),
        });
    }

    fn value(&mut self, heading: String, answer: &Answer, ty: &Type) {
        if let (Some((rows, is_cut)), Type::Map(map)) = (render::table(answer, ty, ROWS), ty) {
            let rest = is_cut.then(|| ["…".into(), format!("{} in all", render::keys(ty))]);
            let rows = [[map.key.to_string(), map.value.to_string()]].into_iter().chain(rows).chain(rest);
            return self.blocks.extend([Block::Code(heading), Block::Table(rows.map(Vec::from).collect())]);
        }
        let value = render::abridged(answer, ty, ROOM);
        self.blocks.push(Block::Code(match value.len() {
            ..SHORT => format!("{heading} = {value}"),
            _ => format!("{heading} =\n{}", wrapped(&value)),
        }));
    }

    /// Adds the value of the expression that a name is a part of, if it has one.
    fn whole(&mut self, expression: Option<(Span, NodeId)>) {
        if let Some((span, node)) = expression
            && self.can_evaluate()
            && let Ok(answer) = self.snapshot.value_of(node, self.budget)
        {
            self.value(render::excerpt(self.snapshot.source(span), 50), &answer, &self.snapshot.program()[node].ty);
        }
    }

    /// A hover evaluates only on top of a finished solve, so it never starts what the user has stopped or put off.
    fn can_evaluate(&self) -> bool {
        let is_pending = self.snapshot.is_partial() && self.snapshot.values(self.item).is_empty();
        self.snapshot.is_solved()
            && !is_pending
            && self.snapshot.stop().is_none()
            && !self.snapshot.program()[self.item].is_generic()
    }

    fn expression(&mut self, excerpt: String, id: NodeId) {
        let program = self.snapshot.program();
        let node = &program[id];
        if node.ty.is_error() {
            return;
        }
        let heading = format!("{excerpt}: {}", node.ty);
        if let Op::Element(position) = node.op {
            self.blocks.push(Block::Code(heading));
            return self.standings(&Value::Scalar(position.into()), &node.ty);
        }
        let open = node.free.iter().find(|&&local| program[self.item].equation_of(local).is_none());
        let value = (open.is_none() && self.can_evaluate()).then(|| self.snapshot.value_of(id, self.budget));
        if let Some(Ok(answer)) = &value {
            self.value(heading, answer, &node.ty);
            return self.standings_of(answer, &node.ty);
        }
        self.blocks.push(Block::Code(heading));
        match (open, value) {
            (Some(&local), _) => self.prose(format!("Its value depends on `{}`.", program[local].name)),
            (None, Some(failure)) => self.report(failure),
            (None, None) => self.say_why_no_value(),
        }
    }

    fn report<T>(&mut self, outcome: Evaluated<T>) {
        match outcome.map_err(|failure| *failure) {
            Err(Failure::Stop(stop)) => self.prose(format!("Too much work for a hover: {stop}.")),
            Err(_) => self.prose("No value, because of an error here or in something that it uses."),
            Ok(_) => {}
        }
    }

    fn standings_of(&mut self, answer: &Answer, ty: &Type) {
        if let Some(value) = answer.as_listed().filter(|_| ty.element().is_none()) {
            self.standings(value, ty);
        }
    }

    fn standings(&mut self, value: &Value, ty: &Type) {
        if ty.is_error() || !standing::games(self.snapshot).any(|(_, game)| game.vertex.same(ty)) {
            return;
        }
        if !self.can_evaluate() {
            return self.say_why_no_value();
        }
        let outcome =
            standing::standings(self.snapshot, value, ty, self.budget).map(|blocks| self.blocks.extend(blocks));
        self.report(outcome);
    }

    fn assertion(&mut self, claim: NodeId) {
        let span = self.snapshot.program()[self.item].span;
        let mut diagnostics = self.snapshot.diagnostics().iter();
        match diagnostics.find(|found| found.code == Code::AssertionFailed && span.touches(found.span.start)) {
            Some(_) if let Some(run) = self.snapshot.run(self.item).filter(|run| run.is_worth_showing()) => {
                self.prose("This assertion fails, as this run shows.");
                self.blocks.push(Block::Code(trace::abridged(self.snapshot.run_lines(&run), false).join("\n")));
                self.blocks.extend(self.snapshot.loop_verdict(&run).map(Block::Prose));
            }
            Some(_) if !self.can_evaluate() => self.prose("This assertion fails."),
            Some(_) => {
                self.prose("This assertion fails.");
                let outcome =
                    self.snapshot.explain(claim, false, self.budget).map(|lines| self.blocks.push(Block::Lines(lines)));
                self.report(outcome);
            }
            None if !self.snapshot.values(self.item).is_empty() => self.prose("This assertion holds."),
            None if self.blocks.is_empty() => self.say_why_no_value(),
            None => {}
        }
    }
}

/// Breaks a long literal after commas, since code in a hover may not wrap.
fn wrapped(literal: &str) -> String {
    const WIDTH: usize = 64;
    let (mut text, mut line_start, mut depth, mut in_text, mut escaped) = (String::new(), 0, 0, false, false);
    for c in literal.chars() {
        match c {
            '"' if !escaped => in_text = !in_text,
            '(' if !in_text => depth += 1,
            ')' if !in_text => depth -= 1,
            ' ' if !in_text && depth == 0 && text.ends_with(',') && text.len() - line_start > WIDTH => {
                text.push('\n');
                line_start = text.len();
            }
            _ => {}
        }
        escaped = c == '\\' && !escaped;
        text.push(c);
    }
    text
}
