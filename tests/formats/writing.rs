//! Writing changes a file's content and nothing else, whatever kind of file it is.

use crate::support::{Folder, Run};
use std::fs::{self, File, Permissions};
use std::io::{Read, Write};
use std::os::unix::fs::{FileTypeExt, MetadataExt, PermissionsExt, chown, symlink};
use std::process::Command;

const SOLUTION: &str = "paritysol 0;\n0 0 0;\n";

/// Every way of writing, with the name of the file still to be added.
const WRITERS: [&str; 6] = [
    "solve g.pg --output=",
    "solve g.pg --decomposition --output=",
    "solve g.pg --output=/dev/null --trace=",
    "convert g.pg --to nfe --output=",
    "encode g.nfe --output=",
    "view g.nfe --output=",
];

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("g.pg", "0 0 0 0;").write("g.nfe", "game G { a: even 0 -> a }");
    folder
}

fn write_to(folder: &Folder, writer: &str, file: &str) -> Run {
    folder.run(&format!("{writer}{file}").split(' ').collect::<Vec<_>>())
}

/// Runs a script in which `$0` is nfe.
fn shell(folder: &Folder, script: &str) {
    let mut command = Command::new("sh");
    command.current_dir(folder.path("")).args(["-ec", script, env!("CARGO_BIN_EXE_nfe")]);
    let run = Run::of(command, b"");
    assert_eq!(run.status, Some(0), "{script}: {run:?}");
}

#[test]
fn an_open_descriptor_is_written_from_where_it_stands() {
    let folder = folder();
    for script in [
        "echo first > log; (\"$0\" solve g.pg -o /dev/stdout; echo later) >> log",
        "(echo first; \"$0\" solve g.pg -o /dev/stdout; echo later) > log",
        "echo first > log; \"$0\" solve g.pg -o /dev/stderr 2>> log; echo later >> log",
        "ln -s /dev/fd/5 link; (echo first >&5; \"$0\" solve g.pg -o link; echo later >&5) 5> log",
    ] {
        shell(&folder, script);
        assert_eq!(folder.read("log"), format!("first\n{SOLUTION}later\n"), "{script}");
    }
}

#[test]
fn a_closed_pipe_is_no_error() {
    let folder = folder();
    for writer in WRITERS {
        let (reader, pipe) = std::io::pipe().unwrap();
        drop(reader);
        let arguments = format!("{writer}/dev/stdout");
        let output = folder.command(&arguments.split(' ').collect::<Vec<_>>()).stdout(pipe).output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{writer}: {output:?}");
    }
}

#[test]
fn a_named_pipe_stays_a_pipe() {
    let folder = folder();
    shell(&folder, "mkfifo pipe; cat pipe > copy & \"$0\" solve g.pg -o pipe; wait");
    assert_eq!(folder.read("copy"), SOLUTION);
    assert!(folder.path("pipe").metadata().unwrap().file_type().is_fifo());
}

#[test]
fn links_stay_links() {
    for writer in WRITERS {
        let folder = folder();
        fs::create_dir(folder.path("inner")).unwrap();
        symlink("inner/link", folder.path("dangling")).unwrap();
        symlink("../new", folder.path("inner/link")).unwrap();
        assert_eq!(write_to(&folder, writer, "dangling").status, Some(0));
        assert!(folder.path("dangling").is_symlink() && folder.path("inner/link").is_symlink(), "{writer}");

        folder.write("one", "");
        fs::hard_link(folder.path("one"), folder.path("other")).unwrap();
        for old in ["short".to_owned(), "long".repeat(100_000)] {
            write_to(folder.write("one", old), writer, "one");
            assert!(folder.read("other") == folder.read("new"), "{writer}");
        }
    }
}

#[test]
fn a_loop_of_links_is_an_error() {
    let folder = folder();
    symlink("loop", folder.path("loop")).unwrap();
    write_to(&folder, WRITERS[0], "loop").refused(2, "cannot write `loop`");
    assert!(folder.path("loop").is_symlink());
}

#[test]
fn an_input_is_not_overwritten_through_another_name() {
    let folder = folder();
    for writer in WRITERS {
        let input = writer.split(' ').nth(1).unwrap();
        let before = folder.read(input);
        fs::hard_link(folder.path(input), folder.path("alias")).unwrap();
        assert_eq!(write_to(&folder, writer, "alias").status, Some(2), "{writer}");
        assert_eq!(folder.read(input), before);
        fs::remove_file(folder.path("alias")).unwrap();
    }
}

#[test]
fn a_read_only_file_is_refused_even_to_root() {
    let folder = folder();
    folder.write("kept.nfe", "show   1");
    fs::set_permissions(folder.path("kept.nfe"), Permissions::from_mode(0o444)).unwrap();
    for writer in WRITERS.into_iter().chain(["fmt "]) {
        write_to(&folder, writer, "kept.nfe").refused(2, "cannot write `kept.nfe`");
        assert_eq!(folder.read("kept.nfe"), "show   1");
    }
}

#[test]
fn an_ordinary_file_is_replaced_in_one_step_by_one_like_it() {
    let folder = folder();
    let path = folder.write("m.nfe", "show   1").path("m.nfe");
    fs::set_permissions(&path, Permissions::from_mode(0o640)).unwrap();
    // Only root may give a file away, and only some file systems have attributes.
    let _ = (chown(&path, Some(1234), Some(5678)), xattr::set(&path, "user.note", b"mine"));
    let marks = || {
        let metadata = path.metadata().unwrap();
        (metadata.uid(), metadata.gid(), metadata.mode(), xattr::get(&path, "user.note").ok())
    };
    let (before, reader) = (marks(), File::open(&path).unwrap());
    folder.ok(&["fmt", "m.nfe"]);
    assert_eq!((folder.read("m.nfe"), marks()), ("show 1\n".into(), before));
    assert_eq!(std::io::read_to_string(reader).unwrap(), "show   1");
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 3);
}

#[test]
fn the_name_chooses_the_compression() {
    let folder = folder();
    for writer in WRITERS {
        write_to(&folder, writer, "plain");
        write_to(&folder, writer, "packed.gz");
        let mut unpacked = String::new();
        flate2::read::GzDecoder::new(File::open(folder.path("packed.gz")).unwrap())
            .read_to_string(&mut unpacked)
            .unwrap();
        assert!(unpacked == folder.read("plain"), "{writer}");
    }
    for (name, start) in [("s.bz2", &b"BZh"[..]), ("s.XZ", b"\xfd7zXZ"), ("s.zst", b"\x28\xb5\x2f\xfd")] {
        write_to(&folder, WRITERS[0], name);
        assert!(fs::read(folder.path(name)).unwrap().starts_with(start), "{name}");
        File::options().append(true).open(folder.path(name)).unwrap().write_all(&[0; 100]).unwrap();
        folder.ok(&["verify", "g.pg", name]);
    }
    folder.write("misnamed.nfe.gz", "show   1").ok(&["fmt", "misnamed.nfe.gz"]);
    assert_eq!(folder.read("misnamed.nfe.gz"), "show 1\n");
}
