//! The sources of the libraries that `import` knows by name.

pub(crate) const LIBRARIES: [(&str, &str); 2] =
    [("temporal", include_str!("../../library/temporal.nfe")), ("games", include_str!("../../library/games.nfe"))];

/// The library with a function of this name.
pub(crate) fn declaring(name: &str) -> Option<&'static str> {
    let heading = format!("\nlet {name}[");
    LIBRARIES.iter().find(|(_, text)| text.contains(&heading)).map(|(library, _)| *library)
}
