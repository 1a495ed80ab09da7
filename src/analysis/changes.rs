//! What an edit has changed about the results.
//!
//! Two versions of a file share no types, so results are matched by name, and elements by how they print.

use super::{Snapshot, render};
use crate::ir::{ItemId, ItemKind, Type};
use crate::value::Answer;
use rustc_hash::{FxHashMap, FxHashSet};

/// Of larger sets only the sizes are compared, and of larger maps only these first entries.
const MAX_COMPARED: usize = 1 << 13;
const MAX_TEXT: usize = 1 << 12;
/// About how many characters an element or a value gets in a summary.
const IN_SUMMARY: usize = 40;

/// The last known value of each result and of each winning region.
#[derive(Clone, Default)]
pub(crate) struct Baseline(FxHashMap<String, (Answer, Type)>);

#[derive(Default)]
pub(crate) struct Change {
    /// Elements, as literals.
    pub entered: Vec<String>,
    pub left: Vec<String>,
    /// What else there is to say, such as `was 3`.
    pub remarks: Vec<String>,
}

impl Baseline {
    /// Takes in the results of a solve. Where an error or a stop has left none, the older ones stay.
    pub fn after(&self, snapshot: &Snapshot) -> Baseline {
        let is_whole = !snapshot.has_mistakes() && snapshot.stop().is_none() && !snapshot.is_partial();
        let mut all = if is_whole { Baseline::default() } else { self.clone() };
        for item in snapshot.own_items() {
            let values = snapshot.value_names(item).into_iter().zip(snapshot.values(item));
            all.0.extend(values.map(|((name, _), (answer, ty))| (name.to_owned(), (answer.clone(), ty.clone()))));
            let known = |(name, query)| {
                Some((name, (snapshot.known(item, &query)?, Type::set(snapshot.program().model(item).vertex.clone()))))
            };
            all.0.extend(snapshot.regions(item).into_iter().filter_map(known));
        }
        all
    }

    /// `None` if the result is new, or no difference is found.
    pub fn change(&self, name: &str, answer: &Answer, ty: &Type) -> Option<Change> {
        let (old, old_ty) = self.0.get(name)?;
        let mut change = Change::default();
        match (old_ty.element(), ty.element()) {
            (Some(_), Some(_)) if old.count().max(answer.count()) > MAX_COMPARED.into() => {
                let was = || format!("had {}", render::counted(old.count(), "element"));
                change.remarks.extend((old.count() != answer.count()).then(was));
            }
            (Some(old_element), Some(element)) => {
                let [before, now] = [(old, old_element), (answer, element)]
                    .map(|(set, ty)| set.members(ty).map(|member| render::literal(&member, ty)).collect::<Vec<_>>());
                (change.entered, change.left) = (without(&now, &before), without(&before, &now));
            }
            _ if let Some(((before, _), (now, _))) =
                render::table(old, old_ty, MAX_COMPARED).zip(render::table(answer, ty, MAX_COMPARED)) =>
            {
                let before: FxHashMap<_, _> = before.iter().map(|[key, entry]| (key, entry)).collect();
                let differing = now.iter().filter_map(|[key, entry]| {
                    before.get(key).filter(|&&was| was != entry).map(|was| format!("({key}) was {was}"))
                });
                change.remarks.extend(differing);
            }
            _ if render::abridged(old, old_ty, MAX_TEXT) != render::abridged(answer, ty, MAX_TEXT) => {
                change.remarks.push(format!("was {}", render::abridged(old, old_ty, IN_SUMMARY)));
            }
            _ => {}
        }
        Some(change).filter(|change| change.parts().next().is_some())
    }
}

fn without(all: &[String], others: &[String]) -> Vec<String> {
    let others: FxHashSet<&String> = others.iter().collect();
    all.iter().filter(|name| !others.contains(name)).cloned().collect()
}

impl Change {
    fn parts(&self) -> impl Iterator<Item = (&'static str, &String)> {
        let signed = [("+", &self.entered), ("−", &self.left), ("", &self.remarks)];
        signed.into_iter().flat_map(|(sign, texts)| texts.iter().map(move |text| (sign, text)))
    }

    /// Such as `+home −hiding`, with at most `limit` differences spelt out.
    pub fn summary(&self, limit: usize) -> String {
        let shown =
            self.parts().take(limit).map(|(sign, text)| format!("{sign}{}", render::excerpt(text, 2 * IN_SUMMARY)));
        let more =
            self.parts().count().checked_sub(limit).filter(|&more| more > 0).map(|more| format!("and {more} more"));
        shown.chain(more).collect::<Vec<_>>().join(" ")
    }
}

impl Snapshot {
    /// Whether a mistake has cost this version a model or a system that the earlier one had results for.
    pub fn has_lost(&self, earlier: &Snapshot) -> bool {
        fn subjects(snapshot: &Snapshot) -> FxHashSet<&str> {
            let has_results = |&item: &ItemId| match snapshot.program()[item].kind {
                ItemKind::Model(_) => snapshot.is_sound(item) && !snapshot.has_failed(item),
                ItemKind::System(_) => !snapshot.values(item).is_empty(),
                _ => false,
            };
            let names = snapshot
                .own_items()
                .filter(has_results)
                .filter_map(|item| snapshot.value_names(item).into_iter().next());
            names.map(|(name, _)| name).collect()
        }
        self.has_mistakes() && !subjects(earlier).is_subset(&subjects(self))
    }
}
