//! Reads the ways in which a user names a place in the code.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use super::command::{Reply, number, unknown};
use super::list::Listed;
use super::session::Session;
use crate::collections::HashSet;
use crate::debug_info::{CodePlace, FunctionId};
use crate::diagnostic::plural;
use crate::source::{Escaped, Ident, Span};
use crate::syntax::PRIVATE_MARK;
use crate::tools::watch::SourceLine;
use crate::vm::list_entries;

const NO_SOURCE_LINES: &str = "this program has no source lines: build it with `-g`, \
                               or name a place as FUNCTION+POSITION";

/// What stands between a member and its owner, as in `geo.Rect#area`.
const OWNER_SEPARATORS: [char; 2] = ['.', '#'];

impl Session<'_, '_> {
    /// Returns the instructions that `text` names, of which there is at least one. `here` is the
    /// place of the selected frame.
    pub(super) fn locate(&self, text: &str, here: Option<CodePlace>) -> Reply<Vec<CodePlace>> {
        if text.is_empty() {
            let here = here.ok_or("name a place: the program is not running")?;
            return Ok(vec![here]);
        }
        if let Some(line) = self.as_line(text, here)? {
            return self.at_line(&line);
        }
        if let Some(offset) = text.strip_prefix('*') {
            return self.at_offset(number(offset.trim())?);
        }

        // A name can hold `+` or `:`, so the whole text is tried as a name before it is split.
        let places = self.at_name(text, here);
        if !places.is_empty() {
            return Ok(places);
        }

        if let Some((function, position)) = text.rsplit_once('+') {
            let position = number(position.trim())?;
            return self
                .require_functions(function.trim())?
                .into_iter()
                .map(|function| self.at_position(function, position))
                .collect();
        }
        if let Some((function, label)) = text.rsplit_once(':') {
            let functions = self.require_functions(function)?;
            let places = self.labels(label, &functions);
            if places.is_empty() {
                return Err(unknown("label", label, self.label_names(&functions)));
            }
            return Ok(places);
        }

        let mut known = self.function_names();
        known.extend(self.label_names(&self.all_functions()));
        Err(unknown("function or label", text, known))
    }

    /// Reads `text` as `FILE:LINE`, or as a line of the file last shown. It returns `None` if the
    /// text is neither.
    pub(super) fn as_line(&self, text: &str, here: Option<CodePlace>) -> Reply<Option<SourceLine>> {
        let (file, digits) = text.rsplit_once(':').unwrap_or(("", text));
        let number = match digits.parse() {
            Ok(number) if !digits.starts_with('+') => number,
            _ => return Ok(None),
        };

        let files_with_code: BTreeSet<Arc<str>> = self
            .statements()
            .flat_map(|(_, span)| self.lines_of(span))
            .map(|(line, _)| line.file)
            .collect();
        if files_with_code.is_empty() {
            return Err(NO_SOURCE_LINES.to_owned());
        }

        let file = match self.current_file(here) {
            Some(current) if file.is_empty() => current,
            _ => self.choose_file(file, &files_with_code)?,
        };
        Ok(Some(SourceLine { file, number }))
    }

    /// Returns the file called `wanted`, or else the only one that differs from it in no more than
    /// its leading folders.
    fn choose_file(&self, wanted: &str, files: &BTreeSet<Arc<str>>) -> Reply<Arc<str>> {
        if let Some(file) = files.get(wanted) {
            return Ok(file.clone());
        }

        let ends_with = |path: &str, end: &str| Path::new(path).ends_with(end);
        let mut similar: Vec<&Arc<str>> = files.iter().collect();
        similar.retain(|name| {
            ends_with(name, wanted) || ends_with(self.sources.name_as_built(name), wanted)
        });
        if similar.is_empty() {
            // Of the names that a longer path ends in, the longest says most.
            let ends = files.iter().filter(|name| ends_with(wanted, name));
            similar = ends.max_by_key(|name| name.len()).into_iter().collect();
        }

        match similar[..] {
            [file] => Ok(file.clone()),
            [] => {
                let known = files.iter().map(|name| name.as_bytes());
                Err(unknown("code from a file", wanted, known))
            }
            _ => {
                let names = similar
                    .iter()
                    .map(|name| Escaped(name.as_bytes()).to_string());
                Err(format!("which file: {}?", list_entries(names)))
            }
        }
    }

    /// Returns the file that was last listed, or else that of the selected frame or entry point.
    fn current_file(&self, here: Option<CodePlace>) -> Option<Arc<str>> {
        if let Some(Listed::Source(line)) = &self.listed {
            return Some(line.file.clone());
        }
        let position = match here {
            Some(place) => self.current_position(place),
            None => self.outermost(self.entry()?),
        };
        Some(self.line_at(position)?.file)
    }

    /// Returns where the program starts, or else its first function.
    pub(super) fn entry(&self) -> Option<CodePlace> {
        let program = self.line_table.program;
        let named = self.functions_named(program.entry_name());

        let first = self.line_table.functions.keys().next();
        Some(named.first().or(first)?.at(0))
    }

    /// Returns every statement that made code, with the place of that code.
    fn statements(&self) -> impl Iterator<Item = (CodePlace, Span)> {
        self.line_table.functions.keys().flat_map(|&function| {
            let size = self.code_size(function);
            let info = self.line_table.program.debug.function(function);
            let lines = info.map_or(&[][..], |info| &info.lines);
            lines
                .iter()
                .filter(move |&&(position, _)| (position as usize) < size)
                .map(move |&(position, start)| (CodePlace { function, position }, start.into()))
        })
    }

    /// Returns the lines that a statement comes from: its own, those that included or expanded it,
    /// and its `.loc`. The statements of one function that share a line and a span are one piece of
    /// code.
    fn lines_of(&self, span: Span) -> impl Iterator<Item = (SourceLine, Span)> {
        let sources = &self.line_table.program.sources;
        let calls = sources.chain(span).into_iter().map(|(call, _)| call);
        let written = std::iter::once(span)
            .chain(calls)
            .filter_map(|span| Some((self.line_table.line_of(span)?, span)));
        let compiled = sources
            .origin(span)
            .map(|origin| (origin.into(), Span::NONE));
        written.chain(compiled)
    }

    /// Returns the start of each piece of code from `wanted`, or else from the next line with any.
    fn at_line(&self, wanted: &SourceLine) -> Reply<Vec<CodePlace>> {
        // A `.func` line can make code elsewhere, to install the function. The user means its body.
        let functions = &self.line_table.program.debug.functions;
        let headings: HashSet<SourceLine> = functions
            .iter()
            .filter_map(|info| self.line_table.line_of(info.span))
            .collect();
        let is_heading = |span| {
            let line = self.line_table.line_of(span);
            line.is_some_and(|line| headings.contains(&line))
        };

        let mut nearest = usize::MAX;
        let mut places = Vec::new();
        let mut seen_pieces = HashSet::default();
        for (place, span) in self.statements().filter(|&(_, span)| !is_heading(span)) {
            for (line, piece) in self.lines_of(span) {
                if line.file != wanted.file || !(wanted.number..=nearest).contains(&line.number) {
                    continue;
                }
                if line.number < nearest {
                    nearest = line.number;
                    places.clear();
                    seen_pieces = HashSet::default();
                }
                if seen_pieces.insert((place.function, piece.start)) {
                    places.push(place);
                }
            }
        }

        places.dedup();
        if places.is_empty() {
            return Err(format!("there is no code at or after {wanted}"));
        }
        Ok(places)
    }

    /// Returns the instruction at an offset in the file, once for each function that holds it.
    fn at_offset(&self, offset: usize) -> Reply<Vec<CodePlace>> {
        let mut places = Vec::new();
        for (&id, function) in &self.line_table.functions {
            if let Some(start) = self.instructions.offset(id)
                && let Some(position) = offset.checked_sub(start)
                && position < function.code.len()
            {
                places.push(self.at_position(id, position)?);
            }
        }

        if places.is_empty() {
            return Err(format!("there is no code at offset {offset:#x}"));
        }
        Ok(places)
    }

    /// Returns the place at `position`, if an instruction can start there.
    fn at_position(&self, function: FunctionId, position: usize) -> Reply<CodePlace> {
        let size = self.code_size(function);
        if position >= size {
            let name = self.line_table.function_name(function);
            let size = plural(size, "byte");
            return Err(format!("`{name}` has only {size} of code"));
        }

        let starts = self.instructions.positions(function, size);
        if let Some(&start) = starts.iter().rfind(|&&start| start <= position)
            && start != position
        {
            let label = self.line_table.label(function.at(start));
            return Err(format!("that is inside the instruction at {label}"));
        }
        Ok(function.at(position))
    }

    /// Looks for `name` among functions, then the labels of the current function, then all labels.
    fn at_name(&self, name: &str, here: Option<CodePlace>) -> Vec<CodePlace> {
        let functions = self.functions_named(name);
        if !functions.is_empty() {
            return functions.iter().map(|function| function.at(0)).collect();
        }

        if let Some(here) = here {
            let places = self.labels(name, &[here.function]);
            if !places.is_empty() {
                return places;
            }
        }
        self.labels(name, &self.all_functions())
    }

    pub(super) fn code_size(&self, function: FunctionId) -> usize {
        let function = self.line_table.functions.get(&function);
        function.map_or(0, |function| function.code.len())
    }

    pub(super) fn all_functions(&self) -> Vec<FunctionId> {
        self.line_table.functions.keys().copied().collect()
    }

    /// Finds functions by number or by whole name; failing that, without their parameters;
    /// failing that, without their owner too; and last, without the suffix of a private name.
    fn functions_named(&self, text: &str) -> Vec<FunctionId> {
        // Backticks only quote a name, so they count on neither side.
        let wanted = text.replace('`', "");
        let is_member = |name: &str| {
            let owner = without_parameters(name).strip_suffix(&wanted);
            owner.is_some_and(|owner| owner.ends_with(OWNER_SEPARATORS))
        };
        let tests: [&dyn Fn(&str) -> bool; 4] = [
            &|name| name == wanted,
            &|name| without_parameters(name) == wanted,
            &is_member,
            &|name| name.split(PRIVATE_MARK).next() == Some(&wanted),
        ];

        for is_match in tests {
            let mut found = Vec::new();
            for (&id, function) in &self.line_table.functions {
                if text == format!("#{}", id.0) || is_match(&function.name.replace('`', "")) {
                    found.push(id);
                }
            }
            if !found.is_empty() {
                return found;
            }
        }
        Vec::new()
    }

    /// Like [`Session::functions_named`], but finding none is an error.
    fn require_functions(&self, text: &str) -> Reply<Vec<FunctionId>> {
        let found = self.functions_named(text);
        if found.is_empty() {
            return Err(unknown("function", text, self.function_names()));
        }
        Ok(found)
    }

    fn function_names(&self) -> Vec<Ident> {
        let functions = self.line_table.functions.values();
        functions
            .map(|function| Ident::new(without_parameters(&function.name)))
            .collect()
    }

    /// Returns the position and name of each label of a function.
    fn labels_of(&self, function: FunctionId) -> &[(u32, Ident)] {
        let info = self.line_table.program.debug.function(function);
        info.map_or(&[], |info| &info.labels)
    }

    /// Returns the places of the labels called `text`, whether it is written quoted or not.
    fn labels(&self, text: &str, among: &[FunctionId]) -> Vec<CodePlace> {
        let mut places = Vec::new();
        for &function in among {
            for &(position, ref name) in self.labels_of(function) {
                if name.to_string() == text || Escaped(name).to_string() == text {
                    places.push(CodePlace { function, position });
                }
            }
        }
        places
    }

    fn label_names(&self, among: &[FunctionId]) -> Vec<Ident> {
        among
            .iter()
            .flat_map(|&function| self.labels_of(function))
            .map(|(_, name)| name.clone())
            .collect()
    }
}

fn without_parameters(name: &str) -> &str {
    name.split_once('(').map_or(name, |(plain, _)| plain)
}
