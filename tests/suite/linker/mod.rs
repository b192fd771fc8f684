//! The linker, over every format's multi-file example.

mod errors;
mod stored;

use std::fs;

use crate::support::*;

pub const FORMATS: [&str; 5] = ["wacc", "wibble", "aplang", "esharp", "wickit"];

/// A format's example in a folder of its own, with an object made from each source.
pub struct Example {
    pub scratch: Scratch,
    /// Without their extension, in link order.
    names: Vec<String>,
    pub stdout: Vec<u8>,
}

impl Example {
    pub fn new(format: &str) -> Self {
        let scratch = Scratch::new();
        scratch.copy(&format!("examples/{format}/linking"), ".");
        let list = fs::read_to_string(scratch.path("app.link")).unwrap();
        let names: Vec<_> = list
            .lines()
            .map(|name| name.trim_end_matches(".s").to_owned())
            .collect();
        names
            .iter()
            .for_each(|name| drop(scratch.bcasm(&["-c", &format!("{name}.s")]).success()));
        Example {
            stdout: scratch.read("app.stdout"),
            scratch,
            names,
        }
    }

    /// The inputs, with one extension for `app` and another for the libraries.
    pub fn inputs(&self, app: &str, libraries: &str) -> String {
        self.names
            .iter()
            .map(|name| format!(" {name}.{}", if name == "app" { app } else { libraries }))
            .collect()
    }

    pub fn bcasm(&self, line: &str) -> Ran {
        self.scratch
            .bcasm(&line.split_whitespace().collect::<Vec<_>>())
    }

    pub fn archive_libraries(&self) {
        self.bcasm(&format!(
            "ar -o lib.bca {}",
            self.inputs("", "bco").replace(" app.", "")
        ))
        .success();
    }
}

#[test]
fn every_way_of_linking_gives_the_same_output() {
    for example in FORMATS.map(Example::new) {
        example.archive_libraries();
        example
            .bcasm(&format!("ar -o all.bca {}", example.inputs("bco", "bco")))
            .success();
        let mixes = [
            example.inputs("s", "s"),
            example.inputs("bco", "bco"),
            example.inputs("s", "bco"),
            example.inputs("bco", "s"),
        ];
        let archives = ["app.s lib.bca", "lib.bca app.bco", "all.bca"].map(String::from);
        let mut sizes = Vec::new();
        for gc in ["", "--gc"] {
            let bytes = |inputs: &String| {
                assert_eq!(
                    example
                        .bcasm(&format!("--run {gc} {inputs} -o out"))
                        .success()
                        .stdout,
                    example.stdout,
                    "{gc} {inputs}"
                );
                assert_eq!(example.bcasm("--run out").success().stdout, example.stdout);
                example.scratch.read("out")
            };
            let [whole, others @ ..] = mixes.each_ref().map(bytes);
            assert!(others.iter().all(|bytes| *bytes == whole));
            archives.iter().for_each(|inputs| drop(bytes(inputs)));
            sizes.push(whole.len());
        }
        assert!(
            sizes[1] < sizes[0],
            "--gc dropped nothing from {}",
            example.inputs("s", "s")
        );
    }
}

#[test]
fn finished_binaries_link_where_files_hold_names() {
    for example in ["aplang", "esharp", "wickit"].map(Example::new) {
        let library = example.inputs("", "s").replace(" app.", "");
        example
            .bcasm(&format!(
                "--partial {library} -o {}",
                library.replace(".s", ".bin")
            ))
            .success();
        let ran = example.bcasm(&format!("--run {}", example.inputs("s", "bin")));
        assert_eq!(ran.success().stdout, example.stdout);
    }
}

#[test]
fn the_map_lists_what_is_kept_and_what_is_dropped() {
    for example in FORMATS.map(Example::new) {
        let map = example
            .bcasm(&format!(
                "{} --gc --map - -o out",
                example.inputs("bco", "s")
            ))
            .success()
            .text();
        let (kept, removed) = map.split_once("# removed by --gc\n").unwrap();
        assert!(
            kept.lines().any(|line| line.contains("\tapp.bco\tmain")),
            "{map}"
        );
        assert!(
            removed
                .lines()
                .all(|line| line.split('\t').nth(1) == Some("-")),
            "{map}"
        );
        assert!(
            map.lines()
                .filter(|line| !line.starts_with("# removed"))
                .all(|line| line.split('\t').count() == 5),
            "{map}"
        );
    }
}

#[test]
fn objects_and_archives_can_be_inspected() {
    for example in FORMATS.map(Example::new) {
        example.archive_libraries();
        example.bcasm("verify app.bco lib.bca").success();
        assert_contains(
            &example.bcasm("dis app.bco").success().text(),
            &["; imports ", ".target ", "main"],
        );
        assert_contains(
            &example.bcasm("dis lib.bca").success().text(),
            &["; member lib.bca(", "; exports "],
        );
    }
}

#[test]
fn a_debug_file_is_used_only_with_its_own_binary() {
    let example = Example::new("wacc");
    example.bcasm("app.s counter.s -o plain.waccc").success();
    example
        .bcasm("app.bco counter.bco -g -o out.waccc")
        .success();
    assert_eq!(
        example.scratch.read("plain.waccc"),
        example.scratch.read("out.waccc")
    );
    assert_contains(
        &example.bcasm("dis out.waccc").text(),
        &[
            ".class Doubler parent=Counter",
            "ldarg r0, counter",
            "Counter.value",
        ],
    );
    assert_contains(
        &example.bcasm("--run out.waccc --max-depth 2").stderr,
        &["0: tick at counter.s:", "1: main at app.s:"],
    );
    example.bcasm("app.s counter.s --gc -o out.waccc").success();
    assert!(
        !example
            .bcasm("dis out.waccc")
            .success()
            .text()
            .contains("Doubler")
    );
}

#[test]
fn members_are_linked_only_when_needed() {
    let scratch = Scratch::new();
    let function =
        |name: &str, body: &str| format!(".target wacc\n.func {name}\n{body}\nret r0\n.end\n");
    scratch
        .write("a.s", function("a", "call r0, b"))
        .write("b.s", function("b", "print_int r0"));
    scratch
        .write("c.s", function("c", "call r0, missing"))
        .write("app.s", function("main", "call r0, a"));
    let ran = scratch.shell("bcasm ar a.s -o one.bca && bcasm ar c.s b.s -o two.bca && bcasm --run two.bca one.bca app.s");
    assert_eq!(ran.success().text(), "0");
}
