//! The steps of a model, by the state that they leave.

use super::Actions;
use crate::game::Lts;

/// Each state's transitions as pairs of an action and a target, sorted.
pub(crate) struct Outgoing {
    starts: Vec<usize>,
    steps: Vec<(u32, u32)>,
}

impl Outgoing {
    pub fn new(model: &Lts, action_of: &[u32]) -> Outgoing {
        let mut starts = vec![0; model.states as usize + 1];
        for transition in &model.transitions {
            starts[transition.source as usize] += 1;
        }
        for state in 1..starts.len() {
            starts[state] += starts[state - 1];
        }
        let mut steps = vec![(0, 0); model.transitions.len()];
        for transition in &model.transitions {
            let start = &mut starts[transition.source as usize];
            *start -= 1;
            steps[*start] = (action_of[transition.label as usize], transition.target);
        }
        for range in starts.windows(2) {
            steps[range[0]..range[1]].sort_unstable();
        }
        Outgoing { starts, steps }
    }

    pub fn states(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn from(&self, state: u32) -> &[(u32, u32)] {
        &self.steps[self.starts[state as usize]..self.starts[state as usize + 1]]
    }

    /// Walks the shorter of the state's transitions and the listed actions, and says how long that was.
    pub fn targets(&self, state: u32, actions: &Actions, targets: &mut Vec<u32>) -> u64 {
        let steps = self.from(state);
        if actions.except || steps.len() <= actions.listed.len() {
            targets.extend(steps.iter().filter(|step| actions.contains(step.0)).map(|step| step.1));
            return steps.len() as u64;
        }
        for &action in &actions.listed {
            let from = &steps[steps.partition_point(|step| step.0 < action)..];
            targets.extend(from.iter().take_while(|step| step.0 == action).map(|step| step.1));
        }
        actions.listed.len() as u64
    }
}
