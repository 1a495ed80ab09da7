//! Labelled transition systems.

/// States are `0..states`; there is at least one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Lts {
    pub states: u32,
    pub initial: u32,
    /// Distinct, in order of first use.
    pub labels: Vec<String>,
    /// In any order, and perhaps repeated.
    pub transitions: Vec<Transition>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Transition {
    pub source: u32,
    /// An index into [`Lts::labels`].
    pub label: u32,
    pub target: u32,
}

impl Lts {
    /// With a loop for each label.
    pub fn of_one_state(labels: Vec<String>) -> Lts {
        let transitions = (0..labels.len() as u32).map(|label| Transition { source: 0, label, target: 0 }).collect();
        Lts { states: 1, initial: 0, labels, transitions }
    }
}
