//! The formatter on the examples and on the disassembly of every vector.

use bcasm::{Options, Target};

use crate::support::*;

/// The text of each vector that decodes, with a file name for it.
fn disassemblies() -> Vec<(String, String)> {
    let mut texts = Vec::new();
    for entry in walkdir::WalkDir::new(project("tests/vectors")).sort_by_file_name() {
        let path = entry.unwrap().into_path();
        let extension = path.extension().unwrap_or_default();
        if Target::all().any(|target| extension == target.extension())
            && let Ok(text) = bcasm::disassemble(&input(&path), &Options::new())
        {
            let name = path.file_name().unwrap().display();
            texts.push((format!("{}-{name}.s", texts.len()), text));
        }
    }
    assert!(texts.len() > 30);
    texts
}

#[test]
fn the_examples_are_formatted() {
    Scratch::new()
        .copy("examples", "examples")
        .bcasm(&["fmt", "--check", "examples"])
        .success();
}

#[test]
fn disassembly_is_formatted() {
    let scratch = Scratch::new();
    for (name, text) in disassemblies() {
        scratch.write(&name, text);
    }
    scratch.bcasm(&["fmt", "--check", "."]).success();
}

/// Changes indentation, widens spaces, and takes away some after commas.
fn disturb(text: &str, rng: &mut fastrand::Rng) -> String {
    let mut out = String::new();
    for line in text.lines() {
        out += ["", " ", "\t", "         "][rng.usize(..4)];
        let plain = line.find(['"', '\'', '`', ';']).unwrap_or(line.len());
        for c in line[..plain].trim_start().chars() {
            match c {
                ' ' if out.ends_with(',') && rng.bool() => {}
                ' ' => out += [" ", "  ", "\t"][rng.usize(..3)],
                _ => out.push(c),
            }
        }
        out.extend([&line[plain..], [" \n", "\n"][rng.usize(..2)]]);
    }
    out
}

#[test]
fn disturbed_disassembly_is_restored() {
    let (scratch, texts) = (Scratch::new(), disassemblies());
    let mut rng = fastrand::Rng::with_seed(1);
    for (name, text) in &texts {
        scratch.write(name, disturb(text, &mut rng));
    }
    scratch.bcasm(&["fmt", "."]).success();
    for (name, text) in &texts {
        assert!(
            scratch.read(name) == text.as_bytes(),
            "{name} is not restored"
        );
    }
}
