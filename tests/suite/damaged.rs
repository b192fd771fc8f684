//! Vectors that are cut short or have bytes changed.

use std::fs;

use bcasm::{Diagnostics, Input, Options, RunOptions};

use crate::support::*;

/// Cuts a vector to each length from `shortest` on, and returns the errors of each. They must all
/// have an offset within what is left.
#[track_caller]
fn refuse_truncations(vector: &str, shortest: usize) -> Vec<Diagnostics> {
    let bytes = fs::read(project("tests/vectors").join(vector)).unwrap();
    let mut refusals = Vec::new();
    for length in shortest..bytes.len() {
        let errors = refusal(vector, &bytes[..length]);
        let is_placed = errors
            .iter()
            .all(|error| error.offset().is_some_and(|offset| offset <= length));
        assert!(is_placed, "at length {length}: {errors}");
        refusals.push(errors);
    }
    refusals
}

#[test]
fn wacc_truncations_have_an_offset() {
    for name in ["empty", "class_inherit", "string_escapes"] {
        refuse_truncations(&format!("wacc/{name}.waccc"), 0);
    }
}

#[test]
fn wibble_truncations_have_an_offset() {
    refuse_truncations("wibble/bench/fib.mw", 1);
}

#[test]
fn aplang_truncations_have_an_offset() {
    refuse_truncations("aplang/classes.apvm", 4);
}

#[test]
fn esharp_truncations_are_malformed_and_have_an_offset() {
    for errors in refuse_truncations("esharp/classes.esbin", 4) {
        assert_eq!(errors.iter().next().unwrap().code(), "malformed");
    }
}

#[test]
fn wickit_truncations_have_an_offset() {
    refuse_truncations("wickit/templates.opp", 0);
}

#[test]
fn esharp_files_are_refused_with_an_offset_or_come_back() {
    let unverified = Options::new().verify(false);
    let mut rng = fastrand::Rng::with_seed(4);
    let mut decoded = 0;

    for path in files("tests/vectors/esharp", "esbin") {
        let original = fs::read(path).unwrap();
        for _ in 0..40 {
            // A small value is likelier to be a valid type or index.
            let mut bytes = original.clone();
            let spot = rng.usize(4..bytes.len());
            bytes[spot] = if rng.bool() { rng.u8(..) } else { rng.u8(..10) };

            match bcasm::link(&[Input::new("a.esbin", &bytes[..])], &unverified) {
                Ok(_) => {
                    round_trip("a.esbin", &bytes, &unverified);
                    decoded += 1;
                }
                Err(errors) => assert!(errors.iter().all(|error| error.offset().is_some())),
            }
        }
    }
    assert!(decoded > 100, "only {decoded} files decoded");
}

/// Changes up to three bytes after Wickit's magic.
fn damage_wickit(original: &[u8], rng: &mut fastrand::Rng) -> Vec<u8> {
    let mut bytes = original.to_vec();
    for _ in 0..rng.u8(1..4) {
        let spot = rng.usize(2..bytes.len());
        let choices = [rng.u8(..), rng.u8(..12), bytes[spot] ^ 1];
        bytes[spot] = choices[rng.usize(..choices.len())];
    }
    bytes
}

#[test]
fn wickit_files_come_back_exactly_and_run_alike() {
    let unverified = Options::new().verify(false);
    let originals: Vec<_> = Vector::runnable("opp")
        .iter()
        .map(|vector| fs::read(&vector.path).unwrap())
        .collect();
    let mut rng = fastrand::Rng::with_seed(4);
    let mut decoded = 0;
    let mut started = 0;

    for _ in 0..300 {
        let bytes = damage_wickit(&originals[rng.usize(..originals.len())], &mut rng);
        let inputs = [Input::new("a.opp", &bytes[..])];
        if bcasm::link(&inputs, &unverified).is_err() {
            continue;
        }
        decoded += 1;
        round_trip("a.opp", &bytes, &unverified);

        let Ok(program) = bcasm::link(&inputs, &Options::new()) else {
            continue;
        };
        let mut options = RunOptions::default();
        options.limits.steps = Some(rng.u64(1..3000));
        let Ok(fast) = Execution::of(&program, b"", &options) else {
            continue;
        };
        started += 1;
        options.plain = true;
        assert_eq!(ok(Execution::of(&program, b"", &options)), fast);
    }

    assert!(decoded > 100, "only {decoded} files decoded");
    assert!(started > 25, "only {started} files ran");
}
