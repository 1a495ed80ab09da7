//! A run of a model, from a start onwards.

use super::Value;
use crate::ir::{Program, Rules, Type};

#[derive(Clone, Debug)]
pub(crate) struct Trace {
    /// Of the states.
    pub ty: Type,
    /// Never empty.
    pub states: Vec<Value>,
    /// Of the step out of each state that has one.
    pub labels: Vec<Option<Label>>,
    /// The state that the last one steps back to, if the run goes on for ever.
    pub cycle: Option<usize>,
}

/// A rule with its arguments. The moves of a concurrent game are arguments without a name.
#[derive(Clone, Debug)]
pub(crate) struct Label {
    pub name: String,
    pub arguments: Vec<(Value, Type)>,
}

impl Trace {
    /// The state after so many steps, up to the last one.
    pub fn after(&self, steps: usize) -> &Value {
        self.states.get(steps).unwrap_or_else(|| &self.states[self.cycle.unwrap_or(0)])
    }
}

impl PartialEq for Label {
    fn eq(&self, other: &Label) -> bool {
        self.name == other.name && self.arguments.iter().map(|own| &own.0).eq(other.arguments.iter().map(|own| &own.0))
    }
}

impl Label {
    /// `arguments` are the values of the rule's parameters.
    pub fn of_rule(program: &Program, rules: &Rules, rule: u32, arguments: impl Iterator<Item = Value>) -> Label {
        let name = if rule < rules.labels.len() { rules.labels.atom(rule).to_string() } else { String::new() };
        let types = rules.parameters[rule as usize].iter().map(|&local| program[local].ty.clone());
        Label { name, arguments: arguments.zip(types).collect() }
    }

    /// `instance` is the number of the row of the arguments.
    pub fn of_instance(program: &Program, rules: &Rules, rule: u32, instance: u64) -> Label {
        let row = Type::tuple(rules.parameters[rule as usize].iter().map(|&local| program[local].ty.clone()).collect());
        Label::of_rule(program, rules, rule, Value::at(instance, &row).parts().iter().cloned())
    }
}
