//! Seeded inputs that more than one table uses.

use fastrand::Rng;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

pub fn write_file(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) {
    let mut out = BufWriter::new(File::create(path).expect("the folder is writable"));
    write(&mut out).and_then(|()| out.flush()).expect("the disk has room");
}

pub struct Vertex {
    pub id: u64,
    pub priority: u64,
    pub owner: u8,
    pub successors: Vec<u64>,
}

/// Uniform owners, and 2 to 5 different uniform successors. Priorities are uniform too, or with `sorted` ascend evenly.
pub fn random_game(vertices: u64, priorities: u64, sorted: bool) -> impl Iterator<Item = Vertex> {
    let mut random = Rng::with_seed(1);
    (0..vertices).map(move |id| {
        let (degree, mut successors) = (random.usize(2..=5), Vec::new());
        while successors.len() < degree {
            successors.extend(Some(random.u64(..vertices)).filter(|successor| !successors.contains(successor)));
        }
        let uniform = random.u64(..priorities);
        Vertex {
            id,
            priority: if sorted { id * priorities / vertices } else { uniform },
            owner: random.u8(..2),
            successors,
        }
    })
}

pub fn write_random_game(path: &Path, vertices: u64, priorities: u64, sorted: bool) {
    write_file(path, |out| {
        writeln!(out, "parity {vertices};")?;
        for Vertex { id, priority, owner, successors } in random_game(vertices, priorities, sorted) {
            write!(out, "{id} {priority} {owner} {}", successors[0])?;
            successors[1..].iter().try_for_each(|successor| write!(out, ",{successor}"))?;
            writeln!(out, ";")?;
        }
        Ok(())
    });
}

/// The ids that a PGSolver solution gives to Even, in its order.
pub fn won_by_even(solution: &Path) -> Vec<String> {
    let text = std::fs::read_to_string(solution).expect("the solution was written");
    let entries = text.lines().skip(1).filter_map(|line| line.split_once(' '));
    entries.filter(|(_, rest)| rest.starts_with('0')).map(|(id, _)| id.to_owned()).collect()
}
