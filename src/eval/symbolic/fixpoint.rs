//! Systems, local fixpoints and games on the symbolic arenas.

use super::compiler::Compiler;
use super::term::{Family, Term};
use super::word::Word;
use crate::check::Type;
use crate::check::core::{Equation, ItemId, LocalId, NodeId};
use crate::check::model::{Model, SetGame, Structure};
use crate::engine::Stats;
use crate::engine::symbolic::{self, Bdd, SymbolicEquation, SymbolicFunction, SymbolicGame, Variable};
use crate::eval::failure::{Evaluated, Failure, unsuited};
use crate::eval::held::Held;
use crate::eval::system::{Unknown, is_recursive, priority_from, stages};
use crate::syntax::ast::Sign;
use std::rc::Rc;

struct Sides<'c, 's, 'a> {
    compiler: &'c mut Compiler<'s, 'a>,
    unknowns: &'c [Unknown],
    /// The variables of each unknown's elements; a truth value has none.
    bits: Vec<Option<Rc<[Variable]>>>,
    parametric: bool,
}

impl SymbolicFunction for Sides<'_, '_, '_> {
    type Error = Box<Failure>;

    fn set_arguments(&mut self, arguments: &[Bdd]) {
        for ((unknown, bits), members) in self.unknowns.iter().zip(&self.bits).zip(arguments.iter().cloned()) {
            let term = match bits.clone() {
                Some(bits) => Term::Set(Family { bits, members }),
                None => Term::Bit(members),
            };
            self.compiler.bind(unknown.variable, term, self.parametric);
        }
    }

    fn side(&mut self, equation: usize) -> Evaluated<Bdd> {
        let term = self.compiler.term(self.unknowns[equation].body)?;
        self.bits[equation]
            .as_ref()
            .map_or_else(|| Ok(term.bit().clone()), |bits| self.compiler.on(term.family(), bits))
    }
}

impl Compiler<'_, '_> {
    pub(super) fn solve_system(&mut self, equations: &[Equation]) -> Evaluated<Vec<Held>> {
        let program = self.interpreter.program;
        for stage in stages(program, equations) {
            self.solve_stage(&stage, false)?;
        }
        equations
            .iter()
            .map(|Equation { variable, .. }| {
                self.export(self.scope.get(*variable).ok_or(Failure::Skipped)?, &program[*variable].ty)
            })
            .collect()
    }

    /// It is solved anew whenever a variable that it mentions has changed.
    pub(super) fn solve_local(&mut self, id: NodeId, sign: Sign, variable: LocalId, body: NodeId) -> Evaluated<Term> {
        self.solve_stage(
            &[Unknown { variable, body, sign, priority: priority_from(0, sign) }],
            self.is_parametric(id),
        )?;
        Ok(self.scope.get(variable).ok_or(Failure::Skipped)?.clone())
    }

    /// If `parametric`, this solves the equations for all values of the bound variables at once.
    fn solve_stage(&mut self, unknowns: &[Unknown], parametric: bool) -> Evaluated<()> {
        let (program, settings, bdds) = (self.interpreter.program, self.interpreter.settings, self.bdds);
        if !is_recursive(program, unknowns) {
            let term = self.term(unknowns[0].body)?;
            self.bind(unknowns[0].variable, term, parametric);
            return Ok(());
        }
        // Where the fixpoint is not reached, its sides mean nothing and need not be monotone.
        let reached = if parametric {
            self.reachable(bdds.constant(true))?.unwrap_or(bdds.constant(false))
        } else {
            bdds.constant(true)
        };
        let (mut equations, mut bits) = (Vec::new(), Vec::new());
        for unknown in unknowns {
            let all = match &program[unknown.variable].ty {
                Type::Bool => None,
                ty @ Type::Set(_) => Some(self.everything(ty)?),
                _ => return unsuited(),
            };
            let domain = all.as_ref().map_or(Ok(reached.clone()), |all| bdds.and(&all.members, &reached))?;
            let width = all.as_ref().map_or(0, |all| all.bits.len()) + self.context.taken.count_ones(..);
            equations.push(SymbolicEquation { domain, width, priority: unknown.priority });
            bits.push(all.map(|all| all.bits));
        }
        let (mut sides, mut stats) = (Sides { compiler: self, unknowns, bits, parametric }, Stats::default());
        let solution = symbolic::solve_system(bdds, &equations, &mut sides, settings, &mut stats);
        sides.compiler.interpreter.work.stats += stats;
        sides.set_arguments(&solution?);
        // The algorithm may not have needed the sides at the solution, but they must have values there.
        (0..unknowns.len()).filter(|&n| program[unknowns[n].body].fallible).try_for_each(|n| sides.side(n).map(drop))
    }

    /// The vertices of each priority as declared, with what is left at priority 0.
    fn priority_classes(&mut self, game: &SetGame, all: &Family) -> Evaluated<Vec<(u64, Bdd)>> {
        let (mut rest, mut classes) = (all.members.clone(), Vec::new());
        for clause in &game.priorities {
            let vertices = self.term(clause.vertices).and_then(|set| self.on(set.family(), &all.bits))?;
            rest = self.bdds.minus(&rest, &vertices)?;
            classes.push((clause.priority, vertices));
        }
        classes.push((0, rest));
        Ok(classes)
    }

    pub(super) fn vertices_of_priority(&mut self, item: ItemId, priority: &Word, ty: &Type) -> Evaluated<Term> {
        self.interpreter.item(item)?;
        let Structure::Sets(game) = &self.interpreter.program.model(item).structure else {
            let Some(priority) = priority.as_constant() else { return unsuited() };
            let vertices = self.interpreter.vertices_of_priority(item, priority.try_into().ok())?;
            return self.import_value(&vertices.into(), ty);
        };
        let all = self.everything(ty)?;
        let classes = self.priority_classes(game, &all)?;
        let having = |(declared, vertices): &(u64, Bdd)| {
            Ok(self.bdds.and(&priority.equals(self.bdds, &Word::constant((*declared).into()))?, vertices)?)
        };
        Ok(Term::Set(Family { members: self.any(classes.iter().map(having))?, ..all }))
    }

    pub(super) fn validate(&mut self, model: &Model, game: &SetGame) -> Evaluated<()> {
        let (bdds, all) = (self.bdds, self.everything(&Type::set(model.vertex.clone()))?);
        let (classes, mut seen) = (self.priority_classes(game, &all)?, bdds.constant(false));
        for (second, (priority, vertices)) in classes.iter().enumerate() {
            let earlier = if bdds.is_false(&bdds.and(&seen, vertices)?) { &[][..] } else { &classes[..second] };
            for (first, (_, others)) in earlier.iter().enumerate().filter(|(_, (other, _))| other != priority) {
                let mut both = bdds.and(others, vertices)?;
                if !bdds.is_false(&both) {
                    let vertex =
                        self.example(&self.element(&model.vertex, &mut all.bits.iter().copied())?.0, &mut both)?;
                    return Err(Failure::Overlap { clauses: [first, second], vertex }.into());
                }
            }
            seen = bdds.or(&seen, vertices)?;
        }
        Ok(())
    }

    /// Even's winning region.
    pub(super) fn winners(&mut self, model: &Model, game: &SetGame) -> Evaluated<Held> {
        let ty = Type::set(model.vertex.clone());
        let (all, pair) = (self.everything(&ty)?, self.fresh(&Type::tuple(vec![model.vertex.clone(); 2]))?);
        let mut priorities = self.priority_classes(game, &all)?;
        if model.min_parity {
            // Declared priorities fit in 63 bits.
            priorities.iter_mut().for_each(|(priority, _)| *priority = (1 << 63) - *priority);
        }
        let symbolic = SymbolicGame {
            current: all.bits.to_vec(),
            next: pair[all.bits.len()..].to_vec(),
            vertices: all.members.clone(),
            even: self.term(game.even).and_then(|even| self.on(even.family(), &all.bits))?,
            edges: self.term(game.edges).and_then(|edges| self.on(edges.family(), &pair))?,
            priorities,
        };
        let members = symbolic.solve(self.bdds, self.interpreter.settings, &mut self.interpreter.work.stats)?;
        self.export(&Term::Set(Family { members, ..all }), &ty)
    }
}
