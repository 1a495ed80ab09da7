//! The game, graph or system that a .nfe file declares.

use super::subject::Subject;
use super::{Args, Target};
use crate::analysis::{Snapshot, export};
use crate::budget::Budget;
use crate::cli::options::with_progress;
use crate::cli::output::{Status, report_diagnostic};
use crate::cli::{choice, source};
use crate::engine::Settings;
use crate::formats::nfe;
use crate::ir::{ItemKind, Type};
use crate::model::Model;
use crate::syntax::ast::DeclarationKind;

pub(super) fn read(args: &Args, target: Target, text: String, budget: &Budget) -> Result<Subject, Status> {
    let context = source::context(&args.input, Settings::default());
    let snapshot = with_progress(budget, || Snapshot::check(text, &context, budget));
    source::require_no_errors(&args.input, &snapshot)?;
    let program = snapshot.program();

    // Without a name, only the declarations that best suit the target compete.
    let fit = |kind: &ItemKind| match kind {
        _ if args.name.is_some() => u8::from(matches!(kind, ItemKind::Model(_) | ItemKind::System(_))),
        ItemKind::Model(model) => match target {
            Target::Aut if model.is_turn_based() || model.is_concurrent() => 1,
            Target::Pgsolver | Target::Bes if !model.is_turn_based() => 1,
            _ => 3,
        },
        ItemKind::System(system) => {
            let is_boolean = system.equations.iter().all(|equation| program[equation.variable].ty.same(&Type::Bool));
            if !is_boolean {
                0
            } else if target == Target::Bes {
                3
            } else {
                2
            }
        }
        _ => 0,
    };
    let best = program.item_ids().map(|item| fit(&program[item].kind)).max().unwrap_or(0).max(1);
    let noun = "game, graph or system of truth values";
    let item = choice::declaration(&snapshot, args.name.as_deref(), |kind| fit(kind) == best, noun, "after `--name`")?;

    let report = |diagnostic| report_diagnostic(&args.input, snapshot.text(), &diagnostic);
    if let DeclarationKind::System { equations, .. } = &snapshot.tree().declarations[item.index()].kind {
        return nfe::read_boolean(snapshot.tree(), equations).map(Subject::System).map_err(|fault| report(*fault));
    }
    let model = program.model(item);
    let listed = model.listed();
    Ok(match (listed.and_then(Model::as_graph), listed.and_then(Model::as_concurrent).zip(model.moves())) {
        (Some(lts), _) => {
            let (model, names) = nfe::number_graph(lts, export::element_names(&model.vertex, lts.states as usize));
            Subject::Graph { model, names }
        }
        (_, Some((game, moves))) => {
            let mut game = game.clone();
            (0..).zip(&mut game.states).for_each(|(number, state)| {
                state.priority = listed.and_then(|model| model.priority(number)).unwrap_or(0)
            });
            let states = export::element_names(&model.vertex, game.states.len());
            Subject::Concurrent { game, states, moves: (0..moves.len()).map(|name| moves.atom(name)).collect() }
        }
        _ => {
            let game = with_progress(budget, || snapshot.named_game(item, budget)).map_err(|failure| {
                // If the cause lies in another declaration, solving this one finds it.
                let own = snapshot.describe_failure(item, &failure).map(report);
                own.or_else(|| source::require_no_errors(&args.input, &snapshot.solve_only(item, budget)).err())
                    .unwrap_or(Status::BadInput)
            })?;
            Subject::Game { game, min_parity: model.min_parity }
        }
    })
}
