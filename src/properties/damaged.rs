//! What must hold for any input at all.

use std::path::Path;

use byteorder::{ByteOrder, LE};

use super::damage::{damage, edit};
use super::*;
use crate::link::DebugFile;

const SMALL: Limits = Limits {
    steps: Some(20_000),
    memory: Some(16 << 20),
    depth: Some(300),
};

/// The project's own small files below `folder` that have `extension`.
fn samples(folder: &str, extension: &str) -> Vec<Vec<u8>> {
    let walk = walkdir::WalkDir::new(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder))
        .sort_by_file_name();
    let paths = walk.into_iter().map(|entry| entry.unwrap().into_path());
    let files = paths
        .filter(|path| path.extension().is_some_and(|own| own == extension))
        .map(|path| std::fs::read(path).unwrap());
    files.filter(|bytes| bytes.len() < 8 << 10).collect()
}

/// Calls `check` with an original to damage: one of `samples`, or what `make` gives for a generated
/// program. Making one costs more than checking it, so each serves for ten cases.
fn for_each_original(
    count: u64,
    samples: impl Fn(Target) -> Vec<Vec<u8>>,
    make: impl Fn(String, &Settings) -> Vec<u8>,
    mut check: impl FnMut(Vec<u8>, &Settings, &mut Rng),
) {
    let samples: Vec<_> = Target::all()
        .map(|target| (target, samples(target)))
        .collect();
    for_each_case(count, |settings, rng| {
        let own = samples
            .iter()
            .filter(|(target, _)| target.info() == settings.target)
            .flat_map(|(_, files)| files);
        let sample = rng
            .choice(own.collect::<Vec<_>>())
            .filter(|_| rng.bool())
            .cloned();
        let original = sample.unwrap_or_else(|| make(items(settings, rng).concat(), settings));
        (0..10).for_each(|_| check(original.clone(), settings, rng));
    });
}

#[test]
fn a_binary_is_refused_with_an_offset_or_comes_back() {
    let (mut refused, mut decoded, mut ran) = (0, 0, 0);
    let vectors = |target: Target| samples("tests/vectors", target.extension());
    let make =
        |text: String, settings: &Settings| build(&text, &options(settings)).bytes().to_vec();
    for_each_original(cases(), vectors, make, |mut bytes, settings, rng| {
        damage(&mut bytes, rng);
        let (input, options) = (binary(&bytes, settings), options(settings));
        match crate::disassemble(&input, &options) {
            Ok(text) => {
                assert!(
                    build(&text, &options.clone().verify(false)).bytes() == bytes,
                    "{text}"
                );
                decoded += 1;
            }
            Err(errors) => {
                assert!(
                    errors
                        .iter()
                        .all(|error| error.offset().is_some() && error.code() != "inexact"),
                    "{errors}"
                );
                refused += 1;
            }
        }
        match crate::link(&[input], &options) {
            Ok(program) => ran += usize::from(run_both_ways(&program, SMALL).is_ok()),
            Err(errors) => assert!(
                errors.iter().all(|error| error.offset().is_some()),
                "{errors}"
            ),
        }
    });
    println!("damaged binaries: {refused} refused, {decoded} came back, {ran} of those ran");
    assert!(refused > 0 && decoded > ran && ran > 0);
}

#[test]
fn a_source_is_refused_or_comes_back() {
    let (mut refused, mut built) = (0, 0);
    let examples = |target: Target| {
        let line = format!(".target {target}\n");
        samples("examples", "s")
            .into_iter()
            .filter(|text| String::from_utf8_lossy(text).contains(&line))
            .collect()
    };
    for_each_original(
        cases().div_ceil(2),
        examples,
        |text, _| text.into_bytes(),
        |mut text, settings, rng| {
            match rng.u8(..3) {
                0 => damage(&mut text, rng),
                _ => text = edit(&String::from_utf8_lossy(&text), rng).into_bytes(),
            }
            match crate::tools::roundtrip::check(
                "case.s",
                &[Input::new("case.s", text)],
                &options(settings),
            ) {
                Ok(program) => built += usize::from(run_both_ways(&program, SMALL).is_ok()),
                Err(errors) => {
                    let shown = errors.to_string();
                    assert!(
                        !errors.is_empty() && errors.iter().all(|error| error.code() != "inexact"),
                        "{shown}"
                    );
                    refused += 1;
                }
            }
        },
    );
    assert!(refused > 0 && built > 0);
}

/// Damages the payload of one of our own files, and mends the frame so that it is read.
fn damage_payload(file: &mut Vec<u8>, rng: &mut Rng) {
    let mut payload = file.split_off(20);
    damage(&mut payload, rng);
    LE::write_u64(&mut file[8..], payload.len() as u64);
    LE::write_u32(&mut file[16..], crc32fast::hash(&payload));
    file.extend(payload);
}

#[test]
fn an_object_never_panics_the_linker() {
    let (mut refused, mut linked) = (0, 0);
    let make = |text: String, settings: &Settings| {
        ok(crate::assemble(
            &Input::new("case.s", text),
            &options(settings),
        ))
        .bytes()
        .to_vec()
    };
    for_each_original(
        cases().div_ceil(2),
        |_| Vec::new(),
        make,
        |mut bytes, settings, rng| {
            damage_payload(&mut bytes, rng);
            let (object, options) = (
                Input::new("case.bco", bytes),
                options(settings).gc(rng.bool()),
            );
            let _ = crate::disassemble(&object, &options).map_err(|errors| errors.to_string());
            let inputs = [Input::new("empty.s", ""), object];
            match crate::link(&inputs[rng.usize(..2)..], &options) {
                Ok(program) => linked += usize::from(run_both_ways(&program, SMALL).is_ok()),
                Err(errors) => refused += usize::from(!errors.to_string().is_empty()),
            }
        },
    );
    assert!(refused > 0 && linked > 0);
}

#[test]
fn a_debug_file_never_makes_a_disassembly_wrong() {
    let mut used = 0;
    for_each_case(cases().div_ceil(2), |settings, rng| {
        let options = options(settings);
        let program = build(&items(settings, rng).concat(), &options);
        for round in 0..6 {
            let mut file =
                DebugFile::write(program.bytes(), &program.debug, &program.sources).unwrap();
            if round > 0 {
                damage_payload(&mut file, rng);
            }
            used += usize::from(round > 0 && DebugFile::read(&file, program.bytes()).is_some());
            let input = Input {
                debug_file: Some(file.into()),
                ..binary(program.bytes(), settings)
            };
            let text = ok(crate::disassemble(&input, &options));
            assert!(build(&text, &options).bytes() == program.bytes(), "{text}");
            ok(run_both_ways(
                &ok(crate::link(&[input], &options)),
                Limits {
                    steps: Some(rng.u64(..200)),
                    ..SMALL
                },
            ));
        }
    });
    assert!(used > 0);
}
