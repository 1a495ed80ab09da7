//! What can be converted, and to what.

use super::Target;
use crate::budget::{Budget, Stop};
use crate::cli::output::Status;
use crate::concurrent::ConcurrentGame;
use crate::formats::{Equations, NamedGame, aut, dot, nfe, pgsolver, write_bes};
use crate::game::Lts;
use crate::syntax::ast::Atom;
use std::io::{self, Write};

pub(super) enum Subject {
    Game {
        game: NamedGame,
        min_parity: bool,
    },
    /// `names` is empty if the states only have numbers.
    Graph {
        model: Lts,
        names: Vec<Atom>,
    },
    /// With its priorities as declared.
    Concurrent {
        game: ConcurrentGame,
        start: u32,
        states: Vec<Atom>,
        moves: Vec<Atom>,
    },
    System(Equations),
    /// The text of a .nfe file, and a failure if something had to be left out of it.
    Source(String, Status),
    /// On its way to .nfe. Any other format gets its game.
    Formula {
        model: Lts,
        formula: Equations,
    },
}

type Writer = Box<dyn FnOnce(&mut dyn Write) -> io::Result<()>>;

impl Subject {
    /// Why there is no such conversion, and a hint.
    pub fn refusal(&self, target: Target) -> Option<(String, &'static str)> {
        let (message, hint) = match (self, target) {
            (_, Target::Dot) => return None,
            (Subject::Concurrent { .. }, _) => {
                ("a concurrent game can only be drawn", "pass `--to dot`; `nfe encode` writes its equations")
            }
            (Subject::Graph { .. }, Target::Pgsolver | Target::Bes) => (
                "a transition system alone is no game",
                "add `--formula F.mcf` to an .aut file, or write .nfe, .aut or .dot",
            ),
            (Subject::Graph { model, .. }, Target::Aut) => {
                let label = model.labels.iter().find(|label| !aut::can_write(label))?;
                let hint = "give every edge a label without line ends, as in `a -tau-> b`";
                let what =
                    if label.is_empty() { "an edge without a label".into() } else { format!("the label {label:?}") };
                return Some((format!("an .aut file cannot hold {what}"), hint));
            }
            (_, Target::Aut) => ("only a transition system can be written as .aut", "write .nfe, .pg, .bes or .dot"),
            _ => return None,
        };
        Some((message.into(), hint))
    }

    /// Does all the work that can fail before anything is written. `target` must have no refusal.
    pub fn writer(self, target: Target, budget: &Budget) -> Result<Writer, Stop> {
        Ok(match (self, target) {
            (Subject::Source(text, _), _) => Box::new(move |out| out.write_all(text.as_bytes())),
            (Subject::Concurrent { game, start, states, moves }, _) => {
                Box::new(move |out| dot::write_concurrent(&game, start, &states, &moves, out))
            }
            (Subject::Graph { model, names }, Target::Dot) => {
                Box::new(move |out| dot::write_graph(&model, &names, out))
            }
            (Subject::Graph { model, .. }, Target::Aut) => Box::new(move |out| aut::write(&model, out)),
            (Subject::Graph { model, names }, _) => Box::new(move |out| nfe::write_graph(&model, &names, out)),
            (Subject::System(system), Target::Nfe) => Box::new(move |out| nfe::write_boolean(&system, out)),
            (Subject::System(system), Target::Bes) => Box::new(move |out| write_bes(&system, out)),
            (Subject::Formula { model, formula }, _) => Box::new(move |out| nfe::write_formula(&model, &formula, out)),
            (Subject::System(system), _) => {
                Subject::Game { game: system.boolean_game(budget)?, min_parity: false }.writer(target, budget)?
            }
            (Subject::Game { game, min_parity }, Target::Nfe) => {
                Box::new(move |out| nfe::write_game(&game, min_parity, out))
            }
            (Subject::Game { game, .. }, Target::Dot) => Box::new(move |out| dot::write_game(&game, out)),
            (Subject::Game { mut game, min_parity }, _) => {
                if min_parity {
                    game.game = game.game.into_max_parity_from_min();
                }
                if target == Target::Pgsolver {
                    return Ok(Box::new(move |out| pgsolver::write(&game, out)));
                }
                let system = Equations::of_game(&game, budget)?;
                Box::new(move |out| write_bes(&system, out))
            }
        })
    }
}
