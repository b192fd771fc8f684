//! The rules that keep layers in order and formats apart.

use std::fs;
use std::path::Path;

use bcasm::Target;

use crate::support::{files, project};

/// The modules at the top of `src/`, lowest first. Each may use only those in earlier rows.
const LAYERS: &[&[&str]] = &[
    &["collections", "index", "stored", "threads"],
    &["source"],
    &["debug_info", "ideas"],
    &["diagnostic", "settings"],
    &["syntax"],
    &["binary"],
    &["analysis"],
    &["link", "vm"],
    &["generate"],
    &["print"],
    &["asm"],
    &["formats"],
    &["driver"],
    &["tools"],
    &["cli"],
    // These see the whole crate.
    &["lib", "main", "properties", "stored_samples"],
];

fn layer_of(module: &str) -> Option<usize> {
    LAYERS.iter().position(|layer| layer.contains(&module))
}

/// The lines of a source file that are not comments.
fn code_lines(path: &Path) -> Vec<String> {
    let text = fs::read_to_string(path).unwrap();
    let is_code = |line: &&str| !line.trim_start().starts_with("//");
    text.lines().filter(is_code).map(str::to_owned).collect()
}

/// The word that follows each `prefix` in `line`.
fn words_after<'a>(prefix: &'a str, line: &'a str) -> impl Iterator<Item = &'a str> {
    line.split(prefix).skip(1).map(|rest| {
        let end = rest.find(|c: char| !c.is_alphanumeric() && c != '_');
        &rest[..end.unwrap_or(rest.len())]
    })
}

/// The path of the module that a file in `src/` holds, as in `["vm", "heap"]`.
fn module_path(file: &Path) -> Vec<String> {
    let relative = file.strip_prefix(project("src")).unwrap();
    let parts = relative.with_extension("");
    let names = parts.iter().map(|part| part.to_str().unwrap().to_owned());
    names.filter(|name| name != "mod").collect()
}

/// The folders in `src/formats/`, one for each format.
fn formats() -> Vec<String> {
    let mut folders = Vec::new();
    for entry in fs::read_dir(project("src/formats")).unwrap() {
        let entry = entry.unwrap();
        if entry.path().is_dir() {
            folders.push(entry.file_name().into_string().unwrap());
        }
    }
    folders
}

#[test]
fn each_layer_uses_only_those_below_it() {
    for file in files("src", "rs") {
        let path = module_path(&file);
        let own = path[0].as_str();
        let own_layer = layer_of(own).unwrap_or_else(|| panic!("`{own}` is in no layer"));
        if own_layer == LAYERS.len() - 1 {
            continue;
        }

        // A path that climbs to the crate's root with `super` would get round the check below.
        let to_root = "super::".repeat(path.len());
        for line in code_lines(&file) {
            let place = format!("{}: {line}", file.display());
            let climbs_to_root = line.contains(&to_root) && !line.starts_with(' ');
            assert!(!climbs_to_root, "use a path from `crate`, in {place}");

            for used in words_after("crate::", &line).filter(|&used| used != own) {
                // What is no module is a public item, and all of those are below the command line.
                let is_lower = layer_of(used).map_or(own == "cli", |layer| layer < own_layer);
                assert!(is_lower, "`{own}` may not use `{used}`, in {place}");
            }
        }
    }
}

#[test]
fn only_a_format_and_the_registry_name_it() {
    let formats = formats();
    for folder in &formats {
        assert!(Target::from_name(folder).is_some(), "{folder} is no target");
    }

    let mut sources = files("src", "rs");
    sources.extend(files("grammar", "lalrpop"));
    sources.retain(|file| *file != project("src/formats/mod.rs"));
    for file in sources {
        let is_inside = |folder: &&String| file.starts_with(project("src/formats").join(folder));
        let own_format = formats.iter().find(is_inside);

        // The sample commands in help texts may name a format.
        let mut lines = code_lines(&file);
        lines.retain(|line| !line.trim_start().starts_with("bcasm "));

        for target in Target::all().map(Target::name) {
            let is_profile = !formats.iter().any(|folder| folder == target);
            if own_format.is_some_and(|own| own == target || is_profile) {
                continue;
            }
            let found = lines
                .iter()
                .find(|line| line.to_lowercase().contains(target));
            assert_eq!(found, None, "{} names {target}", file.display());
        }
    }
}

#[test]
fn only_the_command_line_touches_the_process() {
    const CALLS: [&str; 6] = [
        "println!",
        "eprint!",
        "io::stdout()",
        "io::stderr()",
        "io::stdin()",
        "process::exit",
    ];

    for file in files("src", "rs") {
        if ["cli", "main", "properties"].contains(&module_path(&file)[0].as_str()) {
            continue;
        }
        for line in code_lines(&file) {
            let found = CALLS.iter().find(|&&call| line.contains(call));
            assert_eq!(found, None, "in {}", file.display());
        }
    }
}

/// The members of public types that only the crate can see, as they are written after a value:
/// `.name(` for a method, and `.name` for a field.
fn hidden_members() -> Vec<String> {
    let mut members = Vec::new();
    for file in files("src/driver", "rs") {
        for line in code_lines(&file) {
            let Some(item) = line.strip_prefix("    pub(crate) ") else {
                continue;
            };
            match words_after("fn ", item).next() {
                Some(method) => members.push(format!(".{method}(")),
                None => members.extend(item.split(':').next().map(|field| format!(".{field}"))),
            }
        }
    }
    members
}

#[test]
fn the_command_builds_and_runs_through_the_public_api() {
    let hidden = hidden_members();
    assert!(hidden.contains(&".module".to_owned()) && hidden.contains(&".describer(".to_owned()));

    for file in ["ar.rs", "build.rs", "run.rs", "flags.rs"] {
        let code = code_lines(&project("src/cli").join(file)).concat();
        let code: String = code.split_whitespace().collect();

        // What the crate's root names is public.
        for module in ["driver", "formats", "vm", "asm"] {
            assert!(!code.contains(&format!("crate::{module}")), "{file}");
        }

        for value in ["options", "program", "object", "input", "outcome"] {
            for member in words_after(&format!("{value}."), &code) {
                let is_called = code.contains(&format!("{value}.{member}("));
                let written = format!(".{member}{}", if is_called { "(" } else { "" });
                assert!(!hidden.contains(&written), "{file} uses {value}{written}");
            }
        }
    }
}
