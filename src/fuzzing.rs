//! Entry points for the targets in `fuzz/`. Each panics if it finds a fault.

use crate::analysis::{Context, PrismInput, Snapshot};
use crate::budget::Budget;
use crate::conformance::{self, Wiring};
use crate::diagnostic::Code;
use crate::engine::{Settings, Stats};
use crate::formats::prism::Purpose;
use crate::formats::{
    self, Content, Equations, Format, NamedGame, Specification, aiger, aut, dot, hoa, input, nfe, pgsolver,
};
use crate::game::{self, Lts};
use crate::syntax;
use crate::synthesis::Synthesis;
use std::io::{self, Write};
use std::path::Path;
use std::time::Duration;

const MODEL: &[u8] = b"des (0,7,4)\n(0,a,1)\n(1,b,0)\n(1,\"a|b\",2)\n(2,tau,2)\n(2,\"c(1, d)\",3)\n\
                       (0,\"c(-7, e(2, true))\",0)\n(3,\"a(0)|a(40)\",1)";

fn budget() -> Budget {
    Budget::new(Some(Duration::from_secs(2)), Some(1 << 30))
}

fn written(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Vec<u8> {
    let mut bytes = Vec::new();
    write(&mut bytes).unwrap();
    bytes
}

fn read(format: Format, bytes: &[u8]) -> Option<Content> {
    let text = input::clean(bytes.to_vec(), &budget()).ok()?;
    Content::parse(format, &text, &budget()).ok().map(|(content, _)| content)
}

fn assert_parses(text: Vec<u8>) {
    let text = String::from_utf8(text).unwrap();
    assert_eq!(syntax::parse(&text).1, [], "{text}");
}

fn verdict(named: &NamedGame) -> Option<bool> {
    let won = game::winners(&named.game, &Settings::default(), &mut Stats::default(), &budget()).ok()?;
    Some(won.contains(named.start as usize))
}

/// Every way of writing the game reads back with the same winner at the start.
fn round_trips(content: Content) -> Option<()> {
    let named = content.into_game(&mut Vec::new(), &budget()).ok()??;
    let expected = verdict(&named)?;
    let system = Equations::of_game(&named, &budget()).ok()?;
    let as_game = (Format::PgSolver, written(|out| pgsolver::write(&named, out)));
    for (format, text) in [as_game, (Format::Bes, written(|out| formats::write_bes(&system, out)))] {
        let again = read(format, &text).unwrap_or_else(|| panic!("unreadable: {}", String::from_utf8_lossy(&text)));
        assert_eq!(verdict(&again.into_game(&mut Vec::new(), &budget()).ok()??)?, expected);
    }
    written(|out| dot::write_game(&named, out));
    assert_parses(written(|out| nfe::write_game(&named, false, out)));
    Some(())
}

/// Compression, encodings and the choice of a format.
pub fn input(bytes: &[u8]) {
    if let Ok(text) = input::clean(bytes.to_vec(), &budget()) {
        str::from_utf8(&text).unwrap();
        let _ = Format::of(Path::new("-"), &text);
    }
    if let Some(saved) = input::source(bytes.to_vec(), &budget()).ok().and_then(|file| file.encode(&file.text)) {
        assert_eq!(saved, bytes);
    }
}

/// The language: its parser, formatter, checker and solver.
pub fn nfe(bytes: &[u8]) {
    // A `load` would read whatever file the fuzzer names.
    let Some(text) = str::from_utf8(bytes).ok().filter(|text| !text.contains("load")) else { return };
    let work = || {
        if let Some(formatted) = syntax::format(text) {
            assert_eq!(syntax::format(&formatted).as_ref(), Some(&formatted));
        }
        let budget = Budget::new(Some(Duration::from_millis(100)), Some(1 << 30));
        let snapshot = Snapshot::check(text, &Context::default(), &budget).solve(&budget);
        for diagnostic in snapshot.diagnostics() {
            assert!(
                snapshot.sources().text.get(diagnostic.span.range()).is_some() && diagnostic.code != Code::Internal,
                "{diagnostic:?}"
            );
        }
    };
    std::thread::scope(|scope| {
        std::thread::Builder::new().stack_size(syntax::STACK_SIZE).spawn_scoped(scope, work).unwrap();
    });
}

/// PGSolver games.
pub fn pgsolver(bytes: &[u8]) {
    read(Format::PgSolver, bytes).and_then(round_trips);
}

/// PGSolver solutions.
pub fn solution(bytes: &[u8]) {
    let named = pgsolver::read(b"0 2 0 1,2; 1 1 1 0,7; 2 3 1 2; 7 0 0 7,0;", &budget()).unwrap();
    let _ = pgsolver::read_solution(bytes, &named, &budget());
}

/// Aldebaran models.
pub fn aut(bytes: &[u8]) {
    let Some(Content::Model(model)) = read(Format::Aut, bytes) else { return };
    assert_eq!(aut::read(&written(|out| aut::write(&model, out)), &budget()).as_ref(), Ok(&model));
    if model.states < 100 {
        assert_parses(written(|out| nfe::write_graph(&model, &[], out)));
    }
}

/// Modal formulas, with a specification before a `$` and a further label after a second one. The game and the
/// equations without data agree, and a false formula has a counterexample.
pub fn mcf(bytes: &[u8]) {
    let (mut model, text): (Lts, _) = (aut::read(MODEL, &budget()).unwrap(), String::from_utf8_lossy(bytes));
    let (declarations, rest) = text.split_once('$').map_or((None, &*text), |(own, rest)| (Some(own), rest));
    let (formula, label) = rest.split_once('$').unwrap_or((rest, "b"));
    model.labels[1] = if model.labels.iter().any(|own| own == label) { "b" } else { label }.into();
    let budget = &Budget::new(Some(Duration::from_millis(200)), Some(1 << 30));
    let Ok(specification) = declarations.map(|own| Specification::read(own, budget)).transpose() else { return };
    let Ok((formula, _)) = formats::read_formula(formula, Some(&model.labels), specification, budget) else { return };
    let (game, mut instances) = match formula.instantiate(&model, budget) {
        Ok(instantiated) => instantiated,
        Err(error) => return assert_ne!(error.code, Code::Internal),
    };
    let named = NamedGame::new(game, 0);
    let Some(holds) = verdict(&named) else { return };
    if !holds && let Ok(lines) = instances.counterexample(&named.game, &model) {
        assert!(!lines.is_empty() && lines.iter().all(|line| line.starts_with('%') || model.labels.contains(line)));
    }
    if let Ok((equations, _)) = formula.clone().unfold(&model, budget) {
        assert_parses(written(|out| nfe::write_formula(&model, &equations, out)));
        assert_ne!(equations.product(&model, budget).ok().and_then(|own| verdict(&own)), Some(!holds));
    }
    round_trips(Content::Game(named));
}

/// Equation systems, with or without data.
pub fn bes(bytes: &[u8]) {
    let system = match read(Format::Bes, bytes) {
        Some(Content::System(system)) => system,
        other => {
            other.and_then(round_trips);
            return;
        }
    };
    assert_parses(written(|out| nfe::write_boolean(&system, out)));
    let again = read(Format::Bes, &written(|out| formats::write_bes(&system, out))).unwrap();
    let verdicts = [again, Content::System(system.clone())]
        .map(|content| verdict(&content.into_game(&mut Vec::new(), &budget()).ok()??));
    assert_eq!(verdicts[0], verdicts[1]);
    round_trips(Content::System(system));
}

/// Extended HOA, and the machines for its winner.
pub fn hoa(bytes: &[u8]) {
    read(Format::Hoa, bytes).and_then(round_trips);
    machines_win(bytes, &budget());
}

fn machines_win(text: &[u8], budget: &Budget) -> Option<()> {
    let (mut automaton, _) = hoa::read_specification(text, budget).ok()?;
    let game = automaton.game().ok()?.game;
    let solution = game::solve(&game, &Settings::default(), &mut Stats::default(), budget).ok()?;
    let mut synthesis = Synthesis::new(&mut automaton, (&game, &solution), 1).ok()?;
    for circuit in [synthesis.mealy().ok()?.circuit(), synthesis.circuit().ok()?] {
        let wiring = Wiring::new(&automaton, &circuit, solution.winner(automaton.start)).unwrap();
        assert!(conformance::check(&automaton, &circuit, &wiring, budget).ok()?.is_none());
    }
    Some(())
}

/// AIGER circuits.
pub fn aiger(bytes: &[u8]) {
    let Ok(circuit) = aiger::read(bytes.to_vec(), &budget()) else { return };
    for is_binary in [false, true] {
        assert_eq!(
            aiger::read(written(|out| aiger::write(&circuit, is_binary, out)), &budget()).as_ref(),
            Ok(&circuit)
        );
    }
}

/// PRISM models, with properties after a `#`. Whatever is translated is right as .nfe.
pub fn prism(bytes: &[u8]) {
    let Ok(text) = str::from_utf8(bytes) else { return };
    let (model, properties) =
        text.split_once('#').map_or((text, None), |(model, rest)| (model, Some((Path::new("p"), rest))));
    let work = || {
        for purpose in [Purpose::Solve, Purpose::Listing] {
            let input = PrismInput {
                model: (Path::new("m"), model),
                properties: properties.filter(|_| purpose == Purpose::Solve),
                purpose,
            };
            let budget = Budget::new(Some(Duration::from_millis(200)), Some(1 << 30));
            let (checked, _) = Snapshot::of_prism(&input, &Context::default(), &budget);
            let is_sound =
                checked.text().is_empty() || checked.diagnostics().iter().all(|found| found.code == Code::Limit);
            assert!(is_sound, "{}\n{:?}", checked.text(), checked.diagnostics());
            for diagnostic in checked.solve(&budget).diagnostics() {
                assert!(
                    checked.sources().text.get(diagnostic.span.range()).is_some() && diagnostic.code != Code::Internal,
                    "{diagnostic:?}"
                );
            }
        }
    };
    stacker::grow(syntax::STACK_SIZE, work);
}
