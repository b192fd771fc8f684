//! A program's standard streams.

use std::io::{self, BufRead, Write};

use super::Exhausted;

const BUFFER_BYTES: usize = 32 << 10;

/// Output is buffered. It is flushed before the program may wait for input, and by whoever started
/// the run when it ends.
pub(crate) struct Console<'a> {
    input: &'a mut dyn BufRead,
    output: &'a mut dyn Write,
    errors: &'a mut dyn Write,
    pending: Vec<u8>,
    /// Input bytes that can be had without waiting.
    available: usize,
    /// How much output may be pending: none while a tool shares the terminal.
    capacity: usize,
    failure: Option<io::Error>,
}

impl<'a> Console<'a> {
    pub(crate) fn new(
        input: &'a mut dyn BufRead,
        output: &'a mut dyn Write,
        errors: &'a mut dyn Write,
        buffered: bool,
    ) -> Self {
        let capacity = if buffered { BUFFER_BYTES } else { 0 };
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

    #[inline]
    pub(crate) fn write(&mut self, bytes: &[u8]) -> Result<(), Exhausted> {
        self.pending.extend_from_slice(bytes);
        if self.pending.len() > self.capacity {
            self.flush()
        } else {
            Ok(())
        }
    }

    /// In decimal.
    pub(crate) fn write_int(&mut self, value: impl itoa::Integer) -> Result<(), Exhausted> {
        self.write(itoa::Buffer::new().format(value).as_bytes())
    }

    /// Writes to standard error, after all output so far.
    pub(crate) fn write_error(&mut self, bytes: &[u8]) -> Result<(), Exhausted> {
        self.flush()?;
        let written = self.errors.write_all(bytes);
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

    fn check<T>(&mut self, result: io::Result<T>) -> Result<T, Exhausted> {
        result.map_err(|error| {
            self.failure.get_or_insert(error);
            Exhausted::Host
        })
    }

    /// The next byte of input, left unread; `None` at the end.
    pub(crate) fn peek(&mut self) -> Result<Option<u8>, Exhausted> {
        if self.available == 0 {
            self.flush()?;
        }
        let next = loop {
            match self.input.fill_buf() {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                filled => break filled.map(|bytes| (bytes.len(), bytes.first().copied())),
            }
        };
        let (available, byte) = self.check(next)?;
        self.available = available;
        Ok(byte)
    }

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
        let _ = self.flush();
        self.failure.take().map_or(Ok(()), Err)
    }
}
