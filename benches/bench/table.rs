//! Markdown tables, and how figures are written in them.

use std::fmt;
use std::path::Path;
use std::time::Duration;

/// A cell with nothing measured.
pub const NONE: &str = "–";

pub struct Table {
    rows: Vec<Vec<String>>,
}

impl Table {
    pub fn new<const N: usize>(header: [&str; N]) -> Table {
        Table { rows: vec![header.map(String::from).into(), vec!["---".into(); N]] }
    }

    pub fn row(&mut self, cells: impl IntoIterator<Item = String>) {
        self.rows.push(cells.into_iter().collect());
    }

    pub fn is_empty(&self) -> bool {
        self.rows.len() == 2
    }

    /// Replaces what stands between `<!-- NAME -->` and `<!-- end -->` in a page.
    pub fn store(&self, name: &str, page: &Path) {
        let (text, marker) = (std::fs::read_to_string(page).expect("the page exists"), format!("<!-- {name} -->"));
        let (before, rest) = text.split_once(&marker).unwrap_or_else(|| panic!("the page has no {marker}"));
        let after = &rest[rest.find("<!-- end -->").expect("each table has its end marker")..];
        std::fs::write(page, format!("{before}{marker}\n\n{self}\n{after}")).expect("the page is writable");
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.rows.iter().try_for_each(|row| writeln!(f, "| {} |", row.join(" | ")))
    }
}

pub fn time(duration: Duration) -> String {
    match duration.as_secs_f64() {
        seconds @ ..0.1 => format!("{:.1} ms", seconds * 1e3),
        seconds @ ..1.0 => format!("{:.0} ms", seconds * 1e3),
        seconds => format!("{seconds:.2} s"),
    }
}

pub fn memory(bytes: u64) -> String {
    format!("{} MiB", bytes >> 20)
}

/// `12345` as `12,345`.
pub fn count(number: u64) -> String {
    if number < 1000 { number.to_string() } else { format!("{},{:03}", count(number / 1000), number % 1000) }
}
