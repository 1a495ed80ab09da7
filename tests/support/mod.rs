//! A scratch folder to run `nfe` in.

use std::ffi::OsStr;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

/// A folder of the corpus, for tests under `#[test_with::env(NFE_CORPUS)]`, which are ignored without one.
pub fn corpus(folder: &str) -> PathBuf {
    // The attribute looks at the variable while compiling, so this does too, and Cargo compiles again when it changes.
    const CORPUS: Option<&str> = option_env!("NFE_CORPUS");
    std::path::absolute(CORPUS.expect("NFE_CORPUS is not set")).unwrap().join(folder)
}

pub struct Folder(tempfile::TempDir);

#[derive(Debug)]
pub struct Run {
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Folder {
    pub fn new() -> Folder {
        Folder(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Folder {
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, arguments: &[impl AsRef<OsStr>]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_nfe"));
        command.current_dir(self.0.path()).args(arguments);
        command
    }

    pub fn run(&self, arguments: &[impl AsRef<OsStr>]) -> Run {
        Run::of(self.command(arguments), b"")
    }

    /// The output of a run that must succeed.
    #[track_caller]
    pub fn ok(&self, arguments: &[&str]) -> String {
        let run = self.run(arguments);
        assert_eq!(run.status, Some(0), "{arguments:?}: {}", run.err);
        run.out.trim_end().to_owned()
    }
}

impl Run {
    pub fn of(mut command: Command, input: &[u8]) -> Run {
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        // A command that fails early does not read its input.
        let _ = child.stdin.take().unwrap().write_all(input);
        let output = child.wait_with_output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run { status: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
    }

    /// The whole output of a run that must have succeeded.
    #[track_caller]
    pub fn success(self) -> String {
        assert_eq!(self.status, Some(0), "{self:?}");
        self.out
    }

    /// As [`Self::refused`], for a message of several parts.
    #[track_caller]
    pub fn refused_with(&self, status: i32, parts: &[&str]) {
        parts.iter().for_each(|words| self.refused(status, words));
    }

    /// Checks that the run failed with this status and these words, and gave no answer.
    #[track_caller]
    pub fn refused(&self, status: i32, words: &str) {
        assert!(self.status == Some(status) && self.err.contains(words) && self.out.is_empty(), "{words}: {self:?}");
    }
}
