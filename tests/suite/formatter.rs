//! `fmt` on generated text, and on the disassembly of every vector.

use bcasm::{Options, Target};

use crate::support::*;

/// Formats a source, and checks that formatting it again changes nothing.
#[track_caller]
pub fn formatted(source: &[u8]) -> Vec<u8> {
    let scratch = Scratch::new();
    let once = scratch.bcasm_with(&["fmt", "-"], source).success().stdout;
    scratch
        .bcasm_with(&["fmt", "--check", "-"], &once)
        .success();
    once
}

/// Returns the text of each vector that decodes, with a file name for it.
fn disassemblies() -> Vec<(String, String)> {
    let mut texts = Vec::new();
    for target in Target::all() {
        for path in files("tests/vectors", target.extension()) {
            if let Ok(text) = bcasm::disassemble(&input(&path), &Options::new()) {
                // The number keeps files of one name from different folders apart.
                let name = format!("{}-{}.s", texts.len(), path.file_name().unwrap().display());
                texts.push((name, text));
            }
        }
    }
    assert!(texts.len() > 30);
    texts
}

/// Changes indentation, widens spaces, and takes away some after commas.
fn disturb(text: &str, rng: &mut fastrand::Rng) -> String {
    let mut out = String::new();
    for line in text.lines() {
        // Spaces may matter from the first quote or comment on.
        let first_quote = line.find(['"', '\'', '`', ';']).unwrap_or(line.len());
        let mut code = &line[..first_quote];
        if line[first_quote..].starts_with(';') && !code.trim().is_empty() {
            // The formatter keeps the distance of a comment from the code before it.
            code = code.trim_end();
        }
        let rest = &line[code.len()..];

        out += rng.choice(["", " ", "\t", "         "]).unwrap();
        for character in code.trim_start().chars() {
            match character {
                ' ' if out.ends_with(',') && rng.bool() => {}
                ' ' => out += rng.choice([" ", "  ", "\t"]).unwrap(),
                _ => out.push(character),
            }
        }
        out += rest;
        out += rng.choice([" \n", "\n"]).unwrap();
    }
    out
}

#[test]
fn disassembly_is_formatted() {
    let scratch = Scratch::new();
    for (name, text) in disassemblies() {
        scratch.write(&name, text);
    }
    scratch.bcasm(&["fmt", "--check", "."]).success();
}

#[test]
fn disturbed_disassembly_is_restored() {
    let scratch = Scratch::new();
    let texts = disassemblies();
    let mut rng = fastrand::Rng::with_seed(1);
    for (name, text) in &texts {
        scratch.write(name, disturb(text, &mut rng));
    }

    scratch.bcasm(&["fmt", "."]).success();
    for (name, text) in &texts {
        let is_restored = scratch.read(name) == text.as_bytes();
        assert!(is_restored, "{name} is not restored");
    }
}

#[test]
fn deep_nesting_is_indented_only_so_far() {
    let source = ".if 1\n".repeat(2000) + &".endif\n".repeat(2000);
    let text = String::from_utf8(formatted(source.as_bytes())).unwrap();

    let longest = text.lines().map(str::len).max();
    assert_eq!(longest, Some(320 * 4 + ".endif".len()));
}

#[test]
#[cfg(unix)]
fn a_file_keeps_its_owner() {
    use std::os::unix::fs::{MetadataExt, chown};

    let scratch = Scratch::new();
    let path = scratch.write("a.s", wacc_main("")).path("a.s");
    let owner = || {
        path.metadata()
            .map(|file| (file.uid(), file.gid()))
            .unwrap()
    };

    // Only the superuser can give a file away. Anyone else tests a file of their own.
    let _ = chown(&path, Some(1234), Some(5678));
    let before = owner();
    scratch.bcasm(&["fmt", "a.s"]).success();

    assert_contains(
        &String::from_utf8_lossy(&scratch.read("a.s")),
        &["    ret r0"],
    );
    assert_eq!(owner(), before);
}
