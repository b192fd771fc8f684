//! A program's standard streams.

use std::io::{self, BufRead, Write};

use super::Exhausted;

const BUFFER_BYTES: usize = 32 << 10;

/// Whether a program's output may wait before it is written.
#[derive(Clone, Copy)]
pub(crate) enum Buffering {
    Buffered,
    /// Each write goes out at once, as when a tool shares the terminal.
    Unbuffered,
}

/// The input, output and error streams of a running program. Buffered output is flushed before the
/// program may wait for input, and by whoever started the run when it ends.
pub(crate) struct Console<'a> {
    input: &'a mut dyn BufRead,
    output: &'a mut dyn Write,
    errors: &'a mut dyn Write,
    /// Output that is not yet written.
    pending: Vec<u8>,
    /// How many bytes of input can be had without waiting.
    available: usize,
    /// How much output may be pending.
    capacity: usize,
    /// The first I/O error of the run.
    failure: Option<io::Error>,
}

impl<'a> Console<'a> {
    pub(crate) fn new(
        input: &'a mut dyn BufRead,
        output: &'a mut dyn Write,
        errors: &'a mut dyn Write,
        buffering: Buffering,
    ) -> Self {
        let capacity = match buffering {
            Buffering::Buffered => BUFFER_BYTES,
            Buffering::Unbuffered => 0,
        };
        Console {
            input,
            output,
            errors,
            pending: Vec::new(),
            available: 0,
            capacity,
            failure: None,
        }
    }

    /// Writes to standard output.
    #[inline]
    pub(crate) fn write(&mut self, bytes: &[u8]) -> Result<(), Exhausted> {
        if self.pending.len() + bytes.len() > self.capacity {
            return self.write_through(bytes);
        }
        self.pending.extend_from_slice(bytes);
        Ok(())
    }

    /// Writes what is pending and then `bytes`. They go in pieces, so that a huge string is never
    /// copied whole.
    #[cold]
    fn write_through(&mut self, bytes: &[u8]) -> Result<(), Exhausted> {
        for piece in bytes.chunks(BUFFER_BYTES) {
            self.pending.extend_from_slice(piece);
            self.flush()?;
        }
        Ok(())
    }

    /// Writes an integer to standard output, in decimal.
    pub(crate) fn write_int(&mut self, value: impl itoa::Integer) -> Result<(), Exhausted> {
        self.write(itoa::Buffer::new().format(value).as_bytes())
    }

    /// Writes to standard error, after all output so far.
    pub(crate) fn write_error(&mut self, bytes: &[u8]) -> Result<(), Exhausted> {
        self.flush()?;
        let written = self
            .errors
            .write_all(bytes)
            .and_then(|()| self.errors.flush());
        self.check(written)
    }

    fn flush(&mut self) -> Result<(), Exhausted> {
        if self.pending.is_empty() {
            return Ok(());
        }

        let written = self
            .output
            .write_all(&self.pending)
            .and_then(|()| self.output.flush());
        self.pending.clear();
        self.check(written)
    }

    /// Turns an I/O error into a reason to stop, and keeps it for [`Console::finish`].
    fn check<T>(&mut self, result: io::Result<T>) -> Result<T, Exhausted> {
        result.map_err(|error| {
            self.failure.get_or_insert(error);
            Exhausted::Host
        })
    }

    /// Returns the next byte of input and leaves it unread. Returns `None` at the end.
    pub(crate) fn peek(&mut self) -> Result<Option<u8>, Exhausted> {
        // The read may block, and the user must see the prompt before it does.
        if self.available == 0 {
            self.flush()?;
        }

        let filled = loop {
            match self.input.fill_buf() {
                Ok(bytes) => break Ok((bytes.len(), bytes.first().copied())),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => break Err(error),
            }
        };
        let (available, byte) = self.check(filled)?;
        self.available = available;
        Ok(byte)
    }

    /// Takes the next byte of input. Returns `None` at the end.
    pub(crate) fn read(&mut self) -> Result<Option<u8>, Exhausted> {
        let byte = self.peek()?;
        if byte.is_some() {
            self.input.consume(1);
            self.available -= 1;
        }
        Ok(byte)
    }

    /// Flushes, and gives the first I/O error of the run.
    pub(crate) fn finish(&mut self) -> io::Result<()> {
        // An error here is kept in `failure` like any other.
        let _ = self.flush();
        match self.failure.take() {
            Some(error) => Err(error),
            None => Ok(()),
        }
    }
}
