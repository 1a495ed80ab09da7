//! A model's labels as actions with data, and what they tell of the sorts that are not declared.

use super::value::MAX_SIZE;
use super::{Data, ExprId, Op, Sort, SortId, Value};
use crate::budget::{Budget, Stop};
use crate::formats::equations::action_key;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// A term that lies deeper in a label counts as too large.
const MAX_DEPTH: u32 = 100;

type Signature = (Arc<str>, usize);

#[derive(Clone, Debug, Default)]
pub(crate) struct Labels {
    /// The actions of each label.
    pub(super) parts: Vec<Vec<Value>>,
    /// The labels that are just this action.
    pub(super) by_action: FxHashMap<Value, Vec<u32>>,
    actions: FxHashMap<Signature, FxHashSet<Value>>,
    /// Of the terms in arguments.
    constructors: FxHashSet<Signature>,
    keys: FxHashSet<String>,
}

impl Labels {
    pub fn new(texts: &[String], budget: &Budget) -> Result<Labels, Stop> {
        let mut labels = Labels::default();
        for (label, text) in (0..).zip(texts) {
            budget.spend(text.len() as u64)?;
            let key = action_key(text);
            let parts: Vec<Value> = split(&key, '|').into_iter().map(|part| labels.read(part, 0)).collect();
            for part in &parts {
                if let Value::Term(term) = part {
                    labels.actions.entry((term.name.clone(), term.arguments.len())).or_default().insert(part.clone());
                }
            }
            if let [only] = &parts[..] {
                labels.by_action.entry(only.clone()).or_default().push(label);
            }
            labels.parts.push(parts);
            labels.keys.insert(key);
        }
        Ok(labels)
    }

    /// What is neither a number, a truth value nor a name with arguments is a constant with all its text for a name.
    fn read(&mut self, text: &str, depth: u32) -> Value {
        let digits = text.strip_prefix('-').unwrap_or(text);
        if depth > 0 && !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return text.parse().map_or_else(|_| Value::too_large(), Value::Number);
        } else if let Some(truth) = text.parse().ok().filter(|_| depth > 0) {
            return Value::Bool(truth);
        }
        let is_name = |name: &str| !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || "_'".contains(c));
        let call = text.strip_suffix(')').and_then(|text| text.split_once('('));
        let (name, arguments) = match call.filter(|&(name, inside)| is_name(name) && is_balanced(inside)) {
            Some(_) if depth >= MAX_DEPTH => return Value::too_large(),
            Some((name, inside)) => (name, split(inside, ',')),
            None => (text, Vec::new()),
        };
        if arguments.len() > MAX_SIZE as usize {
            return Value::too_large();
        }
        let arguments: Vec<Value> = arguments.into_iter().map(|argument| self.read(argument, depth + 1)).collect();
        let name: Arc<str> = name.into();
        if depth > 0 {
            self.constructors.insert((name.clone(), arguments.len()));
        }
        Value::term(name, arguments)
    }

    pub fn has_text(&self, text: &str) -> bool {
        self.keys.contains(&action_key(text))
    }

    pub fn has_action(&self, name: &str, arity: usize) -> bool {
        self.actions.contains_key(&(name.into(), arity))
    }

    pub fn has_constructor(&self, name: &str, arity: usize) -> bool {
        self.constructors.contains(&(name.into(), arity))
    }
}

/// Each character with the number of brackets that are open after it.
fn depths(text: &str) -> impl Iterator<Item = (usize, char, i64)> {
    text.char_indices().scan(0, |depth, (at, character)| {
        *depth += i64::from("([{".contains(character)) - i64::from(")]}".contains(character));
        Some((at, character, *depth))
    })
}

fn is_balanced(text: &str) -> bool {
    depths(text).try_fold(0, |_, (_, _, depth)| (depth >= 0).then_some(depth)) == Some(0)
}

fn split(text: &str, separator: char) -> Vec<&str> {
    let ends = depths(text).filter(|&(_, own, depth)| own == separator && depth == 0).map(|(at, ..)| at);
    let mut start = 0;
    ends.chain([text.len()]).map(|end| &text[std::mem::replace(&mut start, end + 1)..end]).collect()
}

impl Data {
    /// Gives each open sort the values that labels have where the formula has an expression of that sort.
    pub fn populate_open_sorts(&mut self, budget: &Budget) -> Result<(), Stop> {
        if self.open_sorts().next().is_none() {
            return Ok(());
        }
        let actions = self.expressions.iter().filter(|expression| matches!(expression.op, Op::Action));
        let parts: Vec<ExprId> = actions.flat_map(|action| action.operands.clone()).collect();
        let labels = std::mem::take(&mut self.labels);
        for part in parts {
            let Op::Construct(name) = &self[part].op else { continue };
            for action in labels.actions.get(&(name.clone(), self[part].operands.len())).into_iter().flatten() {
                budget.spend(1)?;
                self.witness(part, action);
            }
        }
        self.labels = labels;
        for sort in self.open_sorts().collect::<Vec<_>>() {
            if matches!(&self.sorts[sort], Sort::Open { members, .. } if members.is_empty()) {
                self.sorts.witness(&self.sorts.nameless(sort), sort);
            }
        }
        Ok(())
    }

    fn witness(&mut self, id: ExprId, value: &Value) {
        let expression = &self[id];
        match (&expression.op, expression.sort) {
            (Op::Construct(name), _) if value.is_made_with(name, expression.operands.len()) => {
                let operands = expression.operands.clone();
                operands.into_iter().zip(value.arguments()).for_each(|(operand, part)| self.witness(operand, part));
            }
            (Op::Construct(_), _) | (_, None) => {}
            (_, Some(sort)) => self.sorts.witness(value, sort),
        }
    }

    fn open_sorts(&self) -> impl Iterator<Item = SortId> {
        self.sorts.ids().filter(|&sort| matches!(self.sorts[sort], Sort::Open { .. }))
    }
}
