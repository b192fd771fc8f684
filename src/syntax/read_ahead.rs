//! The lines of a file, lexed and parsed a piece at a time, on two cores if the file is large.
//!
//! How a line lexes and parses never depends on the lines before it, so a helper thread can work
//! ahead of the assembler. The assembler never waits for it: when its next piece is not ready, it
//! reads one itself.
//!
//! Both threads follow the same steps. They *claim* the next piece by adding it to a queue, read it
//! into a [`Batch`] with the lock released, and store the batch in the queue. The assembler takes
//! batches from the front. A small file has no helper, and goes the same way on one thread.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

use super::Line;
use super::batch::Batch;
use crate::threads;

/// A piece runs to the first line end after this many bytes. Its batch then fits a core's cache.
const PIECE_BYTES: usize = 32 << 10;

/// The most pieces that are claimed and not yet taken, which bounds the memory in use.
const PIECES_AHEAD: usize = 16;

/// Whole lines of the file that a thread has claimed.
struct Piece {
    bytes: Range<usize>,
    /// `None` while a thread reads it.
    batch: Option<Batch>,
}

#[derive(Default)]
struct Queue {
    /// The claimed pieces, in the order of the file.
    pieces: VecDeque<Piece>,
    /// Where the next piece will start.
    unclaimed: usize,
    /// Used batches, kept for their buffers.
    spare: Vec<Batch>,
}

impl Queue {
    /// Removes the first piece and returns its batch, if that has been read.
    fn pop_ready(&mut self) -> Option<Batch> {
        let batch = self.pieces.front_mut()?.batch.take()?;
        self.pieces.pop_front();
        Some(batch)
    }
}

/// What the assembler and the helper both see.
struct Shared {
    text: Arc<Vec<u8>>,
    /// The position of the first byte.
    base: u32,
    queue: Mutex<Queue>,
    /// Wakes the helper when the queue has room again, or the reader is dropped.
    has_room: Condvar,
}

impl Shared {
    /// Locks the queue. No work that can panic is done under the lock, so a poisoned queue is still
    /// sound.
    fn lock(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn can_claim(&self, queue: &Queue) -> bool {
        queue.unclaimed < self.text.len() && queue.pieces.len() < PIECES_AHEAD
    }

    /// Returns the end of the piece that starts at offset `start`.
    fn piece_end(&self, start: usize) -> usize {
        // A cut inside CR LF is harmless: it only makes an empty line, and those are left out.
        let earliest = self.text.len().min(start + PIECE_BYTES);
        match memchr::memchr2(b'\n', b'\r', &self.text[earliest..]) {
            Some(line_end) => earliest + line_end + 1,
            None => self.text.len(),
        }
    }

    /// Claims the next piece, and reads it.
    fn read_next<'a>(&'a self, mut queue: MutexGuard<'a, Queue>) -> MutexGuard<'a, Queue> {
        let bytes = queue.unclaimed..self.piece_end(queue.unclaimed);
        queue.unclaimed = bytes.end;
        queue.pieces.push_back(Piece {
            bytes: bytes.clone(),
            batch: None,
        });
        self.read(bytes, queue)
    }

    /// Reads a claimed piece with the lock released, and stores its batch in the queue.
    fn read<'a>(
        &'a self,
        bytes: Range<usize>,
        mut queue: MutexGuard<'a, Queue>,
    ) -> MutexGuard<'a, Queue> {
        let mut batch = queue.spare.pop().unwrap_or_default();
        drop(queue);
        batch.fill(&self.text[bytes.clone()], self.base + bytes.start as u32);

        // The piece is gone if the other thread read it too, and was quicker.
        let mut queue = self.lock();
        if let Some(piece) = queue.pieces.iter_mut().find(|piece| piece.bytes == bytes) {
            piece.batch = Some(batch);
        }
        queue
    }

    /// Runs the helper thread: it keeps the queue full until the whole file is claimed.
    fn run_helper(&self) {
        let mut queue = self.lock();
        while queue.unclaimed < self.text.len() {
            queue = if self.can_claim(&queue) {
                self.read_next(queue)
            } else {
                self.has_room
                    .wait(queue)
                    .unwrap_or_else(PoisonError::into_inner)
            };
        }
    }

    /// Swaps a used batch for the next. Returns false at the end of the file.
    fn advance(&self, current: &mut Batch) -> bool {
        let mut queue = self.lock();
        queue.spare.push(std::mem::take(current));

        loop {
            if let Some(batch) = queue.pop_ready() {
                *current = batch;
                // Waking a thread is slow, so it is given several pieces to read each time.
                if queue.pieces.len() == PIECES_AHEAD / 2 {
                    self.has_room.notify_one();
                }
                return true;
            }

            if self.can_claim(&queue) {
                queue = self.read_next(queue);
            } else if let Some(late) = queue.pieces.front() {
                // The helper has this piece, but may not get a core soon. Reading it again takes a
                // known, short time.
                queue = self.read(late.bytes.clone(), queue);
            } else {
                return false;
            }
        }
    }
}

/// A reader of the lines of one file.
pub(super) struct ReadAhead<'a> {
    text: &'a [u8],
    base: u32,
    /// The piece whose lines are being taken.
    batch: Batch,
    shared: Arc<Shared>,
}

impl<'a> ReadAhead<'a> {
    /// Starts at the beginning of `text`, whose first byte has position `base`.
    pub(super) fn new(text: &'a Arc<Vec<u8>>, base: u32) -> Self {
        let shared = Shared {
            text: text.clone(),
            base,
            queue: Mutex::default(),
            has_room: Condvar::new(),
        };
        ReadAhead {
            text,
            base,
            batch: Batch::default(),
            shared: Arc::new(shared),
        }
    }

    /// Starts a helper if it would pay. It ends when this is dropped.
    pub(super) fn start_helper(&self) {
        if threads::worth_sharing(self.text.len()) {
            let shared = self.shared.clone();
            // Without a thread, reading is only slower.
            let _ = thread::Builder::new().spawn(move || shared.run_helper());
        }
    }

    /// Moves the next line into an empty `line`. Returns false at the end of the file.
    #[inline(always)]
    pub(super) fn read_line(&mut self, line: &mut Line<'a>) -> bool {
        while !self.batch.take_line(self.text, self.base, line) {
            if !self.shared.advance(&mut self.batch) {
                return false;
            }
        }
        true
    }
}

impl Drop for ReadAhead<'_> {
    fn drop(&mut self) {
        // Waking costs a system call even if no thread waits, and most files have no helper.
        let has_helper = Arc::strong_count(&self.shared) > 1;
        if !has_helper {
            return;
        }

        // With nothing left to claim, the helper ends.
        self.shared.lock().unclaimed = self.text.len();
        self.shared.has_room.notify_one();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::Span;
    use crate::syntax::token::{Kind, Lexer};

    /// The tokens of a line, and its operands or its error.
    type Outline = (Vec<(Vec<u8>, Span)>, Result<Vec<String>, String>);

    fn outline(line: &mut Line) -> Outline {
        let tokens = line
            .tokens
            .iter()
            .map(|token| (token.text.to_vec(), token.span))
            .collect();
        let parsed = line.parse(true).map_err(|error| error.message().to_owned());
        let operands = (0..).map_while(|index| line.operand(index));
        let operands =
            operands.map(|(operand, separator)| format!("{separator:?} {}", operand.ticked()));
        let outline = (tokens, parsed.map(|()| operands.collect()));
        line.tokens.clear();
        outline
    }

    #[test]
    fn pieces_read_as_the_whole_text_does() {
        let long = format!(".byte 0{}", ", x".repeat(PIECE_BYTES));
        let lines = [
            "",
            "; only a comment",
            "top:",
            "top: add r0, r1,r2 ",
            "\tcall f(a, [b]), 1 + 2, c wide args=3 ; more",
            "const \"a, b\", `c d`, List<T?>",
            "add r0, , r1",
            "ret \"open",
        ];
        let mut rng = fastrand::Rng::with_seed(7);
        let mut text = String::new();
        for number in 0..40_000 {
            text += if number % 15_000 == 100 {
                &long
            } else {
                lines[rng.usize(..lines.len())]
            };
            text += ["\n", "\r\n", "\r"][rng.usize(..3)];
        }
        let text = Arc::new((text + "no end").into_bytes());
        assert!(text.len() > PIECES_AHEAD * PIECE_BYTES);

        let mut line = Line::default();
        let tokens: Vec<_> = Lexer::new(&text, 5)
            .filter(|t| t.kind != Kind::Comment)
            .collect();
        let whole = tokens
            .split(|token| token.kind == Kind::Newline)
            .filter(|own| !own.is_empty());
        let expected: Vec<_> = whole
            .map(|own| {
                line.tokens.extend(own);
                outline(&mut line)
            })
            .collect();
        for helped in [false, true] {
            let mut reader = ReadAhead::new(&text, 5);
            if helped {
                reader.start_helper();
            }
            let read =
                std::iter::from_fn(|| reader.read_line(&mut line).then(|| outline(&mut line)));
            assert!(read.eq(expected.iter().cloned()), "helped: {helped}");
        }
    }
}
