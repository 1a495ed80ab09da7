//! Evaluates the core on decision diagrams. A bound variable takes all its values at once, as a row of variables.

use super::Workspace;
use super::term::Term;
use super::word::Word;
use crate::check::core::{Arithmetic, ItemId, Lean, LocalId, NodeId, Op, Pattern, deeper};
use crate::check::{MAX_INTEGER_BITS, Type};
use crate::engine::symbolic::{Bdd, Bdds};
use crate::eval::failure::{Evaluated, Failure, unsuited};
use crate::eval::interpreter::Interpreter;
use crate::eval::leaves::Scale;
use crate::eval::scope::{Memo, Scope};
use crate::eval::value::{Value, part_count};
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;

pub(super) struct Compiler<'s, 'a> {
    pub interpreter: &'s mut Interpreter<'a>,
    pub workspace: &'s Workspace,
    pub bdds: &'s Bdds,
    pub scope: Scope<Term>,
    /// The locals whose terms may test the variables of bound ones.
    pub parametric: FxHashSet<LocalId>,
    pub context: Context,
    memo: Memo<Term>,
}

/// What the binders and conditions around an expression have set up.
pub(super) struct Context {
    /// The variables that stand for bound locals.
    pub taken: FixedBitSet,
    /// For each binder, that its variables spell elements.
    pub domains: Vec<Bdd>,
    /// What must hold for the expression to be reached. A fault elsewhere is none.
    pub guards: Vec<Bdd>,
    /// The outermost guard that a result has relied on.
    pub relied_on: usize,
}

impl Context {
    fn new(variables: usize) -> Context {
        Context {
            taken: FixedBitSet::with_capacity(variables),
            domains: Vec::new(),
            guards: Vec::new(),
            relied_on: usize::MAX,
        }
    }
}

impl<'s, 'a> Compiler<'s, 'a> {
    pub fn new(interpreter: &'s mut Interpreter<'a>, workspace: &'s Workspace) -> Self {
        let (scope, context) = (Scope::new(interpreter.program), Context::new(workspace.layout.variables()));
        Compiler {
            interpreter,
            workspace,
            bdds: &workspace.bdds,
            scope,
            parametric: FxHashSet::default(),
            context,
            memo: Memo::new(),
        }
    }

    pub fn bind(&mut self, local: LocalId, term: Term, parametric: bool) {
        self.scope.bind(local, term);
        if parametric {
            self.parametric.insert(local)
        } else {
            self.parametric.remove(&local)
        };
    }

    pub fn is_parametric(&self, id: NodeId) -> bool {
        self.interpreter.program[id].free.iter().any(|local| self.parametric.contains(local))
    }

    pub fn truth(&mut self, id: NodeId) -> Evaluated<Bdd> {
        Ok(self.term(id)?.bit().clone())
    }

    pub fn term(&mut self, id: NodeId) -> Evaluated<Term> {
        let node = &self.interpreter.program[id];
        self.interpreter.spend(16)?;
        if let Some(term) = self.memo.get(id, node, &self.scope) {
            return Ok(term.clone());
        }
        let relied_on = std::mem::replace(&mut self.context.relied_on, usize::MAX);
        let term = match self.detached(id).unwrap_or_else(|| deeper(|| self.build(id))) {
            Err(failure) if matches!(*failure, Failure::Unsuited) && node.free.is_empty() => {
                self.interpreter.value(id).and_then(|value| self.import_value(&value, &node.ty))
            }
            built => built,
        }?;
        if self.context.relied_on >= self.context.guards.len() {
            self.memo.insert(id, term.clone(), &self.scope);
        }
        self.context.relied_on = self.context.relied_on.min(relied_on);
        Ok(term)
    }

    /// Builds what does not depend on bound variables as if no binder were around, so that it is on the first tracks.
    fn detached(&mut self, id: NodeId) -> Option<Evaluated<Term>> {
        if self.context.domains.is_empty() || self.is_parametric(id) {
            return None;
        }
        let outer = std::mem::replace(&mut self.context, Context::new(self.workspace.layout.variables()));
        let term = deeper(|| self.build(id));
        self.context = outer;
        // The guards that were left out may keep a fault from being reached.
        Some(term).filter(|term| {
            !term
                .as_ref()
                .is_err_and(|failure| matches!(**failure, Failure::OutOfRange(..) | Failure::DivisionByZero(_)))
        })
    }

    /// The term of a node that is reached only where `guard` holds; `None` if it never does.
    pub fn guarded(&mut self, guard: &Bdd, id: NodeId) -> Evaluated<Option<Term>> {
        if self.bdds.is_false(guard) {
            return Ok(None);
        }
        self.context.guards.push(guard.clone());
        let term = self.term(id);
        self.context.guards.pop();
        term.map(Some)
    }

    /// Where `fault` holds and can be reached, if anywhere.
    pub fn reachable(&mut self, fault: Bdd) -> Evaluated<Option<Bdd>> {
        let mut fault = self.context.domains.iter().try_fold(fault, |fault, domain| self.bdds.and(&fault, domain))?;
        for (depth, guard) in self.context.guards.iter().enumerate().rev() {
            if self.bdds.is_false(&fault) {
                break;
            }
            fault = self.bdds.and(&fault, guard)?;
            self.context.relied_on = self.context.relied_on.min(depth);
        }
        Ok(Some(fault).filter(|fault| !self.bdds.is_false(fault)))
    }

    /// The term as a value of `ty`, which it is an error of the node `id` not to be, where `needed`.
    pub fn require_fit(&mut self, id: NodeId, term: &Term, ty: &Type, needed: &Bdd) -> Evaluated<Term> {
        let (fitted, fits) = self.fit(term, ty)?;
        match self.reachable(self.bdds.minus(needed, &fits)?)? {
            Some(mut fault) => Err(Failure::OutOfRange(id, self.example(term, &mut fault)?).into()),
            None => Ok(fitted),
        }
    }

    fn build(&mut self, id: NodeId) -> Evaluated<Term> {
        let (program, bdds) = (self.interpreter.program, self.bdds);
        let ty = &program[id].ty;
        Ok(match &program[id].op {
            Op::Error => return Err(Failure::Skipped.into()),
            Op::Bool(truth) => Term::Bit(bdds.constant(*truth)),
            Op::Int(number) => Term::number(number.clone()),
            Op::Element(position) => Term::number(*position),
            Op::Top => self.unit(Lean::Meet, ty)?,
            Op::Bot => self.unit(Lean::Join, ty)?,
            Op::Local(local) => self.scope.get(*local).ok_or(Failure::Skipped)?.clone(),
            Op::Constant(item) => self.interpreter.item_value(*item, 0).and_then(|held| self.import(held, ty))?,
            Op::Solution(item, equation) => {
                self.interpreter.item_value(*item, *equation).and_then(|held| self.import(held, ty))?
            }
            Op::Query(item, query) => self.interpreter.query(*item, query).and_then(|held| self.import(&held, ty))?,
            Op::Priority(item, priority) => {
                let priority = self.term(*priority)?;
                self.vertices_of_priority(*item, priority.word(), ty)?
            }
            Op::Call(function, arguments) => self.call(*function, arguments)?,
            Op::Tuple(components) => {
                Term::Parts(components.iter().map(|&part| self.term(part)).collect::<Evaluated<_>>()?)
            }
            Op::Field(tuple, position) => self.term(*tuple)?.parts()[*position].clone(),
            Op::Lambda(locals, body) => {
                let mut values = Vec::with_capacity(part_count(ty, self.interpreter.budget)?);
                self.unroll(locals, &mut |compiler| compiler.term(*body).map(|value| values.push(value)))?;
                Term::Parts(values.into())
            }
            Op::Apply(map, key) => {
                let (values, key, Type::Map(map)) = (self.term(*map)?, self.term(*key)?, &program[*map].ty) else {
                    return unsuited();
                };
                self.look_up(&self.index(&key, &map.key)?, values.parts().len(), ty, &|position| {
                    Ok(values.parts()[position].clone())
                })?
            }
            Op::Combine(lean, operands) => {
                let mut result = self.term(operands[0])?;
                for &operand in &operands[1..] {
                    let undecided = match (&result, lean) {
                        (Term::Bit(so_far), Lean::Meet) => so_far.clone(),
                        (Term::Bit(so_far), Lean::Join) => bdds.not(so_far)?,
                        _ => bdds.constant(true),
                    };
                    let Some(next) = self.guarded(&undecided, operand)? else { break };
                    result = self.combine(*lean, &result, &next, ty)?;
                }
                result
            }
            Op::Fold(fold) => self.fold(id, fold)?,
            Op::Not(operand, _) if matches!(ty, Type::Bool) => Term::Bit(bdds.not(&self.truth(*operand)?)?),
            Op::Compare(comparison, left, right) => {
                let (a, b) = (self.term(*left)?, self.term(*right)?);
                Term::Bit(self.compare(*comparison, &a, &b, &program[*left].ty)?)
            }
            Op::Arithmetic(first, rest) => rest
                .iter()
                .try_fold(self.term(*first)?, |left, &(op, right)| self.arithmetic(left.word(), op, right))?,
            Op::Fit(operand) => {
                self.term(*operand).and_then(|term| self.require_fit(id, &term, ty, &bdds.constant(true)))?
            }
            Op::Clamp(operand) => {
                let (low, high) = Scale::of(ty).bounds();
                let capped = self.term(*operand)?.word().extreme(bdds, &Word::constant(high.into()), false)?;
                capped.extreme(bdds, &Word::constant(low.into()), true)?.into()
            }
            Op::If(condition, then, otherwise) => {
                let cases = [(self.truth(*condition)?, *then), (bdds.constant(true), *otherwise)];
                self.first_of(cases.into(), ty)?
            }
            Op::Match(subject, arms) => {
                let subject = self.term(*subject)?;
                let case = |(pattern, arm): &(Pattern, NodeId)| Ok((self.matches(pattern, &subject)?, *arm));
                let mut cases: Vec<_> = arms.iter().map(case).collect::<Evaluated<_>>()?;
                // The last arm also takes the rows of bits that are no element.
                cases.last_mut().into_iter().for_each(|last| last.0 = bdds.constant(true));
                self.first_of(cases, ty)?
            }
            &Op::Fixpoint(sign, variable, body) => self.solve_local(id, sign, variable, body)?,
            _ => self.set_operation(id)?,
        })
    }

    pub fn unit(&mut self, lean: Lean, ty: &Type) -> Evaluated<Term> {
        match ty {
            Type::Set(_) if lean == Lean::Meet => self.everything(ty).map(Term::Set),
            Type::Product(product) => {
                Ok(Term::Parts(product.components.iter().map(|ty| self.unit(lean, ty)).collect::<Evaluated<_>>()?))
            }
            _ => self.import_value(&Value::unit(lean, ty, self.interpreter.budget)?, ty),
        }
    }

    fn call(&mut self, function: ItemId, arguments: &[NodeId]) -> Evaluated<Term> {
        self.interpreter.require_sound(function)?;
        let (parameters, body) = self.interpreter.program.function(function);
        let terms: Vec<_> = arguments
            .iter()
            .map(|&given| Ok((self.term(given)?, self.is_parametric(given))))
            .collect::<Evaluated<_>>()?;
        parameters
            .iter()
            .zip(terms)
            .for_each(|(&parameter, (term, parametric))| self.bind(parameter, term, parametric));
        self.term(body)
    }

    fn arithmetic(&mut self, left: &Word, op: Arithmetic, operand: NodeId) -> Evaluated<Term> {
        let right = self.term(operand)?;
        if matches!(op, Arithmetic::Divide | Arithmetic::Remainder)
            && self.reachable(right.word().equals(self.bdds, &Word::constant(0.into()))?)?.is_some()
        {
            return Err(Failure::DivisionByZero(operand).into());
        }
        let result = left.apply(self.bdds, op, right.word())?;
        if result.low.bits().max(result.high.bits()) > MAX_INTEGER_BITS { unsuited() } else { Ok(result.into()) }
    }

    /// The value of the first case whose condition holds. The last one's always does.
    fn first_of(&mut self, cases: Vec<(Bdd, NodeId)>, ty: &Type) -> Evaluated<Term> {
        let (mut left, mut reached) = (self.bdds.constant(true), Vec::new());
        for (condition, value) in cases {
            reached
                .extend(self.guarded(&self.bdds.and(&left, &condition)?, value)?.map(|term| (condition.clone(), term)));
            left = self.bdds.minus(&left, &condition)?;
        }
        let Some((_, last)) = reached.pop() else { return unsuited() };
        reached.iter().rev().try_fold(last, |rest, (condition, term)| self.select(condition, term, &rest, ty))
    }
}
