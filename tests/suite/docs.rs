//! The manual is true: its commands are run and its programs are assembled.

use std::fs;
use std::path::PathBuf;

use bcasm::Input;

use crate::support::*;

fn pages() -> Vec<PathBuf> {
    files("docs", "md")
        .into_iter()
        .chain([project("README.md")])
        .collect()
}

/// The text of each fenced block marked `language`.
pub fn blocks(page: &str, language: &str) -> Vec<String> {
    let opening = format!("\n```{language}\n");
    page.split(&opening)
        .skip(1)
        .map(|rest| rest.split("\n```").next().unwrap().to_owned() + "\n")
        .collect()
}

/// A line of `...` stands for any number of lines.
fn matches(expected: &[&str], actual: &[&str]) -> bool {
    match expected {
        [] => actual.iter().all(|line| line.is_empty()),
        ["...", rest @ ..] => (0..=actual.len()).any(|skipped| matches(rest, &actual[skipped..])),
        [line, rest @ ..] => {
            actual
                .first()
                .is_some_and(|first| first.trim_end() == line.trim_end())
                && matches(rest, &actual[1..])
        }
    }
}

/// The `console` blocks of one page share a folder, which starts with a copy of `examples/`.
#[test]
fn commands_print_what_the_pages_show() {
    let mut commands = 0;
    for path in pages() {
        let scratch = Scratch::new();
        scratch.copy("examples", "examples");
        for block in blocks(&fs::read_to_string(&path).unwrap(), "console") {
            for step in format!("\n{block}").split("\n$ ").skip(1) {
                let lines: Vec<_> = step.trim_end().lines().collect();
                let ran = scratch.shell(&format!("exec 2>&1; {}", lines[0]));
                let text = ran.text();
                let agrees = matches(&lines[1..], &text.lines().collect::<Vec<_>>());
                assert!(
                    agrees,
                    "{}: `{}` printed:\n{text}",
                    path.display(),
                    lines[0]
                );
                commands += 1;
            }
        }
    }
    assert!(commands > 0);
}

#[test]
fn whole_programs_assemble() {
    let mut programs = 0;
    for path in pages() {
        for source in blocks(&fs::read_to_string(&path).unwrap(), "asm") {
            let is_whole = source.lines().any(|line| line.starts_with(".target"));
            if is_whole {
                let input = Input::new(path.to_string_lossy(), source);
                ok(bcasm::verify(&input, &reading_files()));
                programs += 1;
            }
        }
    }
    assert!(programs > 0);
}

#[test]
fn links_lead_somewhere() {
    for path in pages() {
        let page = fs::read_to_string(&path).unwrap();

        // Every second piece between backticks is code.
        let prose: String = page
            .split("```")
            .step_by(2)
            .flat_map(|text| text.split('`').step_by(2))
            .collect();

        for link in prose.split("](").skip(1) {
            if link.starts_with("http") {
                continue;
            }
            let file = link.split([')', '#']).next().unwrap();
            let exists = path.parent().unwrap().join(file).exists();
            assert!(exists, "{}: {file}", path.display());
        }
    }
}
