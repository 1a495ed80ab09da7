//! The theorems about trees, against the definitions written out naively.

use super::{ImplicitTree, OrderedTree, Tree};
use crate::budget::Budget;
use crate::engine::{Size, TreeFamily};

#[derive(Clone)]
struct Naive(Vec<Naive>);

impl Naive {
    fn ordered(&self) -> OrderedTree {
        OrderedTree::new(self.0.iter().map(Naive::ordered))
    }

    fn embeds(&self, guest: &Naive) -> bool {
        fn subsequence(hosts: &[Naive], guests: &[Naive]) -> bool {
            let Some((guest, later)) = guests.split_first() else { return true };
            (0..hosts.len()).any(|at| hosts[at].embeds(guest) && subsequence(&hosts[at + 1..], later))
        }
        subsequence(&self.0, &guest.0)
    }

    fn interleave(&self, other: &Naive) -> Naive {
        Naive(self.0.iter().map(|child| other.interleave(child)).collect())
    }
}

fn around(side: Naive, middle: Naive) -> Naive {
    Naive([side.0.clone(), vec![middle], side.0].concat())
}

fn defined(family: TreeFamily, n: usize, h: u32) -> Naive {
    match family {
        _ if h == 0 || n == 0 => Naive(Vec::new()),
        TreeFamily::Complete => Naive(vec![defined(family, n, h - 1); n]),
        TreeFamily::Parys => around(Naive(vec![defined(family, n / 2, h - 1); n / 2]), defined(family, n, h - 1)),
        TreeFamily::Strahler => strahler_u((n.ilog2() + 1).min(h + 1), n.ilog2(), h),
        _ => around(defined(family, n / 2, h), defined(family, n, h - 1)),
    }
}

fn strahler_u(k: u32, t: u32, h: u32) -> Naive {
    fn v(k: u32, t: u32, h: u32) -> Naive {
        around(if t == 0 { Naive(Vec::new()) } else { v(k, t - 1, h) }, strahler_u(k - 1, t, h - 1))
    }
    match k {
        _ if h == 0 => Naive(Vec::new()),
        1 => Naive(vec![strahler_u(1, t, h - 1)]),
        _ if k == h + 1 => v(k, t, h),
        _ => around(v(k, t, h), strahler_u(k, t, h - 1)),
    }
}

/// Every tree with exactly this many leaves and at most this height.
fn all_trees(leaves: usize, height: u32) -> Vec<Naive> {
    fn sequences(leaves: usize, height: u32) -> Vec<Vec<Naive>> {
        let mut all = if leaves == 0 { vec![Vec::new()] } else { Vec::new() };
        for first in 1..=leaves {
            let rests = sequences(leaves - first, height);
            for tree in all_trees(first, height) {
                all.extend(rests.iter().map(|rest| [std::slice::from_ref(&tree), rest].concat()));
            }
        }
        all
    }
    let inner = if height == 0 { Vec::new() } else { sequences(leaves, height - 1) };
    (leaves == 1).then(|| Naive(Vec::new())).into_iter().chain(inner.into_iter().map(Naive)).collect()
}

const FAMILIES: [TreeFamily; 4] = [TreeFamily::Complete, TreeFamily::Parys, TreeFamily::Succinct, TreeFamily::Strahler];

fn implicit(family: TreeFamily, n: u64, height: u32) -> ImplicitTree<'static> {
    ImplicitTree { root: Tree::universal(family, Size::exact(n)), height }
}

#[test]
fn implicit_trees_are_the_defined_ones_and_are_counted_rightly() {
    let budget = Budget::unlimited();
    for (n, h) in (1..10).flat_map(|n| (0..4).map(move |h| (n, h))) {
        let bounded = (1..=(h + 1).min(u64::ilog2(n) + 1)).map(|k| {
            (ImplicitTree { root: Tree::strahler(k, Size::exact(n)), height: h }, strahler_u(k, n.ilog2(), h))
        });
        let universal = FAMILIES.map(|family| (implicit(family, n, h), defined(family, n as usize, h)));
        for (tree, definition) in universal.into_iter().chain(bounded) {
            let built = tree.build(&budget).unwrap();
            assert_eq!(built, definition.ordered(), "{tree:?}");
            assert_eq!(tree.census(&budget), ImplicitTree::from(&built).census(&budget), "{tree:?}");
        }
    }
}

#[test]
fn leaf_counts_are_the_known_ones() {
    let leaves = |tree: ImplicitTree<'_>| u64::try_from(tree.census(&Budget::unlimited()).unwrap().leaves).unwrap();
    let known = [
        ((4, 2), [16, 17, 17]),
        ((8, 3), [512, 185, 111]),
        ((16, 4), [65536, 3905, 769]),
        ((100, 5), [10_000_000_000, 17_090_501, 18943]),
    ];
    for ((n, h), counts) in known {
        assert_eq!([0, 1, 2].map(|family| leaves(implicit(FAMILIES[family], n, h))), counts);
    }
    assert_eq!(leaves(ImplicitTree { root: Tree::Strahler { k: 2, t: 3 }, height: 3 }), 75);
    assert_eq!(leaves(ImplicitTree { root: Tree::Strahler { k: 3, t: 4 }, height: 4 }), 2193);
}

#[test]
fn each_family_embeds_all_small_trees() {
    let budget = Budget::unlimited();
    for (n, h) in [(1, 4), (2, 4), (3, 3), (4, 3), (5, 3), (7, 2), (8, 2)] {
        let hosts = FAMILIES.map(|family| implicit(family, n as u64, h).build(&budget).unwrap());
        for guest in all_trees(n, h).iter().map(Naive::ordered) {
            assert!(hosts.iter().all(|host| host.embeds(&guest)), "{guest} in height {h}");
            let bounded = |k| ImplicitTree { root: Tree::strahler(k, Size::exact(n as u64)), height: h };
            let k = guest.strahler_number();
            assert!(bounded(k).embeds(&guest, &budget).unwrap(), "{guest}");
            assert!(k == 1 || !bounded(k - 1).embeds(&guest, &budget).unwrap(), "{guest}");
        }
    }
}

#[test]
fn embedding_and_interleaving_follow_their_definitions() {
    let (budget, mut random) = (Budget::unlimited(), fastrand::Rng::with_seed(2));
    let trees: Vec<Naive> = (1..=5).flat_map(|leaves| all_trees(leaves, 3)).collect();
    let mut embedded = 0;
    for round in 0..3000 {
        let (host, guest) =
            (random.choice(&trees).unwrap(), &trees[random.usize(..if round % 2 == 0 { 100 } else { trees.len() })]);
        let (big, small) = (host.ordered(), guest.ordered());
        assert_eq!(big.to_string().parse().as_ref(), Ok(&big));
        assert_eq!(big.embeds(&small), host.embeds(guest), "{big} {small}");
        assert_eq!(ImplicitTree::from(&big).embeds(&small, &budget), Ok(host.embeds(guest)), "{big} {small}");
        assert_eq!(ImplicitTree::from(&big).interleave((&small).into(), &budget), Ok(host.interleave(guest).ordered()));
        let (family, n, h) = (FAMILIES[round % 4], random.usize(1..4), random.u32(1..4));
        assert_eq!(implicit(family, n as u64, h).embeds(&small, &budget), Ok(defined(family, n, h).embeds(guest)));
        embedded += usize::from(host.embeds(guest));
    }
    assert!((300..2700).contains(&embedded), "{embedded}");
}

#[test]
fn only_embedded_children_are_skipped() {
    let budget = Budget::unlimited();
    let given: OrderedTree = "[[[]][][[][]][[]][[[]]][]]".parse().unwrap();
    let families = FAMILIES.into_iter().flat_map(|family| [3, 6, 9].map(|n| Tree::universal(family, Size::exact(n))));
    for tree in families.chain([Tree::Strahler { k: 2, t: 2 }, given.root()]) {
        let built: Vec<OrderedTree> =
            tree.children(3).map(|root| ImplicitTree { root, height: 2 }.build(&budget).unwrap()).collect();
        for last in 0..built.len() {
            let mut children = tree.children(3);
            children.nth(last);
            let next = children.next_larger().map_or(built.len(), |_| children.index() as usize);
            // A Strahler tree embeds all that a smaller one is meant for, but not always that tree itself.
            let covered = |skipped: usize| match (tree.children(3).nth(last), tree.children(3).nth(skipped)) {
                (Some(Tree::Strahler { k, t }), Some(Tree::Strahler { k: less, t: fewer })) => less <= k && fewer <= t,
                _ => built[last].embeds(&built[skipped]),
            };
            assert!(next > last && (last..next).all(covered), "{tree:?}");
        }
    }
}

#[test]
fn trees_for_more_than_2_to_the_64_vertices_can_be_walked() {
    for family in FAMILIES {
        let tree = Tree::universal(family, Size::with_bits(200));
        let mut children = tree.children(300);
        let visited: Vec<Tree<'_>> =
            children.next().into_iter().chain(std::iter::from_fn(|| children.next_larger())).collect();
        assert!(visited.len() <= 201 && visited.last() == Some(&tree), "{family:?}");
    }
}

#[test]
fn a_deep_tree_needs_no_deep_stack() {
    let text = "[".repeat(200_000) + &"]".repeat(200_000);
    let tree: OrderedTree = text.parse().unwrap();
    assert!(tree.to_string() == text && tree.embeds(&tree));
    assert_eq!((tree.height(), tree.strahler_number()), (199_999, 1));
}
