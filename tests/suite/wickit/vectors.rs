//! Files from a separate encoder.

use bcasm::{Input, Options, RunOptions};

use super::*;

const PROGRAMS: [&str; 10] = [
    "hello",
    "loops",
    "recursion",
    "numbers",
    "strings",
    "objects",
    "templates",
    "contracts",
    "wide",
    "linked",
];

#[test]
fn verify_run_and_come_back() {
    for name in PROGRAMS {
        check_vector(
            &project(&format!("tests/vectors/wickit/{name}.opp")),
            &Options::new(),
        );
    }
    for path in files("tests/vectors/wickit/link", "opp") {
        round_trip(
            "library.opp",
            &std::fs::read(path).unwrap(),
            &Options::new(),
        );
    }
}

#[test]
fn plain_source_gives_the_bytes_of_hello() {
    let code = "const host.println / const \"Hi\" / invoke";
    let built = build(&program(".header checksum=0x3610a686", code));
    assert_eq!(
        built.bytes(),
        include_bytes!("../../vectors/wickit/hello.opp")
    );
}

#[test]
fn disassembly_survives_inserted_instructions_and_constants() {
    for name in PROGRAMS {
        let text = ok(bcasm::disassemble(&vector(name), &Options::new()));
        let pad = |line: &str| match line.trim_start() {
            ".pool" => format!("{line}\n.const \"first\"\n"),
            "invoke" => format!("{}{line}\n", "nop\n".repeat(30)),
            _ => format!("{line}\n"),
        };
        let edited = build(&text.lines().map(pad).collect::<String>());
        let original = ok(bcasm::link(&[vector(name)], &Options::new()));
        assert_eq!(
            run(&edited, b"").stdout,
            run(&original, b"").stdout,
            "{name}"
        );
    }
}

#[test]
fn invalid_files_are_refused_with_an_offset() {
    for (name, words, offset) in [
        ("signature", "wrong magic", 0),
        ("truncated", "ends too soon", 105),
        ("opcode", "no opcode 0x57", 111),
        ("partial_fe", "0xfe is no access level", 46),
        ("branch_target", "no instruction starts", 34),
        ("underflow", "`add` needs 2 values", 36),
        ("growing_stack", "another path arrives with 0 values", 36),
        ("no_return", "runs past its last instruction", 34),
        ("extension_cycle", "goes round in a circle", 27),
    ] {
        let errors =
            bcasm::verify(&vector(&format!("invalid/{name}")), &Options::new()).unwrap_err();
        assert_contains(&errors.to_string(), &[words]);
        assert_eq!(
            errors
                .iter()
                .map(|error| error.offset())
                .collect::<Vec<_>>(),
            [Some(offset)]
        );
    }
}

#[test]
fn every_truncation_has_an_offset() {
    let bytes = include_bytes!("../../vectors/wickit/templates.opp");
    for length in 0..bytes.len() {
        let errors =
            bcasm::verify(&Input::new("cut.opp", &bytes[..length]), &Options::new()).unwrap_err();
        assert!(
            errors
                .iter()
                .all(|error| error.offset().is_some_and(|at| at <= length)),
            "{errors}"
        );
    }
}

#[test]
fn damaged_files_come_back_exactly_and_run_alike() {
    let (mut rng, unchecked) = (fastrand::Rng::with_seed(4), Options::new().verify(false));
    let originals = PROGRAMS.map(|name| ok(bcasm::link(&[vector(name)], &Options::new())));
    let (mut decoded, mut verified) = (0, 0);
    for _ in 0..300 {
        let mut bytes = originals[rng.usize(..originals.len())].bytes().to_vec();
        for _ in 0..rng.u8(1..4) {
            let at = rng.usize(2..bytes.len());
            bytes[at] = [rng.u8(..), rng.u8(..12), bytes[at] ^ 1][rng.usize(..3)];
        }
        let damaged = [Input::new("damaged.opp", bytes.clone())];
        if bcasm::link(&damaged, &unchecked).is_err() {
            continue;
        }
        decoded += 1;
        round_trip("damaged.opp", &bytes, &unchecked);
        let mut options = RunOptions::default();
        options.limits.steps = Some(rng.u64(1..3000));
        let outcome = |program: &Program, options: &RunOptions| {
            let mut output = Vec::new();
            let outcome = program.run(&mut &b""[..], &mut output, &mut std::io::sink(), options);
            outcome.ok().map(|outcome| (outcome, output))
        };
        let Ok(program) = bcasm::link(&damaged, &Options::new()) else {
            continue;
        };
        let Some(fast) = outcome(&program, &options) else {
            continue;
        };
        verified += 1;
        options.plain = true;
        assert_eq!(outcome(&program, &options), Some(fast));
    }
    assert!(
        decoded > 100 && verified > 25,
        "{decoded} decoded and {verified} verified"
    );
}
