//! The settings of a run, and the ways to start one.

use super::system::Closure;
use super::{Equation, Game, Report, Solution};
use crate::analysis::{Context, Snapshot};
use crate::budget::{Budget, Stop};
use crate::engine::tree::OrderedTree;
use crate::engine::{self, Oracle, PerPlayer, Settings, Stats, TreeFamily};
use crate::game;
use crate::syntax::STACK_SIZE;
use std::path::Path;
use std::time::Duration;

/// Runs the universal algorithm. No setting changes an answer.
#[derive(Clone, Debug, Default)]
pub struct Solver {
    settings: Settings,
    timeout: Option<Duration>,
}

impl Solver {
    /// Automatic trees, pruning, and no time limit.
    pub fn new() -> Solver {
        Solver::default()
    }

    /// Chooses the universal trees.
    #[must_use]
    pub fn tree(mut self, family: TreeFamily) -> Solver {
        self.settings.tree = family;
        self
    }

    /// `false` runs the plain algorithm, which is slow beyond toy sizes.
    #[must_use]
    pub fn prune(mut self, prune: bool) -> Solver {
        self.settings.prune = prune;
        self
    }

    /// Makes each run end with [`Stop::Timeout`] after this long.
    #[must_use]
    pub fn timeout(mut self, limit: Duration) -> Solver {
        self.timeout = Some(limit);
        self
    }

    /// Finds the winner of every vertex, and winning strategies for both players.
    ///
    /// ```
    /// use nfe::{Game, Player::{Even, Odd}, Solver};
    ///
    /// let game = Game::new([(Even, 2, vec![1, 2]), (Odd, 1, vec![0]), (Odd, 3, vec![2])])?;
    /// let solution = Solver::new().solve(&game)?;
    /// assert_eq!((solution.winner(0), solution.strategy(0)), (Some(Even), Some(1)));
    /// assert_eq!(solution.winner(2), Some(Odd));
    /// assert!(solution.proves(&game));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn solve(&self, game: &Game) -> Result<Solution, Stop> {
        let mut stats = Stats::default();
        let solution = game::solve(&game.0, &self.settings, &mut stats, &self.budget())?;
        Ok(Solution { claims: game.0.vertices().map(|vertex| Some(solution.claim(vertex))).collect(), stats })
    }

    /// Runs the algorithm on your own trees. If they are too small, only the vertices that are certain get a winner.
    ///
    /// ```
    /// use nfe::{Game, OrderedTree, Player::{Even, Odd}, Solver};
    ///
    /// let game = Game::new([(Even, 2, [0]), (Odd, 1, [1])])?;
    /// let (leaf, path): (OrderedTree, OrderedTree) = ("[]".parse()?, "[[]]".parse()?);
    /// let enough = Solver::new().solve_with_trees(&game, &leaf, &path)?;
    /// assert_eq!((enough.winner(0), enough.winner(1)), (Some(Even), Some(Odd)));
    /// let too_small = Solver::new().solve_with_trees(&game, &leaf, &leaf)?;
    /// assert_eq!((too_small.winner(0), too_small.winner(1)), (Some(Even), None));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn solve_with_trees(&self, game: &Game, even: &OrderedTree, odd: &OrderedTree) -> Result<Solution, Stop> {
        let (trees, mut stats) = (PerPlayer([Some(even), Some(odd)]), Stats::default());
        let findings = game::study(&game.0, trees, None, &self.settings, &mut stats, &self.budget())?;
        Ok(Solution { claims: game.0.vertices().map(|vertex| findings.claim(vertex)).collect(), stats })
    }

    /// Solves a nested system of equations over sets. The first equation is the outermost.
    ///
    /// `contains(equation, element, sets)` says whether the element is in that equation's right-hand side when the
    /// unknowns have the values `sets`. It must be monotone in `sets`; otherwise the result means nothing.
    ///
    /// ```
    /// use nfe::{Equation, Solver};
    ///
    /// // The nodes with a path that visits node 1 infinitely often:
    /// //     nu X = Y
    /// //     mu Y = ({1} & <next> X) | <next> Y
    /// let next = [vec![1], vec![0, 2], vec![2]];
    /// let (sets, stats) = Solver::new().solve_system(&[Equation::Nu(3), Equation::Mu(3)], |equation, node, sets| {
    ///     let (x, y) = (&sets[0], &sets[1]);
    ///     if equation == 0 { y[node] } else { next[node].iter().any(|&to| (node == 1 && x[to]) || y[to]) }
    /// })?;
    /// assert_eq!(sets[0], [true, true, false]);
    /// assert!(stats.evaluations > 0);
    /// # Ok::<(), nfe::Stop>(())
    /// ```
    pub fn solve_system(
        &self,
        equations: &[Equation],
        contains: impl FnMut(usize, usize, &[Vec<bool>]) -> bool,
    ) -> Result<(Vec<Vec<bool>>, Stats), Stop> {
        let (budget, mut stats) = (self.budget(), Stats::default());
        let (mut closure, cells) = Closure::new(equations, contains, &budget)?;
        let values = engine::solve_system(&cells, &mut closure, &self.settings, &mut stats, &budget)?;
        (0..).zip(values).for_each(|(cell, value)| closure.set(cell, value));
        Ok((closure.arguments, stats))
    }

    /// Checks and solves a source text, as `nfe check` does. Its `load` paths are relative to `folder`.
    ///
    /// ```
    /// let source = "
    ///     domain Node = {a, b, c}
    ///     let next: set (Node, Node) = {(a, b), (c, c)}
    ///     system over Node { mu Ends = [next] Ends }
    ///     assert c in Ends";
    /// let report = nfe::Solver::new().check(source, ".");
    /// assert_eq!(report.value("Ends").unwrap().to_string(), "{a, b}");
    /// assert!(!report.passed());
    /// let failure = &report.diagnostics()[0];
    /// assert_eq!((failure.code, &source[failure.range.clone()]), ("assertion-failed", "c in Ends"));
    /// ```
    pub fn check(&self, source: &str, folder: impl AsRef<Path>) -> Report {
        let context = Context {
            folder: Some(folder.as_ref().to_owned()),
            settings: self.settings.clone(),
            wants_whole_values: true,
            ..Context::default()
        };
        let budget = self.budget();
        Report(stacker::grow(STACK_SIZE, || Snapshot::check(source, &context, &budget).solve(&budget)))
    }

    fn budget(&self) -> Budget {
        Budget::new(self.timeout, None)
    }
}
