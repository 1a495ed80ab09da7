//! Imports run one way, in the order that `docs/architecture.md` lists the layers.

use crate::language::manual::{files, read};
use crate::language::repository;

#[test]
fn no_layer_uses_a_later_one() {
    let page = read(&repository("docs/architecture.md"));
    let rows = page.split("| in `src/`").nth(1).unwrap().split("\n\n").next().unwrap().lines().skip(2);
    let layers: Vec<&str> = rows.flat_map(|row| row.split('|').nth(1).unwrap().split('`').skip(1).step_by(2)).collect();
    for path in files(&repository("src"), "rs") {
        let top = path
            .strip_prefix(repository("src"))
            .unwrap()
            .iter()
            .next()
            .unwrap()
            .to_str()
            .unwrap()
            .trim_end_matches(".rs")
            .to_owned();
        if top == "lib" || top == "main" || top == "fuzzing" {
            continue;
        }
        let own = layers.iter().position(|layer| *layer == top).unwrap_or_else(|| panic!("{top} is not described"));
        let text = read(&path);
        for later in &layers[own + 1..] {
            assert!(!text.contains(&format!("crate::{later}")), "{} uses {later}", path.display());
        }
    }
}
