//! Winning regions as equations for people to read and edit.
//!
//! The text reads the game through built-in functions, so it follows any later edit of the game's moves.

use crate::concurrent::Mode;
use crate::formats::names::Names;
use crate::syntax;

/// A declared game.
pub(crate) struct Subject<'a> {
    pub name: &'a str,
    /// As declared, in any order.
    pub priorities: Vec<u64>,
    pub min_parity: bool,
    /// In a concurrent game, the types of Even's moves and of Odd's.
    pub moves: [String; 2],
}

/// Which of Even's regions to encode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Goal {
    /// Of a turn-based game.
    Win,
    Concurrent(Mode),
}

/// The variable that holds the region, unless its name is taken.
pub(crate) const REGION: &str = "Win";
/// The names that the equations are best off without a rival for.
pub(crate) const NEEDED_NAMES: [&str; 11] =
    [REGION, "edges", "moves", "owned", "priority", "win", "sure", "almost", "limit", "even", "odd"];

/// Declarations to follow that of the game. They declare no name that `is_taken`.
pub(crate) fn equations(subject: &Subject, goal: Goal, is_taken: &dyn Fn(&str) -> bool) -> String {
    let is_free = |name: &str| name != subject.name && !is_taken(name);
    let mut names = Names::new(&is_free);
    let region = names.fresh(REGION);
    let levels = levels(subject);
    let mut encoder = Encoder { game: subject.name, moves: &subject.moves, names, region, levels, text: String::new() };
    let function = match goal {
        Goal::Win => "win",
        Goal::Concurrent(mode) => mode.name(),
    };
    encoder.introduce(goal, subject.min_parity);
    match goal {
        Goal::Win => encoder.turn_based(),
        Goal::Concurrent(Mode::Sure) => encoder.sure(),
        Goal::Concurrent(mode) => encoder.randomised(mode),
    }
    let Encoder { game, region, text, .. } = encoder;
    let text =
        format!("{text}\n// True until an edit above changes the region.\nshow {region} == {function}({game}, even)\n");
    syntax::format(&text).unwrap_or(text)
}

/// Neighbouring priorities of one parity, which can share a variable.
struct Level {
    even: bool,
    /// The weakest first. Empty for a level that the game lacks but the formula needs.
    priorities: Vec<u64>,
    /// The name of the set of its vertices.
    set: String,
}

impl Level {
    fn sign(&self) -> &'static str {
        if self.even { "nu" } else { "mu" }
    }

    /// What tells its names from those of other levels.
    fn suffix(&self) -> String {
        self.priorities.last().map_or("Top".into(), u64::to_string)
    }
}

/// The weakest level first; there is at least one.
fn levels(subject: &Subject) -> Vec<Level> {
    let mut priorities = if subject.priorities.is_empty() { vec![0] } else { subject.priorities.to_vec() };
    priorities.sort_unstable();
    priorities.dedup();
    if subject.min_parity {
        priorities.reverse();
    }
    let runs = priorities.chunk_by(|one, other| one % 2 == other % 2);
    runs.map(|run| Level { even: run[0] % 2 == 0, priorities: run.to_vec(), set: String::new() }).collect()
}

struct Encoder<'a> {
    game: &'a str,
    moves: &'a [String; 2],
    names: Names<'a>,
    region: String,
    levels: Vec<Level>,
    text: String,
}

/// `terms` with `operator` between them, a term a line if they would not fit on one.
fn chain(terms: &[String], operator: &str) -> String {
    let on_one_line = terms.join(&format!(" {operator} "));
    if on_one_line.len() <= 60 { on_one_line } else { terms.join(&format!("\n    {operator} ")) }
}

impl Encoder<'_> {
    fn line(&mut self, line: impl AsRef<str>) {
        self.text.extend([line.as_ref(), "\n"]);
    }

    /// Names for bound variables, which may shadow anything but the game.
    fn locals<const N: usize>(&self, wishes: [&str; N]) -> [String; N] {
        wishes.map(|wish| if wish == self.game { format!("{wish}'") } else { wish.to_owned() })
    }

    fn per_level(&mut self, prefix: &str) -> Vec<String> {
        self.levels.iter().map(|level| self.names.fresh(&format!("{prefix}{}", level.suffix()))).collect()
    }

    fn introduce(&mut self, goal: Goal, min_parity: bool) {
        let (game, region) = (self.game, self.region.clone());
        let how = match goal {
            Goal::Win => "whatever Odd does",
            Goal::Concurrent(Mode::Sure) => "surely, on every possible play",
            Goal::Concurrent(Mode::Almost) => "almost surely, with probability 1",
            Goal::Concurrent(Mode::Limit) => "in the limit, with probability as close to 1 as Even likes",
        };
        let decisive = if min_parity { "lowest" } else { "highest" };
        self.line(format!("// {region} is where Even wins {game} {how}."));
        self.line(format!("// Even wins a play if the {decisive} priority seen infinitely often is even.\n"));
        for (index, set) in self.per_level("P").into_iter().enumerate() {
            let terms: Vec<_> =
                self.levels[index].priorities.iter().map(|p| format!("priority({game}, {p})")).collect();
            self.line(format!("let {set} = {}", chain(&terms, "|")));
            self.levels[index].set = set;
        }
        let sets: Vec<_> = self.levels.iter().map(|level| level.set.clone()).collect();
        self.line("// If this fails, the game has gained a priority: write the equations out again.");
        self.line(format!("assert {} == {game}\n", chain(&sets, "|")));
    }

    /// One variable for each level, the weakest first. The strongest is the region.
    fn outer_variables(&mut self) -> Vec<String> {
        let mut variables = self.per_level("Z");
        variables.pop();
        variables.push(self.region.clone());
        variables
    }

    /// Opens the system. Each variable is the next, and the innermost is `body`.
    fn outer_system(&mut self, name: &str, variables: &[String], body: &str) {
        let name = self.names.fresh(name);
        self.line(format!("system {name} over {} {{", self.game));
        self.line("  // A variable for each priority, the strongest outermost: nu if it is even, mu if it is odd.");
        for (index, variable) in variables.iter().enumerate().rev() {
            let value = if index == 0 { body } else { &variables[index - 1] };
            self.line(format!("  {} {variable} = {value}", self.levels[index].sign()));
        }
    }

    /// The usual formula for parity, over a function that says where one step can be forced.
    fn parity_system(&mut self, name: &str, force: &str) {
        let variables = self.outer_variables();
        let terms =
            self.levels.iter().zip(&variables).rev().map(|(level, z)| format!("({} & {force}({z}))", level.set));
        let body = chain(&terms.collect::<Vec<_>>(), "|");
        self.outer_system(name, &variables, &body);
        self.line("}");
    }

    fn turn_based(&mut self) {
        let (g, force, [x]) = (self.game, self.names.fresh("force"), self.locals(["X"]));
        self.line(format!(
            "/// Where Even can force the next vertex into {x}: by some move of Even's, or by all of Odd's.\n\
             let {force}({x}: set {g}): set {g} =\n  \
             (owned({g}, even) & <edges({g})> {x}) | (owned({g}, odd) & [edges({g})] {x})\n"
        ));
        self.parity_system("Parity", &force);
    }

    fn sure(&mut self) {
        let [rows, columns] = self.moves;
        let (g, force, [s, a, b, x]) = (self.game, self.names.fresh("force"), self.locals(["s", "a", "b", "X"]));
        self.line(format!(
            "/// Where Even has a move {a} that leads into {x} whatever move {b} Odd makes, and whatever chance does.\n\
             let {force}({x}: set {g}): set {g} =\n  \
             {{ {s}: {g} | exists {a}: {rows}. ({s}, {a}) in moves({g}, even)\n    \
             and forall {b}: {columns}. ({s}, {a}, {b}) in [edges({g})] {x} }}\n"
        ));
        self.parity_system("Sure", &force);
    }

    fn randomised(&mut self, mode: Mode) {
        let (g, [rows, columns]) = (self.game, self.moves);
        let system = if mode == Mode::Limit { "Limit" } else { "Almost" };
        let sets_of = |levels: &[Level], even: bool| {
            let sets: Vec<&str> = levels.iter().filter(|level| level.even == even).map(|level| &*level.set).collect();
            if sets.len() > 1 { format!("({})", sets.join(" | ")) } else { sets.concat() }
        };
        let (even_states, odd_states) = (sets_of(&self.levels, true), sets_of(&self.levels, false));
        let has_odd = !odd_states.is_empty();
        if self.levels.last().is_some_and(|top| !top.even) {
            self.levels.push(Level { even: true, priorities: Vec::new(), set: String::new() });
        }
        let top = self.levels.len() - 1;
        let scopes = self.scopes();
        let [keeps, hits, safe, hit] = ["keeps", "hits", "Safe", "Hit"].map(|wish| self.names.fresh(wish));
        self.move_functions(&keeps, has_odd.then_some(&hits));

        let (outer, inner) = (self.outer_variables(), self.per_level("W"));
        let ([s, a, b], [of_even, of_odd]) =
            (self.locals(["s", "a", "b"]), [rows, columns].map(|moves| format!("set ({g}, {moves})")));
        let mut cases = Vec::new();
        if !even_states.is_empty() {
            cases.push(format!("({even_states} & {{ {s}: {g} | exists {a}: {rows}. ({s}, {a}) in {safe} }})"));
        }
        if has_odd {
            let every_reply =
                format!("forall {b}: {columns}.\n      ({s}, {b}) in moves({g}, odd) implies ({s}, {b}) in {hit}");
            cases.push(format!("({odd_states} & {{ {s}: {g} | {every_reply} }})"));
        }
        self.line(
            "/// At an even priority Even needs one safe move; at an odd one, safe moves that hit every move of Odd's.",
        );
        self.outer_system(system, &outer, &chain(&cases, "|"));

        let risks_at_top = mode == Mode::Limit && has_odd;
        if has_odd {
            self.line("\n  // The same priorities again, for the moves at each state, but nested the other way round.");
            self.line("  // A move that a mu admits in a later round is played far more rarely.");
            for (index, variable) in inner.iter().enumerate().take(top + usize::from(risks_at_top)) {
                let level = &self.levels[index];
                let (pairs, side) = if level.even { (&of_odd, &hit) } else { (&of_even, &safe) };
                self.line(format!("  {} {variable}: {pairs} = {side}", level.sign()));
            }
        }
        let (mut safe_terms, mut hit_terms) = (vec![format!("moves({g}, even)")], Vec::new());
        for (index, level) in self.levels.iter().enumerate().rev() {
            let (scope, z) = (&scopes[index], &outer[index]);
            let w = if index < top || risks_at_top { &inner[index] } else { "{}" };
            let (terms, function) = if level.even { (&mut safe_terms, &keeps) } else { (&mut hit_terms, &hits) };
            terms.push(format!("{function}({scope}, {z}, {w})"));
        }
        let region = self.region.clone();
        self.line("\n  /// Even's moves that are risky only against moves of Odd's that likelier moves already hit.");
        self.line(match mode {
            Mode::Limit => format!(
                "  /// One such risk is to leave {region}. Put {{}} after {region} to forbid it: that is almost-sure winning."
            ),
            _ => format!("  /// None may leave {region}: the {{}} after {region} is all that differs from limit winning."),
        });
        self.line(format!("  nu {safe}: {of_even} = {}", chain(&safe_terms, "&")));
        if has_odd {
            self.line("  /// Odd's moves against which some safe move has a chance of progress.");
            self.line(format!("  nu {hit}: {of_odd} = {}", chain(&hit_terms, "|")));
        }
        self.line("}");
    }

    /// For each level, the states that heed it: those whose own priority is no stronger.
    fn scopes(&mut self) -> Vec<String> {
        let declared = self.levels.iter().filter(|level| !level.priorities.is_empty()).count();
        let mut scopes: Vec<String> = Vec::new();
        for (index, name) in self.per_level("UpTo").into_iter().enumerate() {
            scopes.push(match index {
                _ if index + 1 >= declared => self.game.to_owned(),
                0 => self.levels[0].set.clone(),
                _ => {
                    self.line(format!("let {name} = {} | {}", scopes[index - 1], self.levels[index].set));
                    name
                }
            });
        }
        if declared > 2 {
            self.line("");
        }
        scopes
    }

    fn move_functions(&mut self, keeps: &str, hits: Option<&String>) {
        let (g, [rows, columns]) = (self.game, self.moves);
        let [s, a, b, at, z, w] = self.locals(["s", "a", "b", "At", "Z", "W"]);
        let signature =
            |given, result| format!("({at}: set {g}, {z}: set {g}, {w}: set ({g}, {given})): set ({g}, {result})");
        let (for_even, for_odd) = (signature(columns, rows), signature(rows, columns));
        self.line(format!(
            "/// Even's moves {a} that, at a state in {at}, can leave {z} only against Odd's moves in {w}.\n\
             let {keeps}{for_even} =\n  \
             {{ {s}: {g}, {a}: {rows} | {s} notin {at}\n    \
             or forall {b}: {columns}. ({s}, {a}, {b}) in [edges({g})] {z} or ({s}, {b}) in {w} }}\n"
        ));
        if let Some(hits) = hits {
            self.line(format!(
                "/// Odd's moves {b}, at a state in {at}, against which some move of Even's in {w} can reach {z}.\n\
                 let {hits}{for_odd} =\n  \
                 {{ {s}: {g}, {b}: {columns} | {s} in {at}\n    \
                 and exists {a}: {rows}. ({s}, {a}) in {w} and ({s}, {a}, {b}) in <edges({g})> {z} }}\n"
            ));
        }
    }
}
