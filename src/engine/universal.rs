//! The one algorithm. With p the player whom priority d favours, and o the opponent:
//!
//! ```text
//! Univ(G, d, T):
//!     for each child c of T[o]:
//!         U = Univ(G minus p's attractor to priority d, d - 1, T with c for T[o])
//!         G = G minus o's attractor to U
//!     return G
//! ```

use super::tree::{Children, Tree};
use super::{Arena, PerPlayer, Player, Removed, Settings, Size, Stats, TreeFamily};
use crate::budget::Budget;

/// The pruning rules. None changes which dominions the result separates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Rules {
    /// An empty subgame returns at once.
    pub empty: bool,
    /// A call goes straight to the highest priority present, with trees no larger than its subgame needs.
    pub fit: bool,
    /// After a child that removed nothing, the following children that it embeds are skipped.
    pub skip: bool,
    /// A call ends once what is left is certainly its player's.
    pub certain: bool,
}

impl Rules {
    pub fn all(on: bool) -> Rules {
        Rules { empty: on, fit: on, skip: on, certain: on }
    }
}

/// How a call divided its subgame. Each part is a trap for the other player, however small the trees.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Verdict {
    /// Whose part is left on top of the arena.
    pub player: Player,
    /// Whether the run itself shows a player's part to be a dominion, moves included.
    pub certain: PerPlayer<bool>,
}

const BOTH: PerPlayer<bool> = PerPlayer([true; 2]);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StepKind {
    /// A call starts, on the top subgame.
    Call,
    /// The round for this child of the opponent's tree has pushed its subgame.
    Push { child: u64 },
    /// The round has removed the opponent's attractor.
    Pop(Removed),
    /// The call ends, and its player's part is the top subgame.
    Return { certain: PerPlayer<bool> },
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub kind: StepKind,
    /// Of the call that takes the step.
    pub priority: u32,
}

/// Sees each step of a run just after it is taken.
pub(crate) trait Observer<A: Arena> {
    fn step(&mut self, arena: &A, step: Step) -> Result<(), A::Error>;
}

impl<A: Arena> Observer<A> for () {
    #[inline]
    fn step(&mut self, _: &A, _: Step) -> Result<(), A::Error> {
        Ok(())
    }
}

struct Frame<'t> {
    priority: u32,
    /// The tree of the call's own player, which it hands down unchanged.
    own: Tree<'t>,
    children: Children<'t>,
    /// The child of the running round, and the size of that round's subgame.
    round: Option<(Tree<'t>, Size)>,
    certain: PerPlayer<bool>,
    /// The call skipped an odd number of priorities, so it works on a duplicate and its caller needs the other part.
    inverted: bool,
}

/// Runs the algorithm. It keeps its stack between runs, so that many small ones allocate nothing.
pub(crate) struct Universal<'t> {
    rules: Rules,
    budget: &'t Budget,
    frames: Vec<Frame<'t>>,
    pub stats: Stats,
}

impl<'t> Universal<'t> {
    pub fn new(rules: Rules, budget: &'t Budget) -> Self {
        Universal { rules, budget, frames: Vec::new(), stats: Stats::default() }
    }

    /// Gives every vertex of the arena's bottom subgame to its winner, and adds the work to `stats`.
    pub fn solve_arena<A: Arena>(
        arena: &mut A,
        settings: &Settings,
        stats: &mut Stats,
        budget: &Budget,
    ) -> Result<(), A::Error> {
        let mut universal = Universal::new(Rules::all(settings.prune), budget);
        let result = universal.solve(arena, settings.tree, &mut ());
        *stats += universal.stats;
        result.map(drop)
    }

    /// Gives every vertex of the top subgame to its winner. Returns, for each player, whether all of that is certain.
    pub fn solve<A: Arena>(
        &mut self,
        arena: &mut A,
        family: TreeFamily,
        observer: &mut impl Observer<A>,
    ) -> Result<PerPlayer<bool>, A::Error> {
        // Strahler deepening: most games need only a small k, and each run keeps what it is certain of.
        let deepens = family == TreeFamily::Strahler && self.rules.certain;
        let mut k = 1;
        loop {
            let size = arena.size()?;
            let universal = Tree::universal(family, size);
            let tree = if deepens { Tree::strahler(k, size) } else { universal };
            arena.duplicate()?;
            let verdict = self.run(arena, PerPlayer([tree; 2]), observer)?;
            if tree == universal || verdict.certain == BOTH {
                arena.divide(verdict.player, BOTH)?;
                return Ok(verdict.certain);
            }
            arena.divide(verdict.player, verdict.certain)?;
            k += 1;
        }
    }

    /// One run on the top subgame, which it cuts down to one player's part.
    pub fn run<A: Arena>(
        &mut self,
        arena: &mut A,
        trees: PerPlayer<Tree<'t>>,
        observer: &mut impl Observer<A>,
    ) -> Result<Verdict, A::Error> {
        self.frames.clear();
        // A given tree has its own branching for each priority, so none may be skipped.
        let jumps = self.rules.fit && !trees.0.iter().any(|tree| matches!(tree, Tree::Given(_)));
        let top = arena.top_priority()?;
        if top.is_none() && self.rules.empty {
            return Ok(Verdict { player: Player::Even, certain: BOTH });
        }
        self.call(arena, top.unwrap_or(0), false, trees, top.is_none(), observer)?;
        // What the call that has just ended was certain of.
        let mut returned: Option<PerPlayer<bool>> = None;
        loop {
            self.budget.spend(8)?;
            let depth = self.frames.len() - 1;
            let frame = &mut self.frames[depth];
            let (priority, player) = (frame.priority, Player::of(frame.priority));
            let again = returned.is_some_and(|inner| inner[player]);
            let next = match returned.take() {
                None => frame.children.next(),
                Some(inner) => {
                    let removed = arena.pop(player.opponent())?;
                    self.stats.attractors += u64::from(removed != Removed::Nothing);
                    observer.step(arena, Step { kind: StepKind::Pop(removed), priority })?;
                    let next = frame.after_round(inner, removed, self.rules);
                    next.filter(|_| !arena.gives_up())
                }
            };
            // An empty part is certain, whatever the inner call knew.
            let emptied = frame.round.is_some() && !frame.certain[player] && arena.size()?.bits() == 0;
            frame.certain[player] |= emptied;
            if let Some(child) = next.filter(|_| !(emptied && self.rules.empty)) {
                let trees = PerPlayer::from_fn(|whose| if whose == player { frame.own } else { child });
                if again { arena.push_again(priority) } else { arena.push(priority) }?;
                self.stats.attractors += 1;
                frame.round = Some((child, arena.size()?));
                observer.step(arena, Step { kind: StepKind::Push { child: frame.children.index() }, priority })?;
                match arena.top_priority()? {
                    None if self.rules.empty => returned = Some(BOTH),
                    Some(top) if jumps => self.call(arena, top, Player::of(top) == player, trees, false, observer)?,
                    top => self.call(arena, priority - 1, false, trees, top.is_none(), observer)?,
                }
                continue;
            }
            let (certain, inverted) = (frame.certain, frame.inverted);
            self.frames.pop();
            if certain[player] {
                arena.confirm(player);
            }
            observer.step(arena, Step { kind: StepKind::Return { certain }, priority })?;
            if depth == 0 {
                return Ok(Verdict { player, certain });
            }
            if inverted {
                arena.divide(player, PerPlayer::from_fn(|whose| whose == player))?;
            }
            returned = Some(certain);
        }
    }

    #[inline]
    fn call<A: Arena>(
        &mut self,
        arena: &mut A,
        priority: u32,
        inverted: bool,
        mut trees: PerPlayer<Tree<'t>>,
        empty: bool,
        observer: &mut impl Observer<A>,
    ) -> Result<(), A::Error> {
        self.stats.calls += 1;
        if inverted {
            arena.duplicate()?;
        }
        if self.rules.fit {
            let size = arena.size()?;
            trees = PerPlayer(trees.0.map(|tree| tree.fit(size)));
        }
        let player = Player::of(priority);
        self.frames.push(Frame {
            priority,
            own: trees[player],
            children: trees[player.opponent()].children(priority.div_ceil(2)),
            round: None,
            certain: PerPlayer::from_fn(|whose| whose != player || priority == 0 || empty),
            inverted,
        });
        observer.step(arena, Step { kind: StepKind::Call, priority })
    }
}

impl<'t> Frame<'t> {
    /// Takes in what the round's call was certain of, and picks the child for the next round.
    #[inline]
    fn after_round(&mut self, inner: PerPlayer<bool>, removed: Removed, rules: Rules) -> Option<Tree<'t>> {
        let player = Player::of(self.priority);
        self.certain[player.opponent()] &= removed == Removed::Nothing || inner[player.opponent()];
        self.certain[player] = inner[player] && removed != Removed::More;
        if self.certain[player] && rules.certain {
            return None;
        }
        let Some((last, size)) = self.round.filter(|_| removed == Removed::Nothing && rules.skip) else {
            return self.children.next();
        };
        loop {
            let child = self.children.next_larger()?;
            // The next round has the same subgame, on which a larger child may fit to the same tree.
            if !rules.fit || child.fit(size) != last.fit(size) {
                return Some(child);
            }
        }
    }
}
