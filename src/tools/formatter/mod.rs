//! Formatting sources. Only white space between tokens changes.

mod comments;
mod dialect;
mod encoding;
mod layout;
mod nesting;
mod spacing;

pub(crate) use self::dialect::{Dialect, lines};
use self::encoding::Encoding;
use crate::asm::{self, Hints, LineTables};
use crate::diagnostic::{Code, Diagnostic, DiagnosticSink, Diagnostics, NoBinary, RawDiagnostic};
use crate::driver::{Input, InputKind, Options};
use crate::formats::Target;
use crate::source::{SourceFile, SourceMap, Span};
use crate::syntax::decode_source;
use crate::syntax::token::statement_length;
use crate::threads;

/// Returns a source laid out as by `bcasm fmt`, in the encoding and with the line ends that it had.
/// It fails if the source has syntax errors, and heeds no others.
pub fn format_source(input: &Input, options: &Options) -> Result<Vec<u8>, Diagnostics> {
    let _threads = options.threads.enter();
    let refuse = |error: RawDiagnostic| Diagnostics::from(error.in_file(&input.name));
    if input.kind(options.target) != InputKind::Source {
        let message = "only a source can be formatted";
        return Err(refuse(RawDiagnostic::new(Code::Unsupported, message)));
    }
    let text = decode_source(input.bytes.clone()).map_err(refuse)?;

    let mut own_source = SourceMap::default();
    let file = SourceFile::new(input.name.clone(), text.clone(), statement_length);
    let base = own_source
        .add_file(file.into(), Span::NONE)
        .map_err(|too_large| refuse(too_large.into()))?;

    // Only the assembler knows which macro bodies and conditional lines have to parse, and what
    // target an included file chooses. That is seldom news, so the layout does not wait for it.
    let mut dialect = Dialect::of(&text, options.target);
    let hints = Hints {
        fallback: Some(dialect.target.info()),
        line_tables: LineTables::Discard,
        ..options.hints()
    };
    let (assembled, mut laid_out) = threads::both(
        text.len(),
        || asm::assemble(input.as_source(), &hints, &DiagnosticSink::default()),
        || layout::lay_out(&text, base, &dialect),
    );
    if let Some(unit) = &assembled.unit
        && unit.settings.target != dialect.target.info()
    {
        dialect = Dialect::of(&text, Some(Target::of(&unit.settings)));
        laid_out = layout::lay_out(&text, base, &dialect);
    }
    options.targets_seen.add(dialect.target);

    // A misplaced or unknown word matters only if it may be why the blocks do not pair up.
    let prevents_formatting = |error: &Diagnostic| match error.code {
        Code::Syntax | Code::Encoding => error.file() == Some(&input.name),
        Code::Misplaced | Code::UnknownMnemonic => !laid_out.balanced,
        _ => false,
    };
    let mut errors = Diagnostics::resolve(assembled.sink, &assembled.sources, &NoBinary);
    errors.0.retain(prevents_formatting);
    if !errors.is_empty() {
        return Err(errors);
    }

    // The assembler stops early if an included file is missing, so it may not have seen every line.
    if laid_out.sink.failed() {
        return Err(Diagnostics::resolve(laid_out.sink, &own_source, &NoBinary));
    }
    Ok(Encoding::of(&input.bytes, &text).encode(laid_out.text))
}
