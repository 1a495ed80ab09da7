//! Gives data expressions their meaning: which variable or function a name is, and whether the sorts fit.
//!
//! All numbers count as one sort here. Whether one is a `Nat` is asked of its value, where that matters.

use super::declarations::{Declared, Role};
use super::expressions::{Form, Syntax};
use super::lexer::Token;
use super::parser::Id;
use crate::budget::Budget;
use crate::diagnostic::Code;
use crate::formats::data::{DECLARE_IT, Data, Expr, ExprId, Labels, Op, Slot, Sort, SortId, Value, Variable};
use crate::formats::{InputError, quoted};
use crate::runtime::deeper;
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) type Checked<T = ExprId> = Result<T, InputError>;

#[derive(Clone)]
pub(super) struct Checker<'a> {
    pub declared: Declared<'a>,
    pub data: Data,
    /// Of the model, until they are needed and parsed.
    pub unread_labels: &'a [String],
    /// Without one, any name may be a constructor.
    pub has_model: bool,
    /// Whether there is no place but these declarations for a sort to come from.
    pub is_complete: bool,
    /// What is wrong with the declarations. It matters only to a file that has data.
    pub flaw: Option<InputError>,
    pub scopes: FxHashMap<&'a str, Vec<Slot>>,
    /// By name and arity. `None` while its equations are being checked.
    pub functions: FxHashMap<(&'a str, usize), Option<u32>>,
    /// While an equation of the specification is checked, the line of the formula that needs it.
    pub needed_on: Option<u64>,
    pub warnings: Vec<InputError>,
    /// The sorts that have been found fit for a quantifier.
    pub quantified: FxHashSet<SortId>,
    pub budget: &'a Budget,
}

pub(super) fn beyond(what: &str, line: u64) -> InputError {
    let hint = "nfe reads Bool, Pos, Nat, Int and structs, with maps that are not recursive, and no time or quantities";
    InputError::new(Code::Unsupported, Some(line), format!("{what}, which nfe does not read")).hint(hint)
}

impl<'a> Checker<'a> {
    pub fn new(budget: &'a Budget) -> Self {
        Checker {
            declared: Declared::default(),
            data: Data::default(),
            unread_labels: &[],
            has_model: true,
            is_complete: false,
            flaw: None,
            scopes: FxHashMap::default(),
            functions: FxHashMap::default(),
            needed_on: None,
            warnings: Vec::new(),
            quantified: FxHashSet::default(),
            budget,
        }
    }

    pub fn labels(&mut self) -> Checked<&Labels> {
        if !self.unread_labels.is_empty() {
            self.data.labels = Labels::new(std::mem::take(&mut self.unread_labels), self.budget)?;
        }
        Ok(&self.data.labels)
    }

    pub fn variable(&self, name: &str) -> Option<Slot> {
        self.scopes.get(name)?.last().copied()
    }

    /// Whether the name stands for something else than itself.
    pub fn is_computed(&self, name: &str) -> bool {
        let declarations = self.declared.names.get(name).map_or(&[][..], Vec::as_slice);
        self.variable(name).is_some() || declarations.iter().any(|own| own.role != Role::Constructor)
    }

    /// The sorts of the arguments and of the result.
    pub fn signature(&self, sort: SortId) -> (Vec<SortId>, SortId) {
        let sorts = &self.data.sorts;
        match &sorts[sorts.resolved(sort)] {
            Sort::Function(parameters, result) => (parameters.clone(), sorts.resolved(*result)),
            _ => (Vec::new(), sorts.resolved(sort)),
        }
    }

    pub fn add(&mut self, op: Op, operands: Vec<ExprId>, sort: Option<SortId>, line: u64) -> ExprId {
        self.data.add(op, operands, sort, self.needed_on.unwrap_or(line) as u32)
    }

    pub fn test(&mut self, op: Op, operands: Vec<ExprId>, line: u64) -> ExprId {
        self.add(op, operands, Some(SortId::BOOL), line)
    }

    pub fn require_readable(&self, sort: SortId, subject: &str, line: u64) -> Checked<()> {
        let sorts = &self.data.sorts;
        let sort = sorts.resolved(sort);
        match sorts[sort] {
            Sort::Beyond(needs) => Err(beyond(&format!("the sort of {} needs {needs}", quoted(subject)), line)),
            Sort::Function(..) => Err(beyond(&format!("{} is a function as a value", quoted(subject)), line)),
            Sort::Open { is_declared: false, .. } if self.is_complete => {
                let message = format!("the sort {} is not declared", quoted(sorts.name(sort)));
                let hint = "check its spelling, or declare it, as in `sort D = struct d1 | d2;`";
                Err(InputError::new(Code::UnknownName, Some(line), message).hint(hint))
            }
            _ => Ok(()),
        }
    }

    /// A new variable, in scope until it is left.
    pub fn enter(&mut self, name: &'a str, sort: Option<SortId>, line: u64) -> Checked<Slot> {
        self.flaw.clone().map_or(Ok(()), Err)?;
        sort.map_or(Ok(()), |sort| self.require_readable(sort, name, line))?;
        let (slot, line) = (self.data.variables.len() as Slot, self.needed_on.unwrap_or(line) as u32);
        self.data.variables.push(Variable { name: name.to_owned(), sort, line, equation: None });
        self.scopes.entry(name).or_default().push(slot);
        Ok(slot)
    }

    pub fn leave(&mut self, slots: &[Slot]) {
        for &slot in slots {
            self.scopes.get_mut(self.data.variable(slot).name.as_str()).and_then(Vec::pop);
        }
    }

    /// The variables of a quantifier, all of whose values have to be within reach.
    pub fn enter_quantified(&mut self, variables: &[(Token<'a>, SortId)]) -> Checked<Vec<Slot>> {
        let enter = |&(name, sort): &(Token<'a>, SortId)| {
            let slot = self.enter(name.text, Some(sort), name.line)?;
            if !self.quantified.contains(&sort) {
                for part in self.data.sorts.parts(sort) {
                    self.budget.spend(1)?;
                    self.require_readable(part, name.text, name.line)?;
                    if matches!(self.data.sorts[part], Sort::Open { .. }) {
                        self.data.first_open_quantifier.get_or_insert((slot, part));
                    }
                    if self.data.sorts.is_recursive(part) && self.data.sorts.example(part).is_none() {
                        let message = format!("the sort {} has no values", quoted(self.data.sorts.name(part)));
                        let hint = "give it a constructor that does not need another of its values";
                        return Err(InputError::malformed(name.line, message).hint(hint));
                    }
                }
                self.quantified.insert(sort);
            }
            Ok(slot)
        };
        variables.iter().map(enter).collect()
    }

    pub fn quantify(&mut self, all: bool, slots: &[Slot], body: ExprId, line: u64) -> ExprId {
        self.leave(slots);
        slots.iter().rev().fold(body, |body, &variable| match self.data[body].free.contains(&variable) {
            true => self.test(Op::Quantifier { all, variable }, vec![body], line),
            // No sort is empty.
            false => body,
        })
    }

    pub fn fits(&self, expression: ExprId, sort: SortId) -> bool {
        let (sorts, own) = (&self.data.sorts, &self.data[expression]);
        let sort = sorts.resolved(sort);
        let Some(found) = own.sort else {
            let is_term = matches!(own.op, Op::Constant(_) | Op::Construct(_));
            return !(is_term && matches!(sorts[sort], Sort::Bool | Sort::Number { .. }));
        };
        match (&sorts[found], &sorts[sort]) {
            (Sort::Number { .. }, Sort::Number { .. }) => true,
            (_, Sort::Open { .. }) if matches!(own.op, Op::Constant(_)) => true,
            _ => found == sort,
        }
    }

    pub fn agree(&mut self, expression: ExprId, sort: SortId, line: u64) -> Checked<()> {
        if self.fits(expression, sort) {
            return self.witness(expression, sort, line);
        }
        let (sorts, found) = (&self.data.sorts, self.data[expression].sort);
        let is_open = |sort| matches!(sorts[sorts.resolved(sort)], Sort::Open { is_declared: false, .. });
        let noun = |sort| match sorts[sorts.resolved(sort)] {
            Sort::Number { .. } => "a number".into(),
            _ => format!("a value of the sort {}", quoted(sorts.name(sort))),
        };
        let message = format!("expected {}, found {}", noun(sort), found.map_or("a constructor".into(), noun));
        Err(match [sort].into_iter().chain(found).find(|&sort| is_open(sort)) {
            Some(open) => {
                let message = format!("{message}, and {} is not declared", quoted(sorts.name(open)));
                InputError::new(Code::TypeMismatch, Some(line), message).hint(DECLARE_IT)
            }
            None => InputError::new(Code::TypeMismatch, Some(line), message)
                .hint("check the order of the arguments, and the brackets"),
        })
    }

    /// Tells the open sorts in `sort` of the constants that `expression` can give.
    fn witness(&mut self, expression: ExprId, sort: SortId, line: u64) -> Checked<()> {
        let Data { expressions, sorts, .. } = &mut self.data;
        let Expr { op, operands, sort: own, .. } = &expressions[expression as usize];
        match op {
            Op::Constant(value) => sorts.witness(value, sort),
            _ if !matches!(sorts[sorts.resolved(sort)], Sort::Open { .. }) => {}
            Op::If => [operands[1], operands[2]]
                .into_iter()
                .try_for_each(|branch| deeper(|| self.witness(branch, sort, line)))?,
            _ if own.is_none() => {
                let message = format!(
                    "this may make further values of the sort {}, which is not declared",
                    quoted(sorts.name(sort))
                );
                return Err(InputError::new(Code::UnknownName, Some(line), message).hint(DECLARE_IT));
            }
            _ => {}
        }
        Ok(())
    }

    /// The sort that two expressions share, if it is known.
    pub fn common_sort(&mut self, [one, other]: [ExprId; 2], line: u64) -> Checked<Option<SortId>> {
        let is_constant = matches!(self.data[one].op, Op::Constant(_));
        let (lead, rest) = match self.data[other].sort {
            Some(_) if is_constant || self.data[one].sort.is_none() => (other, one),
            _ => (one, other),
        };
        let sort = self.data[lead].sort;
        sort.map_or(Ok(()), |sort| self.agree(rest, sort, line)).map(|()| sort)
    }

    pub fn check_as(&mut self, id: Id, sort: SortId) -> Checked {
        let expression = self.check(id)?;
        self.agree(expression, sort, self.declared.syntax[id as usize].line).map(|()| expression)
    }

    pub fn check_all(&mut self, ids: &[Id]) -> Checked<Vec<ExprId>> {
        ids.iter().map(|&id| self.check(id)).collect()
    }

    pub fn check(&mut self, id: Id) -> Checked {
        self.flaw.clone().map_or(Ok(()), Err)?;
        self.budget.spend(1 + self.scopes.len() as u64)?;
        let Syntax { form, operands, line } = self.declared.syntax[id as usize].clone();
        deeper(|| match form {
            Form::Beyond(needs) => Err(beyond(&format!("this needs {needs}"), line)),
            Form::Number(digits) => {
                let too_large = || {
                    let message = format!("the number {} is too large", quoted(digits));
                    InputError::new(Code::Limit, Some(line), message).hint("numbers have 64 bits")
                };
                Ok(self.number(digits.parse().map_err(|_| too_large())?, line))
            }
            Form::Quantifier { all, variables } => {
                let slots = self.enter_quantified(&variables)?;
                let body = self.check_as(operands[0], SortId::BOOL)?;
                Ok(self.quantify(all, &slots, body, line))
            }
            Form::Where(names) => {
                let values = self.check_all(&operands[1..])?;
                let enter = |(name, &value): (&Token<'a>, _)| self.enter(name.text, self.data[value].sort, line);
                let slots = names.iter().zip(&values).map(enter).collect::<Checked<Vec<Slot>>>()?;
                let body = self.check(operands[0])?;
                self.leave(&slots);
                Ok(self.add(Op::Where(slots), [vec![body], values].concat(), self.data[body].sort, line))
            }
            Form::Operator(operator) => self.check_all(&operands).and_then(|own| self.operator(operator, own, line)),
            Form::Name(name) => self.check_all(&operands).and_then(|own| self.application(name, own, line)),
        })
    }

    fn application(&mut self, name: &'a str, arguments: Vec<ExprId>, line: u64) -> Checked {
        if let Some(slot) = self.variable(name).filter(|_| arguments.is_empty()) {
            return Ok(self.add(Op::Variable(slot), arguments, self.data.variable(slot).sort, line));
        } else if let Some(declared) = self.declared_application(name, &arguments, line)? {
            return Ok(declared);
        } else if let Some(built_in) = self.built_in(name, &arguments, line)? {
            return Ok(built_in);
        } else if !self.has_model || self.labels()?.has_constructor(name, arguments.len()) {
            return Ok(self.construct(name, arguments, None, line));
        }
        let (message, hint) = match (self.declared.names.contains_key(name), arguments.len()) {
            (true, 1) => ("is not declared with one argument".into(), "see its declaration"),
            (true, count) => (format!("is not declared with {count} arguments"), "see its declaration"),
            _ if self.is_complete => {
                ("is not declared".into(), "check its spelling, and how far its quantifier reaches")
            }
            _ => ("is not declared, and no label of the model has it".into(), DECLARE_IT),
        };
        Err(InputError::new(Code::UnknownName, Some(line), format!("{} {message}", quoted(name))).hint(hint))
    }

    pub fn construct(&mut self, name: &str, arguments: Vec<ExprId>, sort: Option<SortId>, line: u64) -> ExprId {
        let constant =
            |&own: &ExprId| if let Op::Constant(value) = &self.data[own].op { Some(value.clone()) } else { None };
        match arguments.iter().map(constant).collect::<Option<Vec<Value>>>() {
            Some(values) => self.add(Op::Constant(Value::term(name.into(), values)), Vec::new(), sort, line),
            None => self.add(Op::Construct(name.into()), arguments, sort, line),
        }
    }
}
