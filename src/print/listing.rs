//! Source text under construction.

use std::fmt::Display;
use std::io::Write;

use crate::binary::Placement;
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::source::Escaped;
use crate::source::Ident;
use crate::source::write_quoted;

/// A literal longer than this that is used more than once should be printed once and named, or a
/// small file could make a huge text.
pub(crate) const LONG_LITERAL: usize = 256;

const INDENT: usize = 4;
const BYTES_PER_LINE: usize = 16;

/// Calls chain: `out.line("add").operand().register(0).operand().int(1)`. A line ends when the
/// next begins.
pub(crate) struct Listing {
    text: Vec<u8>,
    depth: usize,
    operands: usize,
    /// Whether the next line needs an empty one before it.
    wants_gap: bool,
    limit: usize,
}

impl Listing {
    /// Text past `limit` bytes is dropped, and [`Listing::finish`] fails.
    pub(crate) fn new(limit: usize) -> Self {
        Listing {
            text: Vec::new(),
            depth: 0,
            operands: 0,
            wants_gap: false,
            limit,
        }
    }

    /// One line that `write` makes, such as an instruction for a trace.
    pub(crate) fn fragment(write: impl FnOnce(&mut Listing)) -> String {
        let mut out = Listing::new(usize::MAX);
        write(&mut out);
        String::from_utf8_lossy(&out.text).into_owned()
    }

    /// True once the limit is passed. A loop that can print far more than it reads should stop.
    #[inline]
    pub(crate) fn is_full(&self) -> bool {
        self.text.len() > self.limit
    }

    #[inline]
    fn begin(&mut self, depth: usize) {
        if !self.text.is_empty() {
            self.text.push(b'\n');
            if std::mem::take(&mut self.wants_gap) {
                self.text.push(b'\n');
            }
        }
        self.text.resize(self.text.len() + depth * INDENT, b' ');
        self.operands = 0;
    }

    /// Starts a statement with its mnemonic or directive.
    #[inline]
    pub(crate) fn line(&mut self, head: &str) -> &mut Self {
        self.begin(self.depth);
        self.raw(head)
    }

    /// Starts the first line of a block. Top-level blocks stand apart.
    pub(crate) fn open(&mut self, directive: &str) -> &mut Self {
        self.wants_gap |= self.depth == 0;
        self.line(directive);
        self.depth += 1;
        self
    }

    /// Writes `.end`.
    pub(crate) fn close(&mut self) {
        self.depth -= 1;
        self.line(".end");
        self.wants_gap = self.depth == 0;
    }

    /// Leaves an empty line before the next.
    pub(crate) fn gap(&mut self) {
        self.wants_gap = !self.text.is_empty();
    }

    /// Starts a label's line: write its name, then `:`.
    #[inline]
    pub(super) fn begin_label(&mut self) -> &mut Self {
        self.begin(self.depth.saturating_sub(1));
        self
    }

    /// A comment on a line of its own.
    pub(crate) fn comment(&mut self, text: impl Display) {
        self.line("; ").show(Escaped(text.to_string()));
    }

    /// The space or comma before an operand.
    #[inline]
    pub(crate) fn operand(&mut self) -> &mut Self {
        if self.operands > 0 {
            self.text.push(b',');
        }
        self.text.push(b' ');
        self.operands += 1;
        self
    }

    /// ` key=`, to be followed by the value.
    pub(crate) fn attribute(&mut self, key: &str) -> &mut Self {
        self.flag(key).raw("=")
    }

    pub(crate) fn flag(&mut self, key: &str) -> &mut Self {
        self.raw(" ").raw(key)
    }

    /// Text of ours, never the user's.
    #[inline]
    pub(crate) fn raw(&mut self, text: &str) -> &mut Self {
        self.text.extend_from_slice(text.as_bytes());
        self
    }

    /// Like [`Listing::raw`], for anything that prints as source text.
    pub(crate) fn show(&mut self, value: impl Display) -> &mut Self {
        if !self.is_full() {
            // Writing to a vector cannot fail.
            let _ = write!(self.text, "{value}");
        }
        self
    }

    #[inline]
    pub(crate) fn int(&mut self, value: impl itoa::Integer) -> &mut Self {
        self.raw(itoa::Buffer::new().format(value))
    }

    /// `#3`
    pub(crate) fn index(&mut self, value: impl itoa::Integer) -> &mut Self {
        self.raw("#").int(value)
    }

    #[inline]
    pub(crate) fn register(&mut self, number: u32) -> &mut Self {
        if number < 10 {
            self.text.extend_from_slice(&[b'r', b'0' + number as u8]);
            return self;
        }
        self.raw("r").int(number)
    }

    /// In backticks if need be.
    #[inline]
    pub(crate) fn name(&mut self, name: &[u8]) -> &mut Self {
        if !self.is_full() {
            Ident::write(name, &mut self.text);
        }
        self
    }

    /// One part of a dotted name, so also in backticks if it holds a dot.
    pub(crate) fn segment(&mut self, name: &[u8]) -> &mut Self {
        if name.contains(&b'.') {
            self.quoted_name(name)
        } else {
            self.name(name)
        }
    }

    /// Always in backticks: for a name that would read as a register, keyword or path.
    pub(crate) fn quoted_name(&mut self, name: &[u8]) -> &mut Self {
        self.quoted(name, b'`')
    }

    pub(crate) fn string(&mut self, bytes: &[u8]) -> &mut Self {
        self.quoted(bytes, b'"')
    }

    /// Text between two `quote`s, with escapes.
    pub(crate) fn quoted(&mut self, bytes: &[u8], quote: u8) -> &mut Self {
        if !self.is_full() {
            write_quoted(bytes, quote, &mut self.text);
        }
        self
    }

    /// A literal that reads back as the same bits.
    pub(crate) fn f32(&mut self, bits: u32) -> &mut Self {
        match f32::from_bits(bits) {
            _ if bits == 0x7fc0_0000 => self.raw("nan"),
            value if value.is_nan() => self.show(format_args!("nan({bits:#x})")),
            value => self.show(format_args!("{value:?}")),
        }
    }

    /// A literal that reads back as the same bits.
    pub(crate) fn f64(&mut self, bits: u64) -> &mut Self {
        match f64::from_bits(bits) {
            _ if bits == 0x7ff8 << 48 => self.raw("nan"),
            value if value.is_nan() => self.show(format_args!("nan({bits:#x})")),
            value => self.show(format_args!("{value:?}")),
        }
    }

    /// Writes `items` with `, ` between them, as inside brackets.
    pub(crate) fn list<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut write: impl FnMut(&mut Self, T),
    ) -> &mut Self {
        for (index, item) in items.into_iter().enumerate() {
            write(self.raw(if index > 0 { ", " } else { "" }), item);
        }
        self
    }

    /// `.byte` lines.
    pub(crate) fn bytes(&mut self, bytes: &[u8]) {
        for row in bytes.chunks(BYTES_PER_LINE) {
            self.line(".byte");
            for byte in row {
                self.operand().show(format_args!("{byte:#04x}"));
            }
        }
    }

    /// A `.layout` block, unless `layout` is empty. `name_part` writes the operands of `.place`.
    pub(crate) fn layout<Part: Copy>(
        &mut self,
        layout: &[Placement<Part>],
        mut name_part: impl FnMut(&mut Self, Part),
    ) {
        if layout.is_empty() {
            return;
        }
        self.open(".layout");
        for placement in layout {
            match *placement {
                Placement::Gap(ref bytes) => self.bytes(bytes),
                Placement::Part { part, overlap } => {
                    name_part(self.line(".place"), part);
                    if overlap > 0 {
                        self.attribute("overlap").int(overlap);
                    }
                }
            }
        }
        self.close();
    }

    pub(crate) fn finish(mut self) -> Result<String> {
        if self.is_full() {
            let message = format!(
                "the text would pass {} MiB, the limit for a file of this size",
                self.limit >> 20
            );
            return Err(RawDiagnostic::new(Code::Limit, message));
        }
        self.text.push(b'\n');
        Ok(String::from_utf8(self.text)
            .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned()))
    }
}
