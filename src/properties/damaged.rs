//! What must hold for any input at all.

use std::path::Path;

use byteorder::{ByteOrder, LE};

use super::damage::{damage, edit};
use super::refusal::{check_errors, check_source_errors};
use super::*;
use crate::link::DebugFile;

/// Limits that soon stop a damaged program, which may loop or allocate without end.
const SMALL: Limits = Limits {
    steps: Some(20_000),
    memory: Some(16 << 20),
    depth: Some(300),
};

/// Larger samples than this would slow the tests down.
const MAX_SAMPLE_BYTES: usize = 8 << 10;

/// Where the frame of an object or a debug file has its length, its checksum and its payload.
const LENGTH_OFFSET: usize = 8;
const CHECKSUM_OFFSET: usize = 16;
const PAYLOAD_OFFSET: usize = 20;

/// Reads the project's own small files below `folder` that have `extension`.
fn samples(folder: &str, extension: &str) -> Vec<Vec<u8>> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
    let mut files = Vec::new();
    for entry in walkdir::WalkDir::new(root).sort_by_file_name() {
        let path = entry.unwrap().into_path();
        if path.extension().is_some_and(|own| own == extension) {
            files.push(std::fs::read(path).unwrap());
        }
    }

    files.retain(|bytes| bytes.len() < MAX_SAMPLE_BYTES);
    files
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
        let is_own = |(target, _): &&(Target, _)| target.info() == settings.target;
        let (_, own_samples) = samples.iter().find(is_own).unwrap();
        let original = match rng.choice(own_samples) {
            Some(sample) if rng.bool() => sample.clone(),
            _ => make(items(settings, rng).concat(), settings),
        };

        for _ in 0..10 {
            check(original.clone(), settings, rng);
        }
    });
}

#[test]
fn a_binary_is_refused_with_an_offset_or_comes_back() {
    let mut refused = 0;
    let mut decoded = 0;
    let mut ran = 0;

    let vectors = |target: Target| samples("tests/vectors", target.extension());
    let make =
        |text: String, settings: &Settings| build(&text, &options(settings)).bytes().to_vec();
    for_each_original(cases(), vectors, make, |mut bytes, settings, rng| {
        damage(&mut bytes, rng);
        let input = binary(&bytes, settings);
        let options = options(settings);

        match crate::disassemble(&input, &options) {
            Ok(text) => {
                let rebuilt = build(&text, &options.clone().verify(false));
                assert!(rebuilt.bytes() == bytes, "{text}");
                decoded += 1;
            }
            Err(errors) => {
                check_errors(&errors);
                for error in errors.iter() {
                    assert!(error.offset().is_some(), "{errors}");
                }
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
    let mut refused = 0;
    let mut built = 0;

    let examples = |target: Target| {
        let line = format!(".target {target}\n");
        let mut sources = samples("examples", "s");
        sources.retain(|text| String::from_utf8_lossy(text).contains(&line));
        sources
    };
    let make = |text: String, _: &Settings| text.into_bytes();
    let count = cases().div_ceil(2);
    for_each_original(count, examples, make, |mut text, settings, rng| {
        match rng.u8(..3) {
            0 => damage(&mut text, rng),
            _ => text = edit(&String::from_utf8_lossy(&text), rng).into_bytes(),
        }

        let inputs = [Input::new("case.s", text)];
        match crate::tools::roundtrip::check("case.s", &inputs, &options(settings)) {
            Ok(program) => built += usize::from(run_both_ways(&program, SMALL).is_ok()),
            Err(errors) => {
                check_source_errors(&errors, "case.s", &inputs[0].bytes);
                refused += 1;
            }
        }
    });

    assert!(refused > 0 && built > 0);
}

/// Damages the payload of one of our own files, and mends the frame so that it is read.
fn damage_payload(file: &mut Vec<u8>, rng: &mut Rng) {
    let mut payload = file.split_off(PAYLOAD_OFFSET);
    damage(&mut payload, rng);

    LE::write_u64(&mut file[LENGTH_OFFSET..], payload.len() as u64);
    LE::write_u32(&mut file[CHECKSUM_OFFSET..], crc32fast::hash(&payload));
    file.extend(payload);
}

#[test]
fn an_object_never_panics_the_linker() {
    let mut refused = 0;
    let mut linked = 0;

    let no_samples = |_| Vec::new();
    let make = |text: String, settings: &Settings| {
        let source = Input::new("case.s", text);
        let object = ok(crate::assemble(&source, &options(settings)));
        object.bytes().to_vec()
    };
    let count = cases().div_ceil(2);
    for_each_original(count, no_samples, make, |mut bytes, settings, rng| {
        damage_payload(&mut bytes, rng);
        let object = Input::new("case.bco", bytes);
        let options = options(settings).gc(rng.bool());

        if let Err(errors) = crate::disassemble(&object, &options) {
            check_errors(&errors);
        }

        // A lone unit takes other paths through the linker than one of several.
        let inputs = [Input::new("empty.s", ""), object];
        let first = rng.usize(..inputs.len());
        match crate::link(&inputs[first..], &options) {
            Ok(program) => linked += usize::from(run_both_ways(&program, SMALL).is_ok()),
            Err(errors) => {
                check_errors(&errors);
                refused += 1;
            }
        }
    });

    assert!(refused > 0 && linked > 0);
}

#[test]
fn a_debug_file_never_makes_a_disassembly_wrong() {
    let mut used = 0;
    for_each_case(cases().div_ceil(2), |settings, rng| {
        let options = options(settings);
        let program = build(&items(settings, rng).concat(), &options);
        for round in 0..6 {
            let mut file = program.debug_file().unwrap();

            // The first round tries the file as it was written.
            if round > 0 {
                damage_payload(&mut file, rng);
                let read = DebugFile::read(&file.clone().into(), program.bytes());
                used += usize::from(read.is_some());
            }

            let input = Input {
                debug_file: Some(file.into()),
                ..binary(program.bytes(), settings)
            };
            let text = ok(crate::disassemble(&input, &options));
            assert!(build(&text, &options).bytes() == program.bytes(), "{text}");

            // A run that is cut short has a backtrace, which reads the debug information.
            let loaded = ok(crate::link(&[input], &options));
            let limits = Limits {
                steps: Some(rng.u64(..200)),
                ..SMALL
            };
            ok(run_both_ways(&loaded, limits));
        }
    });
    assert!(used > 0);
}
