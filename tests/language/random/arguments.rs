//! Replays the arguments for random systems: each fact is true, follows from its reasons, and no loop proves itself.

use super::model::{Type, Value};
use super::{System, cases};
use crate::language::{Json, with_source};
use std::collections::BTreeSet;

struct Replay<'r> {
    system: &'r System,
    steps: &'r [Json],
}

impl Replay<'_> {
    /// The variable and the place in it, if the step is about one of the system's own.
    fn fact(&self, step: usize) -> Option<(usize, usize)> {
        let step = &self.steps[step];
        let variable = step["subject"]
            .as_str()?
            .strip_prefix('v')?
            .parse()
            .ok()
            .filter(|&number| number < self.system.equations.len())?;
        Some((variable, step["element"].as_u64().unwrap_or(0) as usize))
    }

    fn supports(&self, step: usize) -> impl Iterator<Item = usize> {
        self.steps[step]["because"].as_array().into_iter().flatten().map(|number| number.as_u64().unwrap() as usize)
    }

    /// The steps that one leads to, through those that may be passed.
    fn beyond(&self, start: usize, may_pass: impl Fn(usize) -> bool) -> BTreeSet<usize> {
        let (mut pending, mut found) = (vec![start], BTreeSet::new());
        while let Some(step) = pending.pop() {
            pending.extend(self.supports(step).filter(|&next| found.insert(next) && may_pass(next)));
        }
        found
    }

    /// The number of facts that were shown to follow.
    fn check(&self) -> Result<usize, String> {
        let (System { model, equations, solution, .. }, mut shown) = (self.system, 0);
        for (number, step) in self.steps.iter().enumerate() {
            let (holds, fixpoint) = (step["holds"] == true, &step["fixpoint"]);
            let Some((variable, place)) = self.fact(number) else {
                let is_inner = |other: usize| {
                    self.fact(other).is_none()
                        && self.steps[other]["fixpoint"]["depth"]
                            .as_u64()
                            .is_none_or(|depth| Some(depth) >= fixpoint["depth"].as_u64())
                };
                if fixpoint["sign"] == if holds { "mu" } else { "nu" }
                    && self.beyond(number, is_inner).contains(&number)
                {
                    return Err(format!("step {number} rests on itself"));
                }
                continue;
            };
            let is_inner = |other: usize| self.fact(other).is_none_or(|(own, _)| own >= variable);
            if (solution[variable][place] == 1) != holds
                || equations[variable].0 != holds && self.beyond(number, is_inner).contains(&number)
            {
                return Err(format!("step {number} is false, or rests on itself"));
            }
            let reasons = self.beyond(number, |other| self.fact(other).is_none());
            if reasons
                .iter()
                .filter(|&&other| self.fact(other).is_none())
                .chain([&number])
                .all(|&other| self.steps[other]["complete"] == true)
            {
                let mut values: Vec<Value> =
                    equations.iter().map(|equation| model.extreme(!holds, equation.1)).collect();
                reasons
                    .iter()
                    .filter_map(|&other| self.fact(other))
                    .for_each(|(own, place)| values[own][place] = holds.into());
                if (equations[variable].2(model, &mut values)[place] == 1) != holds {
                    return Err(format!("step {number} does not follow"));
                }
                shown += 1;
            }
        }
        Ok(shown)
    }
}

#[test]
fn the_arguments_for_random_systems_can_be_replayed() {
    let mut shown = 0;
    for seed in 0..cases(150) {
        let system = System::new(seed, &[Type::Set, Type::Set, Type::Set, Type::Set, Type::Set, Type::Bool]);
        let claim = |(variable, value): (usize, &Value)| {
            let place = seed as usize % value.len();
            let claim = if system.equations[variable].1 == Type::Set {
                format!("{place} in v{variable}")
            } else {
                format!("v{variable}")
            };
            format!("{}({claim})", if value[place] == 1 { "" } else { "not " })
        };
        let claim = system.solution.iter().enumerate().map(claim).collect::<Vec<_>>().join(" and ");
        let backend = crate::language::BACKENDS[seed as usize % 3];
        let text =
            with_source(&system.text).ok(&["explain", "a.nfe", &claim, "--format", "json", "--backend", backend]);
        let answer: Json = serde_json::from_str(&text).unwrap();
        let steps = answer["argument"].as_array().unwrap();
        assert!(
            answer["holds"] == true && answer["notes"] == serde_json::json!([]),
            "{}\n{claim} on {backend}\n{text}",
            system.text
        );
        match (Replay { system: &system, steps }).check() {
            Ok(count) => shown += count,
            outcome => panic!("{}\n{claim} on {backend}: {outcome:?}\n{text}", system.text),
        }
    }
    assert!(shown > 300, "{shown}");
}
