//! The user's settings, as any client may send them.

use crate::budget::{Budget, cores};
use serde::Deserialize;
use serde_json::Value;
use std::time::Duration;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
pub(super) enum When {
    #[serde(rename = "onSave")]
    Saved,
    #[serde(rename = "onType")]
    Typed,
    #[serde(rename = "onRequest")]
    Requested,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Settings {
    pub solve: When,
    timeout: Option<Duration>,
    /// In bytes.
    max_memory: Option<u64>,
}

impl Default for Settings {
    fn default() -> Self {
        Settings { solve: When::Saved, timeout: Some(Duration::from_secs(60)), max_memory: Some(4096 << 20) }
    }
}

/// The ways in which a client gives settings, weakest first.
#[derive(Clone, Copy)]
pub(super) enum Source {
    InitializationOptions,
    /// A notification whose settings are not wrapped in a section.
    Bare,
    /// The section `nfe`, be it sent or asked for.
    Section,
}

/// The latest word of each source. What a source no longer mentions falls back to a weaker one, or to its default.
#[derive(Default)]
pub(super) struct Configuration {
    given: [Value; 3],
    pub settings: Settings,
}

impl Configuration {
    /// Returns what is wrong with the new settings.
    pub fn set(&mut self, source: Source, given: Value) -> Vec<String> {
        let complaints = Settings::default().update(&given);
        self.given[source as usize] = given;
        self.settings = Settings::default();
        self.given.iter().for_each(|given| _ = self.settings.update(given));
        complaints
    }
}

impl Settings {
    /// Takes over what `given` sets, be it wrapped in `nfe` or not. Returns what is wrong with the rest.
    fn update(&mut self, given: &Value) -> Vec<String> {
        let given = given.get("nfe").unwrap_or(given);
        let mut complaints = Vec::new();
        let mut read = |name: &str, wanted: &str, set: &mut dyn FnMut(&Value) -> Option<()>| {
            if let Some(value) = given.get(name).filter(|value| !value.is_null())
                && set(value).is_none()
            {
                complaints.push(format!("The setting nfe.{name} is ignored: it must be {wanted}, not {value}."));
            }
        };
        read("solve", "onSave, onType or onRequest", &mut |value| {
            When::deserialize(value).ok().map(|when| self.solve = when)
        });
        read("timeout", "a number of seconds", &mut |value| {
            let limit = Duration::try_from_secs_f64(value.as_f64()?).ok()?;
            self.timeout = Some(limit).filter(|limit| !limit.is_zero());
            Some(())
        });
        read("maxMemory", "a whole number of MiB", &mut |value| {
            self.max_memory = Some(value.as_u64()?.saturating_mul(1 << 20)).filter(|&limit| limit > 0);
            Some(())
        });
        complaints
    }

    pub fn budget(&self) -> Budget {
        // One core is left for typing.
        Budget::new(self.timeout, self.max_memory).with_threads(Some(cores().max(2) - 1))
    }

    /// For work that someone is waiting on.
    pub fn budget_within(&self, time: Duration) -> Budget {
        Budget::new(Some(self.timeout.map_or(time, |timeout| timeout.min(time))), self.max_memory)
    }
}
