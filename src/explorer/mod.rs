//! The explorer: turns a snapshot into one self-contained page, for `nfe view` and for the editor's panel.
//!
//! Everything is computed and laid out here. The page's script, in `editors/explorer`, only shows it. For each subject,
//! a window of its vertices becomes a picture, and the other files add what can be shown on that picture.
//!
//! | file | its job |
//! |---|---|
//! | `subject`, `window` | whatever can be drawn; the part of it that is |
//! | `picture`, `layout/` | the drawn vertices and edges; their places |
//! | `sets`, `timeline` | sets to lay on a picture; a system's approximants |
//! | `turn_based`, `concurrent` | what is shown of each kind of game |
//! | `chance`, `worst_case` | a ranked strategy's chance of winning, against the best reply |
//! | `traces` | the runs that break assertions |
//! | `source` | the lines and errors of the text |
//! | `data`, `html` | what the script is given; the document around it |
//! | `limits` | what keeps a page small and quick |

mod chance;
mod concurrent;
mod data;
mod html;
mod layout;
mod limits;
mod picture;
mod sets;
mod source;
mod subject;
mod timeline;
mod traces;
mod turn_based;
mod window;
mod worst_case;

use crate::analysis::{Lines, Snapshot};
use crate::budget::{Budget, Stop};
use crate::ir::{ItemId, ItemKind};
use limits::{Allowance, MAX_DATA_BYTES, MAX_SUBJECTS, TIME_AFTER_A_STOP};
use subject::{Structure, Subject};
use timeline::Timeline;
use window::Window;

#[derive(Default)]
pub(crate) struct Request<'a> {
    /// What the file is called.
    pub title: &'a str,
    /// Vertices to centre large models on, each as `VERTEX` or `MODEL.VERTEX`. The last that fits a model counts.
    pub around: &'a [String],
    /// The text only loads another tool's file, so it has no lines worth showing.
    pub hide_source: bool,
}

pub(crate) struct Page {
    pub html: String,
    /// Those of `Request::around` that name no vertex.
    pub unknown_vertices: Vec<String>,
    /// The limit of the budget that left something unsolved.
    pub stop: Option<Stop>,
}

/// The page for a solved snapshot. There always is one: it says itself what it lacks, and why.
pub(crate) fn page(snapshot: &Snapshot, request: &Request, budget: &Budget) -> Page {
    // Whatever ended the solve, the user's limit or a stop, would only have to end this work too.
    let budget = &if snapshot.stop().is_some() { budget.within(TIME_AFTER_A_STOP) } else { budget.clone() };
    let mut explorer = Explorer::new(snapshot, request, budget);
    let html = html::document(&explorer.describe());
    Page { html, unknown_vertices: explorer.unknown_vertices, stop: explorer.allowance.stop() }
}

struct Explorer<'a> {
    snapshot: &'a Snapshot,
    request: &'a Request<'a>,
    lines: Lines<'a>,
    allowance: Allowance<'a>,
    unknown_vertices: Vec<String>,
}

impl<'a> Explorer<'a> {
    fn new(snapshot: &'a Snapshot, request: &'a Request<'a>, budget: &'a Budget) -> Self {
        let (lines, unknown_vertices) = (Lines::new(snapshot.text()), request.around.to_vec());
        Explorer { snapshot, request, lines, allowance: Allowance::new(budget), unknown_vertices }
    }

    fn describe(&mut self) -> data::Page {
        let program = self.snapshot.program();
        let all_subjects = subject::candidates(self.snapshot);
        let all_systems: Vec<ItemId> =
            self.snapshot.used_items().filter(|&item| matches!(program[item].kind, ItemKind::System(_))).collect();
        let (mut systems, mut timelines) = (Vec::new(), Vec::new());
        let mut room = MAX_DATA_BYTES / 2;
        for &item in all_systems.iter().take(MAX_SUBJECTS) {
            let (system, timeline) = timeline::describe(self.snapshot, item, &self.lines, &self.allowance);
            let Some(left) = room.checked_sub(html::json(&system).len()) else { break };
            room = left;
            systems.push(system);
            timelines.push(timeline);
        }
        room += MAX_DATA_BYTES / 2;
        let mut models = Vec::new();
        for &item in all_subjects.iter().take(MAX_SUBJECTS) {
            let model = self.model(item, &timelines);
            let Some(left) = room.checked_sub(html::json(&model).len()) else { break };
            room = left;
            models.push(model);
        }
        room += MAX_DATA_BYTES / 8;
        let trace = |item| traces::describe(self.snapshot, item, &all_subjects[..models.len()], &self.lines, &mut room);
        let traces = self.snapshot.own_items().filter_map(trace).take(MAX_SUBJECTS).collect();
        let problems = source::problems(self.snapshot, &self.lines);
        let vertices = models.iter().flat_map(|model| &model.picture).flat_map(|picture| &picture.vertices);
        let pointed_at = vertices.map(|vertex| vertex.line).chain(problems.iter().map(|problem| problem.line));
        data::Page {
            title: limits::cut(self.request.title),
            source: if self.request.hide_source { Vec::new() } else { source::excerpt(&self.lines, pointed_at) },
            omitted: all_subjects.len() - models.len() + all_systems.len() - systems.len(),
            problems,
            models,
            systems,
            traces,
        }
    }

    fn model(&mut self, item: ItemId, timelines: &[Timeline]) -> data::Model {
        let program = self.snapshot.program();
        let mut model = data::Model {
            name: limits::cut(program[item].name.as_deref().unwrap_or_default()),
            kind: if let ItemKind::Model(model) = &program[item].kind { model.noun() } else { "relation" },
            line: source::line_of(self.snapshot, &self.lines, program[item].span.start),
            ..Default::default()
        };
        let subject = match Subject::of(self.snapshot, item, &self.allowance) {
            Ok(subject) => subject,
            Err(reason) => return data::Model { refusal: Some(reason), ..model },
        };
        let mut centre = subject.start();
        for name in self.request.around {
            if let Some(vertex) = subject.vertex_named(name, self.allowance.whole) {
                self.unknown_vertices.retain(|unknown| unknown != name);
                centre = vertex;
            }
        }
        let window = Window::around(&subject, centre);
        let settings = self.snapshot.settings();
        model.sets = sets::of_file(&subject, &window, self.snapshot, self.allowance.whole);
        match &subject.structure {
            Structure::Graph(_) => {}
            Structure::Game { game, min_parity } => {
                let solved = turn_based::describe(game, *min_parity, &window, settings, &self.allowance);
                model.sets.extend(sets::of_game(&subject, &window, game, solved.as_ref().ok().map(|solved| &solved.1)));
                model.game = Some(solved.map(|(described, _)| described));
            }
            Structure::Concurrent { game, moves, .. } => {
                model.concurrent =
                    Some(concurrent::describe(self.snapshot, item, game, moves, &window, &self.allowance));
                model.sets.extend(sets::regions(&subject, &window, self.snapshot, self.allowance.whole));
            }
        }
        model.picture = Some(picture::draw(&subject, &window, self.snapshot, &self.lines));
        let overlays = timelines.iter().zip(0..).map(|(timeline, system)| timeline.over(&subject, &window, system));
        model.timelines = overlays.flatten().collect();
        model
    }
}
