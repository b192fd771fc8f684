//! The manual is true: its commands are run and its programs are assembled.

use std::fs;
use std::path::{Path, PathBuf};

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

/// A block that the page tells its reader to save, with words such as "Save this as `a.s`:".
struct SavedFile {
    name: String,
    text: String,
}

fn saved_files(page: &str) -> Vec<SavedFile> {
    // Prose and blocks take turns between the fences.
    let pieces: Vec<_> = page.split("\n```").collect();

    let mut saved = Vec::new();
    for pair in pieces.chunks_exact(2) {
        let lead_in = pair[0].trim_end().strip_suffix("`:");
        let Some((words, name)) = lead_in.and_then(|prose| prose.rsplit_once(" as `")) else {
            continue;
        };
        let sentence = words.rsplit(['.', '\n']).next().unwrap();
        if !sentence.trim_start().starts_with("Save ") {
            continue;
        }

        let (_language, text) = pair[1].split_once('\n').unwrap();
        saved.push(SavedFile {
            name: name.to_owned(),
            text: format!("{text}\n"),
        });
    }
    saved
}

/// The lines that are outside the fenced blocks.
fn prose_lines(page: &str) -> impl Iterator<Item = &str> {
    page.split("\n```").step_by(2).flat_map(str::lines)
}

/// Where each link of a page leads, as it is written.
fn links(page: &str) -> Vec<String> {
    let mut links = Vec::new();
    for line in prose_lines(page) {
        // Every second piece between backticks is code.
        let prose: String = line.split('`').step_by(2).collect();
        for rest in prose.split("](").skip(1) {
            links.push(rest.split(')').next().unwrap().to_owned());
        }
    }
    links
}

/// The anchor that GitHub gives each heading of a page.
fn anchors(path: &Path) -> Vec<String> {
    let page = fs::read_to_string(path).unwrap();
    prose_lines(&page)
        .filter(|line| line.starts_with('#'))
        .map(|heading| {
            let title = heading.trim_start_matches('#').trim().to_lowercase();
            title
                .replace(' ', "-")
                .replace(|c: char| !c.is_alphanumeric() && c != '-' && c != '_', "")
        })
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

/// The `console` blocks of one page share a folder, which starts with a copy of `examples/` and
/// the files that the page says to save.
#[test]
fn commands_print_what_the_pages_show() {
    let mut commands = 0;
    for path in pages() {
        let scratch = Scratch::new();
        scratch.copy("examples", "examples");
        let page = fs::read_to_string(&path).unwrap();
        for file in saved_files(&page) {
            scratch.write(&file.name, file.text);
        }

        for block in blocks(&page, "console") {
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
        let page = fs::read_to_string(&path).unwrap();
        let saved = saved_files(&page);

        for source in blocks(&page, "asm") {
            let has_target = source.lines().any(|line| line.starts_with(".target"));
            // A saved file may be only a part of a program. The page's own commands build it.
            let is_saved = saved.iter().any(|file| file.text == source);
            if has_target && !is_saved {
                let input = Input::new(path.to_string_lossy(), source);
                ok(bcasm::verify(&input, &reading_files()));
                programs += 1;
            }
        }
    }
    assert!(programs > 0);
}

#[test]
fn the_tutorial_shows_its_project() {
    let page = fs::read_to_string(project("docs/tutorial.md")).unwrap();
    let saved = saved_files(&page);
    assert!(!saved.is_empty());

    for file in saved {
        let example = fs::read_to_string(project("examples/tutorial").join(&file.name)).unwrap();
        assert_eq!(file.text, example, "{}", file.name);
    }
}

#[test]
fn links_lead_somewhere() {
    for path in pages() {
        for link in links(&fs::read_to_string(&path).unwrap()) {
            if link.starts_with("http") {
                continue;
            }

            let (file, anchor) = link.split_once('#').unwrap_or((&link, ""));
            let target = match file {
                "" => path.clone(),
                _ => path.with_file_name(file),
            };
            assert!(target.exists(), "{}: {link}", path.display());

            if !anchor.is_empty() {
                let has_heading = anchors(&target).iter().any(|known| known == anchor);
                assert!(has_heading, "{}: {link}", path.display());
            }
        }
    }
}

#[test]
fn the_readme_lists_every_page() {
    let readme = fs::read_to_string(project("README.md")).unwrap();
    let listed: Vec<_> = readme
        .lines()
        .filter(|line| line.starts_with("| ["))
        .flat_map(links)
        .collect();

    for path in files("docs", "md") {
        let link = format!("docs/{}", path.file_name().unwrap().display());
        assert!(listed.contains(&link), "no table of the README has {link}");
    }
}
