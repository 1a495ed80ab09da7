//! Calls of the built-in functions.

use super::Builtin;
use super::checker::Checker;
use super::core::{ItemId, ItemKind, Lean, NodeId, Op, Query};
use super::expression::Want;
use super::index::DefinitionKind;
use super::model::{Model, Structure};
use super::types::Type;
use crate::concurrent::Mode;
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::formats::action_key;
use crate::game::Player;
use crate::syntax::ast::{self, Atom, Element, Expr, ExprKind, Name, Sign};
use num_traits::ToPrimitive;
use rustc_hash::FxHashMap;

impl Checker<'_> {
    /// `None` once an error has been reported.
    pub(super) fn call_builtin(
        &mut self,
        builtin: &Builtin,
        arguments: &[Expr],
        span: Span,
        want: Want,
    ) -> Option<NodeId> {
        if !(builtin.required..=builtin.parameters.len()).contains(&arguments.len()) {
            let expected = arguments.len().clamp(builtin.required, builtin.parameters.len());
            return Some(self.wrong_count(
                &format!("`{}`", builtin.name),
                expected,
                arguments,
                span,
                format!("write `{}`", builtin.signature()),
            ));
        }
        let (op, ty) = match builtin.name {
            "count" => {
                let set = self.infer(&arguments[0]);
                let faulty = self.element_type_of(set, "the argument of `count`").is_error();
                (if faulty { Op::Error } else { Op::Count(set) }, Type::Int)
            }
            "converse" => {
                let turned = |row: &[Type]| Type::set(Type::tuple(row.iter().rev().cloned().collect()));
                let relation = match want.ty().and_then(Type::element).map(Type::columns) {
                    Some(row @ [_, _]) => self.hinted(&arguments[0], &turned(row)),
                    _ => self.infer(&arguments[0]),
                };
                let columns = self.relation_columns(relation)?;
                if columns.len() != 2 {
                    let message = format!("`converse` takes a set of pairs, not `{}`", self.ty(relation));
                    return Some(
                        self.fail(
                            Diagnostic::new(Code::TypeMismatch, arguments[0].span, message)
                                .hint("reorder longer tuples with a comprehension"),
                        ),
                    );
                }
                (Op::Converse(relation), turned(&columns))
            }
            "clamp" => {
                let range = self.range_argument(&arguments[1]);
                let number = self.hinted(&arguments[0], &range);
                (Op::Clamp(self.require_shape(number, &Type::Int)), range)
            }
            "depth" => {
                let system = self.item_argument(&arguments[0], DefinitionKind::System, "the name of a system")?;
                if system == self.current_item() || self.program[system].broken {
                    return None;
                }
                (Op::Int(self.program.system(system).depth.value.into()), Type::Int)
            }
            _ => return self.model_builtin(builtin.name, arguments, span),
        };
        Some(self.node(op, ty, span))
    }

    fn range_argument(&mut self, argument: &Expr) -> Type {
        let ty = match &argument.kind {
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

    fn item_argument(&mut self, argument: &Expr, kind: DefinitionKind, expected: &str) -> Option<ItemId> {
        let mut diagnostic = Diagnostic::new(Code::WrongArguments, argument.span, format!("expected {expected}"));
        match &argument.kind {
            ExprKind::Error => return None,
            ExprKind::Name(name) => match self.globals.get(&name.text) {
                Some(&id) => {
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
                None => diagnostic = self.unknown_value(&Atom::Text(name.text.clone()), name.span, None),
            },
            _ => {}
        }
        self.report(diagnostic);
        None
    }

    fn player(&mut self, argument: &Expr) -> Option<Player> {
        let player = player_named(argument);
        if player.is_none() && !matches!(argument.kind, ExprKind::Error) {
            let diagnostic = Diagnostic::new(Code::WrongArguments, argument.span, "expected a player");
            let text = self.text(argument.span).to_owned();
            let diagnostic =
                self.with_suggestion(diagnostic, &text, |_| vec!["even".into(), "odd".into()], "write `even` or `odd`");
            self.report(diagnostic);
        }
        player
    }

    fn model_builtin(&mut self, name: &str, arguments: &[Expr], span: Span) -> Option<NodeId> {
        let item = self.item_argument(&arguments[0], DefinitionKind::Model, "the name of a graph or game")?;
        let ItemKind::Model(model) = &self.program[item].kind else { return None };
        if let Some(hint) = unsuited(name, model, arguments.len()) {
            let message = format!("`{name}` does not apply to the {} `{}`", model.noun(), self.text(arguments[0].span));
            self.report(Diagnostic::new(Code::WrongArguments, arguments[0].span, message).hint(hint));
            return None;
        }
        let (vertex, initial) = (model.vertex.clone(), model.initial);
        let moves = if let Structure::Concurrent { moves, .. } = &model.structure {
            Some(Type::Enum(moves.clone()))
        } else {
            None
        };
        let vertices = Type::set(vertex.clone());
        let rows = |columns: &[&Type]| Type::set(Type::tuple(columns.iter().map(|&ty| ty.clone()).collect()));
        let (op, ty) = match (name, &moves) {
            ("initial", _) => (Op::Element(initial?), vertex),
            ("priority", _) => (Op::Priority(item, self.check(&arguments[1], &Type::Int)), vertices),
            ("edges", Some(moves)) => (Op::Query(item, Query::Edges), rows(&[&vertex, moves, moves, &vertex])),
            ("edges", None) => {
                let query = arguments.get(1).map_or(Some(Query::Edges), |label| self.labelled(item, label))?;
                (Op::Query(item, query), rows(&[&vertex, &vertex]))
            }
            ("moves", Some(moves)) => {
                (Op::Query(item, Query::Moves(self.player(&arguments[1])?)), rows(&[&vertex, moves]))
            }
            ("cpre" | "attr", _) => {
                let player = self.player(&arguments[1]);
                let target = self.check(&arguments[2], &vertices);
                if name == "cpre" {
                    return Some(self.controllable_predecessors(item, player?, target, span));
                }
                let reached = self.local("attr", vertices.clone(), span);
                let so_far = self.node(Op::Local(reached), vertices.clone(), span);
                let step = self.controllable_predecessors(item, player?, so_far, span);
                let body = self.node(Op::Combine(Lean::Join, vec![target, step]), vertices.clone(), span);
                (Op::Fixpoint(Sign::Mu, reached, body), vertices)
            }
            _ => {
                let player = self.player(&arguments[1])?;
                let query = match name {
                    "owned" => Query::Owned(player),
                    "win" => Query::Win(player),
                    "sure" => Query::Region(player, Mode::Sure),
                    "almost" => Query::Region(player, Mode::Almost),
                    _ => Query::Region(player, Mode::Limit),
                };
                (Op::Query(item, query), vertices)
            }
        };
        Some(self.node(op, ty, span))
    }

    fn controllable_predecessors(&mut self, game: ItemId, player: Player, target: NodeId, span: Span) -> NodeId {
        let vertex = self.program.model(game).vertex.clone();
        let edges = self.node(Op::Query(game, Query::Edges), Type::set(Type::tuple(vec![vertex.clone(); 2])), span);
        let owned = self.node(Op::Query(game, Query::Owned(player)), Type::set(vertex.clone()), span);
        self.node(Op::Force { owned, edges, target }, Type::set(vertex), span)
    }

    fn labelled(&mut self, graph: ItemId, label: &Expr) -> Option<Query> {
        let atom = match &label.kind {
            ExprKind::Error => return None,
            ExprKind::Name(Name { text, .. }) | ExprKind::Text(text) => Some(Atom::Text(text.clone())),
            ExprKind::Number(number) => number.to_i64().map(Atom::Number),
            ExprKind::Top | ExprKind::Bot | ExprKind::Bool(_) => Some(Atom::Text(self.text(label.span).to_owned())),
            _ => None,
        };
        let (Some(atom), Structure::Graph { labels, lts }) = (atom, &self.program.model(graph).structure) else {
            let diagnostic = Diagnostic::new(Code::WrongArguments, label.span, "expected an edge label");
            self.report(diagnostic.hint("put a label with spaces or arguments in quotes, as in `\"send(d1)\"`"));
            return None;
        };
        let (labels, lts) = (labels.clone(), lts.clone());
        if labels.first_definition.is_some() {
            let position = self.position_in(&labels, &Element { atom, span: label.span }, "an edge label")?;
            return Some(Query::Labelled([position].into()));
        }
        let key = action_key(&atom.unquoted());
        let by_key = self.actions.entry(graph).or_insert_with(|| {
            let mut by_key: FxHashMap<String, Vec<u32>> = FxHashMap::default();
            lts.labels
                .iter()
                .zip(0..)
                .for_each(|(label, position)| by_key.entry(action_key(label)).or_default().push(position));
            by_key
        });
        let matching = by_key.get(&key).cloned().unwrap_or_default();
        if matching.is_empty() {
            let mut warning = self.unknown_element(&atom, label.span, &labels, "an edge label");
            warning.code = Code::UnknownAction;
            self.report(warning);
        }
        Some(Query::Labelled(matching.into()))
    }
}

pub(super) fn player_named(argument: &Expr) -> Option<Player> {
    match &argument.kind {
        ExprKind::Name(name) if name.text == "even" => Some(Player::Even),
        ExprKind::Name(name) if name.text == "odd" => Some(Player::Odd),
        _ => None,
    }
}

/// Why the built-in `name` cannot take this model.
fn unsuited(name: &str, model: &Model, arguments: usize) -> Option<&'static str> {
    let is_graph = matches!(model.structure, Structure::Graph { .. });
    match name {
        "edges" if arguments == 2 && !is_graph => Some("only the edges of a `graph` have labels"),
        "initial" if model.initial.is_none() => Some("a game given by sets has no initial vertex"),
        "edges" | "initial" => None,
        _ if is_graph => {
            Some("a graph has only `edges` and `initial`; declare a `game` to have players and priorities")
        }
        "owned" | "cpre" | "attr" | "win" if model.is_concurrent() => {
            Some("both players move at once here: use `sure`, `almost`, `limit` or `moves`")
        }
        "sure" | "almost" | "limit" | "moves" if !model.is_concurrent() => {
            Some("it needs a `concurrent game`; a turn-based game has `win`")
        }
        _ => None,
    }
}
