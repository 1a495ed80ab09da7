//! What the page's script is given. `editors/explorer/data.d.ts` is its twin; neither is a public format.
//!
//! A vertex is its place in `Picture::vertices`. Lines count from 1, and 0 is none. Priorities are text, since they have 64 bits.
//! Pairs hold Even's entry first.

use serde::{Deserialize, Serialize};

/// A set of drawn vertices or moves: a hexadecimal digit for every four, the first in the lowest bit. The moves are
/// those of the states' tables in turn, each one's rows before its columns.
pub(super) type Bits = String;
pub(super) type Point = [f32; 2];

#[derive(Serialize)]
pub(super) struct Page {
    pub title: String,
    /// Tells the file from others that one panel shows.
    pub key: String,
    /// All but the problems is of an earlier text, since the present one has mistakes.
    pub is_kept: bool,
    /// An editor answers the page's questions.
    pub is_live: bool,
    /// Numbered lines, ascending. A long file has gaps.
    pub source: Vec<(u32, String)>,
    pub problems: Vec<Problem>,
    pub models: Vec<Model>,
    pub systems: Vec<System>,
    pub traces: Vec<Trace>,
    /// The models and systems that the page had no room for.
    pub omitted: usize,
    pub results: Vec<Outcome>,
    /// Worked out beforehand. In an editor, the page asks for any others.
    pub replies: Vec<(Question, Computed<Reply>)>,
}

/// Models, systems, sets and results are known by their places in the page.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) enum Question {
    /// The approximants inside a system's steps: one step of each outer variable, outermost first.
    Level(usize, Vec<usize>),
    /// The whole of one of `Step::values` of the last of such steps.
    StepValue(usize, Vec<usize>, usize),
    /// The whole value of a result.
    Value(usize),
    /// Why a model's set has the vertex or the move with this place in `Bits`, or lacks it.
    Why(usize, usize, usize),
    /// Where these choices lead in a model, from the vertex written so, or from its start if that is empty.
    Walk(usize, String, Vec<usize>),
}

#[derive(Serialize)]
#[serde(untagged)]
pub(super) enum Reply {
    Level(Level),
    Text(Text),
    Why(Why),
    Walk(Station),
}

/// A value as a literal.
#[derive(Serialize)]
pub(super) struct Text {
    pub text: String,
    pub is_cut: bool,
}

/// Of an equation, a `let`, a `show` or an `assert`.
#[derive(Serialize)]
pub(super) struct Outcome {
    pub title: String,
    pub line: u32,
    pub is_assertion: bool,
    pub value: Option<Text>,
    /// Since the solve before.
    pub change: Option<String>,
}

#[derive(Serialize)]
pub(super) struct Why {
    /// What is so, as `nfe explain` takes it.
    pub claim: String,
    /// With code between backticks.
    pub lines: Vec<String>,
}

/// A vertex on a walk.
#[derive(Serialize)]
pub(super) struct Station {
    pub name: String,
    /// Its fields and entries, each with its value.
    pub places: Vec<[String; 2]>,
    /// Such as who moves there, and who wins.
    pub facts: Vec<String>,
    pub ways: Vec<Way>,
    pub has_more_ways: bool,
}

#[derive(Serialize)]
pub(super) struct Way {
    pub label: Option<String>,
    pub changes: String,
    /// Who wins where it leads.
    pub winner: Option<usize>,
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
    /// The first and the last.
    pub lines: [u32; 2],
    /// Sizes and regions, of a model that is not drawn whole.
    pub counts: Vec<[String; 2]>,
    pub is_walkable: bool,
    /// Why there is no picture, to follow "because".
    pub refusal: Option<String>,
    pub picture: Option<Picture>,
    pub sets: Vec<NamedSet>,
    pub overlays: Vec<Overlay>,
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
    /// They are corners around other vertices, which the line must keep close to.
    pub is_tight: bool,
    pub label: Vec<String>,
    pub label_at: Point,
}

/// What a set's elements are on a picture. `Moves` may be either player's.
#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Shape {
    Vertices,
    Rows,
    Columns,
    Moves,
}

#[derive(Serialize)]
pub(super) struct NamedSet {
    pub name: String,
    pub built_in: bool,
    /// The first and the last of its definition.
    pub lines: [u32; 2],
    pub shape: Shape,
    /// In the whole model.
    pub count: u64,
    pub members: Bits,
    /// Since the solve before.
    pub change: Option<SetChange>,
}

#[derive(Serialize)]
pub(super) struct SetChange {
    pub summary: String,
    pub entered: Bits,
    pub left: Bits,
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
    /// The stops of the slider, falling to 0.
    pub epsilons: Vec<f64>,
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
    /// The same weights as powers of a single ε; `None` for a move that is never played.
    pub powers: Vec<Option<u32>>,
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
    /// The first and the last.
    pub lines: [u32; 2],
    pub depth: u32,
    pub variables: Vec<Variable>,
    /// Why it has no approximants.
    pub refusal: Option<String>,
}

#[derive(Serialize)]
pub(super) struct Variable {
    pub name: String,
    pub least: bool,
    /// Its place among the results, which come from the solver and not from the steps.
    pub result: Option<usize>,
}

/// The approximants of one variable, for given values of those outside it.
#[derive(Serialize)]
pub(super) struct Level {
    pub steps: Vec<Step>,
    /// Why the last step is not the fixpoint.
    pub cut: Option<String>,
    /// That is for a limit or a stop, so that asking again may give more.
    pub was_stopped: bool,
}

#[derive(Serialize)]
pub(super) struct Step {
    /// Of the variable, and of each one inside it once that is solved.
    pub values: Vec<Reading>,
    /// How far up its lattice the variable is, from 0 to 1.
    pub height: f32,
    /// What it has that it had not at the step before, and the other way round.
    pub entered: Changes,
    pub left: Changes,
}

#[derive(Serialize)]
pub(super) struct Reading {
    #[serde(flatten)]
    pub text: Text,
    /// For each model whose vertices or moves it is a set of.
    pub members: Vec<(usize, Bits)>,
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

/// A system that has sets of a model's vertices or moves.
#[derive(Serialize)]
pub(super) struct Overlay {
    pub system: usize,
    /// For each variable.
    pub shapes: Vec<Option<Shape>>,
}
