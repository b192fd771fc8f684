//! The `lsp` command, which serves an editor on standard input and output.

use std::io::{self, BufReader};
use std::path::Path;
use std::sync::Arc;

use clap::Args;

use super::files;
use super::flags::SourceFlags;
use super::terminal::{REFUSED, Status};
use crate::diagnostic::{Code, RawDiagnostic};
use crate::tools::lsp::{self, Departure};

#[derive(Args)]
pub(super) struct Lsp {
    #[command(flatten)]
    source: SourceFlags,
    /// Some clients always pass this; there is no other transport
    #[arg(long, hide = true)]
    stdio: bool,
}

impl Lsp {
    pub(super) fn run(self) -> Status {
        let options = self.source.options()?;
        let input = BufReader::new(io::stdin());
        let mut output = io::stdout().lock();

        match lsp::serve(input, &mut output, options, Arc::new(read_file)) {
            Ok(Departure::Orderly) => Ok(0),
            Ok(Departure::Abrupt) => Ok(REFUSED),
            Err(error) => {
                let message = format!("the editor is gone: {error}");
                Err(RawDiagnostic::new(Code::Io, message).into())
            }
        }
    }
}

/// A half-typed name may be that of a device or pipe, which would block the server.
fn read_file(path: &Path) -> io::Result<Vec<u8>> {
    if !path.metadata()?.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    files::read_bounded(path)
}
