//! The one way in which commands write their outputs.
//!
//! A command adds each output to an [`Outputs`], which refuses one that would lose data, and then
//! commits them all. Nothing is written before that, so a command that fails changes no file. Only
//! `--why-extract` is written by itself after a failure.

mod destination;
mod replace;
mod rewrite;

use std::borrow::Cow;
use std::path::{Path, PathBuf};

pub(super) use self::destination::Destination;
use self::destination::{Route, Stream};
use self::replace::{Replacement, replace_all};
pub(super) use self::rewrite::rewrite;
use super::files::io_error;
use super::identity::{self, Identity};
use crate::collections::HashMap;
use crate::diagnostic::{Code, RawDiagnostic, Result};

/// How errors speak of an output. An option's name, such as `"--map"`, converts to one.
pub(super) struct Role {
    /// What the output is, as in "the output of `--map`".
    pub what: String,
    /// How the user can send it elsewhere.
    pub advice: String,
}

impl From<&str> for Role {
    fn from(option: &str) -> Self {
        Role {
            what: format!("the output of `{option}`"),
            advice: format!("name another file with `{option}`"),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Text,
    Binary,
}

/// The output that has taken a file.
struct Claim {
    what: String,
    /// Its index among the streams, if it is a text that others may follow there.
    text_stream: Option<usize>,
}

/// An output that is written through to where its path leads.
struct PendingStream<'a> {
    path: PathBuf,
    stream: Stream,
    content: Cow<'a, [u8]>,
}

/// The outputs of one command. Add the main output first, once every input has been read.
#[derive(Default)]
pub(super) struct Outputs<'a> {
    files: Vec<Replacement<'a>>,
    streams: Vec<PendingStream<'a>>,
    claims: HashMap<Identity, Claim>,
}

impl<'a> Outputs<'a> {
    /// Adds an output that may go to a terminal, and may share a stream with other texts.
    pub(super) fn text(
        &mut self,
        role: impl Into<Role>,
        path: &Path,
        content: impl Into<Cow<'a, [u8]>>,
    ) -> Result<()> {
        self.add(Kind::Text, role.into(), path, content.into())
    }

    /// Adds an output that may do neither.
    pub(super) fn binary(
        &mut self,
        role: impl Into<Role>,
        path: &Path,
        content: impl Into<Cow<'a, [u8]>>,
    ) -> Result<()> {
        self.add(Kind::Binary, role.into(), path, content.into())
    }

    /// Keeps later outputs away from the file of one that is not written after all.
    pub(super) fn reserve(&mut self, role: impl Into<Role>, path: &Path) {
        // A stream has no old content to lose.
        if let Ok(destination) = Destination::of(path)
            && !destination.is_stream()
        {
            let claim = Claim {
                what: role.into().what,
                text_stream: None,
            };
            self.claims.insert(destination.identity, claim);
        }
    }

    fn add(&mut self, kind: Kind, role: Role, path: &Path, content: Cow<'a, [u8]>) -> Result<()> {
        let destination = Destination::of(path).map_err(|error| io_error("write", path, error))?;
        if kind == Kind::Binary && destination.is_terminal(path) {
            let error = RawDiagnostic::new(Code::Io, "a binary is not written to a terminal");
            return Err(error.help("name a file with `-o`, or redirect the output"));
        }
        if identity::is_input(&destination.identity) {
            return Err(io_error("write", path, "it is an input").help(role.advice));
        }

        let is_text_stream = kind == Kind::Text && destination.is_stream();
        if let Some(earlier) = self.claims.get(&destination.identity) {
            // Texts are written to a stream as one, since closing a FIFO ends its reader's input.
            if is_text_stream && let Some(index) = earlier.text_stream {
                self.streams[index].content.to_mut().extend(&*content);
                return Ok(());
            }

            let reason = format!("it is both {} and {}", earlier.what, role.what);
            return Err(io_error("write", path, reason).help(role.advice));
        }

        // Any number of outputs may go to a device such as `/dev/null`.
        if !destination.is_character_device() {
            let claim = Claim {
                what: role.what,
                text_stream: is_text_stream.then_some(self.streams.len()),
            };
            self.claims.insert(destination.identity, claim);
        }

        let path = path.to_owned();
        match destination.route {
            Route::Through(stream) => self.streams.push(PendingStream {
                path,
                stream,
                content,
            }),
            Route::Replace(real_path) => self.files.push(Replacement {
                path,
                real_path,
                old: destination.old,
                content,
            }),
        }
        Ok(())
    }

    /// Writes every output.
    pub(super) fn commit(self) -> Result<()> {
        // A stream may fail or block for ever, so no file is touched until the streams are done.
        for pending in &self.streams {
            pending.stream.write(&pending.path, &pending.content)?;
        }
        replace_all(&self.files)
    }
}

/// Writes the only output of a command, which is a text.
pub(super) fn write_text(role: impl Into<Role>, path: &Path, content: &[u8]) -> Result<()> {
    let mut outputs = Outputs::default();
    outputs.text(role, path, content)?;
    outputs.commit()
}
