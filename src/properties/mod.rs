//! Seeded property tests over every target. `BCASM_CASES=N` tries N generated programs and ten
//! times as many damaged files for each; a failure names its target and seed. `BCASM_TARGET` picks
//! one target, and `BCASM_SEED` the first seed.

mod damage;
mod damaged;
mod edited;
mod generated;
#[path = "../../tests/suite/findings/refusal.rs"]
mod refusal;

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use fastrand::Rng;

use crate::formats::Target;
use crate::generate::Request;
use crate::settings::{FormatOption, Settings, WordSize};
use crate::{
    Diagnostic, Diagnostics, Input, Limits, Options, Outcome, Program, RunOptions, Severity,
    TrapKind,
};

/// Far more than a generated program takes, so that a fault cannot hang the tests.
const ENOUGH: Limits = Limits {
    steps: Some(100_000_000),
    memory: None,
    depth: None,
};

/// Returns the number in an environment variable, or `default` if that is not set.
fn setting(variable: &str, default: u64) -> u64 {
    match std::env::var(variable) {
        Ok(text) => text.parse().expect("the setting is a number"),
        Err(_) => default,
    }
}

/// Returns how many seeds to try for each target.
fn cases() -> u64 {
    setting("BCASM_CASES", 12)
}

fn chosen_targets() -> Vec<Target> {
    match std::env::var("BCASM_TARGET") {
        Ok(name) => vec![Target::from_name(&name).expect("BCASM_TARGET names a target")],
        Err(_) => Target::all().collect(),
    }
}

/// Calls `check` for `count` seeds of each target. A failure ends the cases of its target only, so
/// that one run shows every target that fails.
fn for_each_case(count: u64, mut check: impl FnMut(&Settings, &mut Rng)) {
    let first = setting("BCASM_SEED", 0);

    let mut failure = None;
    for target in chosen_targets() {
        for seed in first..first + count {
            let narrow = target.format().takes(FormatOption::WORD_SIZE) && seed % 3 == 2;
            let settings = Settings {
                word_size: narrow.then_some(WordSize::Bits32),
                ..Settings::new(target.info())
            };

            let case = AssertUnwindSafe(|| check(&settings, &mut Rng::with_seed(seed)));
            if let Err(panic) = catch_unwind(case) {
                eprintln!("this happened for `{settings}` with seed {seed}");
                failure = Some(panic);
                break;
            }
        }
    }

    if let Some(panic) = failure {
        resume_unwind(panic);
    }
}

fn options(settings: &Settings) -> Options {
    let mut options = Options::new().target(Target::of(settings));
    options.word_size = settings.word_size;
    options.portable = settings.portable;
    options
}

/// Generates a program, and returns the source of each of its top-level items.
fn items(settings: &Settings, rng: &mut Rng) -> Vec<String> {
    let request = Request {
        size: rng.usize(1..120),
        trap: None,
    };
    Target::of(settings)
        .backend()
        .generate(rng, request, settings)
        .items
}

/// Unwraps a result, and shows the diagnostics as the user would see them if it failed.
#[track_caller]
fn ok<T>(result: Result<T, Diagnostics>) -> T {
    match result {
        Ok(value) => value,
        Err(errors) => panic!("{errors}"),
    }
}

#[track_caller]
fn build(text: &str, options: &Options) -> Program {
    ok(crate::link(&[Input::new("case.s", text)], options))
}

/// Makes an input of a binary, named so that it is taken for one even if its magic is damaged.
fn binary(bytes: &[u8], settings: &Settings) -> Input {
    Input::new(format!("case.{}", Target::of(settings).extension()), bytes)
}

/// How a run ended, and what it wrote to its two streams.
#[derive(Debug, PartialEq)]
struct Run {
    outcome: Outcome,
    output: Vec<u8>,
    errors: Vec<u8>,
}

impl Run {
    /// Leaves out the steps, in which programs that do the same may differ.
    fn without_steps(mut self) -> Run {
        self.outcome.steps = None;
        self
    }
}

/// Returns what a program that is known to end does.
#[track_caller]
fn behaviour(program: &Program) -> Run {
    ok(run(program, ENOUGH, Mode::Fast)).without_steps()
}

/// Which of a VM's two loops runs a program.
#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Fast,
    Plain,
}

/// Runs a program on empty input.
fn run(program: &Program, limits: Limits, mode: Mode) -> Result<Run, Diagnostics> {
    let options = RunOptions {
        limits,
        plain: mode == Mode::Plain,
        ..RunOptions::default()
    };

    let mut output = Vec::new();
    let mut errors = Vec::new();
    let outcome = program.run(&mut std::io::empty(), &mut output, &mut errors, &options)?;
    Ok(Run {
        outcome,
        output,
        errors,
    })
}

/// Runs a program in both modes, if its VM has two, and asserts that they agree.
#[track_caller]
fn run_both_ways(program: &Program, limits: Limits) -> Result<Run, Diagnostics> {
    let fast = run(program, limits, Mode::Fast)?;
    if !program.target().format().has_fast_path {
        return Ok(fast);
    }

    let plain = ok(run(program, limits, Mode::Plain));
    assert_eq!(
        fast, plain,
        "the fast and the plain way differ with {limits:?}"
    );

    // Code is translated differently when steps are not counted.
    if plain.outcome.trap_kind() != Some(TrapKind::StepLimit) {
        let unlimited = Limits {
            steps: None,
            ..limits
        };
        let uncounted = ok(run(program, unlimited, Mode::Fast));
        assert_eq!(
            uncounted,
            plain.without_steps(),
            "counting steps changes the run"
        );
    }
    Ok(fast)
}
