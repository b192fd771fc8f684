//! The text of an archive: several sources in one file, each after a `.member "NAME"` line.
//!
//! Members have their own `.local` names and are linked only when they are needed, so their text
//! cannot be one source. Each is assembled by itself, and the result is an archive again.

use std::borrow::Cow;
use std::sync::Arc;

use super::object::assemble_source;
use super::{Input, InputKind, Object, Options, Program};
use crate::diagnostic::{Code, Diagnostics, RawDiagnostic};
use crate::link::Archive;
use crate::print::Listing;
use crate::syntax::literal::unescape;

const DIRECTIVE: &str = ".member";

/// Returns the line that starts the text of the member called `name`, without its line feed.
pub(super) fn heading(name: &str) -> String {
    Listing::fragment(|out| {
        out.line(DIRECTIVE).operand().string(name.as_bytes());
    })
}

/// Whether `input` is a source whose first statement is `.member`.
pub(super) fn is_archive_text(input: &Input, options: &Options) -> bool {
    if input.kind(options.target) != InputKind::Source {
        return false;
    }
    let first_statement = lines(&input.bytes).find(|line| !is_blank_or_comment(line));
    first_statement.and_then(operand_of_heading).is_some()
}

/// Assembles the text of an archive. The bytes of the result are those of an archive file.
pub(super) fn assemble_members(input: &Input, options: &Options) -> Result<Object, Diagnostics> {
    let mut archive = Archive::default();
    let mut first: Option<Object> = None;
    for member in split(input)? {
        let source = member.source(input);
        let mut object = assemble_source(&source, options)?;
        archive.add(&member.name, std::mem::take(&mut object.bytes));

        // The first member stands for the whole, and so collects what the others report.
        let Some(first) = &mut first else {
            first = Some(object);
            continue;
        };
        if first.alone.target() != object.alone.target() {
            let message = format!(
                "mixed targets: this member is for `{}`, but the first is for `{}`",
                object.alone.target(),
                first.alone.target()
            );
            return Err(source.refuse(RawDiagnostic::new(Code::Target, message)));
        }
        first.alone.warnings.0.extend(object.alone.warnings.0);
        first.alone.included.extend(object.alone.included);
    }

    let mut whole = first.expect("the text of an archive starts with a member");
    whole.bytes = archive.write()?;
    Ok(whole)
}

/// The inputs of a build, with an archive in place of each text of one.
pub(super) struct AssembledInputs<'a> {
    pub inputs: Cow<'a, [Input]>,
    /// What each such text has given, apart from its bytes.
    archives: Vec<Object>,
}

impl<'a> AssembledInputs<'a> {
    pub(super) fn new(inputs: &'a [Input], options: &Options) -> Result<Self, Diagnostics> {
        let mut assembled = AssembledInputs {
            inputs: Cow::Borrowed(inputs),
            archives: Vec::new(),
        };
        for (number, input) in inputs.iter().enumerate() {
            if is_archive_text(input, options) {
                let mut archive = assemble_members(input, options)?;
                let bytes = std::mem::take(&mut archive.bytes);
                assembled.inputs.to_mut()[number].bytes = Arc::new(bytes);
                assembled.archives.push(archive);
            }
        }
        Ok(assembled)
    }

    /// Returns `program` with the warnings and the included files of the texts among its own.
    pub(super) fn add_reports_to(self, mut program: Program) -> Program {
        for archive in self.archives {
            program.warnings.0.extend(archive.alone.warnings.0);
            program.included.extend(archive.alone.included);
        }
        program
    }
}

/// One member's part of the text.
pub(crate) struct MemberText {
    name: String,
    /// The number of its `.member` line, from 1.
    pub heading_line: u32,
    text: Vec<u8>,
}

impl MemberText {
    /// Returns it as a source of its own, named as in `lib.s(list.bco)`.
    pub(crate) fn source(&self, whole: &Input) -> Input {
        Input {
            // Its includes are beside the whole text, whatever folders its own name has.
            path: Some(whole.as_source().path.to_owned()),
            ..Input::new(format!("{}({})", whole.name, self.name), &self.text[..])
        }
    }
}

/// Returns the members of `input`, or none unless it is the well-formed text of an archive.
pub(crate) fn archive_members(input: &Input, options: &Options) -> Vec<MemberText> {
    if !is_archive_text(input, options) {
        return Vec::new();
    }
    split(input).unwrap_or_default()
}

/// Cuts the text of an archive into its members.
pub(super) fn split(input: &Input) -> Result<Vec<MemberText>, Diagnostics> {
    let mut members: Vec<MemberText> = Vec::new();
    for (number, line) in (1..).zip(lines(&input.bytes)) {
        if let Some(operand) = operand_of_heading(line) {
            let Some(name) = read_name(operand) else {
                let message =
                    format!("`{DIRECTIVE}` on line {number} needs a name in double quotes");
                return Err(input.refuse(RawDiagnostic::new(Code::Operand, message)));
            };
            members.push(MemberText {
                name,
                heading_line: number,
                text: Vec::new(),
            });
        } else if let Some(member) = members.last_mut() {
            member.text.extend_from_slice(line);
        }
    }
    Ok(members)
}

/// Returns the lines of `text`, each with its line feed.
fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let text = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text);
    text.split_inclusive(|&byte| byte == b'\n')
}

fn is_blank_or_comment(text: &[u8]) -> bool {
    matches!(text.trim_ascii_start(), [] | [b';', ..])
}

/// Returns what follows the directive, if `line` is a `.member` line.
fn operand_of_heading(line: &[u8]) -> Option<&[u8]> {
    let (word, rest) = line.trim_ascii_start().split_at_checked(DIRECTIVE.len())?;
    let word_ends = rest.first().is_none_or(u8::is_ascii_whitespace);
    let is_heading = word_ends && word.eq_ignore_ascii_case(DIRECTIVE.as_bytes());
    is_heading.then(|| rest.trim_ascii_start())
}

/// Reads a string literal, which only a comment may follow.
fn read_name(operand: &[u8]) -> Option<String> {
    let rest = operand.strip_prefix(b"\"")?;
    let mut end = 0;
    loop {
        match rest.get(end)? {
            b'"' => break,
            // The byte after a backslash never ends the string.
            b'\\' => end += 2,
            _ => end += 1,
        }
    }

    if !is_blank_or_comment(&rest[end + 1..]) {
        return None;
    }
    let name = unescape(&rest[..end]).ok()?;
    String::from_utf8(name.into_owned()).ok()
}
