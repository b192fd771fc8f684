//! A pool entry with marks on the places that hold numbers, and giving a pool its final bytes.

use byteorder::{ByteOrder, LE};

use super::isa::{Instruction, JUMP};
use super::module::{Dialect, FLAT_UNIT};
use super::reloc::Task;
use super::varint;
use crate::asm::{Rewriter, Rewritten};

/// In a flat pool, operands and offsets depend on each other. If they have not settled after this
/// many rounds, every operand that names an item takes the widest form it could need.
const MAX_ROUNDS: usize = 32;
const WIDEST_FLAT_OPERAND: u8 = 4;

/// What a marked place must come to hold. Pieces are named by their place in the joined pool.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Content {
    /// The position of the instruction that it leads to now.
    Jump,
    /// What it holds now.
    Same,
    Number(i64),
    Global(u8),
    Index(usize),
    FunctionValue(usize),
    Reference(usize),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Mark {
    /// In the code, for a function.
    pub position: u32,
    /// The least width of its varint.
    pub width: u8,
    pub content: Content,
}

pub(super) struct Piece {
    /// One of the tasks that define an entry. A function has at least its header.
    pub task: Task,
    pub spacing: u8,
    pub bytes: Vec<u8>,
    /// In order.
    pub marks: Vec<Mark>,
}

/// A piece whose bytes have changed.
pub(super) struct Changed {
    pub bytes: Vec<u8>,
    pub moves: Option<Rewritten>,
}

/// The outcome for each piece.
pub(super) struct Placed {
    /// Its index, or its byte offset in a flat pool. Meaningless for one that is dropped.
    pub places: Vec<usize>,
    pub changed: Vec<Option<Changed>>,
    /// Where a flat pool ends.
    pub end: usize,
}

impl Content {
    pub(super) fn piece(self) -> Option<usize> {
        match self {
            Content::Index(piece) | Content::FunctionValue(piece) | Content::Reference(piece) => {
                Some(piece)
            }
            _ => None,
        }
    }

    #[inline]
    fn value(self, places: &[usize], dialect: Dialect) -> Option<i64> {
        Some(match self {
            Content::Jump | Content::Same => return None,
            Content::Number(number) => number,
            Content::Global(number) => number.into(),
            Content::Index(piece) if dialect.mwrt => (places[piece] / FLAT_UNIT) as i64,
            Content::Reference(piece) if !dialect.mwrt => 2 * places[piece] as i64 + 1,
            Content::Index(piece) | Content::FunctionValue(piece) | Content::Reference(piece) => {
                places[piece] as i64
            }
        })
    }
}

impl Piece {
    pub(super) fn code(&self, dialect: Dialect) -> &[u8] {
        &self.bytes[dialect.code_header_bytes()..]
    }

    /// The number at a marked place, if the place is there.
    #[inline]
    pub(super) fn number_at(&self, position: u32, dialect: Dialect) -> Option<i64> {
        match self.task {
            Task::Frozen => dialect.word(self.bytes.get(position as usize..)?, 0),
            Task::Integer if position == 0 => varint::whole_signed(&self.bytes),
            Task::Function | Task::UnsizedFunction => {
                let instruction = Instruction::at(self.code(dialect), position as usize, dialect)?;
                (instruction.widths[0] > 0).then_some(instruction.operand())
            }
            _ => None,
        }
    }

    /// `Ok(None)` if every mark holds its value already; an error if the marks do not fit the bytes.
    fn fill(&self, places: &[usize], dialect: Dialect, least: u8) -> Result<Option<Changed>, ()> {
        let value = |mark: &Mark| mark.content.value(places, dialect);
        let differs = |mark: &Mark| {
            value(mark).is_some_and(|new| Some(new) != self.number_at(mark.position, dialect))
        };
        if least == 1 && !self.marks.iter().any(differs) {
            return Ok(None);
        }
        if self.task.is_function() {
            let least_width = |mark: &Mark| mark.content.piece().map_or(1, |_| least);
            let operand = |mark: &Mark| (value(mark), mark.width.max(least_width(mark)));
            let mut moves = reencode(self.code(dialect), &self.marks, operand, dialect).ok_or(())?;
            let header = &self.bytes[..dialect.code_header_bytes()];
            let bytes = [header, &std::mem::take(&mut moves.code)].concat();
            return Ok(Some(Changed {
                bytes,
                moves: Some(moves),
            }));
        }
        let mut bytes = self.bytes.clone();
        for (mark, value) in self
            .marks
            .iter()
            .filter_map(|mark| Some((mark, value(mark)?)))
        {
            if self.task == Task::Integer {
                bytes.clear();
                varint::write_signed(&mut bytes, value, 1);
            } else {
                let slot = &mut bytes[mark.position as usize..];
                LE::write_int(slot, dialect.wrap(value), dialect.word_bytes());
            }
        }
        Ok(Some(Changed { bytes, moves: None }))
    }
}

/// Numbers the pieces that are kept, and fills in their marks. An error names a piece whose marks
/// do not fit it.
pub(super) fn place(pieces: &[Piece], kept: &[bool], dialect: Dialect) -> Result<Placed, usize> {
    let mut places = vec![0; pieces.len()];
    if !dialect.mwrt {
        let staying = places.iter_mut().zip(kept).filter(|&(_, &is_kept)| is_kept);
        staying
            .enumerate()
            .for_each(|(index, (place, _))| *place = index);
    }
    // Offsets start at 0 and only grow, so the first that hold are the least.
    let mut round = 0;
    loop {
        let least = if round < MAX_ROUNDS {
            1
        } else {
            WIDEST_FLAT_OPERAND
        };
        let fill = |(index, piece): (usize, &Piece)| match kept[index] {
            true => piece.fill(&places, dialect, least).map_err(|()| index),
            false => Ok(None),
        };
        let changed: Vec<_> = pieces
            .iter()
            .enumerate()
            .map(fill)
            .collect::<Result<_, _>>()?;
        let (mut end, mut has_settled) = (0usize, true);
        for (index, piece) in pieces
            .iter()
            .enumerate()
            .filter(|&(at, _)| dialect.mwrt && kept[at])
        {
            let align = if piece.spacing == 0 {
                dialect.word_bytes()
            } else {
                piece.spacing.into()
            };
            let start = end.next_multiple_of(align);
            has_settled &= std::mem::replace(&mut places[index], start) == start;
            end = start
                + changed[index]
                    .as_ref()
                    .map_or(&piece.bytes, |new| &new.bytes)
                    .len();
        }
        // A pool too long for the widest form is refused by the linker, however it is laid out.
        if has_settled || round > MAX_ROUNDS {
            return Ok(Placed {
                places,
                changed,
                end,
            });
        }
        round += 1;
    }
}

/// Writes the marked instructions again and sizes the jumps among them; other bytes are copied.
/// `operand` gives a mark's new value, if it has one, and its least width.
pub(super) fn reencode(
    code: &[u8],
    marks: &[Mark],
    operand: impl Fn(&Mark) -> (Option<i64>, u8),
    dialect: Dialect,
) -> Option<Rewritten> {
    let instruction = |mark: &Mark| Instruction::at(code, mark.position as usize, dialect);
    let jumps = marks.iter().filter(|mark| mark.content == Content::Jump);
    let mut targets: Vec<_> = jumps
        .filter_map(|jump| usize::try_from(instruction(jump)?.operand()).ok())
        .collect();
    targets.sort_unstable();
    let mut targets = targets.into_iter().peekable();
    // A run of bytes counts as one instruction, unless a jump leads into it.
    let mut copy = |rewriter: &mut Rewriter, mut start: usize, end: usize| {
        while start < end {
            while targets.next_if(|&target| target <= start).is_some() {}
            let stop = targets.peek().map_or(end, |&target| target.min(end));
            rewriter
                .instruction(start)
                .extend_from_slice(&code[start..stop]);
            start = stop;
        }
    };
    let mut rewriter = Rewriter::default();
    let mut done = 0;
    for mark in marks {
        let old = instruction(mark).filter(|old| old.position as usize >= done)?;
        copy(&mut rewriter, done, old.position as usize);
        done = old.end();
        let (value, width) = operand(mark);
        let out = rewriter.instruction(old.position as usize);
        out.push(old.op as u8);
        if mark.content == Content::Jump {
            let form = usize::from(width.clamp(1, varint::MAX_BYTES)) - 1;
            rewriter.jump(&JUMP, form, usize::try_from(old.operand()).ok()?);
            continue;
        }
        varint::write_signed(out, value.unwrap_or(old.operand()), width);
        if old.widths[1] > 0 {
            varint::write_signed(out, old.operands[1], 1);
        }
    }
    copy(&mut rewriter, done, code.len());
    rewriter.finish(code.len()).ok()
}
