//! Nested systems whose right-hand sides are a Rust closure.

use crate::budget::{Budget, Stop};
use crate::engine::{Cell, Oracle};

/// An equation whose unknown is a subset of `0..size`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Equation {
    /// Takes the least fixpoint, over sets of this many elements.
    Mu(usize),
    /// Takes the greatest fixpoint, over sets of this many elements.
    Nu(usize),
}

/// One cell for each element of each equation.
pub(super) struct Closure<'a, F> {
    contains: F,
    budget: &'a Budget,
    places: Vec<(usize, usize)>,
    results: Vec<bool>,
    pub arguments: Vec<Vec<bool>>,
}

impl<'a, F: FnMut(usize, usize, &[Vec<bool>]) -> bool> Closure<'a, F> {
    pub fn new(equations: &[Equation], contains: F, budget: &'a Budget) -> Result<(Self, Vec<Cell>), Stop> {
        let size = |&(Equation::Mu(size) | Equation::Nu(size)): &Equation| size;
        if equations.iter().map(|equation| 2 + size(equation) as u128).sum::<u128>() > u32::MAX.into() {
            return Err(Stop::too_large("the equations have 2^32 elements or more in all", "use smaller sets"));
        }
        let (mut cells, mut places) = (Vec::new(), Vec::new());
        for (index, equation) in equations.iter().enumerate() {
            let priority = 2 * (equations.len() - 1 - index) as u32 + u32::from(matches!(equation, Equation::Mu(_)));
            cells.extend(std::iter::repeat_n(Cell { height: 1, priority }, size(equation)));
            places.extend((0..size(equation)).map(|element| (index, element)));
        }
        let arguments = equations.iter().map(|equation| vec![false; size(equation)]).collect();
        Ok((Closure { contains, budget, places, results: vec![false; cells.len()], arguments }, cells))
    }
}

impl<F: FnMut(usize, usize, &[Vec<bool>]) -> bool> Oracle for Closure<'_, F> {
    type Error = Stop;

    fn set(&mut self, cell: u32, value: u64) {
        let (equation, element) = self.places[cell as usize];
        self.arguments[equation][element] = value == 1;
    }

    fn evaluate(&mut self, changed: &mut Vec<(u32, u64)>) -> Result<(), Stop> {
        for ((cell, &(equation, element)), result) in (0..).zip(&self.places).zip(&mut self.results) {
            let value = (self.contains)(equation, element, &self.arguments);
            if std::mem::replace(result, value) != value {
                changed.push((cell, value.into()));
            }
            self.budget.spend(16)?;
        }
        Ok(())
    }
}
