//! The value of an expression, as far as it is the same for all that its symbols and holes stand for.

use super::cases::{Hint, Lessons};
use super::doubt::{Cause, Doubt, PENDING, Truth};
use super::{Arithmetic, Data, Expr, ExprId, Op, Pattern, SortId, Value};
use crate::budget::{Budget, Stop};
use crate::runtime::deeper;
use rustc_hash::FxHashMap;

pub(super) struct Evaluator<'a> {
    pub data: &'a Data,
    budget: &'a Budget,
    /// Of each slot.
    pub values: Vec<Value>,
    /// The label that an action formula is asked about.
    label: u32,
    /// For each label, the action that names it by its text.
    pub listed_as: Vec<u32>,
    /// For each action formula without free variables, what it has said of each label.
    remembered: FxHashMap<ExprId, Vec<Option<bool>>>,
    /// How the symbols behind the latest doubts could be split.
    pub hints: Vec<Hint>,
    pub lessons: Lessons,
    /// Whether open sorts may have further values.
    pub is_open: bool,
    /// Of the operation at hand.
    pub line: u32,
    pub work: u64,
    /// Beyond this, the work is cancelled.
    pub work_limit: u64,
    /// The values of the maps without arguments.
    constants: FxHashMap<u32, Value>,
}

impl<'a> Evaluator<'a> {
    pub fn new(data: &'a Data, listed_as: Vec<u32>, budget: &'a Budget) -> Self {
        Evaluator {
            data,
            budget,
            values: vec![Value::Unknown(PENDING); data.variables.len()],
            label: 0,
            listed_as,
            remembered: FxHashMap::default(),
            hints: Vec::new(),
            lessons: Lessons::default(),
            is_open: false,
            line: 0,
            work: 0,
            work_limit: u64::MAX,
            constants: FxHashMap::default(),
        }
    }

    #[inline]
    pub fn spend(&mut self, steps: u64) -> Result<(), Stop> {
        self.work += steps;
        if self.work > self.work_limit { Err(Stop::Cancelled) } else { self.budget.spend(steps) }
    }

    pub fn doubt(&self, cause: Cause) -> Doubt {
        Doubt { cause, line: self.line }
    }

    /// The doubt of an unknown value, with a line.
    pub fn taken_up(&self, doubt: Doubt) -> Doubt {
        if doubt.line == 0 { self.doubt(doubt.cause) } else { doubt }
    }

    /// Whether `test` holds for all items, or for some. One that settles it makes up for doubts about the others.
    pub fn junction<T>(
        &mut self,
        all: bool,
        items: impl IntoIterator<Item = T>,
        mut test: impl FnMut(&mut Self, T) -> Result<Truth, Stop>,
    ) -> Result<Truth, Stop> {
        let (earlier_hints, mut truth) = (self.hints.len(), Ok(all));
        for item in items {
            match test(self, item)? {
                Ok(own) if own == all => {}
                Ok(own) => {
                    self.hints.truncate(earlier_hints);
                    return Ok(Ok(own));
                }
                Err(doubt) => truth = truth.and(Err(doubt)),
            }
        }
        Ok(truth)
    }

    pub fn truth(&mut self, id: ExprId) -> Result<Truth, Stop> {
        let value = self.value(id)?;
        self.line = self.data[id].line;
        Ok(match value {
            Value::Bool(truth) => Ok(truth),
            other => Err(self.why_not(&other, SortId::BOOL)),
        })
    }

    /// Whether `label` meets an action formula.
    pub fn meets(&mut self, label: u32, formula: ExprId) -> Result<Truth, Stop> {
        self.label = label;
        if !self.data[formula].free.is_empty() {
            return self.truth(formula);
        } else if let Some(known) = self.remembered.get(&formula).and_then(|own| own[label as usize]) {
            return Ok(Ok(known));
        }
        let (truth, labels) = (self.truth(formula)?, self.listed_as.len());
        self.remembered.entry(formula).or_insert_with(|| vec![None; labels])[label as usize] = truth.ok();
        Ok(truth)
    }

    pub fn value(&mut self, id: ExprId) -> Result<Value, Stop> {
        match &self.data[id].op {
            Op::Constant(value) => Ok(value.clone()),
            Op::Variable(slot) => Ok(self.values[*slot as usize].clone()),
            _ => deeper(|| self.operate(id)),
        }
    }

    pub fn values_of(&mut self, ids: &[ExprId]) -> Result<Vec<Value>, Stop> {
        ids.iter().map(|&id| self.value(id)).collect()
    }

    fn both(&mut self, expression: &Expr) -> Result<[Value; 2], Stop> {
        let both = [self.value(expression.operands[0])?, self.value(expression.operands[1])?];
        self.line = expression.line;
        Ok(both)
    }

    fn operate(&mut self, id: ExprId) -> Result<Value, Stop> {
        self.spend(1)?;
        let expression = &self.data[id];
        let operands = &expression.operands[..];
        let truth = match &expression.op {
            Op::Constant(_) | Op::Variable(_) => return self.value(id),
            Op::Construct(name) => return Ok(Value::term(name.clone(), self.values_of(operands)?)),
            Op::Call(function) if let Some(value) = self.constants.get(function) => return Ok(value.clone()),
            Op::Call(function) => {
                let value = self.call(*function, expression)?;
                self.constants.extend((operands.is_empty() && value.is_single()).then(|| (*function, value.clone())));
                return Ok(value);
            }
            Op::Arithmetic(op) => return self.both(expression).map(|both| self.calculate(*op, both)),
            Op::Magnitude => {
                let value = self.value(operands[0])?;
                self.line = expression.line;
                let negated = self.calculate(Arithmetic::Subtract, [Value::Number(0), value.clone()]);
                return Ok(self.calculate(Arithmetic::Greatest, [value, negated]));
            }
            Op::Convert(sort) => {
                let value = self.value(operands[0])?;
                self.line = expression.line;
                return Ok(self.require(&value, *sort)?.map_or_else(Value::Unknown, |()| value));
            }
            Op::If => match self.truth(operands[0])? {
                Ok(holds) => return self.value(operands[if holds { 1 } else { 2 }]),
                doubt => doubt,
            },
            Op::Where(slots) => {
                for (&slot, &operand) in slots.iter().zip(&operands[1..]) {
                    self.values[slot as usize] = self.value(operand)?;
                }
                return self.value(operands[0]);
            }
            Op::Equal => self.both(expression).and_then(|[one, other]| self.equal(&one, &other))?,
            Op::Less(sort) => self.both(expression).and_then(|[one, other]| self.less(&one, &other, *sort))?,
            Op::Not => self.truth(operands[0])?.map(|truth| !truth),
            Op::Junction { all } => self.junction(*all, operands, |own, &operand| own.truth(operand))?,
            &Op::Quantifier { all, variable } => {
                let earlier_hints = self.hints.len();
                let cases = self.cases(variable, &expression.free, all, &mut |own| own.truth(operands[0]))?;
                let truth = self.junction(all, cases, |_, case| Ok(case.doubt.map_or(case.truth, Err)))?;
                if truth.is_ok() {
                    self.hints.truncate(earlier_hints);
                }
                truth
            }
            Op::Action => {
                let parts = &self.data.labels.parts[self.label as usize];
                match (operands, &parts[..]) {
                    ([action], [part]) => self.is_action(*action, part)?,
                    _ if operands.len() != parts.len() => Ok(false),
                    _ => self.are_actions(operands, &parts.iter().collect::<Vec<_>>())?,
                }
            }
            Op::Listed(actions) => Ok(actions.contains(self.listed_as[self.label as usize])),
        };
        Ok(truth.map_or_else(Value::Unknown, Value::Bool))
    }

    fn calculate(&mut self, op: Arithmetic, [one, other]: [Value; 2]) -> Value {
        let result = match (&one, &other) {
            (Value::Number(one), Value::Number(other)) => {
                op.on_numbers(*one, *other).map(Value::Number).map_err(|cause| self.doubt(cause))
            }
            _ => self.estimate(&one).and_then(|left| {
                let right = self.estimate(&other)?;
                let result = op.on_estimates(&left, &right).map(|result| result.into_value());
                result.ok_or_else(|| self.look_closer(&[left.symbols, right.symbols].concat()))
            }),
        };
        result.unwrap_or_else(Value::Unknown)
    }

    fn is_action(&mut self, action: ExprId, part: &Value) -> Result<Truth, Stop> {
        let Expr { op, operands, line, .. } = &self.data[action];
        match (op, part) {
            (_, Value::Unknown(doubt)) => Ok(Err(Doubt { line: *line, ..*doubt })),
            (Op::Construct(name), _) if part.is_made_with(name, operands.len()) => {
                self.junction(true, operands.iter().zip(part.arguments()), |own, (&operand, argument)| {
                    let value = own.value(operand)?;
                    own.line = *line;
                    own.equal(&value, argument)
                })
            }
            _ => Ok(Ok(false)),
        }
    }

    /// Whether the `actions` are the `parts` in some order.
    fn are_actions(&mut self, actions: &[ExprId], parts: &[&Value]) -> Result<Truth, Stop> {
        let Some((&first, rest)) = actions.split_first() else { return Ok(Ok(true)) };
        // Parts are sorted, and equal ones need only one try.
        let distinct = (0..parts.len()).filter(|&at| at == 0 || parts[at - 1] != parts[at]);
        self.junction(false, distinct, |own, at| {
            own.spend(parts.len() as u64)?;
            own.junction(true, [true, false], |own, is_first| match is_first {
                true => own.is_action(first, parts[at]),
                false => deeper(|| own.are_actions(rest, &[&parts[..at], &parts[at + 1..]].concat())),
            })
        })
    }

    /// mCRL2 may take any equation that applies, so all of them have to agree.
    fn call(&mut self, function: u32, call: &Expr) -> Result<Value, Stop> {
        let arguments = self.values_of(&call.operands)?;
        let unknown = |cause| Ok(Value::Unknown(Doubt { cause, line: call.line }));
        let (mut result, mut first_doubt) = (None::<Value>, None);
        for rule in &self.data.functions[function as usize].rules {
            self.line = call.line;
            let applies = match (self.bind(&rule.patterns, &arguments)?, rule.condition) {
                (Ok(true), Some(condition)) => self.truth(condition)?,
                (applies, _) => applies,
            };
            let agrees = match applies {
                Ok(true) => match (self.value(rule.result)?, &result) {
                    (own, Some(earlier)) => self.equal(&own, earlier)?,
                    (own, None) => Ok(result.replace(own).is_none()),
                },
                other => other.map(|_| true),
            };
            if agrees == Ok(false) {
                return unknown(Cause::TwoResults(function));
            }
            first_doubt = first_doubt.or(agrees.err());
        }
        first_doubt.map(Value::Unknown).or(result).map_or_else(|| unknown(Cause::NoRule(function)), Ok)
    }

    /// Ends at the first doubt, since later patterns may need the variables of earlier ones.
    fn bind(&mut self, patterns: &[Pattern], values: &[Value]) -> Result<Truth, Stop> {
        self.spend(1)?;
        for (pattern, value) in patterns.iter().zip(values) {
            let fits = match pattern {
                Pattern::Any => Ok(true),
                Pattern::Bind(slot) => {
                    self.values[*slot as usize] = value.clone();
                    self.data.variable(*slot).sort.map_or(Ok(Ok(true)), |sort| self.is_of(value, sort))?
                }
                Pattern::Equal(expression) => self.value(*expression).and_then(|own| self.equal(value, &own))?,
                Pattern::Construct(name, fields) if value.is_made_with(name, fields.len()) => {
                    self.bind(fields, value.arguments())?
                }
                Pattern::Construct(..) => self.doubt_about(value).map_or(Ok(false), Err),
            };
            if fits != Ok(true) {
                return Ok(fits);
            }
        }
        Ok(Ok(true))
    }
}
