//! Reads a case: its variants, and the commands and files of each.

use std::path::{Component, Path};

use libtest_mimic::Failed;

use crate::hex;

/// The name under which the text before the first `;---` is saved.
const MAIN_FILE: &str = "case.s";

const COMMAND_MARK: &str = "; $ ";
const FILE_MARK: &str = ";---";
const VARIANT_MARK: &str = ";===";
const HEX_SUFFIX: &str = " (hex)";

/// One run of a case. A case that has no `;===` lines is a single variant with no title.
pub struct Variant<'a> {
    pub title: Option<&'a str>,
    pub commands: Vec<&'a str>,
    pub files: Vec<File<'a>>,
}

pub struct File<'a> {
    pub name: &'a str,
    pub bytes: Vec<u8>,
}

/// The lines of one file, with the text that follows its `;---`.
struct Section<'a> {
    heading: &'a str,
    lines: Vec<&'a str>,
}

pub fn parse(text: &str) -> Result<Vec<Variant<'_>>, Failed> {
    let mut titles = Vec::new();
    for title in text.lines().filter_map(variant_title) {
        if titles.contains(&title) {
            return Err(format!("two variants are called `{title}`").into());
        }
        if !title.is_empty() {
            titles.push(title);
        }
    }

    if titles.is_empty() {
        return Ok(vec![variant(text, None)?]);
    }
    titles
        .into_iter()
        .map(|title| variant(text, Some(title)))
        .collect()
}

/// Returns the title if `line` starts a variant. An empty title starts lines that all share.
fn variant_title(line: &str) -> Option<&str> {
    line.strip_prefix(VARIANT_MARK).map(str::trim)
}

fn variant<'a>(text: &'a str, title: Option<&'a str>) -> Result<Variant<'a>, Failed> {
    let sections = split_sections(lines_of_variant(text, title));

    let commands: Vec<_> = sections[0]
        .lines
        .iter()
        .filter_map(|line| line.strip_prefix(COMMAND_MARK))
        .collect();
    if commands.is_empty() {
        return Err(format!("the case has no command: add a line `{COMMAND_MARK}bcasm …`").into());
    }

    let mut files: Vec<File> = Vec::new();
    for section in &sections {
        let file = section.to_file()?;
        if files.iter().any(|other| other.name == file.name) {
            return Err(format!("two files are called `{}`", file.name).into());
        }
        files.push(file);
    }

    Ok(Variant {
        title,
        commands,
        files,
    })
}

/// Returns the shared lines together with those of the variant called `wanted`.
fn lines_of_variant<'a>(text: &'a str, wanted: Option<&str>) -> Vec<&'a str> {
    let mut lines = Vec::new();
    let mut is_included = true;
    for line in text.lines() {
        if let Some(title) = variant_title(line) {
            is_included = title.is_empty() || Some(title) == wanted;
        } else if is_included {
            lines.push(line);
        }
    }
    lines
}

fn split_sections(lines: Vec<&str>) -> Vec<Section<'_>> {
    let mut sections = Vec::new();
    let mut current = Section::new(MAIN_FILE);
    for line in lines {
        if let Some(heading) = line.strip_prefix(FILE_MARK) {
            sections.push(current);
            current = Section::new(heading.trim());
        } else {
            current.lines.push(line);
        }
    }
    sections.push(current);
    sections
}

impl<'a> Section<'a> {
    fn new(heading: &'a str) -> Self {
        Section {
            heading,
            lines: Vec::new(),
        }
    }

    fn to_file(&self) -> Result<File<'a>, Failed> {
        let (name, bytes) = match self.heading.strip_suffix(HEX_SUFFIX) {
            Some(name) => (name, hex::parse(&self.lines)?),
            None => (self.heading, self.text().into_bytes()),
        };

        let stays_inside = Path::new(name)
            .components()
            .all(|part| matches!(part, Component::Normal(_)));
        if name.is_empty() || !stays_inside {
            return Err(format!("`{name}` does not name a file in the case's folder").into());
        }
        Ok(File { name, bytes })
    }

    /// Empty lines at the end only set the next section apart, so they are left out.
    fn text(&self) -> String {
        let mut lines = &self.lines[..];
        while let [rest @ .., ""] = lines {
            lines = rest;
        }
        lines.iter().flat_map(|line| [line, "\n"]).collect()
    }
}
