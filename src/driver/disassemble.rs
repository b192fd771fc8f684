//! Turning a binary into source text that assembles to the same bytes.

use super::object::read_object;
use super::verify::parts;
use super::{Goal, Input, InputKind, Options, Program, build};
use crate::binary::{Notes, Reader};
use crate::diagnostic::{Code, Diagnostics, Place, RawDiagnostic, Result};
use crate::formats::Target;
use crate::link::{Container, Visibility};
use crate::print::Listing;
use crate::source::Ident;

/// The text may be this many times the size of its binary, so that output grows linearly.
const TEXT_PER_BYTE: usize = 256;

/// How many bytes of text any binary may have on top of that.
const SPARE_TEXT: usize = 64 << 20;

/// Source text that assembles to exactly the bytes of a binary, which need not verify. For an
/// object or an archive, the text of its code with its symbols' names.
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
    let options = options.clone().verify(false).gc(false);
    match input.kind(options.target) {
        InputKind::Binary(_) => disassemble_binary(input, &options),
        InputKind::Ours(container) => disassemble_objects(input, container, &options),
        InputKind::Source => {
            let message = "this is no binary, object or archive: its magic is unknown";
            let error = RawDiagnostic::new(Code::Malformed, message)
                .at(Place::Byte(0))
                .note(Target::listed());
            Err(input.refuse(error))
        }
    }
}

fn disassemble_binary(input: &Input, options: &Options) -> Result<String, Diagnostics> {
    let refuse = |error| input.refuse(error);
    let program = build(std::slice::from_ref(input), options, Goal::File)?;
    let text = program.print().map_err(refuse)?;

    // Where the printer cannot vouch for its text, assembling the text is the proof.
    if !program.target().format().prints_exactly {
        program.check_text(&text).map_err(refuse)?;
    }
    Ok(text)
}

/// Returns the text of an object, or that of every member of an archive.
fn disassemble_objects(
    input: &Input,
    container: Container,
    options: &Options,
) -> Result<String, Diagnostics> {
    let refuse = |error| input.refuse(error);
    let mut texts = Vec::new();
    for object in parts(input, options)? {
        let program = build(std::slice::from_ref(&object), options, Goal::Part)?;
        let heading = object_heading(&object, container).map_err(refuse)?;
        let code = program.print().map_err(refuse)?;
        texts.push(heading + &code);
    }
    Ok(texts.join("\n"))
}

/// Returns comments that list an object's symbols, after its name if it is in an archive.
fn object_heading(object: &Input, container: Container) -> Result<String> {
    let mut out = Listing::new(usize::MAX);
    if container == Container::Archive {
        out.comment(format_args!("member {}", object.name));
    }

    let (unit, _) = read_object(&object.bytes)?;
    for (_, key, symbol) in unit.symbols.iter() {
        let role = match symbol.definition.map(|definition| definition.visibility) {
            None => "imports",
            Some(Visibility::Exported | Visibility::Shared) => "exports",
            Some(Visibility::Local | Visibility::Private) => "keeps to itself",
        };
        let noun = key.kind().noun();
        let name = Ident::ticked(key.name());
        out.comment(format_args!("{role} {noun} {name}"));
    }
    out.finish()
}

impl Program {
    /// Returns the program as source text.
    pub(crate) fn print(&self) -> Result<String> {
        let in_proportion = self.bytes.len().saturating_mul(TEXT_PER_BYTE);
        let mut out = Listing::new(in_proportion.saturating_add(SPARE_TEXT));

        out.line(".target").operand().show(self.settings);
        let backend = self.target().backend();
        backend.print(&*self.module, &self.settings, &self.debug, &mut out)?;
        out.finish()
    }

    /// Fails unless `text` assembles to this program's bytes, naming the first field that differs.
    pub(crate) fn check_text(&self, text: &str) -> Result<()> {
        let source = Input::new("<disassembly>", text);
        let options = Options::new().verify(false);
        let rebuilt = build(&[source], &options, Goal::File).map_err(does_not_assemble)?;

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
            self.field_at(offset)?
        );
        Err(inexact(&reason).at(Place::Byte(offset)))
    }

    /// Returns words for the field of the file that holds the byte at `offset`.
    fn field_at(&self, offset: usize) -> Result<String> {
        let notes = Notes::detailed();
        let mut reader = Reader::new(self.bytes(), Some(&notes));
        self.target()
            .backend()
            .decode(&mut reader, &self.settings)?;

        let path = notes.path_at(offset);
        Ok(path.unwrap_or_else(|| "no field".to_owned()))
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
