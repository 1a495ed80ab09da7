//! Looks for two arguments of a function, one just below the other, whose results are not in order.

use crate::value::{Evaluated, LeafOrder};

/// One argument of the function.
#[derive(Clone)]
pub(crate) struct Axis {
    pub order: LeafOrder,
    /// The function must be monotone in it; otherwise it is only a parameter.
    pub checked: bool,
}

/// The lower arguments and the higher.
pub(crate) type Violation = [Vec<i64>; 2];

pub(crate) fn points(axes: &[Axis]) -> u64 {
    axes.iter().fold(1, |points, axis| points.saturating_mul(axis.order.size()))
}

fn point(axes: &[Axis], mut number: u64, point: &mut Vec<i64>) {
    point.clear();
    for Axis { order, .. } in axes {
        point.push(order.bounds().0 + (number % order.size()) as i64);
        number /= order.size();
    }
}

/// The function's result at every point.
pub(crate) fn tabulate<R>(axes: &[Axis], mut function: impl FnMut(&[i64]) -> Evaluated<R>) -> Evaluated<Vec<R>> {
    let mut arguments = Vec::new();
    let at = |number| {
        point(axes, number, &mut arguments);
        function(&arguments)
    };
    (0..points(axes)).map(at).collect()
}

/// A violation in a table from `tabulate`, if there is any.
pub(crate) fn in_table<R>(axes: &[Axis], table: &[R], in_order: impl Fn(&R, &R) -> bool) -> Option<Violation> {
    let mut lower = Vec::new();
    (0..table.len()).find_map(|number| {
        point(axes, number as u64, &mut lower);
        let mut stride = 1;
        for (position, axis) in axes.iter().enumerate() {
            let result_at = |value: i64| &table[(number as i64 + (value - lower[position]) * stride) as usize];
            if let Some(cover) = axis
                .order
                .covers(lower[position])
                .find(|&cover| axis.checked && !in_order(&table[number], result_at(cover)))
            {
                let mut upper = lower.clone();
                upper[position] = cover;
                return Some([lower.clone(), upper]);
            }
            stride *= axis.order.size() as i64;
        }
        None
    })
}

/// Climbs from the bottom to the top along random chains, until `function` answers `None`.
pub(crate) fn by_climbing<R>(
    axes: &[Axis],
    mut function: impl FnMut(&[i64]) -> Evaluated<Option<R>>,
    in_order: impl Fn(&R, &R) -> bool,
) -> Evaluated<Option<Violation>> {
    // A fixed seed, so that a file always gets the same verdict.
    let mut random = fastrand::Rng::with_seed(0);
    loop {
        let start = |axis: &Axis| {
            if axis.checked { axis.order.bottom() } else { random.i64(axis.order.bounds().0..=axis.order.bounds().1) }
        };
        let mut point: Vec<i64> = axes.iter().map(start).collect();
        let mut rising: Vec<usize> = (0..axes.len()).filter(|&position| axes[position].checked).collect();
        let Some(mut result) = function(&point)? else { return Ok(None) };
        while !rising.is_empty() {
            let choice = random.usize(..rising.len());
            let (position, order) = (rising[choice], &axes[rising[choice]].order);
            let before = point[position];
            let Some(cover) = random.choice(order.covers(before).collect::<Vec<_>>()) else {
                rising.swap_remove(choice);
                continue;
            };
            // On a tall chain, single steps would never get far from the bottom.
            point[position] =
                if order.lattice().is_none() && random.bool() { random.i64(cover..=order.top()) } else { cover };
            let Some(next) = function(&point)? else { return Ok(None) };
            if !in_order(&result, &next) {
                let mut lower = point.clone();
                lower[position] = before;
                return Ok(Some([lower, point]));
            }
            result = next;
        }
    }
}
