//! The explorer: turns a snapshot into one self-contained page, for `nfe view` and for the editor's panel.
//!
//! Everything is computed and laid out here. The page's script, in `editors/explorer`, only shows it. For each subject,
//! a window of its vertices becomes a picture, and the other files add what can be shown on that picture.
//!
//! | file | its job |
//! |---|---|
//! | `subject`, `window` | whatever can be drawn; the part of it that is |
//! | `picture`, `layout/` | the drawn vertices and edges; their places |
//! | `canvas`, `movers`, `sets` | the drawn vertices and moves as values; whose moves a set holds; sets to lay on them |
//! | `approximants`, `results`, `walk` | the tree of a system's steps; all values; models without a picture |
//! | `inquiry` | what the page asks for once it is open |
//! | `turn_based`, `concurrent` | what is shown of each kind of game |
//! | `chance`, `worst_case` | a ranked strategy's chance of winning, against the best reply |
//! | `traces` | the runs that break assertions |
//! | `source` | the lines and errors of the text |
//! | `data`, `html` | what the script is given; the document around it |
//! | `limits` | what keeps a page small and quick |

mod approximants;
mod canvas;
mod chance;
mod concurrent;
mod data;
mod html;
mod inquiry;
mod layout;
mod limits;
mod movers;
mod picture;
mod results;
mod sets;
mod source;
mod subject;
mod traces;
mod turn_based;
mod walk;
mod window;
mod worst_case;

pub(crate) use data::Question;
pub(crate) use inquiry::Exploration;

use crate::analysis::{Baseline, Lines, Snapshot};
use crate::budget::{Budget, Stop};
use crate::game::Player;
use crate::ir::{ItemId, ItemKind, Query};
use crate::value::{Answer, Set};
use approximants::Tree;
use canvas::Canvas;
use inquiry::{Explored, Prepared};
use limits::{Allowance, MAX_DATA_BYTES, MAX_SUBJECTS, TIME_AFTER_A_STOP};
use subject::{Structure, Subject};
use window::Window;

pub(crate) struct Request<'a> {
    /// What the file is called.
    pub title: &'a str,
    /// Vertices to centre large models on, each as `VERTEX` or `MODEL.VERTEX`. The last that fits a model counts.
    pub around: &'a [String],
    /// The text only loads another tool's file, so it has no lines worth showing.
    pub hide_source: bool,
    pub editor: Option<Editor<'a>>,
}

/// What an editor knows beyond the snapshot.
pub(crate) struct Editor<'a> {
    /// The same for every page of the file, and for no other.
    pub key: &'a str,
    pub baseline: &'a Baseline,
    /// A later text, whose mistakes are the reason for showing this one.
    pub later: Option<&'a Snapshot>,
    /// The page can ask its questions when it is open.
    pub takes_questions: bool,
}

pub(crate) struct Page {
    pub html: String,
    /// Those of `Request::around` that name no vertex.
    pub unknown_vertices: Vec<String>,
    /// The limit of the budget that left something unsolved.
    pub stop: Option<Stop>,
    pub exploration: Exploration,
}

/// The page for a solved snapshot. There always is one: it says itself what it lacks, and why.
pub(crate) fn page(snapshot: &Snapshot, request: &Request, budget: &Budget) -> Page {
    // Whatever has ended the solve or still holds it up would only do the same to this work.
    let is_unfinished = snapshot.stop().is_some() || snapshot.is_partial();
    let budget = &if is_unfinished { budget.within(TIME_AFTER_A_STOP) } else { budget.clone() };
    let no_baseline = Baseline::default();
    let mut explorer = Explorer {
        snapshot,
        request,
        baseline: request.editor.as_ref().map_or(&no_baseline, |editor| editor.baseline),
        lines: Lines::new(snapshot.text()),
        allowance: Allowance::new(budget),
        unknown_vertices: request.around.to_vec(),
    };
    let (data, exploration) = explorer.describe();
    let (unknown_vertices, stop) = (explorer.unknown_vertices, explorer.allowance.stop());
    Page { html: html::document(&data), unknown_vertices, stop, exploration }
}

struct Explorer<'a> {
    snapshot: &'a Snapshot,
    request: &'a Request<'a>,
    baseline: &'a Baseline,
    lines: Lines<'a>,
    allowance: Allowance<'a>,
    unknown_vertices: Vec<String>,
}

impl Explorer<'_> {
    fn describe(&mut self) -> (data::Page, Exploration) {
        let (snapshot, editor) = (self.snapshot, self.request.editor.as_ref());
        let all_subjects = subject::candidates(snapshot);
        let all_systems: Vec<ItemId> = snapshot
            .used_items()
            .filter(|&item| matches!(snapshot.program()[item].kind, ItemKind::System(_)))
            .collect();
        let mut exploration = Exploration {
            snapshot: snapshot.clone(),
            models: Vec::new(),
            systems: all_systems.iter().take(MAX_SUBJECTS).map(|&item| Tree::new(snapshot, item)).collect(),
            results: results::all(snapshot),
        };
        let (mut models, mut room) = (Vec::new(), MAX_DATA_BYTES / 2);
        for &item in all_subjects.iter().take(MAX_SUBJECTS) {
            let (model, explored) = self.model(item, &exploration.systems);
            let Some(left) = room.checked_sub(html::json(&model).len()) else { break };
            room = left;
            models.push(model);
            exploration.models.push(explored);
        }
        room += MAX_DATA_BYTES / 8;
        let trace = |item| traces::describe(snapshot, item, &all_subjects[..models.len()], &self.lines, &mut room);
        let traces = snapshot.own_items().filter_map(trace).take(MAX_SUBJECTS).collect();

        let room = room + MAX_DATA_BYTES / 2;
        let mut prepared =
            Prepared { exploration: &exploration, allowance: &self.allowance, room, replies: Vec::new() };
        prepared.add_first_levels();
        let is_live = editor.is_some_and(|editor| editor.takes_questions);
        if !is_live {
            prepared.add_the_likeliest();
        }
        let later = editor.and_then(|editor| editor.later);
        let problems = source::problems(later.unwrap_or(snapshot));
        let vertices = models.iter().flat_map(|model| &model.picture).flat_map(|picture| &picture.vertices);
        let pointed_at = vertices.map(|vertex| vertex.line).chain(problems.iter().map(|problem| problem.line));
        let Exploration { systems, results, .. } = &exploration;
        let page = data::Page {
            title: limits::cut(self.request.title),
            key: editor.map_or(String::new(), |editor| editor.key.to_owned()),
            is_kept: later.is_some(),
            is_live,
            source: if self.request.hide_source { Vec::new() } else { source::excerpt(&self.lines, pointed_at) },
            omitted: all_subjects.len() - models.len() + all_systems.len() - systems.len(),
            problems,
            models,
            systems: systems.iter().map(|tree| tree.describe(snapshot, &self.lines, results)).collect(),
            traces,
            results: results
                .iter()
                .map(|&result| results::describe(snapshot, result, &self.lines, self.baseline))
                .collect(),
            replies: prepared.replies,
        };
        (page, exploration)
    }

    fn model(&mut self, item: ItemId, systems: &[Tree]) -> (data::Model, Explored) {
        let (snapshot, program) = (self.snapshot, self.snapshot.program());
        let declared = if let ItemKind::Model(model) = &program[item].kind { Some(model) } else { None };
        let mut model = data::Model {
            name: limits::cut(program[item].name.as_deref().unwrap_or_default()),
            kind: declared.map_or("relation", |model| model.noun()),
            lines: source::lines_of(snapshot, &self.lines, program[item].span),
            is_walkable: inquiry::is_walkable(snapshot, item),
            ..Default::default()
        };
        let mut explored = Explored { item, canvas: None, is_whole: false, sets: Vec::new() };
        match Subject::of(snapshot, item, &self.allowance) {
            Err(reason) => model.refusal = Some(reason),
            Ok(subject) => {
                let canvas = explored.canvas.insert(self.draw(&subject, &mut model));
                explored.sets = sets::all(snapshot, item, canvas, self.allowance.whole);
                model.sets = explored
                    .sets
                    .iter()
                    .map(|set| set.describe(snapshot, canvas, &self.lines, self.baseline))
                    .collect();
                let overlays = systems
                    .iter()
                    .zip(0..)
                    .map(|(tree, system)| data::Overlay { system, shapes: tree.shapes(snapshot, canvas) });
                model.overlays = overlays.filter(|overlay| overlay.shapes.iter().any(Option::is_some)).collect();
            }
        }
        explored.is_whole = model.picture.as_ref().is_some_and(|picture| picture.vertices.len() == picture.total);
        if declared.is_some() && snapshot.is_sound(item) && !explored.is_whole {
            model.counts = walk::counts(snapshot, item, &self.allowance);
        }
        (model, explored)
    }

    fn draw(&mut self, subject: &Subject, model: &mut data::Model) -> Canvas {
        let (snapshot, mut centre) = (self.snapshot, subject.start());
        for name in self.request.around {
            if let Some(vertex) = subject.vertex_named(name, self.allowance.whole) {
                self.unknown_vertices.retain(|unknown| unknown != name);
                centre = vertex;
            }
        }
        let window = Window::around(subject, centre);
        match &subject.structure {
            Structure::Graph(_) => {}
            Structure::Game { game, min_parity } => {
                let solved = turn_based::describe(game, *min_parity, &window, snapshot.settings(), &self.allowance);
                let keep = |(described, even): (_, Set)| {
                    snapshot.solver(self.allowance.whole).learn(
                        subject.item,
                        Query::Win(Player::Even),
                        Answer::Listed(even.into()),
                    );
                    described
                };
                model.game = Some(solved.map(keep));
            }
            Structure::Concurrent { game, moves, .. } => {
                model.concurrent =
                    Some(concurrent::describe(snapshot, subject.item, game, moves, &window, &self.allowance));
            }
        }
        model.picture = Some(picture::draw(subject, &window, snapshot, &self.lines));
        Canvas::new(subject, &window, snapshot.program())
    }
}
