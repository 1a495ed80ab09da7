//! Winning regions as equations for people to read and edit.
//!
//! The text reads the game through built-in functions, so it follows any later edit of the game's moves.

use crate::concurrent::Mode;
use crate::formats::names::Names;
use crate::syntax;
use unicode_width::UnicodeWidthStr;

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

impl Goal {
    /// The built-in function that gives the region.
    pub fn function(self) -> &'static str {
        match self {
            Goal::Win => "win",
            Goal::Concurrent(mode) => mode.name(),
        }
    }
}

/// The variable that holds the region, unless its name is taken.
pub(crate) const REGION: &str = "Win";
/// The names that the equations are best off without a rival for.
pub(crate) const NEEDED_NAMES: [&str; 11] =
    [REGION, "edges", "moves", "owned", "priority", "win", "sure", "almost", "limit", "even", "odd"];

/// The text is meant for an editor that shares the window with the explorer.
const COLUMNS: usize = 80;

/// Given a `let` or an `assert`, the name of one in the file that says the same. That of an `assert` is empty.
pub(crate) type Reuse<'a> = &'a mut dyn FnMut(&str) -> Option<String>;

/// Declarations to follow that of the game, and those that they `reuse`. They declare no name that `is_taken`.
pub(crate) fn equations(subject: &Subject, goal: Goal, is_taken: &dyn Fn(&str) -> bool, reuse: Reuse) -> String {
    let is_free = |name: &str| name != subject.name && !is_taken(name);
    let mut names = Names::new(&is_free);
    let (region, levels) = (names.fresh(REGION), levels(subject));
    let mut encoder =
        Encoder { game: subject.name, moves: &subject.moves, names, reuse, region, levels, text: String::new() };
    encoder.introduce(goal, subject.min_parity);
    match goal {
        Goal::Win => encoder.turn_based(),
        Goal::Concurrent(Mode::Sure) => encoder.sure(),
        Goal::Concurrent(mode) => encoder.randomised(mode),
    }
    encoder.line("");
    encoder.comment("//", "This fails once an edit above changes the region, and says where.");
    encoder.line(format!("assert {} == {}({}, even)", encoder.region, goal.function(), subject.name));
    syntax::format_within(&encoder.text, COLUMNS).unwrap_or(encoder.text)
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
    reuse: Reuse<'a>,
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

    /// `mark` begins each of its lines, and has their indentation.
    fn comment(&mut self, mark: &str, text: &str) {
        let mut line = mark.to_owned();
        for word in text.split_whitespace() {
            if line.len() > mark.len() && line.width() + 1 + word.width() > COLUMNS {
                self.line(std::mem::replace(&mut line, mark.to_owned()));
            }
            line.extend([" ", word]);
        }
        self.line(line);
    }

    /// The name of a `let` that goes on with `rest`, which is written unless the file has one.
    fn helper(&mut self, wish: &str, doc: &str, rest: &str) -> String {
        (self.reuse)(&format!("let {wish}{rest}")).unwrap_or_else(|| {
            let name = self.names.fresh(wish);
            if !doc.is_empty() {
                self.line("");
                self.comment("///", doc);
            }
            self.line(format!("let {name}{rest}"));
            name
        })
    }

    /// A helper with parameters, which get a line each if one line is too short.
    fn function(&mut self, wish: &str, doc: &str, parameters: &[String], body: &str) -> String {
        let on_one_line = parameters.join(", ");
        let fits = format!("let {wish}({on_one_line}) =").width() <= COLUMNS;
        let parameters = if fits { on_one_line } else { format!("\n{}\n", parameters.join(",\n")) };
        self.helper(wish, doc, &format!("({parameters}) =\n{body}"))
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
        self.comment("//", &format!("{region} is where Even wins {game} {how}."));
        self.comment("//", &format!("Even wins a play if the {decisive} priority seen infinitely often is even."));
        self.line("");
        for index in 0..self.levels.len() {
            let level = &self.levels[index];
            let terms: Vec<_> = level.priorities.iter().map(|p| format!("priority({game}, {p})")).collect();
            let wish = format!("P{}", level.suffix());
            self.levels[index].set = self.helper(&wish, "", &format!(" = {}", chain(&terms, "|")));
        }
        let sets: Vec<_> = self.levels.iter().map(|level| level.set.clone()).collect();
        let check = format!("assert {} == {game}", chain(&sets, "|"));
        if (self.reuse)(&check).is_none() {
            self.comment("//", "If this fails, the game has gained a priority: write the equations out again.");
            self.line(check + "\n");
        }
    }

    /// One variable for each level, the weakest first. The strongest is the region.
    fn outer_variables(&mut self) -> Vec<String> {
        let mut variables = self.per_level("Z");
        variables.pop();
        variables.push(self.region.clone());
        variables
    }

    /// Opens the system. Each variable is the next, and the innermost is `body`.
    fn outer_system(&mut self, name: &str, doc: &str, variables: &[String], body: &str) {
        let name = self.names.fresh(name);
        self.line("");
        self.comment("///", doc);
        self.line(format!("system {name} over {} {{", self.game));
        self.comment(
            "  //",
            "A variable for each priority, the strongest outermost: nu if it is even, mu if it is odd.",
        );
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
        self.outer_system(name, "From each priority, Even forces a step into its variable.", &variables, &body);
        self.line("}");
    }

    fn turn_based(&mut self) {
        let (g, [x]) = (self.game, self.locals(["X"]));
        let force = self.function(
            "force",
            &format!("Where Even can force the next vertex into {x}: by some move of Even's, or by all of Odd's."),
            &[format!("{x}: set {g}")],
            &format!("(owned({g}, even) & <edges({g})> {x}) | (owned({g}, odd) & [edges({g})] {x})"),
        );
        self.parity_system("Parity", &force);
    }

    fn sure(&mut self) {
        let (g, [rows, columns], [s, a, b, x]) = (self.game, self.moves, self.locals(["s", "a", "b", "X"]));
        let force = self.function(
            "force",
            &format!(
                "Where Even has a move {a} that leads into {x} whatever move {b} Odd makes, and whatever chance does."
            ),
            &[format!("{x}: set {g}")],
            &format!(
                "{{ {s}: {g} | exists {a}: {rows}. ({s}, {a}) in moves({g}, even)\n\
                 and forall {b}: {columns}. ({s}, {a}, {b}) in [edges({g})] {x} }}"
            ),
        );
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
        let (keeps, hits) = (self.keeps(), if has_odd { self.hits() } else { String::new() });
        let [safe, hit] = ["Safe", "Hit"].map(|wish| self.names.fresh(wish));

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
        let doc =
            "At an even priority Even needs one safe move; at an odd one, safe moves that hit every move of Odd's.";
        self.outer_system(system, doc, &outer, &chain(&cases, "|"));

        let risks_at_top = mode == Mode::Limit && has_odd;
        if has_odd {
            self.line("");
            self.comment(
                "  //",
                "The same priorities again, for the moves at each state, but nested the other way round. A move that a \
                 mu admits in a later round is played far more rarely.",
            );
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
        self.line("");
        self.comment(
            "  ///",
            "Even's moves that are risky only against moves of Odd's that likelier moves already hit.",
        );
        let variation = match mode {
            Mode::Limit => {
                format!(
                    "One such risk is to leave {region}. Put {{}} after {region} to forbid it: that is almost-sure winning."
                )
            }
            _ => format!("None may leave {region}: the {{}} after {region} is all that differs from limit winning."),
        };
        self.comment("  ///", &variation);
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
        for index in 0..self.levels.len() {
            let level = &self.levels[index];
            scopes.push(match index {
                _ if index + 1 >= declared => self.game.to_owned(),
                0 => level.set.clone(),
                _ => {
                    let (wish, rest) =
                        (format!("UpTo{}", level.suffix()), format!(" = {} | {}", scopes[index - 1], level.set));
                    self.helper(&wish, "", &rest)
                }
            });
        }
        scopes
    }

    /// The parameters of `keeps` and `hits`, whose last is a set of states with these moves.
    fn parameters(&self, moves: &str) -> [String; 3] {
        let (g, [at, z, w]) = (self.game, self.locals(["At", "Z", "W"]));
        [format!("{at}: set {g}"), format!("{z}: set {g}"), format!("{w}: set ({g}, {moves})")]
    }

    fn keeps(&mut self) -> String {
        let (g, [rows, columns]) = (self.game, self.moves);
        let [s, a, b, at, z, w] = self.locals(["s", "a", "b", "At", "Z", "W"]);
        self.function(
            "keeps",
            &format!("Even's moves {a} that, at a state in {at}, can leave {z} only against Odd's moves in {w}."),
            &self.parameters(columns),
            &format!(
                "{{ {s}: {g}, {a}: {rows} | {s} notin {at}\n\
                 or forall {b}: {columns}. ({s}, {a}, {b}) in [edges({g})] {z} or ({s}, {b}) in {w} }}"
            ),
        )
    }

    fn hits(&mut self) -> String {
        let (g, [rows, columns]) = (self.game, self.moves);
        let [s, a, b, at, z, w] = self.locals(["s", "a", "b", "At", "Z", "W"]);
        self.function(
            "hits",
            &format!("Odd's moves {b}, at a state in {at}, against which some move of Even's in {w} can reach {z}."),
            &self.parameters(rows),
            &format!(
                "{{ {s}: {g}, {b}: {columns} | {s} in {at}\n\
                 and exists {a}: {rows}. ({s}, {a}, {b}) in <edges({g})> {z} and ({s}, {a}) in {w} }}"
            ),
        )
    }
}
