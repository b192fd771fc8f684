//! Source text under construction.

use std::fmt::Display;
use std::io::Write;
use std::ops::ControlFlow;

use crate::binary::Placement;
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::source::{Escaped, Ident, write_quoted};
use crate::threads;

/// A literal longer than this that is used more than once should be printed once and named, or a
/// small file could make a huge text.
pub(crate) const LONG_LITERAL: usize = 256;

const INDENT: usize = 4;
const BYTES_PER_LINE: usize = 16;

/// The bits that a plain `nan` assembles to as an `f32`. Any other NaN is printed with its bits.
const PLAIN_NAN_32: u32 = 0x7fc0_0000;

/// The bits that a plain `nan` assembles to as an `f64`.
const PLAIN_NAN_64: u64 = 0x7ff8_0000_0000_0000;

/// Source text that is being written. Calls chain, as in `out.line("add").operand().register(0)`. A
/// line ends when the next begins.
pub(crate) struct Listing {
    text: Vec<u8>,
    /// How many blocks are open.
    depth: usize,
    /// How many operands the current line has.
    operands: usize,
    /// Whether the next line needs an empty one before it.
    wants_gap: bool,
    limit: usize,
    /// Whether this is a part of a text, and so follows some line even while it is empty.
    is_part: bool,
}

impl Listing {
    /// Starts an empty text. What goes past `limit` bytes is dropped, and [`Listing::finish`] then
    /// fails.
    pub(crate) fn new(limit: usize) -> Self {
        Listing {
            text: Vec::new(),
            depth: 0,
            operands: 0,
            wants_gap: false,
            limit,
            is_part: false,
        }
    }

    /// Returns the one line that `write` makes, such as an instruction for a trace.
    pub(crate) fn fragment(write: impl FnOnce(&mut Listing)) -> String {
        let mut out = Listing::new(usize::MAX);
        write(&mut out);
        String::from_utf8_lossy(&out.text).into_owned()
    }

    /// Whether the limit is passed. A loop that can print far more than it reads should then stop.
    #[inline]
    pub(crate) fn is_full(&self) -> bool {
        self.text.len() > self.limit
    }

    #[inline]
    fn has_line(&self) -> bool {
        !self.text.is_empty() || self.is_part
    }

    /// Ends the current line, and indents the next by `depth` levels.
    #[inline]
    fn begin(&mut self, depth: usize) {
        self.operands = 0;

        // Most lines are instructions, which this gives their whole start in one store.
        if depth == 1 && !self.wants_gap && self.has_line() {
            self.text.extend_from_slice(b"\n    ");
        } else {
            self.begin_any(depth);
        }
    }

    fn begin_any(&mut self, depth: usize) {
        if self.has_line() {
            self.text.push(b'\n');
            if self.wants_gap {
                self.wants_gap = false;
                self.text.push(b'\n');
            }
        }

        self.text.resize(self.text.len() + depth * INDENT, b' ');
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

    /// Closes blocks until only `depth` are open.
    fn close_down_to(&mut self, depth: usize) {
        while self.depth > depth {
            self.close();
        }
    }

    /// Leaves an empty line before the next.
    pub(crate) fn gap(&mut self) {
        self.wants_gap = self.has_line();
    }

    /// Starts a label's line: write its name, then `:`.
    #[inline]
    pub(super) fn begin_label(&mut self) -> &mut Self {
        self.begin(self.depth.saturating_sub(1));
        self
    }

    /// Writes a comment on a line of its own.
    pub(crate) fn comment(&mut self, text: impl Display) {
        self.line("; ").show(Escaped(text.to_string()));
    }

    /// Writes the space or comma that comes before an operand.
    #[inline]
    pub(crate) fn operand(&mut self) -> &mut Self {
        if self.operands > 0 {
            self.text.push(b',');
        }
        self.text.push(b' ');
        self.operands += 1;
        self
    }

    /// Writes ` key=`, which the value must follow.
    pub(crate) fn attribute(&mut self, key: &str) -> &mut Self {
        self.flag(key).raw("=")
    }

    /// Writes an attribute that has no value.
    pub(crate) fn flag(&mut self, key: &str) -> &mut Self {
        self.raw(" ").raw(key)
    }

    /// Writes text as it is. It must be ours and never the user's, since nothing is escaped.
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

    /// Writes a raw index, such as `#3`.
    #[inline]
    pub(crate) fn index(&mut self, value: impl itoa::Integer) -> &mut Self {
        self.raw("#").int(value)
    }

    /// Writes a register, such as `r3`.
    #[inline]
    pub(crate) fn register(&mut self, number: u32) -> &mut Self {
        // Most registers have one digit, which needs no general conversion.
        if number < 10 {
            self.text.extend_from_slice(&[b'r', b'0' + number as u8]);
            return self;
        }
        self.raw("r").int(number)
    }

    /// Writes a name, in backticks if it needs them.
    #[inline]
    pub(crate) fn name(&mut self, name: &[u8]) -> &mut Self {
        if !self.is_full() {
            Ident::write(name, &mut self.text);
        }
        self
    }

    /// Writes one part of a dotted name, which also needs backticks if it holds a dot.
    pub(crate) fn segment(&mut self, name: &[u8]) -> &mut Self {
        if name.contains(&b'.') {
            self.quoted_name(name)
        } else {
            self.name(name)
        }
    }

    /// Writes a name in backticks, for one that would read as a register, keyword or path.
    pub(crate) fn quoted_name(&mut self, name: &[u8]) -> &mut Self {
        self.quoted(name, b'`')
    }

    /// Writes a string literal.
    pub(crate) fn string(&mut self, bytes: &[u8]) -> &mut Self {
        self.quoted(bytes, b'"')
    }

    /// Writes a number that stands for a byte of text: as a character literal if that can be read,
    /// and otherwise as the number.
    pub(crate) fn character(&mut self, value: i32) -> &mut Self {
        match u8::try_from(value) {
            Ok(byte @ (b' '..=b'~' | b'\n' | b'\r' | b'\t')) => self.quoted(&[byte], b'\''),
            _ => self.int(value),
        }
    }

    /// Writes text between two `quote`s, with escapes.
    pub(crate) fn quoted(&mut self, bytes: &[u8], quote: u8) -> &mut Self {
        if !self.is_full() {
            write_quoted(bytes, quote, &mut self.text);
        }
        self
    }

    /// Writes a literal that reads back as the `f32` with these bits.
    pub(crate) fn f32(&mut self, bits: u32) -> &mut Self {
        match f32::from_bits(bits) {
            _ if bits == PLAIN_NAN_32 => self.raw("nan"),
            value if value.is_nan() => self.show(format_args!("nan({bits:#x})")),
            value => self.show(format_args!("{value:?}")),
        }
    }

    /// Writes a literal that reads back as the `f64` with these bits.
    pub(crate) fn f64(&mut self, bits: u64) -> &mut Self {
        match f64::from_bits(bits) {
            _ if bits == PLAIN_NAN_64 => self.raw("nan"),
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
            if index > 0 {
                self.raw(", ");
            }
            write(self, item);
        }
        self
    }

    /// Writes `.byte` lines.
    #[inline]
    pub(crate) fn bytes(&mut self, bytes: &[u8]) {
        for row in bytes.chunks(BYTES_PER_LINE) {
            self.line(".byte");
            for byte in row {
                self.operand().show(format_args!("{byte:#04x}"));
            }
        }
    }

    /// Writes a `.layout` block, unless `layout` is empty. `name_part` writes the operands of
    /// `.place`.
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

    /// Returns the text, or fails if it has passed its limit.
    pub(crate) fn finish(mut self) -> Result<String> {
        if self.is_full() {
            let message = format!(
                "the text would pass {} MiB, the limit for a file of this size",
                self.limit >> 20
            );
            return Err(RawDiagnostic::new(Code::Limit, message));
        }

        self.text.push(b'\n');
        Ok(match String::from_utf8(self.text) {
            Ok(text) => text,
            Err(error) => String::from_utf8_lossy(error.as_bytes()).into_owned(),
        })
    }
}

/// Something that is printed by [`Listing::print_all`], with the number of blocks round it.
pub(crate) struct Nested<Item> {
    pub item: Item,
    pub depth: usize,
}

/// Printing on several cores.
impl Listing {
    /// Calls `print` for each of `items`, outside any block and after the text's first line. An
    /// item may leave a block open for those after it, and that is closed where their depth says.
    ///
    /// `bytes` and `state` are as for [`threads::for_each_batch`].
    pub(crate) fn print_all<Item: Sync, State: Clone + Send>(
        &mut self,
        items: &[Nested<Item>],
        bytes: usize,
        state: &mut State,
        print: impl Fn(&mut State, &Item, &mut Listing) + Sync,
    ) {
        let print_batch = |state: &mut State, batch: &[Nested<Item>], out: &mut Listing| {
            for Nested { item, depth } in batch {
                if out.is_full() {
                    return;
                }
                out.close_down_to(*depth);
                print(state, item, out);
            }
        };

        if threads::worth_sharing(bytes) {
            let limit = self.limit;
            let print_part = |state: &mut State, batch: &[Nested<Item>]| {
                let depth = batch[0].depth;
                let mut part = Listing::part(depth, limit);
                print_batch(state, batch, &mut part);
                Nested { item: part, depth }
            };
            threads::for_each_batch(items, bytes, state, print_part, |part| self.append(part));
        } else {
            print_batch(state, items, self);
        }
        self.close_down_to(0);
    }

    /// Starts a part of a text, inside `depth` blocks.
    fn part(depth: usize, limit: usize) -> Self {
        Listing {
            depth,
            is_part: true,
            ..Listing::new(limit)
        }
    }

    /// Adds a part, with the depth at which it began. Breaks once the limit is passed.
    fn append(&mut self, Nested { item: part, depth }: Nested<Listing>) -> ControlFlow<()> {
        self.close_down_to(depth);
        if !part.text.is_empty() {
            if self.wants_gap && !part.text.starts_with(b"\n\n") {
                self.text.push(b'\n');
            }
            self.wants_gap = false;
            self.text.extend_from_slice(&part.text);
        }
        self.wants_gap |= part.wants_gap;
        self.depth = part.depth;

        if self.is_full() {
            return ControlFlow::Break(());
        }
        ControlFlow::Continue(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_past_the_limit_is_refused() {
        let finish = |line_count: usize| {
            let mut out = Listing::new(100);
            for _ in 0..line_count {
                out.line("nop");
            }
            out.finish()
        };

        assert_eq!(finish(20).ok(), Some("nop\n".repeat(20)));
        assert!(finish(30).is_err());
    }

    #[test]
    fn parts_join_as_if_they_were_written_in_one_piece() {
        let items = [
            (0, "f"),
            (0, "x"),
            (0, "class"),
            (1, "f"),
            (1, "class"),
            (2, ""),
        ];
        let items = items
            .into_iter()
            .chain([(0, ""), (0, "x"), (0, "class"), (1, "x")]);
        let items: Vec<_> = items.map(|(depth, item)| Nested { item, depth }).collect();
        let print = |(): &mut (), item: &&str, out: &mut Listing| match *item {
            "f" => {
                out.open(".f").line("nop");
                out.close();
            }
            "class" => {
                out.open(".class");
            }
            "x" => {
                out.line(".x");
            }
            _ => {}
        };

        let expected = "top\n\n.f\n    nop\n.end\n\n.x\n\n\
                        .class\n    .f\n        nop\n    .end\n    .class\n    .end\n.end\n\n\
                        .x\n\n.class\n    .x\n.end\n";
        for bytes in [0, 1 << 30] {
            let mut out = Listing::new(1000);
            out.line("top");
            out.print_all(&items, bytes, &mut (), print);
            assert_eq!(out.finish().ok().as_deref(), Some(expected));
        }
    }
}
