//! Finding where instructions start, and which of them jumps go to.

use crate::diagnostic::{Code, RawDiagnostic};

/// One instruction in a function's code, or one byte at which no instruction can be read.
#[derive(Clone, Copy)]
pub(crate) struct Scanned<Instruction> {
    pub position: usize,
    /// The position just after it.
    pub end: usize,
    /// This is `None` for an unknown opcode, or an instruction that is cut short.
    pub instruction: Option<Instruction>,
}

/// Reads `code` from start to end. `decode` returns the instruction at a position, with its size.
///
/// A byte that starts no instruction is passed over alone, so that a listing can show it and go on.
#[inline]
pub(crate) fn scan<Instruction>(
    code: &[u8],
    decode: impl Fn(usize) -> Option<(Instruction, usize)>,
) -> impl Iterator<Item = Scanned<Instruction>> {
    Scan {
        decode,
        length: code.len(),
        next: 0,
    }
}

/// The iterator of [`scan`].
struct Scan<Decode> {
    decode: Decode,
    length: usize,
    next: usize,
}

impl<Instruction, Decode> Iterator for Scan<Decode>
where
    Decode: Fn(usize) -> Option<(Instruction, usize)>,
{
    type Item = Scanned<Instruction>;

    // Most loops want only some operands, and once this is inlined the others are not decoded.
    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let position = self.next;
        if position >= self.length {
            return None;
        }

        let (instruction, size) = match (self.decode)(position) {
            Some((instruction, size)) => (Some(instruction), size),
            None => (None, 1),
        };
        self.next = position + size;
        Some(Scanned {
            position,
            end: self.next,
            instruction,
        })
    }
}

/// The positions at which one function's instructions start. Instructions are numbered from 0.
///
/// Jump targets are taken as any integer, since a relative jump can lead outside the code.
#[derive(Clone, Default)]
pub(crate) struct Boundaries {
    starts: Vec<u32>,
    code_length: usize,
}

impl Boundaries {
    /// Collects `starts`, which must be in order.
    pub(crate) fn new(code: &[u8], starts: impl IntoIterator<Item = usize>) -> Self {
        let mut boundaries = Boundaries::default();
        boundaries.reset(code);
        boundaries.extend(starts);
        boundaries
    }

    /// Starts on another function, and keeps the memory of the last.
    pub(crate) fn reset(&mut self, code: &[u8]) {
        self.starts.clear();
        self.code_length = code.len();
    }

    /// Adds the next instruction.
    #[inline]
    pub(crate) fn push(&mut self, position: usize) {
        self.starts.push(position as u32);
    }

    /// The number of instructions.
    pub(crate) fn count(&self) -> usize {
        self.starts.len()
    }

    /// Where instruction `number` starts, if there are that many.
    pub(crate) fn position(&self, number: usize) -> Option<usize> {
        self.starts.get(number).map(|&start| start as usize)
    }

    /// The number of the instruction that starts at `target`, if one does.
    #[inline]
    pub(crate) fn instruction_at(&self, target: impl TryInto<u32>) -> Option<usize> {
        let target = target.try_into().ok()?;
        self.starts.binary_search(&target).ok()
    }

    /// Like [`Boundaries::instruction_at`], but the end of the code counts as one more instruction.
    #[inline]
    pub(crate) fn instruction_or_end_at(&self, target: impl TryInto<u32>) -> Option<usize> {
        let target = target.try_into().ok()?;
        if target as usize == self.code_length {
            return Some(self.count());
        }
        self.instruction_at(target)
    }

    /// The number of the first instruction that starts at `target` or later. It is
    /// [`Boundaries::count`] if there is none.
    pub(crate) fn instruction_from(&self, target: u32) -> usize {
        self.starts.partition_point(|&start| start < target)
    }

    /// Whether a label can stand at `target`: before an instruction, or at the end of the code.
    #[inline]
    pub(crate) fn can_label(&self, target: impl TryInto<u32>) -> bool {
        self.instruction_or_end_at(target).is_some()
    }
}

impl Extend<usize> for Boundaries {
    fn extend<Starts: IntoIterator<Item = usize>>(&mut self, starts: Starts) {
        let starts = starts.into_iter().map(|position| position as u32);
        self.starts.extend(starts);
    }
}

/// The verifier's error for a byte that starts no instruction. `mnemonic` is that of `opcode`, if
/// the format has one.
pub(crate) fn undecodable(opcode: u8, mnemonic: Option<&str>) -> RawDiagnostic {
    let message = match mnemonic {
        Some(mnemonic) => format!("`{mnemonic}` is cut short by the end of the function"),
        None => format!("there is no opcode {opcode:#04x}"),
    };
    RawDiagnostic::new(Code::Invalid, message)
}

/// The verifier's error for a jump into the middle of an instruction, or out of its function.
pub(crate) fn jump_off_boundary(target: impl Into<i64>) -> RawDiagnostic {
    let target = target.into();
    let message = format!("this jump goes to position {target}, where no instruction starts");
    RawDiagnostic::new(Code::Invalid, message)
}
