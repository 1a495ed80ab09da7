//! The vertices and moves of a picture as values, so that any set of them can be laid on it.

use super::concurrent::MAX_MOVES;
use super::data::{Bits, Shape};
use super::movers::Movers;
use super::subject::{Structure, Subject};
use super::window::{Window, bits};
use crate::game::Player;
use crate::ir::{ItemId, Program, Type};
use crate::value::{Answer, Value};

pub(super) struct Canvas {
    pub vertex: Type,
    vertices: Vec<Value>,
    /// Pairs of a state and a move, in the order of `Bits`.
    moves: Vec<(Player, Value)>,
    movers: Option<Movers>,
}

impl Canvas {
    pub fn new(subject: &Subject, window: &Window, program: &Program) -> Canvas {
        let vertices: Vec<Value> =
            window.vertices.iter().map(|&vertex| Value::at(vertex.into(), subject.vertex)).collect();
        let (mut moves, mut movers) = (Vec::new(), None);
        if let Structure::Concurrent { game, moves: types, .. } = subject.structure {
            for (&number, state) in window.vertices.iter().zip(&vertices) {
                for player in Player::BOTH {
                    let pair = |&name: &u32| {
                        Value::Parts([state.clone(), Value::at(name.into(), &types[player as usize])].into())
                    };
                    moves.extend(
                        game.states[number as usize]
                            .moves(player)
                            .iter()
                            .take(MAX_MOVES)
                            .map(|name| (player, pair(name))),
                    );
                }
            }
            movers = Some(Movers::new(program, subject.vertex, types));
        }
        Canvas { vertex: subject.vertex.clone(), vertices, moves, movers }
    }

    /// Of the value at `position` of an item, which has this type.
    pub fn shape(&self, program: &Program, (item, position): (ItemId, usize), ty: &Type) -> Option<Shape> {
        match ty.element()? {
            element if element.same(&self.vertex) => Some(Shape::Vertices),
            element => self.movers.as_ref()?.shape(program, item, position, element),
        }
    }

    /// What each bit of such a set stands for; `None` for a move of the other player's.
    pub fn elements(&self, shape: Shape) -> Vec<Option<&Value>> {
        let other = match shape {
            Shape::Vertices => return self.vertices.iter().map(Some).collect(),
            Shape::Rows => Some(Player::Odd),
            Shape::Columns => Some(Player::Even),
            Shape::Moves => None,
        };
        self.moves.iter().map(|(player, pair)| (Some(*player) != other).then_some(pair)).collect()
    }

    pub fn bits(&self, shape: Shape, holds: impl Fn(&Value) -> bool) -> Bits {
        bits(&self.elements(shape), |element| element.is_some_and(&holds))
    }

    pub fn members(&self, shape: Shape, set: &Answer, ty: &Type) -> Bits {
        self.bits(shape, |element| set.contains(element, ty.element().unwrap_or(ty)))
    }
}
