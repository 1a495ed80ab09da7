//! Claims on fixpoint variables.
//!
//! A *level* is some equations that depend on each other, with fixed meanings for the variables further out. Those with
//! the highest priority are its *head*, and the others make up levels inside it.
//!
//! That an element is in a greatest fixpoint, or is not in a least one, may rest on any claim that is true of the
//! solution. The other two kinds of claim are *ranked*: they may rest only on claims of lower rank, and inner levels are
//! solved for that approximant. So the outermost variable on a circle of reasons always has the sign that allows it.

use super::terms::{Meaning, Owner, Scope, Term, TermId, meaning};
use super::{Claim, Explainer, Reason, Subject};
use crate::engine::components;
use crate::ir::{ItemId, LatticeOp, LocalId, Op, RankedEquation, Type, is_recursive, ranked};
use crate::runtime::deeper;
use crate::syntax::ast::Sign;
use crate::value::{
    Answer, Evaluated, Failure, NO_RANK, Question, Ranks, Value, assemble, if_possible, leaf_count, unsuited,
};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;
use std::sync::{Arc, OnceLock};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct LevelId(u32);

/// What the head of a level stands for. A claim that holds for a lesser one is the stronger.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Extent {
    /// No claim may rest on it.
    Unknown,
    /// The approximant that has the lower ranks.
    Below(u32),
    Solved,
}

pub(super) struct Level {
    /// In the order of their variables.
    pub equations: Arc<[RankedEquation]>,
    /// The priority of the head. A declared system as a whole has none.
    top: Option<u32>,
    pub scope: Scope,
    /// The outermost level that it depends on, perhaps itself. A system as a whole has none.
    pub root: Option<LevelId>,
    pub depth: u32,
    pub is_provisional: bool,
    /// The declaration, for a level of a system.
    pub system: Option<ItemId>,
    /// For a local fixpoint.
    pub owner: Option<Owner>,
    /// For each equation, the group of inner equations that it belongs to.
    groups: Vec<u32>,
    solution: Option<Rc<[Answer]>>,
    ranks: Option<Arc<OnceLock<Ranks>>>,
}

#[derive(PartialEq, Eq, Hash)]
enum Origin {
    System(ItemId),
    Local(TermId),
    Inner(LevelId, Extent, u32),
}

#[derive(Default)]
pub(super) struct Levels {
    all: Vec<Level>,
    numbers: FxHashMap<Origin, LevelId>,
    /// The roots whose sides cannot be followed element by element. They are left to `bounds`.
    pub opaque: FxHashSet<LevelId>,
}

impl std::ops::Index<LevelId> for Levels {
    type Output = Level;
    fn index(&self, id: LevelId) -> &Level {
        &self.all[id.0 as usize]
    }
}

impl Level {
    pub fn position(&self, variable: LocalId) -> Option<usize> {
        self.equations.binary_search_by_key(&variable, |equation| equation.variable).ok()
    }

    pub fn equation(&self, variable: LocalId) -> RankedEquation {
        self.equations[self.position(variable).expect("the variable is one of the level's")]
    }

    /// Of the head, as it counts.
    pub fn sign(&self) -> Sign {
        if self.top.is_some_and(|top| top % 2 == 1) { Sign::Mu } else { Sign::Nu }
    }

    fn place_in_head(&self, variable: LocalId) -> usize {
        self.equations.iter().filter(|other| Some(other.priority) == self.top && other.variable < variable).count()
    }
}

fn has_only_truth_values(ty: &Type) -> bool {
    match ty {
        Type::Map(map) => has_only_truth_values(&map.value),
        Type::Product(product) => product.components.iter().all(has_only_truth_values),
        _ => matches!(ty, Type::Bool | Type::Set(_)),
    }
}

/// The number of a place among the leaves of a type.
pub(super) fn leaf_of(ty: &Type, place: &[Value]) -> Evaluated<usize> {
    let Some((first, rest)) = place.split_first() else { return Ok(0) };
    let number = |ty: &Type| {
        ty.size()
            .and_then(|_| first.index(ty))
            .map_or_else(|| unsuited(format!("`{ty}` is too large to list")), |index| Ok(index as usize))
    };
    match ty {
        Type::Set(element) => number(element),
        Type::Map(map) => Ok(number(&map.key)? * leaf_count(&map.value)? + leaf_of(&map.value, rest)?),
        _ => {
            let (before, own) = ty.columns().split_at(first.saturated() as usize);
            Ok(before.iter().map(leaf_count).sum::<Evaluated<usize>>()? + leaf_of(&own[0], rest)?)
        }
    }
}

impl Explainer<'_, '_> {
    fn add_level(&mut self, origin: Origin, equations: Arc<[RankedEquation]>, scope: Scope) -> &mut Level {
        let (id, program) = (LevelId(self.levels.all.len() as u32), self.program);
        let top =
            equations.iter().map(|equation| equation.priority).max().filter(|_| !matches!(origin, Origin::System(_)));
        let (outer, _, is_provisional) = self.traits(&scope);
        let is_inner = |position: usize| Some(equations[position].priority) != top;
        let mut edges = Vec::new();
        for from in (0..equations.len()).filter(|&position| is_inner(position)) {
            let mentioned = program[equations[from].body].free.iter();
            let positions =
                mentioned.filter_map(|local| equations.binary_search_by_key(local, |equation| equation.variable).ok());
            edges.extend(positions.filter(|&to| is_inner(to)).map(|to| (from as u32, to as u32)));
        }
        let (root, groups) = (top.map(|_| outer.unwrap_or(id)), components(equations.len(), &edges));
        let is_plain = |equation: &RankedEquation| {
            has_only_truth_values(&program[equation.variable].ty) && !program.needs_proof(equation.body)
        };
        self.levels.opaque.extend(root.filter(|_| !equations.iter().all(is_plain)));
        let depth = self.depth_of(&scope) + u32::from(top.is_some());
        self.levels.numbers.insert(origin, id);
        self.levels.all.push_mut(Level {
            equations,
            top,
            scope,
            root,
            depth,
            is_provisional,
            groups,
            system: None,
            owner: None,
            solution: None,
            ranks: None,
        })
    }

    fn depth_of(&self, scope: &Scope) -> u32 {
        let depth = |(_, meaning): &(LocalId, Meaning)| match *meaning {
            Meaning::Variable(level, _) => self.levels[level].depth,
            Meaning::Term(term) if !self.is_static(term) => deeper(|| self.depth_of(&self.terms[term].scope)),
            _ => 0,
        };
        scope.iter().map(depth).max().unwrap_or(0)
    }

    pub(super) fn system_level(&mut self, item: ItemId) -> Evaluated<LevelId> {
        if !self.levels.numbers.contains_key(&Origin::System(item)) {
            let (equations, solution) =
                (ranked(self.program, &self.program.system(item).equations), self.solver.item(item)?);
            let level = self.add_level(Origin::System(item), equations.into(), Rc::new([]));
            (level.system, level.solution) = (Some(item), Some(solution.into()));
        }
        Ok(self.levels.numbers[&Origin::System(item)])
    }

    pub(super) fn local_level(&mut self, term: TermId) -> LevelId {
        if let (&Op::Fixpoint(sign, variable, body), None) =
            (self.op(term), self.levels.numbers.get(&Origin::Local(term)))
        {
            let (equations, Term { owner, scope, .. }) =
                (Arc::new([RankedEquation::local(sign, variable, body)]), self.terms[term].clone());
            let constant = owner.filter(|owner| owner.is_whole).and_then(|owner| match self.program[owner.node].op {
                Op::Constant(item) => self.solver.store.get(item)?.as_deref().ok(),
                _ => None,
            });
            let level = self.add_level(Origin::Local(term), equations, scope);
            (level.owner, level.solution) = (owner, constant.map(Rc::from));
        }
        self.levels.numbers[&Origin::Local(term)]
    }

    /// The level that has the variable in its head, and the extent of that.
    pub(super) fn home(&mut self, mut id: LevelId, mut extent: Extent, variable: LocalId) -> (LevelId, Extent) {
        while let level = &self.levels[id]
            && Some(level.equation(variable).priority) != level.top
        {
            let group = level.groups[level.position(variable).unwrap_or(0)];
            let origin = || Origin::Inner(id, extent, group);
            if !self.levels.numbers.contains_key(&origin()) {
                let positions: Vec<usize> =
                    (0..level.groups.len()).filter(|&position| level.groups[position] == group).collect();
                let equations: Arc<[_]> = positions.iter().map(|&position| level.equations[position]).collect();
                let mut outer: Vec<LocalId> =
                    equations.iter().flat_map(|equation| &self.program[equation.body].free).copied().collect();
                outer.retain(|local| equations.binary_search_by_key(local, |equation| equation.variable).is_err());
                outer.sort_unstable();
                outer.dedup();
                let scope =
                    outer.into_iter().filter_map(|local| Some((local, self.meaning_in(id, extent, local)?))).collect();
                let solved = level.solution.as_ref().filter(|_| extent == Extent::Solved);
                let inherited =
                    (level.system, solved.map(|all| positions.iter().map(|&position| all[position].clone()).collect()));
                let inner = self.add_level(origin(), equations, scope);
                (inner.system, inner.solution) = inherited;
            }
            (id, extent) = (self.levels.numbers[&origin()], Extent::Solved);
        }
        (id, extent)
    }

    fn meaning_in(&self, id: LevelId, extent: Extent, local: LocalId) -> Option<Meaning> {
        let level = &self.levels[id];
        level.position(local).map(|_| Meaning::Variable(id, extent)).or_else(|| meaning(&level.scope, local).cloned())
    }

    pub(super) fn give_up_on<T>(&mut self, root: LevelId) -> Evaluated<T> {
        self.levels.opaque.insert(root);
        unsuited("a side cannot be followed element by element")
    }

    /// The whole value of a variable.
    pub(super) fn variable(&mut self, id: LevelId, extent: Extent, variable: LocalId) -> Evaluated<Answer> {
        let (id, extent) = self.home(id, extent, variable);
        let (ty, is_least) = (&self.program[variable].ty, self.levels[id].sign() == Sign::Mu);
        let bound = match extent {
            Extent::Solved => return Ok(self.solution(id)?[self.levels[id].position(variable).unwrap_or(0)].clone()),
            Extent::Unknown => return unsuited("a variable has no value yet"),
            Extent::Below(bound) => bound,
        };
        let place = self.levels[id].place_in_head(variable);
        Ok(match self.ranks(id)?.get().ok_or(Failure::Upstream)? {
            Ranks::Listed(all) => {
                assemble(ty, &mut all[place].iter().map(|&rank| i64::from((rank < bound) == is_least))).into()
            }
            Ranks::Layered(all) if bound > 0 => all[place][bound as usize - 1].clone(),
            Ranks::Layered(_) => self.unit(if is_least { LatticeOp::Join } else { LatticeOp::Meet }, ty)?,
        })
    }

    fn unit(&mut self, lattice_op: LatticeOp, ty: &Type) -> Evaluated<Answer> {
        match ty {
            Type::Set(_) if lattice_op == LatticeOp::Meet => {
                let remove = vec![self.unit(LatticeOp::Join, ty)?];
                self.solver.ask_one(self.item, Question::Sieve { keep: None, remove, ty: ty.clone() })
            }
            _ => Ok(Value::unit(lattice_op, ty, self.solver.budget)?.into()),
        }
    }

    fn solution(&mut self, id: LevelId) -> Evaluated<Rc<[Answer]>> {
        let Level { equations, scope, solution, .. } = &self.levels[id];
        if let Some(known) = solution {
            return Ok(known.clone());
        }
        let (equations, given) = (equations.clone(), self.given(&scope.clone())?);
        let solution = self.solver.ask(self.item, Question::Stage(equations, given))?;
        Ok(self.levels.all[id.0 as usize].solution.insert(solution.into()).clone())
    }

    pub(super) fn ranks(&mut self, id: LevelId) -> Evaluated<Arc<OnceLock<Ranks>>> {
        let Level { equations, scope, ranks, .. } = &self.levels[id];
        if let Some(known) = ranks {
            return Ok(known.clone());
        } else if equations.iter().any(|equation| self.program[equation.variable].ty.holds_family()) {
            return unsuited("a family of equations is solved by instances, which keeps no reasons");
        }
        let (equations, given, found) = (equations.clone(), self.given(&scope.clone())?, Arc::default());
        self.solver.ask(self.item, Question::Ranks(equations, given, Arc::clone(&found)))?;
        Ok(self.levels.all[id.0 as usize].ranks.insert(found).clone())
    }

    pub(super) fn is_ranked(&self, id: LevelId, holds: bool) -> bool {
        is_recursive(self.program, &self.levels[id].equations) && holds == (self.levels[id].sign() == Sign::Mu)
    }

    fn rank(&mut self, id: LevelId, variable: LocalId, place: &[Value]) -> Evaluated<u32> {
        let (ty, level) = (&self.program[variable].ty, &self.levels[id]);
        let (own, is_least) = (level.place_in_head(variable), level.sign() == Sign::Mu);
        Ok(match self.ranks(id)?.get().ok_or(Failure::Upstream)? {
            Ranks::Listed(all) => all[own][leaf_of(ty, place)?],
            Ranks::Layered(all) => first(&all[own], |layer| Ok(self.has(layer, ty, place)? == is_least))?
                .map_or(NO_RANK, |rank| rank as u32),
        })
    }

    /// The least of some elements that have the lowest rank in a variable, which is a set of them or a map from them.
    pub(super) fn lowest(&mut self, id: LevelId, variable: LocalId, among: &Answer) -> Evaluated<Option<Value>> {
        let (whole, level) = (&self.program[variable].ty, &self.levels[id]);
        let (own, is_least) = (level.place_in_head(variable), level.sign() == Sign::Mu);
        let element = whole.element().or(whole.key()).unwrap_or(whole);
        let ty = &Type::set(element.clone());
        match self.ranks(id)?.get().ok_or(Failure::Upstream)? {
            Ranks::Listed(all) => {
                let lowest =
                    among.listed(ty, self.solver.budget)?.set().iter().min_by_key(|&index| all[own][index as usize]);
                Ok(lowest.map(|index| Value::at(index, element)))
            }
            Ranks::Layered(all) => {
                let mut ranked = |layer: &Answer| {
                    let layer = match layer {
                        Answer::Table(planes) => Answer::Set(planes[0].clone()),
                        Answer::Listed(Value::Parts(truths)) => {
                            assemble(ty, &mut truths.iter().map(Value::saturated)).into()
                        }
                        set => set.clone(),
                    };
                    let outside = self.minus(among, &layer, ty)?;
                    if is_least { self.minus(among, &outside, ty) } else { Ok(outside) }
                };
                let rank = first(&all[own], |layer| Ok(ranked(layer)?.count().bits() > 0))?;
                Ok(rank
                    .map(|rank| ranked(&all[own][rank]))
                    .transpose()?
                    .and_then(|lowest| lowest.members(element).next()))
            }
        }
    }

    /// As `show`, for a variable.
    pub(super) fn show_variable(
        &mut self,
        id: LevelId,
        extent: Extent,
        variable: LocalId,
        place: &[Value],
        holds: bool,
        found: &mut Vec<Reason>,
    ) -> Evaluated<bool> {
        let (id, extent) = self.home(id, extent, variable);
        let claim = Claim { subject: Subject::Variable(id, variable), place: place.into(), holds };
        let (level, is_opaque) = (&self.levels[id], self.is_opaque(id));
        let is_open = level.solution.is_none() && !is_opaque;
        let is_shown = match extent {
            Extent::Unknown => false,
            Extent::Below(bound) => self.rank(id, variable, place)? < bound,
            Extent::Solved if is_open && !is_recursive(self.program, &level.equations) => {
                self.reasons(&claim)?.is_some()
            }
            Extent::Solved
                if is_open
                    && level.is_provisional
                    && level.ranks.is_none()
                    && self.follows_at_once(id, variable, &claim)? =>
            {
                true
            }
            Extent::Solved if is_open && self.is_ranked(id, holds) => self.rank(id, variable, place)? != NO_RANK,
            Extent::Solved => {
                self.variable(id, extent, variable)
                    .and_then(|whole| self.has(&whole, &self.program[variable].ty, place))?
                    == holds
            }
        };
        found.push(Reason::Claim(claim));
        Ok(is_shown)
    }

    pub(super) fn is_opaque(&self, id: LevelId) -> bool {
        self.levels[id].root.is_some_and(|root| self.levels.opaque.contains(&root))
    }

    /// Tries to do without the level's own variables. That saves solving it for each approximant on a long way.
    fn follows_at_once(&mut self, id: LevelId, variable: LocalId, claim: &Claim) -> Evaluated<bool> {
        let (here, mut found) = (self.here.take(), Vec::new());
        let shown = if_possible(self.show_side(id, Extent::Unknown, variable, claim, &mut found));
        self.here = here;
        let is_shown = shown? == Some(true);
        if is_shown {
            self.because.entry(claim.clone()).or_insert(Some(found.into()));
        }
        Ok(is_shown)
    }

    pub(super) fn open_variable(
        &mut self,
        id: LevelId,
        variable: LocalId,
        claim: &Claim,
        found: &mut Vec<Reason>,
    ) -> Evaluated<bool> {
        if self.is_opaque(id) {
            return self.descend(id, variable, &claim.place, Some(claim), None, found);
        }
        let extent = match self.is_ranked(id, claim.holds) {
            true => Extent::Below(
                Some(self.rank(id, variable, &claim.place)?)
                    .filter(|&rank| rank != NO_RANK)
                    .ok_or(Failure::Upstream)?,
            ),
            false => Extent::Solved,
        };
        self.show_side(id, extent, variable, claim, found)
    }

    fn show_side(
        &mut self,
        id: LevelId,
        extent: Extent,
        variable: LocalId,
        claim: &Claim,
        found: &mut Vec<Reason>,
    ) -> Evaluated<bool> {
        let body = self.levels[id].equation(variable).body;
        let scope: Vec<_> = self.program[body]
            .free
            .iter()
            .filter_map(|&local| Some((local, self.meaning_in(id, extent, local)?)))
            .collect();
        let owner = self.levels[id].owner.map(|owner| Owner { is_whole: false, ..owner });
        let side = self.term(body, owner, |local| meaning(&scope, local).cloned());
        self.show(side, &claim.place, claim.holds, found)
    }
}

/// The first layer that passes a test which all later ones pass too.
fn first(layers: &[Answer], mut test: impl FnMut(&Answer) -> Evaluated<bool>) -> Evaluated<Option<usize>> {
    let (mut low, mut high) = (0, layers.len());
    while low < high {
        let middle = low.midpoint(high);
        if test(&layers[middle])? { high = middle } else { low = middle + 1 }
    }
    Ok((low < layers.len()).then_some(low))
}
