//! Where `--portable` is silent, WACC's arithmetic is the same signed and unsigned.

use fastrand::Rng;

use crate::support::*;

const PROGRAMS: u64 = 400;
const LABELS: usize = 4;

/// Numbers that make short loops, and those at which a sum or a product overflows.
const NUMBERS: [i32; 11] = [0, 1, 1, 2, 3, 10, -1, 300, 46_341, 1 << 30, i32::MAX];

fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

fn statement(rng: &mut Rng) -> String {
    let [result, left, right] = [(); 3].map(|()| format!("r{}", rng.u8(..3)));
    let label = rng.usize(..LABELS);
    match rng.u8(..10) {
        0 => format!("const {result}, {}", pick(rng, &NUMBERS)),
        1 => format!("{} {result}, 0", pick(rng, &["ldvar", "stvar"])),
        2 => format!("{} {result}, {left}", pick(rng, &["mov", "not", "neg"])),
        3..=5 => {
            let operator = pick(rng, &["add", "add", "sub", "mul", "and", "or"]);
            format!("{operator} {result}, {left}, {right}")
        }
        6 => format!("jnz {left}, L{label}"),
        _ => {
            let test = pick(rng, &["lt", "le", "gt", "ge", "eq", "ne"]);
            let negation = pick(rng, &["", "not r3, r3"]);
            format!("{test} r3, {left}, {right}\nprint_int r3\n{negation}\njnz r3, L{label}")
        }
    }
}

/// A few statements that jump among each other.
fn random_program(rng: &mut Rng) -> String {
    let mut lines = Vec::new();
    for register in 0..3 {
        lines.push(format!("const r{register}, {}", pick(rng, &NUMBERS)));
    }
    for label in 0..LABELS {
        lines.push(format!("L{label}:"));
        lines.push(statement(rng));
        lines.push(statement(rng));
    }
    wacc_main(&lines.join("\n"))
}

#[test]
fn silence_means_that_the_sign_cannot_matter() {
    let scratch = Scratch::new();
    for seed in 0..PROGRAMS {
        let source = random_program(&mut Rng::with_seed(seed));
        scratch.write(&format!("{seed}.s"), source);
    }

    // The second run fails for each program that the sign matters to.
    let test = "bcasm test . --max-steps 2000";
    scratch.shell(&format!("{test} --bless")).success();
    let unsigned = scratch.shell(&format!(
        "{test} --wacc-unsigned --portable --message-format short"
    ));
    let is_warned_of = |name: &str| unsigned.stderr.contains(&format!("./{name}:"));

    let report = unsigned.text();
    let differing: Vec<&str> = report
        .lines()
        .filter_map(|line| line.strip_prefix("FAIL ./"))
        .collect();
    for name in &differing {
        let source = String::from_utf8(scratch.read(name)).unwrap();
        assert!(is_warned_of(name), "no warning for:\n{source}");
    }

    let silent = (0..PROGRAMS).filter(|seed| !is_warned_of(&format!("{seed}.s")));
    assert!(differing.len() > 40, "{}", differing.len());
    assert!(silent.count() > 100);
}

#[test]
fn a_function_too_large_to_follow_still_gets_its_warnings() {
    let mut body = String::new();
    for number in 0..2100 {
        body += &format!("stvar r0, {number}\njmp L{number}\nL{number}:\n");
    }
    body += "const r1, 1\nlt r2, r1, r1\nneg r1, r1\njmp last\nlast:\ngt r2, r1, r1";

    let scratch = Scratch::new();
    scratch.write("a.s", wacc_main(&body));
    let ran = scratch.bcasm(&["verify", "--portable", "a.s"]).success();
    assert_contains(&ran.stderr, &["`gt` is not portable"]);
    assert_lacks(&ran.stderr, &["`lt`"]);
}
