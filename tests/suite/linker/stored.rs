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

/// A folder of `tests/samples/v1/shapes/`.
struct Sample {
    folder: &'static str,
    /// The stored files that link to `app.bin`.
    inputs: &'static str,
    /// States what `app.bin` does not record about itself.
    flags: &'static str,
}

const SAMPLES: [Sample; 7] = [
    Sample {
        folder: "wacc",
        inputs: "app.bco lib.bca",
        flags: "",
    },
    Sample {
        folder: "wacc-layout",
        inputs: "app.bco",
        flags: "",
    },
    Sample {
        folder: "wibble",
        inputs: "app.bco lib.bca",
        flags: "--word-size 32",
    },
    Sample {
        folder: "mwrt",
        inputs: "app.bco lib.bca",
        flags: "--target mwrt",
    },
    Sample {
        folder: "aplang",
        inputs: "app.bco lib.bca",
        flags: "",
    },
    Sample {
        folder: "esharp",
        inputs: "app.bco finished.bin lib.bca",
        flags: "",
    },
    Sample {
        folder: "wickit",
        inputs: "app.bco lib.bca",
        flags: "",
    },
];

impl Sample {
    fn copy(&self) -> Scratch {
        let scratch = Scratch::new();
        scratch.copy(&format!("tests/samples/v1/shapes/{}", self.folder), ".");
        scratch
    }
}

fn read_text(scratch: &Scratch, name: &str) -> String {
    String::from_utf8(scratch.read(name)).unwrap()
}

/// Each format numbers its kinds of relocation privately, and only a link shows what they mean.
#[test]
fn stored_objects_link_to_the_stored_binary() {
    for sample in SAMPLES {
        let scratch = sample.copy();
        scratch
            .shell(&format!("bcasm {} -o again", sample.inputs))
            .success();

        let is_same = scratch.read("again") == scratch.read("app.bin");
        assert!(is_same, "{} links to other bytes", sample.folder);
    }
}

#[test]
fn stored_debug_files_name_the_disassembly() {
    for sample in SAMPLES {
        let scratch = sample.copy();
        let ran = scratch
            .shell(&format!("bcasm dis app.bin {}", sample.flags))
            .success();

        let expected = read_text(&scratch, "app.dis");
        assert_eq!(ran.text(), expected, "{}", sample.folder);
    }
}

#[test]
fn stored_debug_files_place_a_stack_trace() {
    for sample in SAMPLES {
        let scratch = sample.copy();
        let ran = scratch.shell(&format!("bcasm --run app.bin {}", sample.flags));

        let expected_output = read_text(&scratch, "app.stdout");
        let expected_trace = read_text(&scratch, "app.stderr");
        assert_eq!(ran.text(), expected_output, "{}", sample.folder);
        assert_eq!(ran.stderr, expected_trace, "{}", sample.folder);
    }
}

#[test]
fn version_2_debug_files_need_no_flags() {
    for folder in ["wibble", "mwrt"] {
        let scratch = Scratch::new();
        scratch.copy(&format!("tests/samples/v2/{folder}"), ".");

        let text = scratch.shell("bcasm dis app.bin").success().text();
        assert_eq!(text, read_text(&scratch, "app.dis"), "{folder}");
        let output = scratch.shell("bcasm --run app.bin").success().text();
        assert_eq!(output, read_text(&scratch, "app.stdout"), "{folder}");
    }
}

#[test]
fn version_2_object_links_to_the_stored_binary() {
    let scratch = Scratch::new();
    scratch.copy("tests/samples/v2/aplang", ".");

    let ran = scratch
        .shell("bcasm --run app.bco lib.bca -o again")
        .success();
    assert_eq!(ran.text(), read_text(&scratch, "app.stdout"));
    assert!(scratch.read("again") == scratch.read("app.bin"));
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
