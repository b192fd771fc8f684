//! The two streams that the debugger and the program share.

use std::cell::{Cell, RefCell};
use std::fmt::Display;
use std::io::{self, Write};

pub(super) struct Screen<'a> {
    output: RefCell<&'a mut dyn Write>,
    errors: RefCell<&'a mut dyn Write>,
    /// Whether the program's output so far stops in the middle of a line.
    mid_line: Cell<bool>,
    failure: RefCell<Option<io::Error>>,
}

impl<'a> Screen<'a> {
    pub(super) fn new(output: &'a mut dyn Write, errors: &'a mut dyn Write) -> Self {
        let (mid_line, failure) = Default::default();
        Screen {
            output: output.into(),
            errors: errors.into(),
            mid_line,
            failure,
        }
    }

    /// The program's standard output.
    pub(super) fn output(&self) -> impl Write {
        Shared {
            stream: &self.output,
            mid_line: Some(&self.mid_line),
        }
    }

    /// The program's standard error.
    pub(super) fn errors(&self) -> impl Write {
        Shared {
            stream: &self.errors,
            mid_line: None,
        }
    }

    /// The terminal has written something of its own, such as `^C`.
    pub(super) fn mark_mid_line(&self) {
        self.mid_line.set(true);
    }

    /// Ends the program's line, which a prompt would otherwise erase.
    pub(super) fn fresh_line(&self) {
        if self.mid_line.take() {
            self.say("");
        }
    }

    pub(super) fn say(&self, line: impl Display) {
        self.fresh_line();
        let mut output = self.output.borrow_mut();
        if let Err(error) = writeln!(output, "{line}").and_then(|()| output.flush()) {
            self.failure.borrow_mut().get_or_insert(error);
        }
    }

    /// If this fails, there is nowhere left to complain.
    pub(super) fn complain(&self, message: &str) {
        let _ = writeln!(self.errors.borrow_mut(), "error: {message}");
    }

    pub(super) fn has_failed(&self) -> bool {
        self.failure.borrow().is_some()
    }

    /// A reader that has gone away is no failure.
    pub(super) fn finish(&self) -> io::Result<()> {
        let failure = self
            .failure
            .take()
            .filter(|error| error.kind() != io::ErrorKind::BrokenPipe);
        failure.map_or(Ok(()), Err)
    }
}

struct Shared<'s, 'a> {
    stream: &'s RefCell<&'a mut dyn Write>,
    mid_line: Option<&'s Cell<bool>>,
}

impl Write for Shared<'_, '_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.stream.borrow_mut().write(bytes)?;
        if let (Some(mid_line), Some(&last)) = (self.mid_line, bytes[..written].last()) {
            mid_line.set(last != b'\n');
        }
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stream.borrow_mut().flush()
    }
}
