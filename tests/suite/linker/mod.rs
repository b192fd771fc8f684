//! The linker, over every format's example of several files.

mod cut;
mod stored;

use std::fs;

use bcasm::Options;

use crate::support::*;

pub const FORMATS: [&str; 5] = ["wacc", "wibble", "aplang", "esharp", "wickit"];

/// A format's example in a folder of its own, with an object made from each source.
struct Example {
    scratch: Scratch,
    /// The names of the sources without their extension, in link order.
    names: Vec<String>,
}

impl Example {
    fn new(format: &str) -> Self {
        let scratch = Scratch::new();
        scratch.copy(&format!("examples/{format}/linking"), ".");

        let mut names = Vec::new();
        let list = fs::read_to_string(scratch.path("app.link")).unwrap();
        for source in list.lines() {
            scratch.bcasm(&["-c", source]).success();
            names.push(source.trim_end_matches(".s").to_owned());
        }
        Example { scratch, names }
    }

    /// Lists the inputs, with one extension for `app` and another for the libraries.
    fn inputs(&self, app: &str, libraries: &str) -> String {
        let mut line = String::new();
        for name in &self.names {
            let extension = if name == "app" { app } else { libraries };
            line += &format!(" {name}.{extension}");
        }
        line
    }

    fn bcasm(&self, line: &str) -> Ran {
        let arguments: Vec<_> = line.split_whitespace().collect();
        self.scratch.bcasm(&arguments)
    }

    /// Makes `lib.bca` from every object but `app.bco`.
    fn archive_libraries(&self) {
        let libraries = self.inputs("bco", "bco").replace(" app.bco", "");
        self.bcasm(&format!("ar -o lib.bca {libraries}")).success();
    }

    /// Links, checks the output of the program in memory and in its file, and returns the file.
    #[track_caller]
    fn link_and_run(&self, arguments: &str) -> Vec<u8> {
        let expected = self.scratch.read("app.stdout");
        let in_memory = self.bcasm(&format!("--run {arguments} -o out")).success();
        let from_file = self.bcasm("--run out").success();
        assert_eq!(in_memory.stdout, expected, "{arguments}");
        assert_eq!(from_file.stdout, expected, "{arguments}");
        self.scratch.read("out")
    }

    /// Links in every way with `flag`, and returns the file that the sources give.
    fn link_every_way(&self, flag: &str) -> Vec<u8> {
        let from_sources = self.link_and_run(&format!("{flag} {}", self.inputs("s", "s")));
        for (app, libraries) in [("bco", "bco"), ("s", "bco"), ("bco", "s")] {
            let arguments = format!("{flag} {}", self.inputs(app, libraries));
            assert!(self.link_and_run(&arguments) == from_sources, "{arguments}");
        }

        // An archive may change the order of the inputs, and so the bytes.
        for inputs in ["app.s lib.bca", "lib.bca app.bco", "all.bca"] {
            self.link_and_run(&format!("{flag} {inputs}"));
        }
        from_sources
    }
}

#[test]
fn every_way_of_linking_gives_the_same_output() {
    for format in FORMATS {
        let example = Example::new(format);
        example.archive_libraries();
        let objects = example.inputs("bco", "bco");
        example.bcasm(&format!("ar -o all.bca {objects}")).success();

        let whole = example.link_every_way("");
        let collected = example.link_every_way("--gc");
        assert!(
            collected.len() < whole.len(),
            "--gc dropped nothing from {format}"
        );
    }
}

#[test]
fn gc_does_not_change_what_wickit_vectors_do() {
    for vector in Vector::runnable("opp") {
        let collected = bcasm::link(&[input(&vector.path)], &Options::new().gc(true));
        vector.assert_same_output(&ok(collected));
    }
}

#[test]
fn a_damaged_or_newer_object_is_refused_by_name() {
    let example = Example::new("wacc");
    example.archive_libraries();

    for name in ["counter.bco", "lib.bca"] {
        let good = example.scratch.read(name);
        let changed_at = |offset: usize| {
            let mut bytes = good.clone();
            bytes[offset] += 1;
            bytes
        };

        for (bytes, reason) in [
            (changed_at(0), "wrong magic"),
            (changed_at(5), "newer bcasm"),
            (changed_at(21), "checksum"),
            (good[..40].to_vec(), "ends too soon"),
        ] {
            example.scratch.write(name, bytes);
            let ran = example.bcasm(&format!("app.s {name}"));
            assert_contains(&ran.stderr, &[name, reason]);
        }
    }
}
