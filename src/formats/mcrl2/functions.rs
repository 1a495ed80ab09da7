//! Declared names in use: constructors become terms, and maps, projections and recognisers become rules.

use super::check::{Checked, Checker, beyond};
use super::declarations::{DataEquation, Declaration, Role};
use super::expressions::Form;
use super::parser::Id;
use crate::diagnostic::Code;
use crate::formats::data::{Constructor, ExprId, Function, Op, Pattern, Rule, SortId, Value};
use crate::formats::{InputError, quoted};
use crate::runtime::deeper;

impl<'a> Checker<'a> {
    fn declarations(&self, name: &str, arity: usize) -> Vec<Declaration> {
        let all = self.declared.names.get(name).into_iter().flatten();
        all.filter(|own| self.signature(own.sort).0.len() == arity).cloned().collect()
    }

    /// `None` if nothing of this name is declared for these arguments, and something else may be meant.
    pub fn declared_application(&mut self, name: &'a str, arguments: &[ExprId], line: u64) -> Checked<Option<ExprId>> {
        let all = self.declarations(name, arguments.len());
        self.budget.spend(all.len() as u64)?;
        let takes_them = |own: &&Declaration| {
            arguments.iter().zip(self.signature(own.sort).0).all(|(&argument, sort)| self.fits(argument, sort))
        };
        let fitting: Vec<&Declaration> = all.iter().filter(takes_them).collect();
        let Some(first) = fitting.first().copied().or(all.first().filter(|_| !super::operators::is_operation(name)))
        else {
            return Ok(None);
        };
        let (parameters, result) = self.signature(first.sort);
        parameters.iter().chain([&result]).try_for_each(|&sort| self.require_readable(sort, name, line))?;
        arguments.iter().zip(parameters).try_for_each(|(&argument, sort)| self.agree(argument, sort, line))?;
        let is_number = |sort| [SortId::POS, SortId::NAT, SortId::INT].contains(&sort);
        let is_same = |other: SortId| other == result || is_number(other) && is_number(result);
        let sort = fitting.iter().all(|own| is_same(self.signature(own.sort).1)).then_some(result);
        let is_constructor = first.role == Role::Constructor;
        if fitting
            .iter()
            .any(|own| (own.role == Role::Constructor) != is_constructor || sort.is_none() && !is_constructor)
        {
            let hint = "give each its own name";
            return Err(beyond(&format!("{} is overloaded by the sort of its result", quoted(name)), line).hint(hint));
        }
        Ok(Some(match first.role {
            Role::Constructor => self.construct(name, arguments.into(), sort, line),
            Role::Global => self.global(name, result, line)?,
            _ => {
                let function = self.function(name, &all, arguments.len(), line)?;
                self.add(Op::Call(function), arguments.into(), sort, line)
            }
        }))
    }

    /// Whoever writes a `glob` says that its value makes no difference.
    fn global(&mut self, name: &'a str, sort: SortId, line: u64) -> Checked {
        let value = self.data.sorts.example(sort).ok_or_else(|| beyond("this sort has no values", line))?;
        let message = format!("the global variable {} is taken to be {}", quoted(name), quoted(&value.to_string()));
        let hint = "mCRL2 lets a tool choose its value; if that matters, declare it with `map` and `eqn`";
        self.warnings
            .push(InputError::new(Code::SuspiciousInput, Some(self.needed_on.unwrap_or(line)), message).hint(hint));
        Ok(self.add(Op::Constant(value), Vec::new(), Some(sort), line))
    }

    fn function(&mut self, name: &'a str, declarations: &[Declaration], arity: usize, line: u64) -> Checked<u32> {
        match self.functions.get(&(name, arity)) {
            Some(Some(function)) => return Ok(*function),
            Some(None) => return Err(beyond(&format!("{} is a recursive map", quoted(name)), line)),
            None => self.functions.insert((name, arity), None),
        };
        let mut rules = Vec::new();
        for declaration in declarations {
            rules.extend(self.rules_of_struct(declaration, line)?);
        }
        let (outer_scopes, outer_need) = (std::mem::take(&mut self.scopes), self.needed_on);
        for equation in self.declared.equations.get(name).cloned().unwrap_or_default() {
            if self.declared.syntax[equation.left as usize].operands.len() == arity {
                self.needed_on = equation.is_in_specification.then_some(outer_need.unwrap_or(line));
                let is_first_there = equation.is_in_specification && outer_need.is_none();
                let rule = self.rule(&equation, declarations);
                rules.push(
                    rule.map_err(|error| if is_first_there { in_specification(error, name, line) } else { error })?,
                );
            }
        }
        (self.scopes, self.needed_on) = (outer_scopes, outer_need);
        self.data.functions.push(Function { name: name.to_owned(), rules });
        let function = self.data.functions.len() as u32 - 1;
        self.functions.insert((name, arity), Some(function));
        Ok(function)
    }

    fn rules_of_struct(&mut self, declaration: &Declaration, line: u64) -> Checked<Vec<Rule>> {
        let rule = |Constructor { name, fields }: &Constructor, bound: Option<(usize, u32)>, result| {
            let field = |at| bound.filter(|own| own.0 == at).map_or(Pattern::Any, |(_, slot)| Pattern::Bind(slot));
            let patterns = vec![Pattern::Construct(name.clone(), (0..fields.len()).map(field).collect())];
            Rule { patterns, condition: None, result }
        };
        Ok(match &declaration.role {
            Role::Projection(constructor, place) => {
                let slot = self.enter("", None, line)?;
                self.leave(&[slot]);
                vec![rule(constructor, Some((*place, slot)), self.add(Op::Variable(slot), Vec::new(), None, line))]
            }
            Role::Recogniser(constructor) => {
                let all = self.data.sorts.constructors(self.signature(declaration.sort).0[0]).to_vec();
                let mut truth = |own| self.test(Op::Constant(Value::Bool(own == constructor)), Vec::new(), line);
                all.iter().map(|own| rule(own, None, truth(own))).collect()
            }
            _ => Vec::new(),
        })
    }

    fn rule(&mut self, equation: &DataEquation<'a>, declarations: &[Declaration]) -> Checked<Rule> {
        self.scopes.clear();
        let patterns = self.patterns(equation.left, equation)?;
        let condition = equation.condition.map(|condition| self.check_as(condition, SortId::BOOL)).transpose()?;
        let result = match declarations {
            [only] => self.check_as(equation.right, self.signature(only.sort).1)?,
            _ => self.check(equation.right)?,
        };
        Ok(Rule { patterns, condition, result })
    }

    /// Those for the arguments of `application`.
    fn patterns(&mut self, application: Id, equation: &DataEquation<'a>) -> Checked<Vec<Pattern>> {
        let operands = self.declared.syntax[application as usize].operands.clone();
        operands.into_iter().map(|operand| deeper(|| self.pattern(operand, equation))).collect()
    }

    fn pattern(&mut self, id: Id, equation: &DataEquation<'a>) -> Checked<Pattern> {
        let syntax = &self.declared.syntax[id as usize];
        let (line, arity) = (syntax.line, syntax.operands.len());
        match syntax.form {
            Form::Name(name)
                if arity == 0 && self.variable(name).is_none() && equation.variables.contains_key(name) =>
            {
                self.enter(name, Some(equation.variables[name]), line).map(Pattern::Bind)
            }
            Form::Name(name)
                if arity > 0 && self.declarations(name, arity).iter().any(|own| own.role == Role::Constructor) =>
            {
                Ok(Pattern::Construct(name.into(), self.patterns(id, equation)?))
            }
            _ => self.check(id).map(Pattern::Equal).map_err(|error| match error.code {
                Code::UnknownName if arity > 0 => {
                    beyond("this equation computes with a variable on its left side", line)
                }
                _ => error,
            }),
        }
    }
}

/// The same error, at the formula's use of `name`.
fn in_specification(error: InputError, name: &str, line: u64) -> InputError {
    let Some(own) = error.line else { return error };
    let message = format!("{} needs line {own} of the specification: {}", quoted(name), error.message);
    InputError { line: Some(line), message, ..error }
}
