//! `NAME.link`, which lists the inputs of a program that has several.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fs, io};

use crate::collections::HashSet;
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::driver::{Input, InputKind};
use crate::syntax::decode_source;

pub(crate) const LINK_EXTENSION: &str = "link";

/// Lists are expanded by recursion, so their depth is bounded.
const MAX_DEPTH: usize = 256;

type ReadFile<'a> = &'a dyn Fn(&Path) -> io::Result<Vec<u8>>;

/// What is the same for every spelling of a list's path. A symbolic link is a list of its own,
/// since its lines are relative to its own folder.
#[derive(Clone, PartialEq, Eq, Hash)]
struct ListId {
    folder: PathBuf,
    name: OsString,
}

impl ListId {
    fn of(list: &Path) -> Self {
        let folder = Path::new(".").join(folder_of(list));
        ListId {
            folder: fs::canonicalize(&folder).unwrap_or(folder),
            name: list.file_name().unwrap_or_default().to_owned(),
        }
    }
}

/// Inputs, with each list among them replaced by what it names.
#[derive(Clone, Default)]
pub(crate) struct ListExpansion {
    /// The files that are no lists, in link order.
    pub inputs: Vec<PathBuf>,
    /// Every list that was read.
    pub lists: Vec<PathBuf>,
    finished: HashSet<ListId>,
    /// The lists that are being expanded, from the outermost.
    open: Vec<ListId>,
}

impl ListExpansion {
    /// Adds one input, which may be a list.
    pub(crate) fn add(&mut self, path: &Path, read: ReadFile) -> Result<()> {
        let extension = path.extension().unwrap_or_default();
        if !extension.eq_ignore_ascii_case(LINK_EXTENSION) {
            self.inputs.push(path.to_owned());
            return Ok(());
        }

        // Two lists may both name a third, whose inputs are still wanted only once.
        if self.finished.contains(&ListId::of(path)) {
            return Ok(());
        }
        let content = read(path).map_err(|error| {
            let message = format!("cannot read `{}`: {error}", path.display());
            RawDiagnostic::new(Code::Io, message)
        })?;
        self.add_content(path, content, read)
    }

    fn add_content(&mut self, list: &Path, content: Vec<u8>, read: ReadFile) -> Result<()> {
        let Some(listed) = parse(list, content)? else {
            self.inputs.push(list.to_owned());
            return Ok(());
        };

        let id = ListId::of(list);
        if self.open.contains(&id) {
            let message = "this list of inputs leads back to itself";
            return Err(refusal(list, Code::Cycle, message));
        }
        if self.open.len() == MAX_DEPTH {
            let message = format!("lists of inputs nest more than {MAX_DEPTH} deep");
            return Err(refusal(list, Code::Limit, &message));
        }

        self.lists.push(list.to_owned());
        self.open.push(id.clone());
        for input in &listed {
            self.add(input, read)?;
        }
        self.open.pop();
        self.finished.insert(id);
        Ok(())
    }
}

/// Returns the paths on the lines of a list. An input of another kind may have a list's extension,
/// and for that it returns `None`.
fn parse(list: &Path, content: Vec<u8>) -> Result<Option<Vec<PathBuf>>> {
    let input = Input::of_file(list, content);
    if input.kind(None) != InputKind::Source {
        return Ok(None);
    }
    let text = decode_source(Arc::clone(&input.bytes));
    let text = text.map_err(|error| error.in_file(&input.name))?;

    let folder = folder_of(list);
    let is_statement = |line: &str| is_directive(line) && !folder.join(line).exists();
    if lines(&String::from_utf8_lossy(&text)).any(is_statement) {
        return Ok(None);
    }

    let text = std::str::from_utf8(&text)
        .map_err(|_| refusal(list, Code::Encoding, "this list of inputs is not UTF-8"))?;
    let inputs: Vec<PathBuf> = lines(text).map(|line| input_path(folder, line)).collect();
    if inputs.is_empty() {
        return Err(refusal(list, Code::Io, "this list of inputs is empty"));
    }
    Ok(Some(inputs))
}

fn lines(text: &str) -> impl Iterator<Item = &str> {
    let trimmed = text.split(['\r', '\n']).map(str::trim);
    trimmed.filter(|line| !line.is_empty())
}

/// Whether a line starts with a word such as `.target`. No source that defines anything lacks one.
fn is_directive(line: &str) -> bool {
    let word = line.split_whitespace().next().unwrap_or_default();
    let name = word.strip_prefix('.').unwrap_or_default();
    !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_alphabetic())
}

fn refusal(list: &Path, code: Code, message: &str) -> RawDiagnostic {
    RawDiagnostic::new(code, message).in_file(&list.to_string_lossy())
}

fn folder_of(list: &Path) -> &Path {
    list.parent().unwrap_or(Path::new("."))
}

fn input_path(folder: &Path, line: &str) -> PathBuf {
    // A bare `-` would mean standard input, but a list names only files.
    if line == "-" && folder.as_os_str().is_empty() {
        return Path::new(".").join(line);
    }
    folder.join(line)
}
