//! The snippets of the library's documentation at 0912f98, unchanged. They hold their own results.

#[test]
fn a_game() -> Result<(), Box<dyn std::error::Error>> {
    use nfe::{
        Game,
        Player::{Even, Odd},
        Solver,
    };

    let game = Game::new([(Even, 2, vec![1, 2]), (Odd, 1, vec![0]), (Odd, 3, vec![2])])?;
    let solution = Solver::new().solve(&game)?;
    assert_eq!((solution.winner(0), solution.strategy(0)), (Some(Even), Some(1)));
    assert!(solution.proves(&game));
    Ok(())
}

#[test]
fn a_system_as_a_closure() -> Result<(), nfe::Stop> {
    use nfe::{Equation, Solver};

    // nu X = Y
    // mu Y = ({1} & <next> X) | <next> Y
    let next = [vec![1], vec![0, 2], vec![2]];
    let (sets, _stats) = Solver::new().solve_system(&[Equation::Nu(3), Equation::Mu(3)], |equation, node, sets| {
        let (x, y) = (&sets[0], &sets[1]);
        if equation == 0 { y[node] } else { next[node].iter().any(|&to| (node == 1 && x[to]) || y[to]) }
    })?;
    assert_eq!(sets[0], [true, true, false]);
    Ok(())
}

#[test]
fn your_own_trees() -> Result<(), Box<dyn std::error::Error>> {
    use nfe::{
        Game, OrderedTree,
        Player::{Even, Odd},
        Solver,
    };

    let game = Game::new([(Even, 2, [0]), (Odd, 1, [1])])?;
    let leaf: OrderedTree = "[]".parse()?;
    let path = OrderedTree::new([leaf.clone()]);
    assert_eq!(Solver::new().solve_with_trees(&game, &leaf, &path)?.winner(1), Some(Odd));
    assert_eq!(Solver::new().solve_with_trees(&game, &leaf, &leaf)?.winner(1), None);
    Ok(())
}

#[test]
fn a_source_text() {
    let report = nfe::Solver::new().check("system { nu P: bool = Q  mu Q: bool = P or Q }  assert P", ".");
    assert!(report.passed());
    assert_eq!(report.value("Q").unwrap().to_string(), "true");
}

#[test]
fn game_new() -> Result<(), nfe::UnknownSuccessor> {
    use nfe::{Game, Player};

    assert_eq!(Game::new([(Player::Even, 2, [0])])?.len(), 1);
    assert!(Game::new([(Player::Even, 2, [1])]).is_err());
    Ok(())
}

#[test]
fn solve() -> Result<(), Box<dyn std::error::Error>> {
    use nfe::{
        Game,
        Player::{Even, Odd},
        Solver,
    };

    let game = Game::new([(Even, 2, vec![1, 2]), (Odd, 1, vec![0]), (Odd, 3, vec![2])])?;
    let solution = Solver::new().solve(&game)?;
    assert_eq!((solution.winner(0), solution.strategy(0)), (Some(Even), Some(1)));
    assert_eq!(solution.winner(2), Some(Odd));
    assert!(solution.proves(&game));
    Ok(())
}

#[test]
fn solve_with_trees() -> Result<(), Box<dyn std::error::Error>> {
    use nfe::{
        Game, OrderedTree,
        Player::{Even, Odd},
        Solver,
    };

    let game = Game::new([(Even, 2, [0]), (Odd, 1, [1])])?;
    let (leaf, path): (OrderedTree, OrderedTree) = ("[]".parse()?, "[[]]".parse()?);
    let enough = Solver::new().solve_with_trees(&game, &leaf, &path)?;
    assert_eq!((enough.winner(0), enough.winner(1)), (Some(Even), Some(Odd)));
    let too_small = Solver::new().solve_with_trees(&game, &leaf, &leaf)?;
    assert_eq!((too_small.winner(0), too_small.winner(1)), (Some(Even), None));
    Ok(())
}

#[test]
fn solve_system() -> Result<(), nfe::Stop> {
    use nfe::{Equation, Solver};

    // The nodes with a path that visits node 1 infinitely often:
    //     nu X = Y
    //     mu Y = ({1} & <next> X) | <next> Y
    let next = [vec![1], vec![0, 2], vec![2]];
    let (sets, stats) = Solver::new().solve_system(&[Equation::Nu(3), Equation::Mu(3)], |equation, node, sets| {
        let (x, y) = (&sets[0], &sets[1]);
        if equation == 0 { y[node] } else { next[node].iter().any(|&to| (node == 1 && x[to]) || y[to]) }
    })?;
    assert_eq!(sets[0], [true, true, false]);
    assert!(stats.evaluations > 0);
    Ok(())
}

#[test]
fn check() {
    let source = "
    domain Node = {a, b, c}
    let next: set (Node, Node) = {(a, b), (c, c)}
    system over Node { mu Ends = [next] Ends }
    assert c in Ends";
    let report = nfe::Solver::new().check(source, ".");
    assert_eq!(report.value("Ends").unwrap().to_string(), "{a, b}");
    assert!(!report.passed());
    let failure = &report.diagnostics()[0];
    assert_eq!((failure.code, &source[failure.range.clone()]), ("assertion-failed", "c in Ends"));
}

#[test]
fn ordered_tree() -> Result<(), nfe::ParseTreeError> {
    let tree: nfe::OrderedTree = "⟨⟨⟩, ⟨⟨⟩, ⟨⟩⟩⟩".parse()?;
    assert_eq!(tree.to_string(), "[[][[][]]]");
    assert_eq!((tree.leaves(), tree.height(), tree.strahler_number()), (3, 2, 2));
    assert!(tree.embeds(&"[[[]]]".parse()?));
    Ok(())
}
