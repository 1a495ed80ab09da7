//! Properties as expressions of .nfe. A state formula is a term, in which a quantified path is a set of states.
//!
//! Every quantifier comes down to one question, whether some players can win a path formula in some mode. `objective`
//! writes its fixpoints.

mod objective;

use super::model::Model;
use super::scope::{Context, Scope, circular, unknown};
use super::syntax::{Coalition, Expr, ExprKind, ModelType, Name, Quantified, Quantifier, Type};
use super::term::{Op, Term};
use super::value::Value;
use super::write::{Shape, Steps, Writer};
use super::{Blame, Property, QUALITATIVE, Read, unsupported};
use crate::concurrent::Mode;
use crate::diagnostic::{Code, Span};
use crate::runtime::deeper;
use num_traits::{One, Zero};
use objective::Objective;
use rustc_hash::FxHashMap;

pub(super) struct Properties<'p, 'w> {
    writer: &'p mut Writer<'w>,
    shape: &'p Shape<'p>,
    steps: &'p Steps,
    labels: FxHashMap<&'p str, Term>,
    /// Each property so far, and whether it has a probability that is a value. `None` while it is worked out.
    known: FxHashMap<usize, Option<Read<(Value, bool)>>>,
    has_value: bool,
    has_import: bool,
}

/// Some players, and how they are to win.
#[derive(Clone, Copy)]
struct Side<'s> {
    players: &'s [bool],
    mode: Mode,
}

/// Whether each player is one of these, which are names or numbers from 1.
pub(super) fn members(model: &Model, names: &[Name]) -> Read<Vec<bool>> {
    let mut members = vec![false; model.players.len().max(1)];
    for &name in names {
        let number =
            name.text.parse().ok().filter(|number| (1..=members.len()).contains(number)).map(|number| number - 1);
        match number.or_else(|| model.players.iter().position(|player| player.text == name.text)) {
            Some(player) => members[player] = true,
            None if name.text == "*" => members.fill(true),
            None => return Err(unknown(name, "player", model.players.iter().map(|player| player.text))),
        }
    }
    Ok(members)
}

fn side_of(model: &Model, coalition: &Coalition) -> Read<Vec<bool>> {
    Ok(members(model, &coalition.players)?.into_iter().map(|is_member| is_member != coalition.is_dual).collect())
}

/// The first coalition in the properties that has some players but not all.
pub(super) fn first_coalition(scope: &Scope, model: &Model) -> Option<Vec<bool>> {
    let mut first = None;
    let mut visit = |part: &Expr| {
        if let (None, ExprKind::Quantified(quantified)) = (&first, &part.kind) {
            let players = quantified.coalition.as_ref().and_then(|coalition| side_of(model, coalition).ok());
            first = players.filter(|players| players.contains(&true) && players.contains(&false));
        }
    };
    scope.file.properties.iter().for_each(|property| property.body.walk(&mut visit));
    first
}

fn is_path(expr: &Expr) -> bool {
    deeper(|| match &expr.kind {
        ExprKind::Prefix(operator, operand) => matches!(*operator, "X" | "F" | "G") || is_path(operand),
        ExprKind::Chain(first, rest) => {
            matches!(rest[0].0, "U" | "W" | "R") || is_path(first) || rest.iter().any(|link| is_path(&link.1))
        }
        _ => false,
    })
}

/// What stands under the `!`s of a path formula, and whether there is an odd number of them with `is_negated`.
fn peeled<'e, 'a>(mut expr: &'e Expr<'a>, mut is_negated: bool) -> (&'e Expr<'a>, bool) {
    while let ExprKind::Prefix("!", operand) = &expr.kind {
        (expr, is_negated) = (operand, !is_negated);
    }
    (expr, is_negated)
}

fn beyond(span: Span) -> Box<crate::diagnostic::Diagnostic> {
    let hint = "nfe has `X`, `F`, `G`, `U`, `W`, `R`, `G F` and `F G`; for more, `load` the model with priorities";
    unsupported(span, "this combination of temporal operators").hint(hint).into()
}

impl<'p, 'w> Properties<'p, 'w> {
    /// Writes a `show` for each property that can be answered.
    pub fn write<'a>(
        scope: &mut Scope<'a>,
        writer: &'p mut Writer<'w>,
        (shape, steps): (&'p Shape<'p>, &'p Steps),
        labels: &'p [(Name, Term)],
    ) -> Read<Vec<Property>> {
        let labels = labels.iter().map(|(name, condition)| (name.text, condition.clone())).collect();
        let mut properties = Properties {
            writer,
            shape,
            steps,
            labels,
            known: FxHashMap::default(),
            has_value: false,
            has_import: false,
        };
        let mut all = Vec::new();
        for (place, written) in scope.file.properties.iter().enumerate() {
            properties
                .writer
                .declare(&format!("\n// {}", written.text.escape_debug().to_string().replace("\\\"", "\"")))?;
            properties.has_value = false;
            let refusal = match properties.property(scope, place).and_then(|value| properties.answer(&value)) {
                Ok(answer) => {
                    let line = properties.writer.marked(Blame::at(written.span), &format!("show {answer}"));
                    properties.writer.declare(&line).map(|()| None)?
                }
                Err(refusal) if refusal.code == Code::Unsupported => {
                    properties.writer.declare(&format!("// Left out: {}.", refusal.message)).map(|()| Some(*refusal))?
                }
                Err(error) => return Err(error),
            };
            all.push(Property {
                text: written.text.clone(),
                span: written.span,
                is_about_value: properties.has_value && refusal.is_none(),
                refusal,
            });
        }
        Ok(all)
    }

    /// As in PRISM, a state formula is true if it holds in every start.
    fn answer(&mut self, value: &Value) -> Read<String> {
        let (term, mut reads_state) = (&value.fraction.numerator, false);
        term.for_each_leaf(&mut |leaf| reads_state |= matches!(leaf.op, Op::Variable(_) | Op::In(_)));
        match (value.ty, reads_state) {
            (Type::Bool, true) => Ok(format!("starts({}) <= {}", self.shape.name, self.set(term)?)),
            (Type::Bool | Type::Int, false) => self.writer.term(term),
            _ => Err(unsupported(value.span, "a numerical query").hint(QUALITATIVE).into()),
        }
    }

    fn property<'a>(&mut self, scope: &mut Scope<'a>, place: usize) -> Read<Value> {
        let written = &scope.file.properties[place];
        let outcome = match self.known.get(&place) {
            Some(known) => {
                known.clone().unwrap_or_else(|| Err(circular(written.name.expect("it was found by its name"))))
            }
            None => {
                self.known.insert(place, None);
                let outer = std::mem::take(&mut self.has_value);
                let outcome = self.value(scope, &written.body).map(|value| (value, self.has_value));
                self.known.insert(place, Some(outcome.clone()));
                self.has_value = outer;
                outcome
            }
        };
        outcome.map(|(value, has_value)| (self.has_value |= has_value, value).1)
    }

    fn value<'a>(&mut self, scope: &mut Scope<'a>, expr: &'a Expr<'a>) -> Read<Value> {
        scope.extended(expr, Context::STATE, &mut |scope, part| self.operator(scope, part))
    }

    fn condition<'a>(&mut self, scope: &mut Scope<'a>, expr: &'a Expr<'a>, is_negated: bool) -> Read<Term> {
        self.value(scope, expr)?.term(Type::Bool).map(|term| if is_negated { term.not() } else { term })
    }

    fn operator<'a>(&mut self, scope: &mut Scope<'a>, expr: &'a Expr<'a>) -> Read<Value> {
        let (file, span) = (scope.file, expr.span);
        let named = || file.properties.iter().map(|property| property.name.map(|name| name.text));
        let truth = match &expr.kind {
            ExprKind::Quoted(text) if let Some(label) = self.labels.get(text) => label.clone(),
            ExprKind::Quoted(text) if let Some(place) = named().position(|name| name == Some(text)) => {
                return self.property(scope, place);
            }
            ExprKind::Quoted(text) => {
                return Err(unknown(
                    Name { text, span },
                    "label or property",
                    self.labels.keys().copied().chain(named().flatten()),
                ));
            }
            ExprKind::Quantified(quantified) => self.quantified(scope, quantified, span)?,
            ExprKind::Filter(operator, operands) => {
                let is_universal = matches!(operator.text, "forall" | "&");
                let terms = operands
                    .iter()
                    .zip([is_universal, false])
                    .map(|(operand, is_negated)| self.condition(scope, operand, is_negated));
                let witnesses = terms.collect::<Read<Vec<_>>>().and_then(|terms| self.set(&Term::all(terms)))?;
                let count = Term::leaf(Op::Atom(format!("count({witnesses})").into()), None);
                match operator.text {
                    "count" => return Ok(Value::new(Type::Int, count, span)),
                    _ if is_universal => count.with(Op::Equal, &0.into()),
                    _ => count.with(Op::Equal, &0.into()).not(),
                }
            }
            ExprKind::Unsupported(refusal) => return Err(refusal.clone()),
            _ => return Err(beyond(span)),
        };
        Ok(Value::new(Type::Bool, truth, span))
    }

    /// The name of the set of states where a term holds.
    fn set(&mut self, term: &Term) -> Read<String> {
        let (mut has_sets, model) = (false, self.shape.name);
        term.for_each_leaf(&mut |leaf| has_sets |= matches!(leaf.op, Op::In(_)));
        self.writer.spend(term.size as usize)?;
        let definition = match &term.op {
            Op::In(set) => return Ok(set.to_string()),
            Op::Truth(true) => return Ok(model.to_owned()),
            Op::Not => return Ok(format!("!{}", deeper(|| self.set(&term.operands[0]))?)),
            Op::And | Op::Or if has_sets => {
                let sets =
                    term.operands.iter().map(|operand| deeper(|| self.set(operand))).collect::<Read<Vec<_>>>()?;
                sets.join(if term.op == Op::And { " & " } else { " | " })
            }
            _ => format!("{{ {}: {model} | {} }}", self.writer.state.clone(), self.writer.term(term)?),
        };
        self.writer.function("Where", format!(": set {model} = {definition}"))
    }

    /// Without a coalition, a property has to hold whatever all players do.
    fn quantified<'a>(
        &mut self,
        scope: &mut Scope<'a>,
        Quantified { coalition, quantifier, path }: &'a Quantified<'a>,
        span: Span,
    ) -> Read<Term> {
        let model = self.writer.model;
        let nobody = members(model, &[])?;
        let named = coalition.as_ref().map_or(Ok(nobody.clone()), |coalition| side_of(model, coalition))?;
        let others: Vec<bool> = named.iter().map(|is_member| !is_member).collect();
        // Who is to win what, and whether it is claimed that they cannot.
        let (players, mode, is_negated, cannot) = match quantifier {
            Quantifier::Wins(mode) => (&named, *mode, false, false),
            Quantifier::Exists => (&nobody, Mode::Sure, true, true),
            Quantifier::Probability { operator, comparison, bound } => {
                let is_lower = comparison.starts_with('>');
                let is_best = *operator == if is_lower { "Pmax" } else { "Pmin" };
                if *operator != "P" && coalition.as_ref().is_some_and(|coalition| coalition.is_dual || !is_best) {
                    return Err(unsupported(span, &format!("`{operator}{comparison}` after this coalition"))
                        .hint("write `P`")
                        .into());
                }
                let [trying, opposing] =
                    if is_best && coalition.is_none() { [&others, &named] } else { [&named, &others] };
                let bound = scope.value(bound, Context::CONSTANT)?;
                let is_one = match bound.fitting(Type::Double)?.as_constant() {
                    Some(number) if number.is_zero() || number.is_one() => number.is_one(),
                    _ => return Err(unsupported(bound.span, "a bound other than 0 and 1").hint(QUALITATIVE).into()),
                };
                let is_strict = comparison.len() == 1;
                if is_one == (is_lower == is_strict) {
                    // Such as `P>=0`, which is true of every path formula that makes sense.
                    return self
                        .win(scope, Side { players: &nobody, mode: Mode::Sure }, path, false)
                        .map(|_| (!is_strict).into());
                }
                self.has_value |= model.ty == ModelType::Csg;
                // The games are determined, so a value is above 0 unless the opponents' is 1.
                (if is_strict { opposing } else { trying }, Mode::Limit, !is_one, is_strict)
            }
        };
        self.win(scope, Side { players, mode }, path, is_negated)
            .map(|region| if cannot { region.not() } else { region })
    }

    /// Where a side can win a path formula, or its negation.
    fn win<'a>(&mut self, scope: &mut Scope<'a>, side: Side, path: &'a Expr<'a>, is_negated: bool) -> Read<Term> {
        let (path, is_negated) = peeled(path, is_negated);
        let objective = match &path.kind {
            _ if !is_path(path) => return self.condition(scope, path, is_negated),
            ExprKind::Prefix("X", rest) => Objective::Next(deeper(|| self.win(scope, side, rest, is_negated))?),
            ExprKind::Prefix("F" | "G", _) => {
                let (mut rest, mut is_negated, mut finally) = (path, is_negated, Vec::new());
                while let ExprKind::Prefix(operator @ ("F" | "G"), operand) = &rest.kind {
                    finally.push((*operator == "F") != is_negated);
                    (rest, is_negated) = peeled(operand, is_negated);
                }
                // Of a longer row of these, only the last two that differ count.
                finally.dedup();
                let states =
                    if is_path(rest) { Err(beyond(path.span)) } else { self.condition(scope, rest, is_negated) }?;
                match finally[..] {
                    [true] => Objective::Until(true.into(), states),
                    [false] => Objective::Unless(states, false.into()),
                    [.., true] => Objective::InfinitelyOften(states),
                    _ => Objective::FinallyAlways(states),
                }
            }
            ExprKind::Chain(left, rest) if let [(operator @ ("U" | "W" | "R"), right)] = &rest[..] => {
                let (left, right) =
                    (self.condition(scope, left, is_negated)?, self.condition(scope, right, is_negated)?);
                let both = Term::all([left.clone(), right.clone()]);
                match (*operator, is_negated) {
                    ("U", false) | ("R", true) => Objective::Until(left, right),
                    ("U", true) | ("R", false) => Objective::Unless(right, both),
                    (_, false) => Objective::Unless(left, right),
                    (_, true) => Objective::Until(right, both),
                }
            }
            ExprKind::Chain(first, rest) if matches!(rest[0].0, "&" | "|" | "=>") => {
                let operands =
                    [(&**first, rest[0].0 == "=>")].into_iter().chain(rest.iter().map(|link| (&link.1, false)));
                let needs_all = (rest[0].0 == "&") != is_negated;
                // Only a side without choices wins two objectives where it wins each.
                if operands.clone().filter(|operand| is_path(operand.0)).count() > 1
                    && (!needs_all || side.players.contains(&true))
                {
                    return Err(beyond(path.span));
                }
                let regions =
                    operands.map(|(operand, flips)| deeper(|| self.win(scope, side, operand, is_negated != flips)));
                return Ok(Term::of(if needs_all { Op::And } else { Op::Or }, regions.collect::<Read<_>>()?));
            }
            _ => return Err(beyond(path.span)),
        };
        Ok(Term::leaf(Op::In(self.region(side, &objective)?.into()), Some([0, 1])))
    }
}
