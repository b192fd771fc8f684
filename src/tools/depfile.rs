//! Dependency rules for make and ninja.
//!
//! Ninja reads make's syntax, but knows fewer of its escapes, and ends a name at some characters
//! that make takes as they are. A name that its reader would get wrong is refused.

use std::path::{Path, PathBuf};

use crate::diagnostic::{Code, RawDiagnostic, Result};

/// A program that reads depfiles.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum BuildTool {
    Make,
    Ninja,
}

/// The place in a depfile at which a name stands.
#[derive(Clone, Copy, PartialEq)]
enum Position {
    /// The target of the main rule.
    Output,
    Prerequisite,
    /// The target of an included file's empty rule.
    Included,
}

/// Returns a rule by which `output` depends on every file that was read. Both tools can read it,
/// unless it is `only_for` one.
pub(crate) fn rule(
    output: &Path,
    inputs: &[&Path],
    included: &[PathBuf],
    only_for: Option<BuildTool>,
) -> Result<Vec<u8>> {
    let mut writer = Writer {
        text: Vec::new(),
        only_for,
    };

    writer.target(output, Position::Output)?;
    let included = included.iter().map(PathBuf::as_path);
    for path in inputs.iter().copied().chain(included.clone()) {
        writer.text.push(b' ');
        writer.name(path, Position::Prerequisite)?;
    }
    // Make drops a space at the end of a line, even an escaped one. An empty list of order-only
    // prerequisites protects it.
    if writer.text.ends_with(b" ") {
        writer.text.extend(b" |");
    }
    writer.text.push(b'\n');

    // Each included file gets an empty rule, so that make goes on when one is deleted.
    if only_for != Some(BuildTool::Ninja) {
        for path in included {
            writer.empty_rule(path)?;
        }
    }
    Ok(writer.text)
}

struct Writer {
    text: Vec<u8>,
    only_for: Option<BuildTool>,
}

impl Writer {
    fn empty_rule(&mut self, path: &Path) -> Result<()> {
        self.target(path, Position::Included)?;

        // Ninja knows no escape for `%`, so the rule is a pattern, which counts only with a recipe.
        if self.only_for.is_none() && bytes(path).contains(&b'%') {
            self.text.extend(b" ;");
        }
        self.text.push(b'\n');
        Ok(())
    }

    fn target(&mut self, path: &Path, position: Position) -> Result<()> {
        self.name(path, position)?;

        // To make, `&:` ends a group of targets.
        if self.text.ends_with(b"&") {
            self.text.push(b' ');
        }
        self.text.push(b':');
        Ok(())
    }

    fn name(&mut self, path: &Path, position: Position) -> Result<()> {
        let path = self.unambiguous(path, position);
        let name = bytes(&path);
        if !can_write(name, position, self.only_for) {
            return Err(refusal(&path, position));
        }

        let mut backslashes = 0;
        for &byte in name {
            if self.needs_backslash(byte, position) {
                // Backslashes count only directly before a special character, so there they double.
                self.text
                    .extend(std::iter::repeat_n(b'\\', backslashes + 1));
            } else if byte == b'$' {
                self.text.push(b'$');
            }
            self.text.push(byte);
            backslashes = if byte == b'\\' { backslashes + 1 } else { 0 };
        }
        Ok(())
    }

    /// Spells a path so that make takes its start for neither a home folder nor a directive.
    fn unambiguous(&self, path: &Path, position: Position) -> PathBuf {
        let bare = path.strip_prefix(".").unwrap_or(path);
        let starts_with_tilde = bytes(bare).starts_with(b"~");

        // Make expands a `~` even after `./`. The output has to match the makefile's own name.
        if starts_with_tilde
            && position != Position::Output
            && self.only_for != Some(BuildTool::Ninja)
            && let Ok(absolute) = std::path::absolute(path)
        {
            return absolute;
        }
        if starts_with_tilde || matches!(bytes(bare), b"define" | b"undefine") {
            return Path::new(".").join(bare);
        }
        path.to_owned()
    }

    fn needs_backslash(&self, byte: u8, position: Position) -> bool {
        let is_for_make_alone = self.only_for == Some(BuildTool::Make);
        match byte {
            b' ' | b'#' | b':' => true,
            b'*' | b'?' | b'[' => is_for_make_alone,
            // A `%` would make a pattern rule.
            b'%' => is_for_make_alone && position != Position::Prerequisite,
            // A `|` would start the order-only prerequisites.
            b'|' => position == Position::Prerequisite,
            _ => false,
        }
    }
}

fn bytes(path: &Path) -> &[u8] {
    path.as_os_str().as_encoded_bytes()
}

fn can_write(name: &[u8], position: Position, only_for: Option<BuildTool>) -> bool {
    match only_for {
        Some(BuildTool::Make) => suits_make(name),
        Some(BuildTool::Ninja) => suits_ninja(name),
        None => suits_make(name) && suits_ninja(name) && suits_make_unescaped(name, position),
    }
}

fn suits_make(name: &[u8]) -> bool {
    // These would start a recipe or set a variable.
    let is_forbidden = |byte: &u8| byte.is_ascii_control() || b";=".contains(byte);
    // These would continue the line or name a member of an archive.
    let ends_badly = matches!(name.last(), Some(b'\\' | b')'));

    // In a name with a wildcard, make takes every backslash for an escape.
    let has_wildcard = name.iter().any(|byte| b"*?[".contains(byte));
    let loses_backslash = has_wildcard && name.contains(&b'\\');

    !name.iter().any(is_forbidden) && !ends_badly && !loses_backslash && !is_special_target(name)
}

/// Whether a name has the form of `.PHONY` and the other targets that change how make works.
fn is_special_target(name: &[u8]) -> bool {
    let name = name.strip_prefix(b"./").unwrap_or(name);
    let is_capital = |byte: &u8| byte.is_ascii_uppercase() || *byte == b'_';
    matches!(name, [b'.', word @ ..] if word.iter().all(is_capital))
}

fn suits_ninja(name: &[u8]) -> bool {
    // Ninja ends a name at each of these. Before version 1.12, that includes `"&'?`.
    let ends_name = |byte: &u8| byte.is_ascii_control() || b"\"&'*;<>?^`|".contains(byte);
    // It does not undo the doubling of a backslash before these.
    let keeps_backslash = |pair: &[u8]| matches!(pair, [b'\\', b'#' | b':' | b'$']);
    let ends_badly = matches!(name.last(), Some(b'\\' | b':'));

    !name.iter().any(ends_name) && !name.windows(2).any(keeps_backslash) && !ends_badly
}

/// Whether make can do without the escapes of `[` and `%`, which ninja does not know.
fn suits_make_unescaped(name: &[u8], position: Position) -> bool {
    // As a wildcard, `a[1]` would stand for a file `a1` if there were one.
    let mut from_bracket = name.iter().skip_while(|&&byte| byte != b'[');
    if from_bracket.any(|&byte| byte == b']') {
        return false;
    }

    let Some(percent) = name.iter().position(|&byte| byte == b'%') else {
        return true;
    };
    match position {
        Position::Output => false,
        Position::Prerequisite => true,
        // A pattern with nothing on one side of its `%` would match many of the user's files.
        Position::Included => {
            let has_prefix = !matches!(name[..percent].last(), None | Some(b'/' | b'\\'));
            has_prefix && percent + 1 < name.len()
        }
    }
}

/// Returns the error for a name that cannot be written, with the tool that could read it alone.
fn refusal(path: &Path, position: Position) -> RawDiagnostic {
    let suits = |tool| can_write(bytes(path), position, Some(tool));
    let name = path.display();
    let error = |readers: &str| {
        let message = format!("a depfile for {readers} has no way to write the name `{name}`");
        RawDiagnostic::new(Code::Unsupported, message)
    };

    match (suits(BuildTool::Make), suits(BuildTool::Ninja)) {
        (true, true) => error("both make and ninja").help("choose one with `--depfile-for`"),
        (true, false) => error("ninja").help("`--depfile-for make` writes one for make alone"),
        (false, true) => error("make").help("`--depfile-for ninja` writes one for ninja alone"),
        (false, false) => error("make or ninja"),
    }
}
