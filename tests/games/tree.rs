//! `nfe tree`

use crate::games::nfe;
use crate::support::Run;

fn tree(arguments: &[&str]) -> Run {
    nfe(&[&["tree"], arguments].concat(), "( (), (()) )\n")
}

#[test]
fn trees_are_printed_drawn_and_interleaved() {
    assert_eq!(tree(&["print", "succinct:2,2"]).success(), "[[[]][[][][]][[]]]\n");
    assert_eq!(tree(&["print", "-"]).success(), "[[][[]]]\n");
    assert_eq!(tree(&["interleave", "[[][[]]]", "complete:2,1"]).success(), "[[[][]][[[]][[]]]]\n");
    let dot = tree(&["dot", "-"]).success();
    assert!(dot.starts_with("digraph") && dot.ends_with("  0 -> 1;\n  0 -> 2;\n  2 -> 3;\n}\n"), "{dot}");
}

#[test]
fn huge_trees_are_counted_and_compared_but_not_printed() {
    assert_eq!(tree(&["count", "-"]).success(), "leaves: 2\nnodes: 4\nheight: 2\nStrahler number: 2\n");
    assert!(tree(&["count", "strahler:8,3,2"]).success().starts_with("leaves: 75\n"));
    assert!(tree(&["count", "complete:10,40"]).success().starts_with(&format!("leaves: 1{}\n", "0".repeat(40))));
    assert_eq!(tree(&["embeds", "succinct:1000000,500", "complete:3,4"]).success(), "true\n");
    assert_eq!(tree(&["embeds", "strahler:1000000,12,4", "complete:2,4"]).success(), "false\n");
    tree(&["print", "complete:10,40", "--timeout", "0.05"]).refused_with(3, &["limit"]);
}

#[test]
fn a_wrong_tree_is_explained() {
    tree(&["print", "[[x]]"]).refused_with(2, &["`x` at character 3 is not a bracket"]);
    tree(&["print", "[][]"]).refused_with(2, &["second tree"]);
    tree(&["print", "[(])"]).refused_with(2, &["character 3"]);
    tree(&["print", "parys:0,3"]).refused_with(2, &["`parys:8,3`"]);
    tree(&["count", "parys:8,99999"]).refused_with(2, &["at most 10000"]);
    tree(&["print", "sucinct:8,3"]).refused_with(2, &["succinct:8,3"]);
}
