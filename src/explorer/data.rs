//! What the page's script is given. `editors/explorer/data.d.ts` is its twin; neither is a public format.
//!
//! A vertex is its place in `Picture::vertices`. Lines count from 1. Priorities are text, since they have 64 bits.
//! Pairs hold Even's entry first.

use serde::Serialize;

/// A set of drawn vertices: a hexadecimal digit for every four, the first vertex in the lowest bit.
pub(super) type Bits = String;
pub(super) type Point = [f32; 2];

#[derive(Serialize)]
pub(super) struct Page {
    pub title: String,
    /// Numbered lines, ascending. A long file has gaps.
    pub source: Vec<(u32, String)>,
    pub problems: Vec<Problem>,
    pub models: Vec<Model>,
    pub systems: Vec<System>,
    pub traces: Vec<Trace>,
    /// The models and systems that the page had no room for.
    pub omitted: usize,
}

#[derive(Serialize)]
pub(super) struct Problem {
    pub line: u32,
    pub message: String,
    pub hint: Option<String>,
}

#[derive(Default, Serialize)]
pub(super) struct Model {
    pub name: String,
    pub kind: &'static str,
    pub line: u32,
    /// Why there is no picture, to follow "because".
    pub refusal: Option<String>,
    pub picture: Option<Picture>,
    pub sets: Vec<NamedSet>,
    pub timelines: Vec<Overlay>,
    pub game: Option<Computed<Game>>,
    pub concurrent: Option<Computed<Concurrent>>,
}

/// `{"Ok": ..}`, or `{"Err": ..}` with the reason, to follow "because".
pub(super) type Computed<T> = Result<T, String>;

#[derive(Serialize)]
pub(super) struct Picture {
    /// The vertices of the whole model.
    pub total: usize,
    /// The initial vertex, or the centre of the neighbourhood.
    pub centre: usize,
    pub initial: Option<usize>,
    pub min_parity: bool,
    /// The layout has made no room for the labels of edges.
    pub crowded: bool,
    pub vertices: Vec<Vertex>,
    pub edges: Vec<Edge>,
}

#[derive(Serialize)]
pub(super) struct Vertex {
    pub name: String,
    /// What fits in its shape.
    pub short: String,
    /// The label that a loaded file gives it.
    pub label: Option<String>,
    pub line: u32,
    pub owner: Option<usize>,
    pub priority: Option<String>,
    pub at: Point,
    pub size: Point,
    /// Its successors that are not drawn.
    pub beyond: usize,
}

#[derive(Serialize)]
pub(super) struct Edge {
    pub from: usize,
    pub to: usize,
    /// The points that it passes between its ends.
    pub via: Vec<Point>,
    pub label: Vec<String>,
    pub label_at: Point,
}

#[derive(Serialize)]
pub(super) struct NamedSet {
    pub name: String,
    pub built_in: bool,
    /// In the whole model.
    pub count: u64,
    pub members: Bits,
}

#[derive(Serialize)]
pub(super) struct Game {
    /// How many vertices each player wins, in the whole game.
    pub wins: [usize; 2],
    pub won_by_even: Bits,
    /// `None` where the owner loses, or moves out of the picture.
    pub strategy: Vec<Option<usize>>,
    pub decompositions: Computed<[Vec<Part>; 2]>,
    pub run: Run,
}

/// A node of an attractor decomposition. They come in preorder, without those that hold no drawn vertex.
#[derive(Serialize)]
pub(super) struct Part {
    pub parent: Option<usize>,
    pub priority: String,
    pub top: Vec<usize>,
    pub attracted: Vec<usize>,
}

#[derive(Serialize)]
pub(super) struct Run {
    pub trees: &'static str,
    pub pruned: bool,
    pub steps: Vec<RunStep>,
    /// Why the steps end before the run does.
    pub cut: Option<String>,
}

#[derive(Serialize)]
pub(super) struct RunStep {
    pub kind: &'static str,
    pub depth: usize,
    pub priority: String,
    pub player: usize,
    pub subgame: Bits,
    pub attractor: Bits,
    pub target: Bits,
    /// Of those three sets, in the whole game.
    pub sizes: [usize; 3],
    pub places: [Vec<u64>; 2],
}

#[derive(Serialize)]
pub(super) struct Concurrent {
    pub states: Vec<State>,
    /// For a player whose aim is to reach a goal.
    pub chances: [Option<Computed<Chances>>; 2],
}

#[derive(Serialize)]
pub(super) struct State {
    /// The player who wins it, with the strongest mode.
    pub standing: Option<(usize, &'static str)>,
    pub meaning: &'static str,
    /// The names of each player's first moves, and how many there are in all.
    pub moves: [Vec<String>; 2],
    pub move_counts: [usize; 2],
    /// Row by row. A successor that is not drawn is `None`.
    pub cells: Vec<Vec<Option<usize>>>,
    pub ranking: Option<Computed<Ranking>>,
}

#[derive(Serialize)]
pub(super) struct Ranking {
    pub weights: Vec<String>,
    pub caveat: &'static str,
}

#[derive(Serialize)]
pub(super) struct Chances {
    pub goal: Vec<usize>,
    /// For each state and move, the power of ε that is its weight; `None` if it is never played.
    pub powers: Vec<Vec<Option<u32>>>,
    /// With ε falling to 0.
    pub samples: Vec<Sample>,
}

#[derive(Serialize)]
pub(super) struct Sample {
    pub epsilon: f64,
    /// For each state. It is 0 or 1 only if that is exact.
    pub chances: Vec<f64>,
    /// For each state, the place of a move that does the opponent most good.
    pub replies: Vec<usize>,
}

#[derive(Serialize)]
pub(super) struct System {
    pub name: String,
    pub line: u32,
    pub depth: u32,
    pub variables: Vec<Variable>,
    pub steps: Vec<Step>,
    /// Why the steps end before the iteration does.
    pub cut: Option<String>,
}

#[derive(Serialize)]
pub(super) struct Variable {
    pub name: String,
    pub least: bool,
    pub line: u32,
    /// From the solver, not from the steps.
    pub solution: Option<String>,
}

#[derive(Serialize)]
pub(super) struct Step {
    pub variable: usize,
    pub kind: &'static str,
    pub round: u32,
    pub value: String,
    /// How far up its lattice the value is, from 0 to 1.
    pub height: f32,
    /// What the value has that the one before had not, and the other way round.
    pub entered: Changes,
    pub left: Changes,
}

#[derive(Default, Serialize)]
pub(super) struct Changes {
    pub first: Vec<String>,
    pub count: u64,
}

/// The run that breaks an assertion.
#[derive(Serialize)]
pub(super) struct Trace {
    pub line: u32,
    pub claim: String,
    /// The model that has its states for vertices.
    pub model: Option<usize>,
    /// The fields and entries of a state.
    pub places: Vec<String>,
    /// The start, and what each step leads to. On a loop, the last is the state at `cycle` again.
    pub moments: Vec<Moment>,
    /// The steps after those, which the page had no room for.
    pub omitted: usize,
    pub cycle: Option<usize>,
    pub invariant: Option<String>,
}

#[derive(Serialize)]
pub(super) struct Moment {
    /// As `Vertex::name`.
    pub vertex: String,
    pub label: Option<String>,
    pub changes: String,
    /// For each place.
    pub values: Vec<String>,
    pub notes: Vec<String>,
}

/// A system's steps on a model's picture.
#[derive(Serialize)]
pub(super) struct Overlay {
    pub system: usize,
    /// For each step, its value if that is a set of this model's vertices.
    pub members: Vec<Option<Bits>>,
}
