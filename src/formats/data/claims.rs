//! The subformulas that a position of the game can claim, and what can be seen of one without making a move.

use super::doubt::{PENDING, Truth};
use super::evaluate::Evaluator;
use super::{Attached, Op, Parameterised, Slot, Value};
use crate::budget::{Budget, Stop};
use crate::formats::equations::{Node, NodeId, Outgoing};
use crate::game::Lts;
use crate::runtime::deeper;
use std::ops::ControlFlow;

/// In a state with more steps than this, those of one action are looked up.
const MAX_SCANNED: usize = 8;

/// A node, or after those an equation.
pub(super) type Claim = u32;

pub(super) struct Claims<'a> {
    pub formula: &'a Parameterised,
    outgoing: Outgoing,
    attached: Vec<Option<&'a Attached>>,
    /// For each claim, the variables that it depends on, ascending.
    pub free: Vec<Vec<Slot>>,
    /// Junctions that several nodes have as an operand. Walking into them could take exponential time.
    is_shared: Vec<bool>,
}

impl<'a> Claims<'a> {
    pub fn new(formula: &'a Parameterised, model: &Lts, budget: &Budget) -> Result<Self, Stop> {
        budget.reserve(8 * (model.transitions.len() as u64 + u64::from(model.states)))?;
        let nodes = &formula.skeleton.nodes;
        let mut claims = Claims {
            formula,
            outgoing: Outgoing::new(model, &(0..model.labels.len() as u32).collect::<Vec<_>>()),
            attached: (0..nodes.len() as NodeId).map(|node| formula.attached.get(&node)).collect(),
            free: vec![Vec::new(); nodes.len() + formula.skeleton.equations.len()],
            is_shared: Vec::new(),
        };
        let users = claims.users();
        let is_junction = |node| matches!(node, &Node::Junction { .. });
        claims.is_shared = nodes.iter().zip(&users).map(|(node, users)| is_junction(node) && users.len() > 1).collect();
        claims.find_free_variables(&users, budget)?;
        // No sort is empty, so a quantifier whose variable is not used is just its body.
        for (node, attached) in nodes.iter().zip(&mut claims.attached) {
            attached.take_if(
                |own| matches!(own, Attached::Bind(slot) if !claims.free[node.operands()[0] as usize].contains(slot)),
            );
        }
        Ok(claims)
    }

    pub fn of_equation(&self, equation: u32) -> Claim {
        self.attached.len() as Claim + equation
    }

    pub fn equation(&self, claim: Claim) -> Option<u32> {
        claim.checked_sub(self.attached.len() as Claim).filter(|_| (claim as usize) < self.free.len())
    }

    pub fn node(&self, node: NodeId) -> (&'a Node, Option<&'a Attached>) {
        (self.formula.skeleton.node(node), self.attached[node as usize])
    }

    pub fn is_shared(&self, node: NodeId) -> bool {
        self.is_shared[node as usize]
    }

    /// For each claim, those that lead straight to it.
    fn users(&self) -> Vec<Vec<Claim>> {
        let (skeleton, mut users) = (&self.formula.skeleton, vec![Vec::new(); self.free.len()]);
        for (id, node) in (0..).zip(&skeleton.nodes) {
            node.operands().iter().for_each(|&operand| users[operand as usize].push(id));
            if let Node::Variable(equation) = node {
                users[self.of_equation(*equation) as usize].push(id);
            }
        }
        (0..).zip(&skeleton.equations).for_each(|(id, own)| users[own.body as usize].push(self.of_equation(id)));
        users
    }

    /// Walks back from the uses of each variable to its binder.
    fn find_free_variables(&mut self, users: &[Vec<Claim>], budget: &Budget) -> Result<(), Stop> {
        let data = &self.formula.data;
        let (mut uses, mut binders) = (vec![Vec::new(); data.variables.len()], vec![None; data.variables.len()]);
        for (&node, attached) in &self.formula.attached {
            let expressions = match attached {
                Attached::Test(expression) | Attached::Steps(expression) => std::slice::from_ref(expression),
                Attached::Arguments(arguments) => arguments,
                Attached::Bind(slot) => {
                    binders[*slot as usize] = Some(node);
                    &[]
                }
            };
            expressions.iter().flat_map(|&id| &data[id].free).for_each(|&slot| uses[slot as usize].push(node));
        }
        for (&equation, parameters) in &self.formula.parameters {
            let claim = self.of_equation(equation);
            self.free[claim as usize].extend(parameters);
            parameters.iter().for_each(|&slot| binders[slot as usize] = Some(claim));
        }
        for (slot, mut open) in (0..).zip(uses) {
            while let Some(claim) = open.pop() {
                budget.spend(1)?;
                let free = &mut self.free[claim as usize];
                if binders[slot as usize] != Some(claim) && free.last() != Some(&slot) {
                    free.push(slot);
                    open.extend(&users[claim as usize]);
                }
            }
        }
        self.free.iter_mut().for_each(|free| free.sort_unstable());
        Ok(())
    }

    /// The truth of `node` in `state`, if guards and the lack of steps decide it.
    pub fn look(&self, evaluator: &mut Evaluator<'a>, state: u32, node: NodeId) -> Result<Truth, Stop> {
        evaluator.spend(1)?;
        Ok(match self.node(node) {
            (Node::Constant(value), Some(Attached::Test(test))) => evaluator.truth(*test)?.map(|own| own == *value),
            (Node::Constant(value), _) => Ok(*value),
            (Node::Variable(_), _) => Err(PENDING),
            (Node::Junction { all, operands }, attached) => {
                if let Some(&Attached::Bind(slot)) = attached {
                    evaluator.values[slot as usize] = Value::Hole(evaluator.data.sort_of(slot));
                }
                evaluator.junction(*all, operands, |evaluator, &operand| match self.is_shared(operand) {
                    true => Ok(Err(PENDING)),
                    false => deeper(|| self.look(evaluator, state, operand)),
                })?
            }
            (Node::Modal { all, .. }, _) => {
                let mut truth = Ok(*all);
                self.steps(evaluator, state, node, &mut |_, _, matches| {
                    truth = Err(PENDING);
                    Ok(if matches.is_ok() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
                })?;
                truth
            }
        })
    }

    /// Visits the label and the target of each step from `state` that the modality `node` takes, or may take.
    pub fn steps(
        &self,
        evaluator: &mut Evaluator<'a>,
        state: u32,
        node: NodeId,
        visit: Visit<'_, 'a>,
    ) -> Result<(), Stop> {
        let (Node::Modal { actions, .. }, attached) = self.node(node) else { return Ok(()) };
        let formula = if let Some(Attached::Steps(formula)) = attached { Some(*formula) } else { None };
        let mut steps = self.outgoing.from(state);
        if let Some(formula) = formula.filter(|_| steps.len() > MAX_SCANNED).map(|id| &evaluator.data[id])
            && let (Op::Action, &[action]) = (&formula.op, &formula.operands[..])
            && let action = evaluator.value(action)?
            && action.is_single()
        {
            let labels = evaluator.data.labels.by_action.get(&action).map_or(&[][..], Vec::as_slice);
            steps = &steps[steps.partition_point(|step| labels.first().is_none_or(|&first| step.0 < first))..];
            steps = &steps[..steps.partition_point(|step| Some(&step.0) <= labels.last())];
        }
        for same_label in steps.chunk_by(|one, other| one.0 == other.0) {
            evaluator.spend(same_label.len() as u64)?;
            let label = same_label[0].0;
            let matches = match formula {
                Some(formula) => evaluator.meets(label, formula)?,
                None => Ok(actions.contains(evaluator.listed_as[label as usize])),
            };
            for &step in same_label.iter().filter(|_| matches != Ok(false)) {
                if visit(evaluator, step, matches)?.is_break() {
                    return Ok(());
                }
            }
        }
        Ok(())
    }
}

type Visit<'v, 'a> = &'v mut dyn FnMut(&mut Evaluator<'a>, (u32, u32), Truth) -> Result<ControlFlow<()>, Stop>;
