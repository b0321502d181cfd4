//! `certify-verify`: its output, and that it never exits with 0 on a failure.

use std::process::Command;

const OBJECTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/frozen/version-1/subtyping.cert");
const NUMBERS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/frozen/version-1/points.cert");
const NOT_ONE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/Cargo.toml");

fn run(arguments: &[&str]) -> (i32, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_certify-verify")).args(arguments).output().unwrap();
    (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

#[test]
fn it_prints_each_claim() {
    let (status, out) = run(&["--allow-unsound", OBJECTS]);
    assert_eq!(status, 0);
    assert!(out.contains("origins of its rules: printed, auxiliary, admissible\n"), "{out}");
    let claim = r#"line 10, in ob: empty |- Object(Field("l1", Object(NoFields), Field("l2", Object(Field("l", Top, NoFields)), NoFields))) <: Top"#;
    assert!(out.contains(claim) && out.contains("select(tm.0, \"l2\")") && out.contains("..."), "{out}");
    assert_eq!(run(&["--quiet", OBJECTS, NUMBERS]), (0, String::new()));
}

#[test]
fn a_failure_is_in_the_exit_status() {
    for (arguments, status, reason) in [
        (&[NOT_ONE, OBJECTS][..], 1, "this is not a certificate"),
        (&[OBJECTS, "--strict", NUMBERS], 1, "is not allowed"),
        (&[NOT_ONE, "absent.cert"], 2, "absent.cert"),
        (&["--lenient", OBJECTS], 2, "usage"),
        (&[], 2, "usage"),
        (&["--help"], 0, "usage"),
    ] {
        let (seen, out) = run(arguments);
        assert!(seen == status && out.contains(reason), "{arguments:?}: {seen}, {out}");
    }
}

#[test]
fn a_file_past_the_limit_gives_up() {
    let path = format!("{}/huge.cert", env!("CARGO_TARGET_TMPDIR"));
    std::fs::copy(NUMBERS, &path).unwrap();
    std::fs::File::options().write(true).open(&path).unwrap().set_len(1 << 30).unwrap();
    let (status, out) = run(&[&path]);
    std::fs::remove_file(&path).unwrap();
    assert!(status == 3 && out.contains("larger than 256 MiB"), "{out}");
}
