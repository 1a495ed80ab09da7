//! `nfe tree`

use super::options::{Limits, with_progress};
use super::output::{Outcome, Status, report_input, report_stop, to_stdout};
use crate::budget::{Budget, Stop};
use crate::diagnostic::Code;
use crate::engine::tree::{ImplicitTree, OrderedTree, Tree};
use crate::engine::{Size, TreeFamily};
use crate::formats::{InputError, input};
use clap::ValueEnum;
use std::io::{self, Write};
use std::path::PathBuf;
use std::str::FromStr;

/// Counting takes time quadratic in the height, as the numbers grow with it.
const MAX_HEIGHT: u32 = 10_000;

const TREES: &str = "\
A TREE is one of:
  [[][[][]]]      brackets: a node is the list of its children; () <> ⟨⟩ and commas work too
  complete:N,H    a universal tree for N leaves and height H
  parys:N,H
  succinct:N,H
  strahler:N,H
  strahler:N,H,K  universal for Strahler numbers up to K
  FILE            a file of brackets; `-` is standard input

Examples:
  nfe tree count succinct:100,5
  nfe tree embeds parys:4,2 '[[[][]][[]]]'";

/// Print, count, draw, interleave and compare ordered trees
#[derive(clap::Args)]
#[command(after_help = TREES)]
pub(super) struct Args {
    #[command(subcommand)]
    action: Action,
    #[command(flatten)]
    limits: Limits,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Write a tree in brackets
    Print { tree: TreeArgument },
    /// Count leaves and nodes, without building the tree
    Count { tree: TreeArgument },
    /// Write a tree for Graphviz
    Dot { tree: TreeArgument },
    /// Write FIRST ⋈ SECOND, the tree of calls of the unpruned algorithm
    Interleave { first: TreeArgument, second: TreeArgument },
    /// Say whether GUEST is HOST with some subtrees cut off
    Embeds { host: TreeArgument, guest: TreeArgument },
}

#[derive(Clone)]
pub(super) enum TreeArgument {
    Family(ImplicitTree<'static>),
    Brackets(OrderedTree),
    File(PathBuf),
}

impl FromStr for TreeArgument {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        if text.trim_start().starts_with(['[', '(', '<', '⟨']) || text.is_empty() {
            return text.parse().map(TreeArgument::Brackets).map_err(|error| error.to_string());
        }
        let (name, numbers) = text.split_once(':').unwrap_or((text, ""));
        let Ok(family) = TreeFamily::from_str(name, true) else { return Ok(TreeArgument::File(text.into())) };
        let numbers: Option<Vec<u64>> = numbers.split(',').map(|number| number.trim().parse().ok()).collect();
        let (root, height) = match (family, numbers.as_deref()) {
            (_, Some(&[leaves @ 1..=u64::MAX, height])) => (Tree::universal(family, Size::exact(leaves)), height),
            (TreeFamily::Strahler, Some(&[leaves @ 1..=u64::MAX, height, k @ 1..=u64::MAX])) => {
                (Tree::strahler(k.try_into().unwrap_or(u32::MAX), Size::exact(leaves)), height)
            }
            _ => return Err(format!("write the number of leaves, at least 1, and the height, as in `{name}:8,3`")),
        };
        let height = u32::try_from(height).ok().filter(|&height| height <= MAX_HEIGHT);
        let height = height.ok_or_else(|| format!("the height may be at most {MAX_HEIGHT}"))?;
        Ok(TreeArgument::Family(ImplicitTree { root, height }))
    }
}

impl TreeArgument {
    pub fn build(&self, budget: &Budget) -> Result<OrderedTree, Status> {
        match self {
            TreeArgument::Family(tree) => tree.build(budget).map_err(report_stop),
            TreeArgument::Brackets(tree) => Ok(tree.clone()),
            TreeArgument::File(path) => {
                let parse = |bytes: Vec<u8>| {
                    let tree = String::from_utf8_lossy(&bytes).parse::<OrderedTree>();
                    tree.map_err(|error| InputError::new(Code::Malformed, None, error.to_string()))
                };
                let hint =
                    "a tree is brackets such as `[[][]]`, a family such as `succinct:8,3`, or a file of brackets";
                let hinted = |error: InputError| if error.code == Code::Limit { error } else { error.hint(hint) };
                input::read(path, budget).and_then(parse).map_err(|error| report_input(path, &hinted(error)))
            }
        }
    }

    /// Leaves a family's tree unbuilt. Any other is kept in `storage`.
    fn open<'a>(&self, storage: &'a mut Option<OrderedTree>, budget: &Budget) -> Result<ImplicitTree<'a>, Status> {
        match self {
            TreeArgument::Family(tree) => Ok(*tree),
            _ => Ok((&*storage.insert(self.build(budget)?)).into()),
        }
    }
}

pub(super) fn run(args: Args) -> Outcome {
    let budget = &args.limits.budget();
    let (mut storage, mut other_storage) = (None, None);
    match args.action {
        Action::Print { tree } => {
            let tree = tree.build(budget)?;
            to_stdout(|out| writeln!(out, "{tree}"))?;
        }
        Action::Count { tree } => {
            let tree = tree.open(&mut storage, budget)?;
            let census = work(budget, || tree.census(budget))?;
            to_stdout(|out| {
                writeln!(out, "leaves: {}\nnodes: {}", census.leaves, census.nodes)?;
                writeln!(out, "height: {}\nStrahler number: {}", census.height, census.strahler_number)
            })?;
        }
        Action::Dot { tree } => {
            let tree = tree.build(budget)?;
            to_stdout(|out| write_dot(&tree, out))?;
        }
        Action::Interleave { first, second } => {
            let (first, second) = (first.open(&mut storage, budget)?, second.open(&mut other_storage, budget)?);
            let tree = work(budget, || first.interleave(second, budget))?;
            to_stdout(|out| writeln!(out, "{tree}"))?;
        }
        Action::Embeds { host, guest } => {
            let (host, guest) = (host.open(&mut storage, budget)?, guest.build(budget)?);
            let embeds = work(budget, || host.embeds(&guest, budget))?;
            to_stdout(|out| writeln!(out, "{embeds}"))?;
        }
    }
    Ok(Status::Success)
}

fn work<T>(budget: &Budget, work: impl FnOnce() -> Result<T, Stop>) -> Result<T, Status> {
    with_progress(budget, work).map_err(report_stop)
}

fn write_dot(tree: &OrderedTree, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "digraph tree {{\n  graph [ordering=out, nodesep=0.08, ranksep=0.4];")?;
    writeln!(out, "  node [shape=point, width=0.1];\n  edge [arrowhead=none];\n  0;")?;
    let mut path = Vec::new();
    for (node, depth) in tree.depths().enumerate() {
        path.truncate(depth);
        if let Some(parent) = path.last() {
            writeln!(out, "  {parent} -> {node};")?;
        }
        path.push(node);
    }
    writeln!(out, "}}")
}
