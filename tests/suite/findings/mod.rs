//! The fuzz targets' checks, kept working by running them on known files. An input that a fuzzer
//! finds gets a test here.

mod checks;

use std::fs;

use crate::support::*;

#[test]
fn vectors_examples_and_samples_pass_the_fuzzers_checks() {
    for target in bcasm::Target::all() {
        let vectors = files("tests/vectors", target.extension());
        for path in vectors.iter().take(4) {
            checks::binary(target.name(), &fs::read(path).unwrap());
        }
    }

    checks::source(&fs::read(project("examples/hello.s")).unwrap());

    for path in files("tests/samples", "bca") {
        checks::objects(&fs::read(path).unwrap());
    }
}
