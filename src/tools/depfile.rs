//! Dependency rules for make and ninja.
//!
//! Ninja reads make's syntax, but knows fewer of its escapes, and ends a name at some characters
//! that make takes as they are. A name that its reader would get wrong is refused, and one that
//! it may get wrong has a warning.

use std::path::{Path, PathBuf};

use crate::diagnostic::{Code, RawDiagnostic, Result};

const CHOOSE_A_TOOL: &str = "name the tool that reads the depfile with `--depfile-for`";

/// A program that reads depfiles.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum BuildTool {
    Make,
    Ninja,
}

/// The tools that must be able to read a depfile.
#[derive(Clone, Copy)]
pub(crate) enum Readers {
    Only(BuildTool),
    Both,
    /// Both if the names allow it, and otherwise make.
    AtLeastMake,
}

/// The content of a depfile.
pub(crate) struct Rule {
    pub text: Vec<u8>,
    pub warnings: Vec<RawDiagnostic>,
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

/// Returns a rule by which `output` depends on every file that was read.
pub(crate) fn rule(
    output: &Path,
    inputs: &[&Path],
    included: &[PathBuf],
    readers: Readers,
) -> Result<Rule> {
    let write = |only_for| Writer::new(only_for).rule(output, inputs, included);
    let written = match readers {
        Readers::Only(tool) => write(Some(tool)),
        Readers::Both => write(None),
        Readers::AtLeastMake => match write(None) {
            Ok(Written {
                wildcard: Some(path),
                ..
            })
            | Err(Unwritable { path, .. }) => {
                let for_make = write(Some(BuildTool::Make)).map_err(refusal)?;
                return Ok(Rule {
                    text: for_make.text,
                    warnings: vec![for_make_alone(&path)],
                });
            }
            for_both => for_both,
        },
    };

    let Written { text, wildcard } = written.map_err(refusal)?;
    let warnings = wildcard.iter().map(|path| may_be_wildcard(path)).collect();
    Ok(Rule { text, warnings })
}

struct Written {
    text: Vec<u8>,
    /// The first name whose `[…]` is not escaped, though make may read it.
    wildcard: Option<PathBuf>,
}

/// A name that one of the readers would get wrong.
struct Unwritable {
    path: PathBuf,
    position: Position,
}

/// Writes a rule that both tools can read, unless it is `only_for` one.
struct Writer {
    text: Vec<u8>,
    wildcard: Option<PathBuf>,
    only_for: Option<BuildTool>,
}

impl Writer {
    fn new(only_for: Option<BuildTool>) -> Self {
        Writer {
            text: Vec::new(),
            wildcard: None,
            only_for,
        }
    }

    fn rule(
        mut self,
        output: &Path,
        inputs: &[&Path],
        included: &[PathBuf],
    ) -> Result<Written, Unwritable> {
        self.target(output, Position::Output)?;
        let included = included.iter().map(PathBuf::as_path);
        for path in inputs.iter().copied().chain(included.clone()) {
            self.text.push(b' ');
            self.name(path, Position::Prerequisite)?;
        }
        // Make drops a space at the end of a line, even an escaped one. An empty list of order-only
        // prerequisites protects it.
        if self.text.ends_with(b" ") {
            self.text.extend(b" |");
        }
        self.text.push(b'\n');

        // Each included file gets an empty rule, so that make goes on when one is deleted.
        if self.only_for != Some(BuildTool::Ninja) {
            for path in included {
                self.empty_rule(path)?;
            }
        }
        Ok(Written {
            text: self.text,
            wildcard: self.wildcard,
        })
    }

    fn empty_rule(&mut self, path: &Path) -> Result<(), Unwritable> {
        self.target(path, Position::Included)?;

        // Ninja knows no escape for `%`, so the rule is a pattern, which counts only with a recipe.
        if self.only_for.is_none() && bytes(path).contains(&b'%') {
            self.text.extend(b" ;");
        }
        self.text.push(b'\n');
        Ok(())
    }

    fn target(&mut self, path: &Path, position: Position) -> Result<(), Unwritable> {
        self.name(path, position)?;

        // To make, `&:` ends a group of targets.
        if self.text.ends_with(b"&") {
            self.text.push(b' ');
        }
        self.text.push(b':');
        Ok(())
    }

    fn name(&mut self, path: &Path, position: Position) -> Result<(), Unwritable> {
        let path = self.unambiguous(path, position);
        let name = bytes(&path);
        if !can_write(name, position, self.only_for) {
            return Err(Unwritable { path, position });
        }
        if self.only_for.is_none() && has_brackets(name) {
            self.wildcard.get_or_insert_with(|| path.clone());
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

/// Whether make takes a part of a name for a set of characters. Unless it is escaped, `a[1]` stands
/// for a file `a1` if there is one, and for itself otherwise.
fn has_brackets(name: &[u8]) -> bool {
    let mut from_bracket = name.iter().skip_while(|&&byte| byte != b'[');
    from_bracket.any(|&byte| byte == b']')
}

/// Whether make can do without the escape of `%`, which ninja does not know.
fn suits_make_unescaped(name: &[u8], position: Position) -> bool {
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

fn for_make_alone(path: &Path) -> RawDiagnostic {
    let name = path.display();
    let message = format!("the name `{name}` is written for make, and ninja would misread it");
    RawDiagnostic::new(Code::DepfileName, message).help(CHOOSE_A_TOOL)
}

fn may_be_wildcard(path: &Path) -> RawDiagnostic {
    let name = path.display();
    let message = format!("make takes the name `{name}` for a wildcard if another file matches it");
    RawDiagnostic::new(Code::DepfileName, message).help(CHOOSE_A_TOOL)
}

/// Returns the error for a name that cannot be written, with the tool that could read it alone.
fn refusal(Unwritable { path, position }: Unwritable) -> RawDiagnostic {
    let suits = |tool| can_write(bytes(&path), position, Some(tool));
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
