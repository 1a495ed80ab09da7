//! The least chance of reaching a goal in a Markov decision process, by policy iteration.
//!
//! The arithmetic is exact. With weights such as ε⁸, a reply can gain far less in one step than floating point can see,
//! and yet decide the play.

use crate::budget::{Budget, Stop};
use num_bigint::BigInt;
use num_traits::{ToPrimitive, Zero};
use std::collections::BTreeMap;

/// The successors, with positive weights in the proportions of their probabilities.
pub(super) type Choice = BTreeMap<usize, BigInt>;

pub(super) struct Process<'a> {
    /// The opponent's choices at each state. The weights of each have the same sum.
    pub choices: Vec<Vec<Choice>>,
    pub goal: &'a [bool],
}

/// For each state, the least chance and a choice that gives it.
pub(super) fn solve(process: &Process, budget: &Budget) -> Result<(Vec<f64>, Vec<usize>), Stop> {
    let avoiding = avoiding(process, budget)?;
    // From these, every policy reaches the goal or an avoiding state, so its equations have one solution.
    let open: Vec<usize> = (0..avoiding.len()).filter(|&state| !process.goal[state] && !avoiding[state]).collect();
    let mut policy = vec![0; avoiding.len()];
    loop {
        let (chances, denominator) = evaluate(process, &open, &policy, budget)?;
        let mut improved = false;
        for state in (0..policy.len()).filter(|&state| !process.goal[state]) {
            let worth = |choice: &Choice| choice.iter().map(|(&next, weight)| weight * &chances[next]).sum::<BigInt>();
            let worths: Vec<BigInt> = process.choices[state].iter().map(worth).collect();
            let best = (0..worths.len()).min_by_key(|&choice| &worths[choice]).unwrap_or(0);
            if worths[best] < worths[policy[state]] {
                policy[state] = best;
                improved |= !avoiding[state];
            }
            budget.poll()?;
        }
        if !improved {
            return Ok((chances.iter().map(|chance| approximate(chance, &denominator)).collect(), policy));
        }
    }
}

/// The states from which the opponent can stay out of the goal for ever.
fn avoiding(process: &Process, budget: &Budget) -> Result<Vec<bool>, Stop> {
    let mut avoiding: Vec<bool> = process.goal.iter().map(|&reached| !reached).collect();
    loop {
        budget.poll()?;
        let stays = |choice: &Choice| choice.keys().all(|&next| avoiding[next]);
        let next: Vec<bool> =
            process.choices.iter().zip(&avoiding).map(|(all, &so)| so && all.iter().any(stays)).collect();
        if next == avoiding {
            return Ok(avoiding);
        }
        avoiding = next;
    }
}

/// The chance at every state under a policy, over one denominator, by Bareiss's fraction-free elimination.
fn evaluate(
    process: &Process,
    open: &[usize],
    policy: &[usize],
    budget: &Budget,
) -> Result<(Vec<BigInt>, BigInt), Stop> {
    let size = open.len();
    let mut rows = vec![vec![BigInt::ZERO; size + 1]; size];
    for (own, &state) in open.iter().enumerate() {
        for (&next, weight) in &process.choices[state][policy[state]] {
            rows[own][own] += weight;
            match open.binary_search(&next) {
                Ok(column) => rows[own][column] -= weight,
                Err(_) if process.goal[next] => rows[own][size] += weight,
                Err(_) => {}
            }
        }
    }
    // The matrix is a nonsingular M-matrix, so every pivot is positive.
    let mut determinant = BigInt::from(1);
    for step in 0..size {
        let (done, below) = rows.split_at_mut(step + 1);
        let pivot = &done[step];
        for row in below {
            budget.poll()?;
            let factor = std::mem::take(&mut row[step]);
            for (entry, above) in row.iter_mut().zip(pivot).skip(step + 1) {
                if !(entry.is_zero() && (factor.is_zero() || above.is_zero())) {
                    *entry = (&*entry * &pivot[step] - &factor * above) / &determinant;
                }
            }
        }
        determinant = pivot[step].clone();
    }
    let mut chances: Vec<BigInt> =
        process.goal.iter().map(|&reached| if reached { determinant.clone() } else { BigInt::ZERO }).collect();
    for (own, row) in rows.iter().enumerate().rev() {
        budget.poll()?;
        let known: BigInt = (own + 1..size).map(|column| &row[column] * &chances[open[column]]).sum();
        chances[open[own]] = (&row[size] * &determinant - known) / &row[own];
    }
    Ok((chances, determinant))
}

/// To nine places, but 0 or 1 only if that is exact.
fn approximate(numerator: &BigInt, denominator: &BigInt) -> f64 {
    const SCALE: u32 = 1_000_000_000;
    let scaled = ((numerator * (2 * SCALE) + denominator) / (denominator * 2u32)).to_u32().unwrap_or(0);
    let (least, most) = (u32::from(!numerator.is_zero()), SCALE - u32::from(numerator != denominator));
    f64::from(scaled.clamp(least, most)) / f64::from(SCALE)
}
