//! Reading the ways in which a user names a place in the code.

use std::path::Path;

use super::command::{Reply, number, unknown};
use super::list::Listed;
use super::session::Session;
use crate::collections::HashSet;
use crate::debug_info::{CodePlace, FunctionId};
use crate::diagnostic::plural;
use crate::source::Escaped;
use crate::source::{Ident, Span};
use crate::tools::watch::SourceLine;

impl Session<'_, '_> {
    /// The instructions that `text` names, of which there is at least one. `here` is the place of
    /// the selected frame.
    pub(super) fn locate(&self, text: &str, here: Option<CodePlace>) -> Reply<Vec<CodePlace>> {
        if text.is_empty() {
            let nowhere = || "name a place: the program is not running".to_owned();
            return Ok(vec![here.ok_or_else(nowhere)?]);
        }
        if let Some(line) = self.as_line(text, here)? {
            return self.at_line(&line);
        }
        if let Some(offset) = text.strip_prefix('*') {
            return self.at_offset(number(offset.trim())?);
        }
        let functions = self.functions_named(text);
        if !functions.is_empty() {
            return Ok(functions
                .into_iter()
                .map(|function| function.at(0))
                .collect());
        }
        let mut places = self.labels(text, here.map(|here| here.function));
        if places.is_empty() {
            places = self.labels(text, self.atlas.functions.keys().copied());
        }
        if !places.is_empty() {
            return Ok(places);
        }
        if let Some((function, position)) = text.rsplit_once('+') {
            let position = number(position.trim())?;
            let functions = self.require_functions(function.trim())?.into_iter();
            return functions
                .map(|function| self.at_position(function, position))
                .collect();
        }
        let mut known = self.function_names();
        if let Some((function, label)) = text.rsplit_once(':') {
            let functions = self.require_functions(function)?;
            places = self.labels(label, functions.clone());
            known = self.label_names(functions);
            return if places.is_empty() {
                Err(unknown("label", label, known))
            } else {
                Ok(places)
            };
        }
        known.extend(self.label_names(self.atlas.functions.keys().copied()));
        Err(unknown("function or label", text, known))
    }

    /// `text` as `FILE:LINE`, or as a line of the file last shown; `None` if it is neither.
    pub(super) fn as_line(&self, text: &str, here: Option<CodePlace>) -> Reply<Option<SourceLine>> {
        let (file, digits) = text.rsplit_once(':').unwrap_or(("", text));
        let Some(number) = digits.parse().ok().filter(|_| !digits.starts_with('+')) else {
            return Ok(None);
        };
        let mut lines = self
            .statements()
            .flat_map(|(_, span)| self.lines_of(span))
            .peekable();
        if lines.peek().is_none() {
            return Err(
                "this program has no source lines: build it with `-g`, or name a place as \
                        FUNCTION+POSITION"
                    .to_owned(),
            );
        }
        let current = match &self.listed {
            _ if !file.is_empty() => None,
            Some(Listed::Source(line)) => Some(line.clone()),
            _ => here
                .or_else(|| self.entry())
                .and_then(|place| self.atlas.line(place)),
        };
        let same = |name: &str| Path::new(name).ends_with(file) || Path::new(file).ends_with(name);
        let mut names: Vec<_> = lines
            .map(|(line, _)| line.file)
            .collect::<HashSet<_>>()
            .drain()
            .collect();
        names.sort();
        let found = names.iter().find(|name| &***name == file);
        let found = found
            .or_else(|| names.iter().find(|name| same(name)))
            .cloned();
        let missing = || {
            unknown(
                "code from a file",
                file,
                names.iter().map(|name| name.as_bytes()),
            )
        };
        let file = current
            .map(|line| line.file)
            .or(found)
            .ok_or_else(missing)?;
        Ok(Some(SourceLine { file, number }))
    }

    /// Where the program starts, or else its first function.
    pub(super) fn entry(&self) -> Option<CodePlace> {
        let program = self.atlas.program;
        let name = program.entry_name();
        let named = self.functions_named(name).first().copied();
        Some(named.or(self.atlas.functions.keys().next().copied())?.at(0))
    }

    /// Every statement that made code.
    fn statements(&self) -> impl Iterator<Item = (CodePlace, Span)> {
        self.atlas
            .functions
            .iter()
            .flat_map(|(&function, (_, code))| {
                let info = self.atlas.program.debug.function(function);
                let lines = info.map_or(&[][..], |info| &info.lines).iter();
                lines
                    .filter(|&&(position, _)| (position as usize) < code.len())
                    .map(move |&(position, start)| (CodePlace { function, position }, start.into()))
            })
    }

    /// The lines that a statement comes from: its own, those that included or expanded it, and its
    /// `.loc`. The statements of one function that share a line and a span are one piece of code.
    fn lines_of(&self, span: Span) -> impl Iterator<Item = (SourceLine, Span)> {
        let sources = &self.atlas.program.sources;
        let outer = sources.chain(span).into_iter().map(|(call, _)| call);
        let written = std::iter::once(span).chain(outer);
        let compiled = sources
            .origin(span)
            .map(|origin| (origin.into(), Span::NONE));
        written
            .filter_map(|span| Some((self.atlas.line_of(span)?, span)))
            .chain(compiled)
    }

    /// The start of each piece of code from `wanted`, or else from the next line that has any.
    fn at_line(&self, wanted: &SourceLine) -> Reply<Vec<CodePlace>> {
        let (mut best, mut places, mut pieces) = (usize::MAX, Vec::new(), HashSet::default());
        // A `.func` line can make code elsewhere, to install the function. The user means its body.
        let functions = self.atlas.program.debug.functions.iter();
        let headings: HashSet<_> = functions
            .filter_map(|info| self.atlas.line_of(info.span))
            .collect();
        let is_heading = |span| {
            self.atlas
                .line_of(span)
                .is_some_and(|line| headings.contains(&line))
        };
        for (place, span) in self.statements().filter(|&(_, span)| !is_heading(span)) {
            for (line, piece) in self.lines_of(span) {
                if line.file != wanted.file || !(wanted.number..=best).contains(&line.number) {
                    continue;
                }
                if line.number < best {
                    (best, places, pieces) = (line.number, Vec::new(), HashSet::default());
                }
                places.extend(
                    pieces
                        .insert((place.function, piece.start))
                        .then_some(place),
                );
            }
        }
        places.dedup();
        if places.is_empty() {
            Err(format!("there is no code at or after {wanted}"))
        } else {
            Ok(places)
        }
    }

    fn at_offset(&self, offset: usize) -> Reply<Vec<CodePlace>> {
        let within = |(&function, (_, code)): (&FunctionId, &(String, &[u8]))| {
            let position = offset.checked_sub(self.instructions.offset(function)?)?;
            (position < code.len()).then(|| self.at_position(function, position))
        };
        let places: Vec<_> = self
            .atlas
            .functions
            .iter()
            .filter_map(within)
            .collect::<Reply<_>>()?;
        if places.is_empty() {
            Err(format!("there is no code at offset {offset:#x}"))
        } else {
            Ok(places)
        }
    }

    fn at_position(&self, function: FunctionId, position: usize) -> Reply<CodePlace> {
        let size = self.code_size(function);
        if position >= size {
            let name = self.atlas.function(function);
            return Err(format!(
                "`{name}` has only {} of code",
                plural(size, "byte")
            ));
        }
        let starts = self.instructions.positions(function, size);
        match starts.iter().rfind(|&&start| start <= position) {
            Some(&start) if start < position => Err(format!(
                "that is inside the instruction at {}",
                self.atlas.label(function.at(start))
            )),
            _ => Ok(function.at(position)),
        }
    }

    pub(super) fn code_size(&self, function: FunctionId) -> usize {
        self.atlas
            .functions
            .get(&function)
            .map_or(0, |(_, code)| code.len())
    }

    /// By number or by whole name; failing that, without the parameters or the owner.
    fn functions_named(&self, text: &str) -> Vec<FunctionId> {
        let wanted = text.replace('`', "");
        let named = |matches: &dyn Fn(&str) -> bool| -> Vec<_> {
            let functions = self.atlas.functions.iter();
            functions
                .filter(|(id, (name, _))| {
                    text == format!("#{}", id.0) || matches(&name.replace('`', ""))
                })
                .map(|(&id, _)| id)
                .collect()
        };
        let member = format!(".{wanted}");
        let ways: [&dyn Fn(&str) -> bool; 3] = [
            &|name| name == wanted,
            &|name| without_parameters(name) == wanted,
            &|name| without_parameters(name).ends_with(&member),
        ];
        ways.into_iter()
            .map(named)
            .find(|found| !found.is_empty())
            .unwrap_or_default()
    }

    fn require_functions(&self, text: &str) -> Reply<Vec<FunctionId>> {
        let found = self.functions_named(text);
        if found.is_empty() {
            Err(unknown("function", text, self.function_names()))
        } else {
            Ok(found)
        }
    }

    fn function_names(&self) -> Vec<Ident> {
        self.atlas
            .functions
            .values()
            .map(|(name, _)| Ident::new(without_parameters(name)))
            .collect()
    }

    fn labels_of(&self, function: FunctionId) -> &[(u32, Ident)] {
        self.atlas
            .program
            .debug
            .function(function)
            .map_or(&[], |info| &info.labels)
    }

    fn labels(&self, text: &str, among: impl IntoIterator<Item = FunctionId>) -> Vec<CodePlace> {
        let is_named = |name: &Ident| name.to_string() == text || Escaped(name).to_string() == text;
        let in_function = |function| {
            let labels = self
                .labels_of(function)
                .iter()
                .filter(|(_, name)| is_named(name));
            labels.map(move |&(position, _)| CodePlace { function, position })
        };
        among.into_iter().flat_map(in_function).collect()
    }

    fn label_names(&self, among: impl IntoIterator<Item = FunctionId>) -> Vec<Ident> {
        let labels = among
            .into_iter()
            .flat_map(|function| self.labels_of(function));
        labels.map(|(_, name)| name.clone()).collect()
    }
}

fn without_parameters(name: &str) -> &str {
    name.split_once('(').map_or(name, |(plain, _)| plain)
}
