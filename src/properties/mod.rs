//! Seeded property tests over every target. `BCASM_CASES=N` tries N generated programs and ten
//! times as many damaged files for each; a failure names its target and seed.

mod damage;
mod damaged;
mod generated;

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use fastrand::Rng;

use crate::formats::Target;
use crate::settings::{Settings, WordSize};
use crate::{Diagnostics, Input, Limits, Options, Outcome, Program, RunOptions};

fn cases() -> u64 {
    std::env::var("BCASM_CASES").map_or(12, |count| count.parse().expect("BCASM_CASES is a number"))
}

/// Calls `check` for `count` seeds of each target.
fn for_each_case(count: u64, mut check: impl FnMut(&Settings, &mut Rng)) {
    for target in Target::all() {
        for seed in 0..count {
            let narrow = target.format().has_word_size && seed % 3 == 2;
            let settings = Settings {
                word_size: narrow.then_some(WordSize::Bits32),
                ..Settings::new(target.info())
            };
            if let Err(panic) = catch_unwind(AssertUnwindSafe(|| {
                check(&settings, &mut Rng::with_seed(seed))
            })) {
                eprintln!("this happened for `{settings}` with seed {seed}");
                resume_unwind(panic);
            }
        }
    }
}

fn options(settings: &Settings) -> Options {
    let mut options = Options::new().target(Target::of(settings));
    (options.word_size, options.portable) = (settings.word_size, settings.portable);
    options
}

fn items(settings: &Settings, rng: &mut Rng) -> Vec<String> {
    let size = rng.usize(1..120);
    Target::of(settings)
        .backend()
        .generate(rng, size, settings)
        .items
}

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

fn binary(bytes: &[u8], settings: &Settings) -> Input {
    Input::new(format!("case.{}", Target::of(settings).extension()), bytes)
}

/// How a run ended, and what it wrote to its two streams.
type Run = (Outcome, Vec<u8>, Vec<u8>);

fn run(program: &Program, limits: Limits, plain: bool) -> Result<Run, Diagnostics> {
    let (mut output, mut errors) = (Vec::new(), Vec::new());
    let options = RunOptions {
        limits,
        plain,
        ..RunOptions::default()
    };
    Ok((
        program.run(&mut &b""[..], &mut output, &mut errors, &options)?,
        output,
        errors,
    ))
}

#[track_caller]
fn run_both_ways(program: &Program, limits: Limits) -> Result<Run, Diagnostics> {
    let fast = run(program, limits, false)?;
    assert_eq!(
        fast,
        ok(run(program, limits, true)),
        "the fast and the plain way differ with {limits:?}"
    );
    Ok(fast)
}
