//! Splits the sort of a quantifier into the finitely many cases that can matter.
//!
//! The cases cover every value for which the body is not known to be neutral: true under `forall`, or false under
//! `exists`. None is empty, unless it has a doubt that says so.

use super::doubt::{Cause, Doubt, Truth};
use super::evaluate::Evaluator;
use super::number::Interval;
use super::value::Symbol;
use super::{Constructor, Slot, Sort, SortId, Value};
use crate::budget::Stop;
use crate::runtime::deeper;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// A class of so few numbers is listed, and a list of so few constants is tried without a look at the labels.
const FEW: usize = 16;
/// A class of so many is listed where its symbol did not do.
const MAX_LISTED: i128 = 1 << 24;

/// How a symbol that was chosen for `origin` could be split.
pub(super) struct Hint {
    pub origin: Slot,
    pub split: Split,
}

pub(super) enum Split {
    /// Try this value by itself.
    Off(Value),
    /// Part the numbers below this one from the others.
    Before(i128),
    /// Try more of its numbers one by one.
    Closer,
}

/// The splits for one variable.
#[derive(Clone, Default)]
pub(super) struct Lesson {
    singles: BTreeSet<Value>,
    cuts: BTreeSet<i128>,
    /// So many numbers of an endless class are tried one by one.
    pub samples: usize,
}

/// What the doubts of earlier explorations have taught.
pub(super) type Lessons = BTreeMap<Slot, Lesson>;

impl Lesson {
    /// Says whether that is a new place to split at.
    pub fn learn(&mut self, split: Split) -> bool {
        match split {
            Split::Off(value) => self.singles.insert(value),
            Split::Before(cut) => self.cuts.insert(cut),
            Split::Closer => false,
        }
    }

    /// The single values and the smaller classes of `symbol`, if this has anything to say about it.
    fn split(&self, symbol: &Symbol) -> Option<(Vec<Value>, Vec<Symbol>)> {
        let lies_in = |value: &Value, interval: Option<Interval>| match (value, interval) {
            (Value::Number(number), Some(interval)) => interval.contains((*number).into()),
            _ => interval.is_none(),
        };
        let is_new = |value: &&Value| lies_in(value, symbol.interval) && !symbol.except.contains(value);
        let singles: Vec<Value> = self.singles.iter().filter(is_new).cloned().collect();
        let (mut intervals, mut rest) = (Vec::new(), symbol.interval);
        for &cut in &self.cuts {
            if let Some([below, above]) = rest.and_then(|interval| interval.cut(cut)) {
                intervals.push(Some(below));
                rest = Some(above);
            }
        }
        if singles.is_empty() && intervals.is_empty() {
            return None;
        }
        let class = |interval| {
            let except = symbol.except.iter().chain(&singles).filter(|value| lies_in(value, interval));
            Symbol { interval, except: except.cloned().collect(), ..*symbol }
        };
        let classes = intervals.into_iter().chain([rest]).map(class).collect();
        Some((singles, classes))
    }
}

pub(super) struct Case {
    pub value: Value,
    /// What the test said.
    pub truth: Truth,
    /// Why there may be no such value.
    pub doubt: Option<Doubt>,
}

type Test<'t, 'a> = &'t mut dyn FnMut(&mut Evaluator<'a>) -> Result<Truth, Stop>;

struct Search<'t, 'a> {
    variable: Slot,
    neutral: bool,
    test: Test<'t, 'a>,
    /// The symbols that the body can see.
    around: Vec<Arc<Symbol>>,
    cases: Vec<Case>,
    /// Whether the last case settles the quantifier.
    is_settled: bool,
}

impl<'a> Evaluator<'a> {
    /// `free` are the other variables of the body, and `test` tells what can be seen of it under the current values.
    pub fn cases(&mut self, variable: Slot, free: &[Slot], all: bool, test: Test<'_, 'a>) -> Result<Vec<Case>, Stop> {
        let mut around = Vec::new();
        free.iter().for_each(|&slot| self.values[slot as usize].collect_symbols(&mut around));
        let mut search = Search { variable, neutral: all, test, around, cases: Vec::new(), is_settled: false };
        self.narrow(&mut search, Value::Hole(self.data.sort_of(variable)), None)?;
        Ok(search.cases)
    }

    fn try_value(&mut self, search: &mut Search<'_, 'a>, value: Value) -> Result<Truth, Stop> {
        self.spend(1)?;
        self.values[search.variable as usize] = value;
        (search.test)(self)
    }

    /// Fills the holes of `value` one by one, as long as it may matter.
    fn narrow(&mut self, search: &mut Search<'_, 'a>, value: Value, doubt: Option<Doubt>) -> Result<(), Stop> {
        let earlier_hints = self.hints.len();
        let truth = self.try_value(search, value.clone())?;
        let hole = value.first_hole();
        if truth.is_ok() || hole.is_some() {
            self.hints.truncate(earlier_hints);
        }
        match hole {
            _ if truth == Ok(search.neutral) => {}
            None => {
                search.is_settled = truth.is_ok() && doubt.is_none();
                search.cases.push(Case { value, truth, doubt });
            }
            Some(sort) => {
                for (filling, own_doubt) in self.fillings(search, &value, sort)? {
                    if !search.is_settled {
                        deeper(|| self.narrow(search, value.with_first_hole(filling), doubt.or(own_doubt)))?;
                    }
                }
            }
        }
        Ok(())
    }

    /// What to try in the first hole of `frame`, which is of `sort`.
    fn fillings(
        &mut self,
        search: &mut Search<'_, 'a>,
        frame: &Value,
        sort: SortId,
    ) -> Result<Vec<(Value, Option<Doubt>)>, Stop> {
        let sorts = &self.data.sorts;
        let (mut values, intervals) = match &sorts[sort] {
            Sort::Bool => (vec![Value::Bool(false), Value::Bool(true)], Vec::new()),
            Sort::Struct(own) if !sorts.is_recursive(sort) && !is_long_enumeration(own) => {
                (own.iter().map(|constructor| self.with_holes(constructor)).collect(), Vec::new())
            }
            // With one sign to a class, a symbol is of each sort of numbers wholly or not at all.
            Sort::Number { least: Some(1) } => (Vec::new(), vec![Some(Interval::POSITIVE)]),
            Sort::Number { least: Some(_) } => (vec![Value::Number(0)], vec![Some(Interval::POSITIVE)]),
            Sort::Number { .. } => (vec![Value::Number(0)], vec![Some(Interval::NEGATIVE), Some(Interval::POSITIVE)]),
            _ => (Vec::new(), vec![None]),
        };
        let mut others = search.around.clone();
        frame.collect_symbols(&mut others);
        let id = (0..).find(|&id| others.iter().all(|other| other.id != id)).unwrap_or(0);
        let whole = |interval| Symbol { id, origin: search.variable, sort, interval, except: BTreeSet::new() };
        let (mut open, mut classes): (Vec<Symbol>, _) = (intervals.into_iter().map(whole).collect(), Vec::new());
        while let Some(symbol) = open.pop().map(Arc::new) {
            let earlier_hints = self.hints.len();
            let truth = self.try_value(search, frame.with_first_hole(Value::Symbol(symbol.clone())))?;
            let mut here = Lesson::default();
            let own_hints = self.hints.drain(earlier_hints..).filter(|hint| hint.origin == search.variable);
            own_hints.for_each(|hint| _ = here.learn(hint.split));
            let taught = || self.lessons.get(&search.variable).filter(|_| truth.is_err())?.split(&symbol);
            if truth == Ok(search.neutral) {
                continue;
            } else if let Some((singles, smaller)) = here.split(&symbol).or_else(taught) {
                self.spend(singles.len() as u64 + (smaller.len() * (1 + symbol.except.len())) as u64)?;
                // A lesson is for a variable, whose fields may be of other sorts.
                for single in singles {
                    values.extend((self.is_of(&single, sort)? == Ok(true)).then_some(single));
                }
                open.extend(smaller.into_iter().rev());
            } else {
                classes.extend(self.list_or_keep(Arc::unwrap_or_clone(symbol), others.len(), &mut values)?);
            }
        }
        if !matches!(sorts[sort], Sort::Struct(_)) {
            values.sort();
        }
        // A new symbol differs from those around, so each of them is a case of its own.
        for other in others.into_iter().map(Value::Symbol) {
            values.extend((self.is_of(&other, sort)? == Ok(true)).then_some(other));
        }
        let is_open = matches!(sorts[sort], Sort::Open { .. });
        let doubt = is_open.then(|| self.doubt(Cause::Further(search.variable, sort)));
        let classes = classes.into_iter().map(|symbol| (Value::Symbol(Arc::new(symbol)), doubt));
        Ok(values.into_iter().map(|value| (value, None)).chain(classes).collect())
    }

    fn with_holes(&self, Constructor { name, fields }: &Constructor) -> Value {
        Value::term(name.clone(), fields.iter().map(|&field| Value::Hole(self.data.sorts.resolved(field))).collect())
    }

    /// Moves to `values` the members that are to be tried one by one. What is left has more members than there are
    /// `others` for it to differ from.
    fn list_or_keep(
        &mut self,
        mut symbol: Symbol,
        others: usize,
        values: &mut Vec<Value>,
    ) -> Result<Option<Symbol>, Stop> {
        let sorts = &self.data.sorts;
        let samples = self.lessons.get(&symbol.origin).map_or(0, |lesson| lesson.samples);
        let (mut listed, is_kept): (Vec<Value>, _) = match (&sorts[symbol.sort], symbol.interval) {
            (_, Some(interval)) => {
                let size = interval.len() - symbol.except.len() as i128;
                let is_kept = size > if samples > 0 { MAX_LISTED } else { (FEW + others) as i128 };
                (symbol.numbers().take(if is_kept { samples } else { usize::MAX }).collect(), is_kept)
            }
            (Sort::Open { members, .. }, _) => (members.iter().cloned().collect(), self.is_open),
            _ => {
                let constants = sorts.constructors(symbol.sort).iter().filter(|own| own.fields.is_empty());
                (constants.map(|own| self.with_holes(own)).collect(), sorts.is_recursive(symbol.sort))
            }
        };
        self.spend(listed.len() as u64)?;
        listed.retain(|value| !symbol.except.contains(value));
        match (symbol.interval, listed.last()) {
            (Some(interval), Some(&Value::Number(last))) if is_kept => {
                let rest = interval.beyond(last.into());
                symbol.except.retain(|own| matches!(own, &Value::Number(own) if rest.contains(own.into())));
                symbol.interval = Some(rest);
            }
            _ if is_kept => symbol.except.extend(listed.iter().cloned()),
            _ => {}
        }
        values.append(&mut listed);
        Ok(is_kept.then_some(symbol))
    }
}

fn is_long_enumeration(constructors: &[Constructor]) -> bool {
    constructors.len() > FEW && constructors.iter().all(|constructor| constructor.fields.is_empty())
}
