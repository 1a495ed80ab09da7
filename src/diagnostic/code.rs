//! The stable code of every diagnostic. `docs/diagnostics.md` explains each.

use super::Severity;

macro_rules! codes {
    ($($severity:ident { $($variant:ident = $name:literal,)* })*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum Code { $($($variant,)*)* }

        impl Code {
            pub fn name(self) -> &'static str {
                match self { $($(Code::$variant => $name,)*)* }
            }

            pub fn severity(self) -> Severity {
                match self { $($(Code::$variant => Severity::$severity,)*)* }
            }
        }
    };
}

codes! {
    Error {
        BadCharacter = "bad-character",
        Unterminated = "unterminated",
        Syntax = "syntax",
        UnknownName = "unknown-name",
        DuplicateName = "duplicate-name",
        TypeMismatch = "type-mismatch",
        CannotInfer = "cannot-infer",
        WrongArguments = "wrong-arguments",
        BadDomain = "bad-domain",
        NotALattice = "not-a-lattice",
        MissingCase = "missing-case",
        MissingRow = "missing-row",
        BadGame = "bad-game",
        NotMonotone = "not-monotone",
        MonotonicityUnknown = "monotonicity-unknown",
        OutOfRange = "out-of-range",
        DivisionByZero = "division-by-zero",
        ImportCycle = "import-cycle",
        Unreadable = "unreadable",
        Malformed = "malformed",
        Unsupported = "unsupported",
        Usage = "usage",
        AssertionFailed = "assertion-failed",
        DepthExceeded = "depth-exceeded",
        WrongSolution = "wrong-solution",
        Limit = "limit",
        Internal = "internal",
    }
    Warning {
        Unused = "unused",
        DeadEnd = "dead-end",
        UnreachableRow = "unreachable-row",
        UnreachableCase = "unreachable-case",
        UnknownAction = "unknown-action",
        SuspiciousInput = "suspicious-input",
        GuessedDomain = "guessed-domain",
    }
    Info {
        Show = "show",
    }
}
