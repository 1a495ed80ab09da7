//! The built-in functions. One row of the table says all that the checker and the editor know of each.

use super::Want;
use crate::check::checker::Checker;
use crate::check::index::DefinitionKind;
use crate::concurrent::Mode;
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::game::Player;
use crate::ir::{Given, LatticeOp, Member, NodeId, Op, Query, Type};
use crate::syntax::ast::{Expr, Sign};
use Models::{Any, Concurrent, Games, TurnBased};
use Parameter::{Label, Model, Value};

pub(crate) struct Builtin {
    pub name: &'static str,
    pub parameters: &'static [Parameter],
    pub result: &'static str,
    pub doc: &'static str,
    /// `None` once an error has been reported.
    check: fn(&mut Checker, &Call) -> Option<(Op, Type)>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Parameter {
    /// Any expression, under this name.
    Value(&'static str),
    /// The name of a model of which this is true.
    Model(Models),
    System,
    Range,
    Player,
    /// It may be left out, or given several times.
    Label,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Models {
    Any,
    Games,
    TurnBased,
    Concurrent,
}

const TURN_BASED: &[Parameter] = &[Model(TurnBased), Parameter::Player];
const FORCING: &[Parameter] = &[Model(TurnBased), Parameter::Player, Value("target")];
const CONCURRENT: &[Parameter] = &[Model(Concurrent), Parameter::Player];

#[rustfmt::skip]
pub(crate) static BUILTINS: &[Builtin] = &[
    Builtin { name: "count", parameters: &[Value("set")], result: "int", check: count,
        doc: "The number of elements of a set." },
    Builtin { name: "converse", parameters: &[Value("relation")], result: "set (B, A)", check: converse,
        doc: "A relation with each pair turned round." },
    Builtin { name: "depth", parameters: &[Parameter::System], result: "int", check: depth,
        doc: "The alternation depth of a system." },
    Builtin { name: "clamp", parameters: &[Value("number"), Parameter::Range], result: "range", check: clamp,
        doc: "The number, or the nearer end of the range if it lies outside." },
    Builtin { name: "edges", parameters: &[Model(Any), Label], result: "set (G, G)", check: edges,
        doc: "The edges of a graph or game; with labels, rules or instances such as `take(i)`, only those. For a \
              concurrent game, the tuples (state, Even's move, Odd's move, successor)." },
    Builtin { name: "initial", parameters: &[Model(Any)], result: "G", check: initial,
        doc: "The first of the starts: the first vertex listed, or the one that a loaded file names." },
    Builtin { name: "starts", parameters: &[Model(Any)], result: "set G", check: starts,
        doc: "The vertices where runs start: those that `from` gives, or the initial one of a listed model." },
    Builtin { name: "owned", parameters: TURN_BASED, result: "set G",
        check: |checker, call| vertices(checker, call, Query::Owned),
        doc: "The vertices where the player moves." },
    Builtin { name: "priority", parameters: &[Model(Games), Value("number")], result: "set G", check: priority,
        doc: "The vertices of that priority." },
    Builtin { name: "cpre", parameters: FORCING, result: "set G", check: cpre,
        doc: "The vertices from which the player can force the next one to be in the target." },
    Builtin { name: "attr", parameters: FORCING, result: "set G", check: attr,
        doc: "The vertices from which the player can force a visit to the target." },
    Builtin { name: "win", parameters: TURN_BASED, result: "set G",
        check: |checker, call| vertices(checker, call, Query::Win),
        doc: "The player's winning region." },
    Builtin { name: "strategy", parameters: TURN_BASED, result: "set (G, G)", check: strategy,
        doc: "One winning move for each vertex that the player owns and wins. Which one may differ between back ends." },
    Builtin { name: "sure", parameters: CONCURRENT, result: "set C",
        check: |checker, call| vertices(checker, call, |player| Query::Region(player, Mode::Sure)),
        doc: "The states of a concurrent game where some strategy of the player wins every play." },
    Builtin { name: "almost", parameters: CONCURRENT, result: "set C",
        check: |checker, call| vertices(checker, call, |player| Query::Region(player, Mode::Almost)),
        doc: "The states of a concurrent game where some strategy of the player wins with probability 1." },
    Builtin { name: "limit", parameters: CONCURRENT, result: "set C",
        check: |checker, call| vertices(checker, call, |player| Query::Region(player, Mode::Limit)),
        doc: "The states of a concurrent game where the player can win with probability as close to 1 as desired." },
    Builtin { name: "moves", parameters: CONCURRENT, result: "set (C, move C)", check: moves,
        doc: "The pairs of a state of a concurrent game and a move that the player has there." },
];

impl Parameter {
    pub fn name(self) -> &'static str {
        match self {
            Value(name) => name,
            Model(Any) => "model",
            Model(_) => "game",
            Parameter::System => "system",
            Parameter::Range => "range",
            Parameter::Player => "player",
            Label => "label",
        }
    }
}

impl Builtin {
    /// How many of the parameters must be given.
    pub fn required(&self) -> usize {
        self.parameters.iter().filter(|&&parameter| parameter != Label).count()
    }

    pub fn signature(&self) -> String {
        let names: Vec<_> = self.parameters.iter().map(|parameter| parameter.name()).collect();
        format!("{}({})", self.name, names.join(", "))
    }
}

/// A call with the right number of arguments.
pub(in crate::check) struct Call<'c> {
    pub builtin: &'c Builtin,
    pub arguments: &'c [Expr],
    span: Span,
    want: Want<'c>,
}

impl Checker<'_> {
    pub(super) fn call_builtin(&mut self, builtin: &Builtin, arguments: &[Expr], span: Span, want: Want) -> NodeId {
        let most = if builtin.parameters.contains(&Label) { usize::MAX } else { builtin.parameters.len() };
        let expected = arguments.len().clamp(builtin.required(), most);
        if expected != arguments.len() {
            let (name, hint) = (format!("`{}`", builtin.name), format!("write `{}`", builtin.signature()));
            return self.wrong_count(&name, expected, arguments, span, hint);
        }
        let (op, ty) =
            (builtin.check)(self, &Call { builtin, arguments, span, want }).unwrap_or((Op::Error, Type::Error));
        self.node(op, ty, span)
    }
}

fn count(checker: &mut Checker, call: &Call) -> Option<(Op, Type)> {
    let set = checker.infer_state(&call.arguments[0]);
    let faulty = checker.element_type_of(set, "the argument of `count`").is_error();
    Some((if faulty { Op::Error } else { Op::Count(set) }, Type::Int))
}

fn converse(checker: &mut Checker, call: &Call) -> Option<(Op, Type)> {
    let turned = |row: &[Type]| Type::set(Type::tuple(row.iter().rev().cloned().collect()));
    let relation = match call.want.ty().and_then(Type::element).map(Type::columns) {
        Some(row @ [_, _]) => checker.hinted(&call.arguments[0], &turned(row)),
        _ => checker.infer(&call.arguments[0]),
    };
    let columns = checker.relation_columns(relation)?;
    if columns.len() != 2 {
        let message = format!("`converse` takes a set of pairs, not `{}`", checker.ty(relation));
        let diagnostic = Diagnostic::new(Code::TypeMismatch, call.arguments[0].span, message);
        checker.report(diagnostic.hint("reorder longer tuples with a comprehension"));
        return None;
    }
    Some((Op::Converse(relation), turned(&columns)))
}

fn clamp(checker: &mut Checker, call: &Call) -> Option<(Op, Type)> {
    let range = checker.range_argument(&call.arguments[1]);
    let number = checker.bounded_by(&call.arguments[0], &range);
    Some((Op::Clamp(checker.require_shape(number, &Type::Int)), range))
}

fn depth(checker: &mut Checker, call: &Call) -> Option<(Op, Type)> {
    let system = checker.item_argument(&call.arguments[0], DefinitionKind::System, "the name of a system")?;
    let is_known = system != checker.current_item() && !checker.program[system].broken;
    is_known.then(|| (Op::Int(checker.program.system(system).depth.value.into()), Type::Int))
}

fn relation(columns: &[&Type]) -> Type {
    Type::set(Type::tuple(columns.iter().map(|&ty| ty.clone()).collect()))
}

fn edges(checker: &mut Checker, call: &Call) -> Option<(Op, Type)> {
    let (item, vertex) = checker.model_argument(call)?;
    let ty = match checker.program.model(item).moves() {
        Some([even, odd]) => relation(&[&vertex, even, odd, &vertex]),
        None => relation(&[&vertex, &vertex]),
    };
    let op = match &call.arguments[1..] {
        [] => Op::Query(item, Query::Edges),
        [label] => checker.labelled(item, label, &ty)?,
        labels => {
            let having = |label: &Expr| {
                let op = checker.labelled(item, label, &ty).unwrap_or(Op::Error);
                checker.node(op, ty.clone(), label.span)
            };
            Op::Combine(LatticeOp::Join, labels.iter().map(having).collect())
        }
    };
    Some((op, ty))
}

fn initial(checker: &mut Checker, call: &Call) -> Option<(Op, Type)> {
    let (item, vertex) = checker.model_argument(call)?;
    let start = checker.program.model(item).listed().map(|model| model.start());
    Some((start.map_or(Op::Query(item, Query::Initial), Op::Element), vertex))
}

fn starts(checker: &mut Checker, call: &Call) -> Option<(Op, Type)> {
    let (item, vertex) = checker.model_argument(call)?;
    let op = match &checker.program.model(item).given {
        Given::Listed(model) => {
            Op::Set(vec![Member::One(checker.node(Op::Element(model.start()), vertex.clone(), call.span))])
        }
        Given::Sets(_) => Op::Top,
        Given::Rules(_) => Op::Query(item, Query::Starts),
    };
    Some((op, Type::set(vertex)))
}

fn vertices(checker: &mut Checker, call: &Call, query: fn(Player) -> Query) -> Option<(Op, Type)> {
    let (item, vertex) = checker.model_argument(call)?;
    Some((Op::Query(item, query(checker.player(&call.arguments[1])?)), Type::set(vertex)))
}

fn strategy(checker: &mut Checker, call: &Call) -> Option<(Op, Type)> {
    let (item, vertex) = checker.model_argument(call)?;
    Some((Op::Query(item, Query::Strategy(checker.player(&call.arguments[1])?)), relation(&[&vertex, &vertex])))
}

fn priority(checker: &mut Checker, call: &Call) -> Option<(Op, Type)> {
    let (item, vertex) = checker.model_argument(call)?;
    Some((Op::Priority(item, checker.check(&call.arguments[1], &Type::Int)), Type::set(vertex)))
}

fn moves(checker: &mut Checker, call: &Call) -> Option<(Op, Type)> {
    let (item, vertex) = checker.model_argument(call)?;
    let player = checker.player(&call.arguments[1])?;
    let ty = relation(&[&vertex, &checker.program.model(item).moves()?[player as usize]]);
    Some((Op::Query(item, Query::Moves(player)), ty))
}

fn cpre(checker: &mut Checker, call: &Call) -> Option<(Op, Type)> {
    let (item, vertex) = checker.model_argument(call)?;
    let (player, vertices) = (checker.player(&call.arguments[1]), Type::set(vertex.clone()));
    let target = checker.check(&call.arguments[2], &vertices);
    let edges = checker.node(Op::Query(item, Query::Edges), relation(&[&vertex, &vertex]), call.span);
    let owned = checker.node(Op::Query(item, Query::Owned(player?)), vertices.clone(), call.span);
    Some((Op::Force { owned, edges, target }, vertices))
}

fn attr(checker: &mut Checker, call: &Call) -> Option<(Op, Type)> {
    let (Op::Force { owned, edges, target }, ty) = cpre(checker, call)? else { return None };
    let reached = checker.local("attr", ty.clone(), call.span);
    let so_far = checker.node(Op::Local(reached), ty.clone(), call.span);
    let step = checker.node(Op::Force { owned, edges, target: so_far }, ty.clone(), call.span);
    let body = checker.node(Op::Combine(LatticeOp::Join, vec![target, step]), ty.clone(), call.span);
    Some((Op::Fixpoint(Sign::Mu, reached, body), ty))
}
