//! Objects, archives and debug files that earlier releases wrote.

use super::*;

#[test]
fn version_1_files_still_open() {
    let scratch = Scratch::new();
    scratch.copy("tests/samples/v1", ".");
    for format in FORMATS {
        let expected = scratch.read(&format!("{format}/app.stdout"));
        let bcasm = |line: &str| scratch.shell(&format!("cd {format} && bcasm {line}"));
        assert_eq!(
            bcasm("--run app.bco lib.bca -o again").success().stdout,
            expected
        );
        assert!(
            scratch.read(&format!("{format}/again")) == scratch.read(&format!("{format}/app.bin"))
        );
        assert_contains(
            &bcasm("--run app.bin --max-steps 3").stderr,
            &["backtrace:", ".s:"],
        );
    }
}

#[test]
fn files_are_the_same_from_any_folder() {
    for format in FORMATS {
        let [one, other] = [(); 2].map(|()| Example::new(format));
        one.archive_libraries();
        other.archive_libraries();
        one.bcasm("app.s lib.bca -g -o out").success();
        other
            .scratch
            .shell("bcasm -c \"$(pwd -P)/app.s\" && bcasm \"$(pwd -P)/app.s\" lib.bca -g -o out")
            .success();
        for name in ["app.bco", "lib.bca", "out", "out.bcd"] {
            assert!(
                one.scratch.read(name) == other.scratch.read(name),
                "{format}: {name}"
            );
        }
    }
}
