//! What keeps a page small and quick, whatever the file holds.

use crate::budget::{Budget, Stop};
use crate::value::Failure;
use std::cell::RefCell;
use std::time::Duration;

/// A model with more vertices or edges than these is drawn in part.
pub(super) const MAX_VERTICES: usize = 300;
pub(super) const MAX_EDGES: usize = 1500;
/// A part is kept small enough to read.
pub(super) const NEIGHBOURHOOD: usize = 60;
/// A game given by sets, or a relation, is listed only up to these sizes.
pub(super) const MAX_LISTED_VERTICES: u64 = 1 << 20;
pub(super) const MAX_LISTED_EDGES: u64 = 1 << 23;
/// Of models, and of systems.
pub(super) const MAX_SUBJECTS: usize = 40;
pub(super) const MAX_STEPS: usize = 2000;
pub(super) const MAX_DATA_BYTES: usize = 12 << 20;
/// Of what has changed about a result since the solve before.
pub(super) const CHANGES_SHOWN: usize = 8;
const MAX_NAME_CHARS: usize = 120;

pub(super) const TIME_AFTER_A_STOP: Duration = Duration::from_secs(2);
const TIME_FOR_AN_EXTRA: Duration = Duration::from_secs(4);
const TIME_FOR_ALL_EXTRAS: Duration = Duration::from_secs(20);

/// Winners get the user's whole budget. What only illustrates them gets a few seconds, and is left out after that.
pub(super) struct Allowance<'a> {
    pub whole: &'a Budget,
    left: RefCell<Duration>,
    stop: RefCell<Option<Stop>>,
}

impl<'a> Allowance<'a> {
    pub fn new(whole: &'a Budget) -> Self {
        Allowance { whole, left: TIME_FOR_ALL_EXTRAS.into(), stop: None.into() }
    }

    pub fn extra<T>(&self, work: impl FnOnce(&Budget) -> T) -> T {
        let start = self.whole.elapsed();
        let result = work(&self.whole.within(TIME_FOR_AN_EXTRA.min(*self.left.borrow())));
        self.left.replace_with(|left| left.saturating_sub(self.whole.elapsed() - start));
        result
    }

    /// Why work ended, to follow "because". Notes it if the user's own limit was the cause.
    pub fn explain(&self, stop: Stop) -> String {
        if matches!(stop, Stop::Timeout(_)) && self.whole.poll().is_ok() {
            return "it takes more than the few seconds that the explorer spends on it".to_owned();
        }
        if !matches!(stop, Stop::TooLarge { .. }) {
            self.stop.replace(Some(stop.clone()));
        }
        if stop == Stop::Cancelled { "solving was stopped".to_owned() } else { stop.to_string() }
    }

    pub fn explain_failure(&self, failure: Failure) -> String {
        match failure {
            Failure::Stop(stop) => self.explain(stop),
            _ => "it has an error, or needs something that has one".to_owned(),
        }
    }

    pub fn stop(&self) -> Option<Stop> {
        self.stop.borrow().clone()
    }
}

/// A name, or a value as text, cut short if it is very long.
pub(super) fn cut(text: &str) -> String {
    cut_to(text, MAX_NAME_CHARS)
}

pub(super) fn cut_to(text: &str, chars: usize) -> String {
    match text.char_indices().nth(chars) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}
