//! From bytes to text that gives the same bytes.

use super::build::parts;
use super::object::read_object;
use super::{Goal, Input, InputKind, Options, Program, build};
use crate::binary::{Notes, Reader};
use crate::diagnostic::{Code, Diagnostics, Place, RawDiagnostic, Result};
use crate::formats::Target;
use crate::link::{Container, Visibility};
use crate::print::Listing;
use crate::source::Ident;

/// Text may be this many times the size of its binary, and this much more.
const TEXT_PER_BYTE: usize = 256;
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
    let refuse = |error: RawDiagnostic| Diagnostics::from(error.in_file(&input.name));
    match input.kind(options.target) {
        InputKind::Source => {
            let error = RawDiagnostic::new(
                Code::Malformed,
                "this is no binary, object or archive: its magic is unknown",
            );
            Err(refuse(error.at(Place::Byte(0)).note(Target::listed())))
        }
        InputKind::Binary(target) => {
            let program = build(std::slice::from_ref(input), &options, Goal::File)?;
            let text = program.print().map_err(refuse)?;
            if !target.format().prints_exactly {
                program.check_text(&text).map_err(refuse)?;
            }
            Ok(text)
        }
        InputKind::Ours(container) => {
            let mut texts = Vec::new();
            for (part, goal) in parts(input, &options)? {
                let mut out = Listing::new(usize::MAX);
                let program = build(std::slice::from_ref(&part), &options, goal)?;
                if container == Container::Archive {
                    out.comment(format_args!("member {}", part.name));
                }
                list_symbols(&part, &mut out).map_err(refuse)?;
                texts.push(out.finish().map_err(refuse)? + &program.print().map_err(refuse)?);
            }
            Ok(texts.join("\n"))
        }
    }
}

fn list_symbols(object: &Input, out: &mut Listing) -> Result<()> {
    for (_, key, symbol) in read_object(&object.bytes)?.0.symbols.iter() {
        let role = match symbol.definition.map(|definition| definition.visibility) {
            None => "imports",
            Some(Visibility::Exported | Visibility::Shared) => "exports",
            Some(Visibility::Local | Visibility::Private) => "keeps to itself",
        };
        out.comment(format_args!(
            "{role} {} {}",
            key.0.noun(),
            Ident::ticked(&key.1)
        ));
    }
    Ok(())
}

impl Program {
    pub(crate) fn print(&self) -> Result<String> {
        let mut out = Listing::new(
            self.bytes
                .len()
                .saturating_mul(TEXT_PER_BYTE)
                .saturating_add(SPARE_TEXT),
        );
        out.line(".target").operand().show(self.settings);
        self.target()
            .backend()
            .print(&*self.module, &self.settings, &self.debug, &mut out)?;
        out.finish()
    }

    /// Fails unless `text` assembles to this program's bytes, naming the first field that differs.
    pub(crate) fn check_text(&self, text: &str) -> Result<()> {
        let inexact = |why: String| {
            RawDiagnostic::new(
                Code::Inexact,
                format!("the disassembly is not exact: {why}"),
            )
        };
        let again = build(
            &[Input::new("<disassembly>", text)],
            &Options::new().verify(false),
            Goal::File,
        )
        .map_err(|errors| {
            let first = errors
                .iter()
                .next()
                .map(|error| format!("line {}: {}", error.line().unwrap_or(0), error.message()));
            inexact(format!(
                "it does not assemble ({})",
                first.unwrap_or_default()
            ))
        })?;
        let (old, new) = (self.bytes(), again.bytes());
        if old == new {
            return Ok(());
        }
        let offset = old.iter().zip(new).take_while(|(a, b)| a == b).count();
        let notes = Notes::detailed();
        self.target()
            .backend()
            .decode(&mut Reader::new(old, Some(&notes)), &self.settings)?;
        let field = notes
            .path_at(offset)
            .unwrap_or_else(|| "no field".to_owned());
        let byte = |bytes: &[u8]| {
            bytes
                .get(offset)
                .map_or("the end".to_owned(), |byte| format!("{byte:#04x}"))
        };
        Err(inexact(format!(
            "{} comes back as {}, in {field}",
            byte(old),
            byte(new)
        ))
        .at(Place::Byte(offset)))
    }
}
