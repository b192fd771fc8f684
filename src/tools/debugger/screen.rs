//! The two streams that the debugger and the program share.

use std::cell::{Cell, RefCell};
use std::fmt::Display;
use std::io::{self, Write};

pub(super) struct Screen<'a> {
    output: RefCell<&'a mut dyn Write>,
    errors: RefCell<&'a mut dyn Write>,
    /// Whether the program's output so far stops in the middle of a line.
    mid_line: Cell<bool>,
    /// The first error in writing a reply.
    failure: RefCell<Option<io::Error>>,
}

impl<'a> Screen<'a> {
    pub(super) fn new(output: &'a mut dyn Write, errors: &'a mut dyn Write) -> Self {
        Screen {
            output: RefCell::new(output),
            errors: RefCell::new(errors),
            mid_line: Cell::new(false),
            failure: RefCell::new(None),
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

    /// Notes that the terminal has written something of its own, such as `^C`.
    pub(super) fn mark_mid_line(&self) {
        self.mid_line.set(true);
    }

    /// Ends the program's line, which a prompt would otherwise erase.
    pub(super) fn fresh_line(&self) {
        if self.mid_line.take() {
            self.say("");
        }
    }

    /// Writes a reply on a line of its own. An error is kept for [`Screen::finish`].
    pub(super) fn say(&self, line: impl Display) {
        self.fresh_line();

        let mut output = self.output.borrow_mut();
        if let Err(error) = writeln!(output, "{line}").and_then(|()| output.flush()) {
            self.failure.borrow_mut().get_or_insert(error);
        }
    }

    /// Reports a mistake in a command. If this fails, there is nowhere left to complain.
    pub(super) fn complain(&self, message: &str) {
        let _ = writeln!(self.errors.borrow_mut(), "error: {message}");
    }

    pub(super) fn has_failed(&self) -> bool {
        self.failure.borrow().is_some()
    }

    /// Returns the first error in writing a reply. A reader that has gone away is no failure.
    pub(super) fn finish(&self) -> io::Result<()> {
        match self.failure.take() {
            Some(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error),
            _ => Ok(()),
        }
    }
}

/// The program's handle on one of the screen's streams.
struct Shared<'s, 'a> {
    stream: &'s RefCell<&'a mut dyn Write>,
    mid_line: Option<&'s Cell<bool>>,
}

impl Write for Shared<'_, '_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.stream.borrow_mut().write(bytes)?;
        if let Some(mid_line) = self.mid_line
            && let Some(&last) = bytes[..written].last()
        {
            mid_line.set(last != b'\n');
        }
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stream.borrow_mut().flush()
    }
}
