//! The rules that keep formats apart.

use std::fs;

use bcasm::Target;

use crate::support::*;

/// The folders in `src/target/`, one for each format.
fn formats() -> Vec<String> {
    let entries = fs::read_dir(project("src/target"))
        .unwrap()
        .map(|entry| entry.unwrap());
    let folders = entries.filter(|entry| entry.path().is_dir());
    folders
        .map(|entry| entry.file_name().into_string().unwrap())
        .collect()
}

#[test]
fn only_a_format_and_the_registry_name_it() {
    let formats = formats();
    assert!(
        formats
            .iter()
            .all(|folder| Target::from_name(folder).is_some())
    );
    for path in files("src", "rs")
        .into_iter()
        .chain(files("grammar", "lalrpop"))
    {
        let text = fs::read_to_string(&path).unwrap().to_lowercase();
        // Comments may, and so may the sample commands in help texts.
        let code: Vec<_> = text
            .lines()
            .filter(|line| {
                !["//", "bcasm "]
                    .iter()
                    .any(|start| line.trim_start().starts_with(start))
            })
            .collect();
        let own = formats
            .iter()
            .find(|folder| path.starts_with(project("src/target").join(folder)));
        let is_registry = path == project("src/target/mod.rs");
        for target in Target::all().map(Target::name) {
            let is_profile = !formats.iter().any(|folder| folder == target);
            let allowed = is_registry || own.is_some_and(|own| own == target || is_profile);
            let found = code.iter().find(|line| line.contains(target));
            assert!(
                allowed || found.is_none(),
                "{} names {target}: {found:?}",
                path.display()
            );
        }
    }
}

#[test]
fn only_the_command_line_touches_the_process() {
    let outside = |path: &std::path::PathBuf| {
        ["src/cli", "src/main.rs", "src/properties"]
            .iter()
            .all(|own| !path.starts_with(project(own)))
    };
    for path in files("src", "rs").into_iter().filter(outside) {
        let text = fs::read_to_string(&path).unwrap();
        for call in [
            "println!",
            "eprint!",
            "io::stdout()",
            "io::stderr()",
            "io::stdin()",
            "process::exit",
        ] {
            assert!(!text.contains(call), "{} uses {call}", path.display());
        }
    }
}
