//! Runs a case and compares it with its snapshot. Also holds the checks that no snapshot can
//! overrule.

use std::path::Path;
use std::{env, fs};

use libtest_mimic::Failed;
use snapbox::assert::Action;
use snapbox::data::DataFormat;
use snapbox::{Assert, Data};

use crate::case::{self, Variant};
use crate::shell::{Installation, Output, Shell};
use crate::transcript;

/// How many ways there are to run a test's programs.
#[derive(Clone, Copy, PartialEq)]
pub enum Interpreters {
    One,
    FastAndPlain,
}

impl Interpreters {
    /// E# has one interpreter, so there is nothing to compare for a test in its folders.
    pub fn of(test: &Path) -> Self {
        let in_project = test
            .strip_prefix(env!("CARGO_MANIFEST_DIR"))
            .unwrap_or(test);
        if in_project.iter().any(|folder| folder == "esharp") {
            Interpreters::One
        } else {
            Interpreters::FastAndPlain
        }
    }
}

pub fn case(path: &Path, bcasm: &Installation) -> Result<(), Failed> {
    let text = fs::read_to_string(path)?;
    let mut transcripts = Vec::new();
    for variant in case::parse(&text)? {
        transcripts.push(run_variant(&variant, Interpreters::of(path), bcasm)?);
    }
    compare_with_snapshot(transcripts.join("\n"), &path.with_extension("snap"))
}

fn run_variant(
    variant: &Variant,
    interpreters: Interpreters,
    bcasm: &Installation,
) -> Result<String, Failed> {
    let shell = Shell::new(bcasm)?;
    for file in &variant.files {
        shell.write(file.name, &file.bytes)?;
    }

    let mut text = String::new();
    if let Some(title) = variant.title {
        text += &format!("=== {title}\n");
    }
    for command in &variant.commands {
        let output = run(&shell, command, interpreters).map_err(|failure| {
            // What came before shows which variant failed, and how it got there.
            format!("{text}{}", failure.message().unwrap_or_default())
        })?;
        text += &transcript::entry(command, &output);
    }
    Ok(text)
}

fn compare_with_snapshot(actual: String, snapshot: &Path) -> Result<(), Failed> {
    let action = match env::var("BLESS").as_deref() {
        Ok("1") => Action::Overwrite,
        _ => Action::Verify,
    };

    // Without `raw`, `[..]` would match anything and backslashes would be taken for slashes.
    let expected = Data::read_from(snapshot, Some(DataFormat::Text)).raw();
    Assert::new()
        .action(action)
        .try_eq(Some(&"this run"), Data::text(actual), expected)
        .map_err(|error| format!("{error}If this is right, run `BLESS=1 cargo test`.").into())
}

/// Runs a command, with the checks that hold for every run and every disassembly.
pub fn run(shell: &Shell, command: &str, interpreters: Interpreters) -> Result<Output, Failed> {
    let runs_fast = command.contains("bcasm --run") && !command.contains("--plain");
    let output = if runs_fast && interpreters == Interpreters::FastAndPlain {
        run_both_ways(shell, command)?
    } else {
        shell.run(command)?
    };
    if command.starts_with("bcasm dis ") {
        disassembly_comes_back(shell, command)?;
    }
    Ok(output)
}

fn run_both_ways(shell: &Shell, command: &str) -> Result<Output, Failed> {
    // The plain run goes first, so that files are left as the case's own command writes them.
    let plain_command = command.replace("bcasm --run", "bcasm --run --plain");
    let plain = shell.run(&plain_command)?;
    let fast = shell.run(command)?;
    if fast == plain {
        return Ok(fast);
    }

    let fast = transcript::entry(command, &fast);
    let plain = transcript::entry(&plain_command, &plain);
    Err(format!("the fast and the plain run differ:\n{fast}{plain}").into())
}

/// Checks that what `bcasm dis FILE …` prints assembles to the bytes of `FILE`.
fn disassembly_comes_back(shell: &Shell, command: &str) -> Result<(), Failed> {
    // The text is wanted here, wherever the case sends it.
    let words: Vec<_> = command
        .split_whitespace()
        .take_while(|word| !["|", ">", "-o", "&&"].contains(word))
        .collect();
    let Some(file) = words.get(2) else {
        return Ok(());
    };

    // An object holds source positions, which its text changes. Tidy text promises no bytes.
    if file.ends_with(".bco") || file.ends_with(".bca") || words.contains(&"--tidy") {
        return Ok(());
    }

    // A refusal shows in the snapshot.
    let dis = words.join(" ");
    if shell.run(&dis)?.status != 0 {
        return Ok(());
    }

    let again = shell.run(&format!("{dis} | bcasm --no-verify - -o -"))?;
    if again.status == 0 && again.stdout == shell.read(file)? {
        return Ok(());
    }
    let errors = String::from_utf8_lossy(&again.stderr);
    Err(format!("`{file}` does not come back from `{dis}`\n{errors}").into())
}
