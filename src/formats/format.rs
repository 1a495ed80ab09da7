//! Which format a file is in.

use super::{InputError, Packing, excerpt, mcrl2};
use crate::diagnostic::Code;
use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Nfe,
    PgSolver,
    Aut,
    Formula,
    Bes,
    Hoa,
    Prism,
    Dot,
}

impl Format {
    /// What the name says, looking through an ending such as `.gz`.
    pub fn of_name(path: &Path) -> Option<Format> {
        match &*ending(path)? {
            "nfe" => Some(Format::Nfe),
            "pg" | "gm" | "pgsolver" => Some(Format::PgSolver),
            "aut" => Some(Format::Aut),
            "mcf" => Some(Format::Formula),
            "bes" | "pbes" => Some(Format::Bes),
            "hoa" | "ehoa" => Some(Format::Hoa),
            "prism" | "nm" | "pm" | "sm" | "smg" | "csg" => Some(Format::Prism),
            "dot" | "gv" => Some(Format::Dot),
            _ => None,
        }
    }

    /// A format's own header decides; without one the name does, and failing that the first word.
    pub fn of(path: &Path, text: &[u8]) -> Result<Format, InputError> {
        let start = skip_comments(text, &[b"%", b"//"]);
        let word = &start[..start.iter().take_while(|byte| byte.is_ascii_alphabetic()).count()];
        let next = start[word.len()..].trim_ascii_start().first();
        let by_name = Format::of_name(path);
        let has_slashes = skip_comments(text, &[b"%"]).starts_with(b"//");
        let utf8 = || str::from_utf8(text).unwrap_or("");
        Ok(match (word, next) {
            (b"parity" | b"paritysol", _) => Format::PgSolver,
            (b"des", Some(b'(')) => Format::Aut,
            (b"HOA", Some(b':')) => Format::Hoa,
            (b"pbes" | b"bes", _) => Format::Bes,
            (b"dtmc" | b"mdp" | b"smg" | b"csg" | b"ctmc" | b"pta" | b"pomdp", _)
                if by_name != Some(Format::Formula) =>
            {
                Format::Prism
            }
            (b"init", _) if by_name == Some(Format::Prism) => Format::Prism,
            (b"", Some(b'/')) if by_name != Some(Format::Nfe) && super::hoa::starts_automaton(utf8()) => Format::Hoa,
            (b"sort" | b"cons" | b"act" | b"map" | b"var" | b"eqn" | b"glob" | b"proc" | b"init", _) => {
                mcrl2::format_after_declarations(utf8()).or(by_name).ok_or_else(|| {
                    let message = "this is an mCRL2 specification, and nfe reads only the state space made from one";
                    InputError::new(Code::Unsupported, None, message).hint("`mcrl22lps` and `lps2lts` write it as .aut")
                })?
            }
            (b"", None) if !has_slashes => {
                let error = InputError::malformed(1, "this file is empty, or holds only comments");
                return by_name.filter(|&format| format == Format::Nfe).ok_or(error.hint("check how it was made"));
            }
            _ if let Some(format) = by_name => format,
            (b"start", _) | (b"", Some(b'0'..=b'9')) => Format::PgSolver,
            (b"digraph" | b"strict", _) => Format::Dot,
            (b"const" | b"module" | b"global" | b"formula" | b"player" | b"probabilistic" | b"nondeterministic", _) => {
                Format::Prism
            }
            (
                b"domain" | b"lattice" | b"let" | b"system" | b"assert" | b"show" | b"graph" | b"game" | b"concurrent",
                _,
            )
            | (b"", Some(b'/')) => Format::Nfe,
            (b"mu" | b"nu" | b"true" | b"false" | b"form" | b"forall" | b"exists" | b"val", _)
            | (b"", Some(b'[' | b'<' | b'(' | b'!' | 0x80..)) => Format::Formula,
            _ if has_slashes => Format::Nfe,
            _ => {
                let line = super::input::line_at(text, text.len() - start.len());
                let message = format!("no format that nfe reads starts with `{}`", excerpt(start));
                let hint = "it reads PGSolver (`parity`), .aut (`des`), BES (`pbes`), HOA (`HOA:`), PRISM (`mdp`), .mcf and .nfe";
                return Err(InputError::malformed(line, message).hint(hint));
            }
        })
    }

    /// To follow "this is".
    pub fn noun(self) -> &'static str {
        match self {
            Format::Nfe => "a .nfe file",
            Format::PgSolver => "a PGSolver game",
            Format::Aut => "a transition system",
            Format::Formula => "a modal formula",
            Format::Bes => "a Boolean equation system",
            Format::Hoa => "a game in HOA",
            Format::Prism => "a PRISM model",
            Format::Dot => "a DOT drawing",
        }
    }
}

/// In small letters, and looking through one such as `.gz`.
pub(crate) fn ending(path: &Path) -> Option<String> {
    let name = path.file_name()?.to_string_lossy().to_lowercase();
    let mut endings = name.rsplit_once('.').map(|_| name.rsplit('.'))?;
    endings.find(|ending| Packing::of_ending(ending).is_none()).map(str::to_owned)
}

/// Passes over white space, and over the comments that start with one of `marks`.
fn skip_comments<'a>(mut text: &'a [u8], marks: &[&[u8]]) -> &'a [u8] {
    loop {
        text = text.trim_ascii_start();
        if !marks.iter().any(|mark| text.starts_with(mark)) {
            return text;
        }
        text = &text[memchr::memchr(b'\n', text).unwrap_or(text.len())..];
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_header_outranks_the_name_and_the_name_outranks_a_guess() {
        for (name, text, format) in [
            ("-", "0 1 0 0;", Format::PgSolver),
            ("game.aut", "\n parity 1;", Format::PgSolver),
            ("-", "des(0,0,1)", Format::Aut),
            ("M.AUT.gz", "(0,a,1)", Format::Aut),
            ("-", "(<a>true)", Format::Formula),
            ("-", "act a; form true;", Format::Formula),
            ("x.txt", "% parity\npbes nu X = X; init X;", Format::Bes),
            ("x.txt", "sort D; pbes nu X = X; init X;", Format::Bes),
            ("-", "/* a /* b */ */ HOA: v1", Format::Hoa),
            ("-", "// never stuck\n[true*]<true>true", Format::Formula),
            ("-", "// nothing yet", Format::Nfe),
            ("-", "/// One.\nlet x = 1", Format::Nfe),
            ("-", "/* HOA: */ show 1", Format::Nfe),
        ] {
            assert_eq!(Format::of(Path::new(name), text.as_bytes()), Ok(format), "{text}");
        }
        assert_eq!(Format::of(Path::new("-"), b"\n\nhello").unwrap_err().line, Some(3));
        assert_eq!(Format::of(Path::new("-"), b"act a; init a;").unwrap_err().code, Code::Unsupported);
    }
}
