//! `nfe fmt`

use std::fs;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

/// The exit status, standard output and standard error.
fn fmt(folder: &Path, arguments: &[&str], input: &str) -> (i32, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_nfe"));
    command.arg("fmt").args(arguments).current_dir(folder);
    let mut process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    process.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = process.wait_with_output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

#[test]
fn a_folder_is_checked_then_formatted_and_a_broken_file_is_left_alone() {
    let folder = tempfile::tempdir().unwrap();
    let (root, read) = (folder.path(), |name| fs::read_to_string(folder.path().join(name)).unwrap());
    fs::create_dir(root.join("inner")).unwrap();
    fs::write(root.join("inner/a.nfe"), "show 1\nshow  2").unwrap();
    fs::write(root.join("notes.txt"), "show  2").unwrap();

    let (status, listed, _) = fmt(root, &["--check", "."], "");
    assert!(status == 1 && listed.ends_with("a.nfe:2: not formatted\n"), "{listed}");
    assert_eq!(read("inner/a.nfe"), "show 1\nshow  2");

    fs::write(root.join("broken.nfe"), "show  (1").unwrap();
    let (status, _, errors) = fmt(root, &["."], "");
    assert!(status == 2 && errors.contains("broken.nfe:1:8"), "{errors}");
    assert_eq!(
        [read("inner/a.nfe"), read("broken.nfe"), read("notes.txt")],
        ["show 1\nshow 2\n", "show  (1", "show  2"]
    );
    assert_eq!(fmt(root, &["--check", "inner"], "").0, 0);
    assert_eq!(fmt(root, &["missing.nfe"], "").0, 2);
}

#[test]
fn standard_input_goes_to_standard_output() {
    for input in ["show  1", "show 1\n"] {
        assert_eq!(fmt(Path::new("."), &["-"], input), (0, "show 1\n".into(), String::new()));
    }
    let (status, output, _) = fmt(Path::new("."), &["-"], "show (");
    assert_eq!((status, output.as_str()), (2, ""));
}

#[test]
fn a_file_keeps_the_way_it_was_saved() {
    let encodings: [fn(&str) -> Vec<u8>; 3] = [
        |text| format!("\u{feff}{text}").into_bytes(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.chars().map(|c| c as u8).collect(),
    ];
    let folder = tempfile::tempdir().unwrap();
    for encode in encodings {
        fs::write(folder.path().join("a.nfe"), encode("let\u{a0} café=1 // déjà\r\nshow café")).unwrap();
        assert_eq!(fmt(folder.path(), &["a.nfe"], "").0, 0);
        assert_eq!(fs::read(folder.path().join("a.nfe")).unwrap(), encode("let café = 1 // déjà\r\nshow café\r\n"));
    }
}

#[test]
fn the_examples_are_formatted() {
    assert_eq!(
        fmt(Path::new(env!("CARGO_MANIFEST_DIR")), &["--check", "examples"], ""),
        (0, String::new(), String::new())
    );
}
