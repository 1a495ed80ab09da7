//! A stack of sets, each within the one below, held in logarithmically many.
//!
//! A vertex's *height* is the number of sets on the stack that hold it. Set k of `bits` has the vertices whose height
//! has bit k in Gray code. Every operation moves some vertices to a neighbouring height, and so changes one set.

use super::sets::Vertices;
use crate::budget::Stop;

pub(super) struct Chain<'a> {
    bits: Vec<Vertices<'a>>,
    height: u64,
    pub top: Vertices<'a>,
}

impl<'a> Chain<'a> {
    pub fn new(bottom: Vertices<'a>) -> Self {
        Chain { bits: vec![bottom.clone()], height: 1, top: bottom }
    }

    pub fn is_bottom(&self) -> bool {
        self.height == 1
    }

    /// Moves vertices between the top height and the one below.
    fn shift(&mut self, moved: &Vertices<'a>) -> Result<(), Stop> {
        let bit = self.height.trailing_zeros() as usize;
        match self.bits.get_mut(bit) {
            Some(set) => *set = set.xor(moved)?,
            None => self.bits.push(moved.clone()),
        }
        Ok(())
    }

    /// `subset` lies within the top.
    pub fn push(&mut self, subset: Vertices<'a>) -> Result<(), Stop> {
        self.height += 1;
        self.shift(&subset)?;
        self.top = subset;
        Ok(())
    }

    /// `removed` lies within the top.
    pub fn shrink(&mut self, removed: &Vertices<'a>) -> Result<(), Stop> {
        self.shift(removed)?;
        self.top = self.top.minus(removed)?;
        Ok(())
    }

    pub fn pop(&mut self) -> Result<Vertices<'a>, Stop> {
        let popped = self.top.clone();
        self.shift(&popped)?;
        self.height -= 1;
        self.bits.truncate(self.height.ilog2() as usize + 1);
        let code = self.height ^ self.height >> 1;
        self.top = self.bits[self.bits.len() - 1].clone();
        for (bit, set) in self.bits.iter().enumerate().rev().skip(1) {
            self.top = if code >> bit & 1 == 1 { self.top.and(set)? } else { self.top.minus(set)? };
        }
        Ok(popped)
    }
}
