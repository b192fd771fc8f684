//! `lsp`.

use std::io::{self, BufReader};
use std::path::Path;
use std::sync::Arc;

use clap::Args;

use super::files;
use super::flags::SourceFlags;
use super::terminal::{REFUSED, Status, Terminal};
use crate::diagnostic::{Code, RawDiagnostic};
use crate::tools::lsp;

#[derive(Args)]
pub(super) struct Lsp {
    #[command(flatten)]
    source: SourceFlags,
    /// Some clients always pass this; there is no other transport
    #[arg(long, hide = true)]
    stdio: bool,
}

impl Lsp {
    pub(super) fn run(self, _: &Terminal) -> Status {
        let (input, options) = (BufReader::new(io::stdin()), self.source.options()?);
        let orderly = lsp::serve(
            input,
            &mut io::stdout().lock(),
            options,
            Arc::new(read_file),
        )
        .map_err(|error| RawDiagnostic::new(Code::Io, format!("the editor is gone: {error}")))?;
        Ok(if orderly { 0 } else { REFUSED })
    }
}

/// A half-typed name may be that of a device or pipe, which would block the server.
fn read_file(path: &Path) -> io::Result<Vec<u8>> {
    if !path.metadata()?.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    files::read_bounded(path)
}
