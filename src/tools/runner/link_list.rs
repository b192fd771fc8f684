//! `NAME.link`, which lists the inputs of a program that has several.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::syntax::decode_source;

pub(crate) const LINK_EXTENSION: &str = "link";

/// Returns the inputs that the file `list` names in its `content`, in link order.
pub(crate) fn listed_inputs(list: &Path, content: Vec<u8>) -> Result<Vec<PathBuf>> {
    let name = list.to_string_lossy();
    let refuse = |code, message| RawDiagnostic::new(code, message).in_file(&name);
    let text = decode_source(Arc::new(content)).map_err(|error| error.in_file(&name))?;
    let text = std::str::from_utf8(&text)
        .map_err(|_| refuse(Code::Encoding, "this list of inputs is not UTF-8"))?;

    let folder = list.parent().unwrap_or(Path::new("."));
    let inputs: Vec<PathBuf> = text
        .split(['\r', '\n'])
        .map(str::trim)
        .filter(|line| !line.is_empty())
        .map(|line| input_path(folder, line))
        .collect();
    if inputs.is_empty() {
        return Err(refuse(Code::Io, "this list of inputs is empty"));
    }
    Ok(inputs)
}

fn input_path(folder: &Path, line: &str) -> PathBuf {
    // A bare `-` would mean standard input, but a list names only files.
    if line == "-" && folder.as_os_str().is_empty() {
        return Path::new(".").join(line);
    }
    folder.join(line)
}
