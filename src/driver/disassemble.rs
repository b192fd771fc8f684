//! Turning a binary, an object or an archive into source text.

use std::any::Any;
use std::sync::Arc;

use super::archive_text;
use super::object::read_object;
use super::{Goal, Input, InputKind, Options, Program, build};
use crate::asm::LineTables;
use crate::binary::Notes;
use crate::diagnostic::{Code, DiagnosticSink, Diagnostics, Place, RawDiagnostic, Result};
use crate::formats::{Completeness, Target};
use crate::link::{Archive, Container};
use crate::print::{Linkage, Listing, PrintRequest};

/// The text may be this many times the size of its binary, so that output grows linearly.
const TEXT_PER_BYTE: usize = 256;

/// How many bytes of text any binary may have on top of that.
const SPARE_TEXT: usize = 64 << 20;

/// Source text that assembles to exactly the bytes of a binary, which need not verify. For an
/// object or an archive, text that [`assemble`](crate::assemble) turns into one that links as it
/// does. See also [`Options::tidy`].
///
/// ```
/// use bcasm::{Input, Options};
///
/// let source = ".target wacc\n\n.func main\n    const r0, 7\n    ret r0\n.end\n";
/// let program = bcasm::link(&[Input::new("seven.s", source)], &Options::new())?;
/// let binary = Input::new("seven.waccc", program.bytes());
/// assert_eq!(bcasm::disassemble(&binary, &Options::new())?, source);
/// # Ok::<(), bcasm::Diagnostics>(())
/// ```
pub fn disassemble(input: &Input, options: &Options) -> Result<String, Diagnostics> {
    let _threads = options.threads.enter();
    let options = options.clone().verify(false).gc(false);
    match input.kind(options.target) {
        InputKind::Binary(_) => disassemble_binary(input, &options),
        InputKind::Container(Container::Archive) => disassemble_archive(input, &options),
        InputKind::Container(_) => disassemble_object(input, &options),
        InputKind::Source => Err(input.refuse(no_binary(input))),
    }
}

/// Returns the error for an input that has no magic.
fn no_binary(input: &Input) -> RawDiagnostic {
    let is_text = std::str::from_utf8(&input.bytes).is_ok() && !input.bytes.contains(&0);
    let names_target = memchr::memmem::find(&input.bytes, b".target").is_some();
    if input.extension() == "s" || (is_text && names_target) {
        let message = "this is a source, but `dis` reads a binary, an object or an archive";
        let error = RawDiagnostic::new(Code::Malformed, message);

        let name = &input.name;
        if name == Input::STDIN_NAME {
            return error.help("assemble it first, as in `bcasm - | bcasm dis -`");
        }
        return error
            .help(format!(
                "assemble it first, with `bcasm {name}`, and disassemble the result"
            ))
            .help(format!(
                "`bcasm {name} --listing -` shows the bytes of each line"
            ));
    }

    let message = "this is no binary, object or archive: its magic is unknown";
    RawDiagnostic::new(Code::Malformed, message)
        .at(Place::Byte(0))
        .note(Target::listed())
}

fn disassemble_binary(input: &Input, options: &Options) -> Result<String, Diagnostics> {
    let refuse = |error| input.refuse(error);
    let program = build(std::slice::from_ref(input), options, Goal::File)?;

    if options.tidy && program.verifies(Completeness::Open) {
        return program.print_tidy().map_err(refuse);
    }

    // Where the printer cannot vouch for its text, assembling the text is the proof.
    let mut text = program.print().map_err(refuse)?;
    if !program.target().format().prints_exactly {
        text = program.check_text(text).map_err(refuse)?;
    }
    Ok(explain_if_untidy(text, options))
}

/// Returns the text of every member, each after the line that makes it a member again.
fn disassemble_archive(input: &Input, options: &Options) -> Result<String, Diagnostics> {
    let archive = Archive::read(&input.bytes).map_err(|error| input.refuse(error))?;

    let mut texts = Vec::new();
    for member in archive.members {
        let heading = archive_text::heading(&member.name);
        let text = disassemble_object(&input.member(member), options)?;
        texts.push(format!("{heading}\n{text}"));
    }
    Ok(texts.join("\n"))
}

fn disassemble_object(object: &Input, options: &Options) -> Result<String, Diagnostics> {
    let refuse = |error| object.refuse(error);
    let program = build(std::slice::from_ref(object), options, Goal::Part)?;

    // Linking has used up the unit, so it is read again.
    let (unit, _) = read_object(&object.bytes).map_err(refuse)?;
    let (module, debug) = if program.target().format().prints_objects_unlinked {
        (&unit.module, &unit.debug)
    } else {
        (&program.module, &program.debug)
    };

    let request = PrintRequest {
        debug,
        is_tidy: options.tidy && program.verifies(Completeness::Part),
        linkage: Some(Linkage::new(&unit.symbols)),
    };
    let text = program.print_as(&**module, &request).map_err(refuse)?;
    if request.is_tidy {
        return Ok(text);
    }
    Ok(explain_if_untidy(text, options))
}

/// Returns exact text, with a comment before it if the user has asked for tidy text.
fn explain_if_untidy(text: String, options: &Options) -> String {
    if !options.tidy {
        return text;
    }
    let reason = "This file does not verify, so any override may matter, and all are kept.";
    let comment = Listing::fragment(|out| out.comment(reason));
    format!("{comment}\n{text}")
}

impl Program {
    /// Returns source text for this program's bytes.
    pub(crate) fn print(&self) -> Result<String> {
        self.print_as(&*self.module, &PrintRequest::exact(&self.debug))
    }

    /// Returns source text that behaves as this program does, which must verify.
    pub(crate) fn print_tidy(&self) -> Result<String> {
        let request = PrintRequest {
            is_tidy: true,
            ..PrintRequest::exact(&self.debug)
        };
        self.print_as(&*self.module, &request)
    }

    /// Prints `module`, which is this program's or that of the object that it was linked from.
    fn print_as(&self, module: &dyn Any, request: &PrintRequest) -> Result<String> {
        let in_proportion = self.bytes.len().saturating_mul(TEXT_PER_BYTE);
        let mut out = Listing::new(in_proportion.saturating_add(SPARE_TEXT));

        out.line(".target").operand().show(self.settings);
        self.target().backend().print(module, request, &mut out)?;
        out.finish()
    }

    fn verifies(&self, completeness: Completeness) -> bool {
        let mut sink = DiagnosticSink::default();
        self.verify(completeness, &mut sink);
        !sink.failed()
    }

    /// Gives `text` back if it assembles to this program's bytes. If not, the error names the first
    /// field that differs.
    pub(crate) fn check_text(&self, text: String) -> Result<String> {
        // The text is large, so it is lent to the assembler and not copied.
        let source = Input::new("<disassembly>", text);
        self.check_source(&source)?;

        let bytes = Arc::unwrap_or_clone(source.bytes);
        Ok(String::from_utf8(bytes).expect("the bytes came from a string"))
    }

    fn check_source(&self, source: &Input) -> Result<()> {
        let mut options = Options::new().verify(false);
        options.line_tables = LineTables::Discard;
        let rebuilt = build(std::slice::from_ref(source), &options, Goal::File);
        let rebuilt = rebuilt.map_err(does_not_assemble)?;

        let old = self.bytes();
        let new = rebuilt.bytes();
        if old == new {
            return Ok(());
        }

        let offset = old.iter().zip(new).take_while(|(a, b)| a == b).count();
        let reason = format!(
            "{} comes back as {}, in {}",
            describe_byte(old, offset),
            describe_byte(new, offset),
            self.field_at(offset)
        );
        Err(inexact(&reason).at(Place::Byte(offset)))
    }

    /// Returns words for the field of the file that holds the byte at `offset`.
    fn field_at(&self, offset: usize) -> String {
        let notes = Notes::detailed();
        self.decode_into(&notes);

        let path = notes.path_at(offset);
        path.unwrap_or_else(|| "no field".to_owned())
    }
}

fn inexact(reason: &str) -> RawDiagnostic {
    let message = format!("the disassembly is not exact: {reason}");
    RawDiagnostic::new(Code::Inexact, message)
}

/// Returns the error for a disassembly that the assembler refuses with `errors`.
fn does_not_assemble(errors: Diagnostics) -> RawDiagnostic {
    let first = match errors.iter().next() {
        Some(error) => format!("line {}: {}", error.line().unwrap_or(0), error.message()),
        None => String::new(),
    };
    inexact(&format!("it does not assemble ({first})"))
}

fn describe_byte(bytes: &[u8], offset: usize) -> String {
    match bytes.get(offset) {
        Some(byte) => format!("{byte:#04x}"),
        None => "the end".to_owned(),
    }
}
