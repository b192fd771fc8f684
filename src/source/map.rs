//! The source map, which turns positions into files and lines.
//!
//! Every file, and every expansion of a macro or repeat, gets its own range in one 32-bit space. So
//! four bytes name a place together with the whole chain of expansions that led to it.
//!
//! The map is stored in objects and debug files, in the order of its fields and variants. A stored
//! map may be damaged, so no look-up trusts its indices or positions.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize, Serializer};

use super::span::shift;
use super::{Escaped, Ident, Location, SourceFile, Span, Substitute, Substitution};
use crate::stored::{self, Decoder, LazyList};

/// The sources of one job need more positions than 32 bits can number.
#[derive(Debug)]
pub(crate) struct SourcesTooLarge;

type Result<T, E = SourcesTooLarge> = std::result::Result<T, E>;

/// A place in a compiler's own source, given by `.loc`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Origin {
    pub file: Arc<str>,
    pub line: u32,
    /// 0 if none was given.
    pub column: u32,
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", Escaped(&*self.file), self.line)?;
        if self.column > 0 {
            write!(f, ":{}", self.column)?;
        }
        Ok(())
    }
}

/// The number of a file in a [`SourceMap`].
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct FileId(u32);

/// One use of a macro.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct MacroUse<'a> {
    /// The first position of its expansion. Uses in a repeat differ only in this.
    start: u32,
    pub call: Span,
    pub name: &'a Ident,
}

impl MacroUse<'_> {
    /// Returns how many uses two chains share, from the outermost.
    pub(crate) fn shared(left: &[MacroUse], right: &[MacroUse]) -> usize {
        let pairs = left.iter().zip(right);
        pairs.take_while(|(left, right)| left == right).count()
    }
}

/// Why one line of text was assembled twice.
pub(crate) enum Repetition<'a> {
    /// Its file, or one that includes it, was included by both of these lines.
    Included {
        file: &'a str,
        first: Span,
        again: Span,
    },
    /// It is in a macro or repeat.
    Expanded,
}

/// The positions of one file or expansion. They run up to the start of the next region.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Region {
    start: u32,
    /// The line that included or expanded it.
    parent: Span,
    content: Content,
}

impl Region {
    /// Adjusts a region of an appended map, whose positions and files come after those of the map
    /// that takes it.
    fn shift(&mut self, by: u32, first_file: u32) {
        shift(&mut self.start, by);
        self.parent.shift(by);
        match &mut self.content {
            Content::File(file) | Content::Binary(file) => {
                *file = file.saturating_add(first_file);
            }
            Content::Expansion { body, .. } => shift(body, by),
        }
    }

    /// Returns the words that a diagnostic puts under the line that led into this region.
    fn describe_parent(&self) -> String {
        match &self.content {
            Content::Expansion { name, .. } => match name {
                Some(name) => format!("in this use of macro {}", Ident::ticked(name)),
                None => "in this repeat".to_owned(),
            },
            Content::File(_) | Content::Binary(_) => "in the file included here".to_owned(),
        }
    }
}

/// What the positions of a [`Region`] stand for.
#[derive(Clone, Debug, Serialize, Deserialize)]
enum Content {
    /// The text of a file, by its index in `files`.
    File(u32),
    /// A finished binary, by its index in `files`. It has a name and no lines.
    Binary(u32),
    /// A copy of the text that starts at `body`. A repeat has no `name`.
    Expansion { body: u32, name: Option<Ident> },
}

/// The files and expansions of a job.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct SourceMap {
    #[serde(serialize_with = "write_files")]
    files: Vec<Arc<SourceFile>>,
    /// The regions, in the order of their positions.
    regions: Vec<Region>,
    /// The `.loc` in force from each position to the next entry or the end of its region.
    origins: Vec<(u32, Option<Origin>)>,
    /// The highest position in use.
    end: u32,
    /// The names that are replaced, by their positions. Those of a body stand for all its copies.
    #[serde(skip)]
    substitutions: BTreeMap<u32, Substitution>,
}

impl SourceMap {
    /// Reads what an object or a debug file holds of one.
    pub(crate) fn read(stored: &mut Decoder) -> stored::Result<Self> {
        Ok(SourceMap {
            files: stored.list(read_file)?,
            regions: stored.value()?,
            origins: stored.value()?,
            end: stored.value()?,
            substitutions: BTreeMap::new(),
        })
    }

    /// Takes `length` more positions, and returns the highest one that was in use before.
    fn reserve(&mut self, length: usize) -> Result<u32> {
        let length = u32::try_from(length).map_err(|_| SourcesTooLarge)?;
        let before = self.end;
        self.end = before.checked_add(length).ok_or(SourcesTooLarge)?;
        Ok(before)
    }

    /// Adds a file to the list. It has no positions yet.
    pub(crate) fn push_file(&mut self, file: Arc<SourceFile>) -> FileId {
        self.files.push(file);
        FileId(self.files.len() as u32 - 1)
    }

    /// Returns the region's first position. It has one more at the end, for errors there.
    fn add_region(&mut self, length: usize, parent: Span, content: Content) -> Result<u32> {
        let start = self.reserve(length + 1)? + 1;
        self.regions.push(Region {
            start,
            parent,
            content,
        });
        Ok(start)
    }

    /// Adds a file, gives positions to its text, and returns the first.
    pub(crate) fn add_file(&mut self, file: Arc<SourceFile>, included_at: Span) -> Result<u32> {
        let file = self.push_file(file);
        self.add_inclusion(file, included_at)
    }

    /// Gives new positions to the text of a file in the list, and returns the first.
    pub(crate) fn add_inclusion(&mut self, file: FileId, included_at: Span) -> Result<u32> {
        let FileId(index) = file;
        let length = self.files[index as usize].text().map_or(0, <[u8]>::len);
        self.add_region(length, included_at, Content::File(index))
    }

    /// Returns a new span that stands for the whole of a finished binary.
    pub(crate) fn add_binary(&mut self, name: &str) -> Result<Span> {
        let file = SourceFile::without_text(name.to_owned(), LazyList::default());
        let FileId(index) = self.push_file(Arc::new(file));
        let start = self.add_region(0, Span::NONE, Content::Binary(index))?;
        Ok(empty_span(start))
    }

    /// Gives positions to a copy of `body`, and returns the first. A repeat has no `name`.
    pub(crate) fn add_expansion(
        &mut self,
        body: Span,
        call: Span,
        name: Option<Ident>,
    ) -> Result<u32> {
        let length = (body.end - body.start) as usize;
        let content = Content::Expansion {
            body: body.start,
            name,
        };
        self.add_region(length, call, content)
    }

    /// Records that the token at `span` is the `name` of something that is replaced.
    pub(crate) fn add_substitution(&mut self, span: Span, name: &[u8], by: Substitute) {
        let name = Ident::new(name);
        self.substitutions
            .insert(span.start, Substitution { name, by });
    }

    /// Records the `.loc` that is in force from position `from`.
    pub(crate) fn set_origin(&mut self, from: u32, origin: Option<Origin>) {
        self.origins.push((from, origin));
    }

    /// Prepares the `.loc` entries for searching. Call it once the last line is read, since
    /// expansions are visited out of the order of their positions.
    pub(crate) fn sort_origins(&mut self) {
        self.origins.sort_by_key(|&(from, _)| from);
    }

    /// Takes over another map. Its spans must be shifted by the amount returned.
    pub(crate) fn append(&mut self, other: SourceMap) -> Result<u32> {
        let by = self.reserve(other.end as usize)?;
        let first_file = self.files.len() as u32;

        self.files.extend(other.files);
        for mut region in other.regions {
            region.shift(by, first_file);
            self.regions.push(region);
        }
        for (from, origin) in other.origins {
            self.origins.push((from.saturating_add(by), origin));
        }
        for (position, substitution) in other.substitutions {
            self.substitutions.insert(position + by, substitution);
        }
        Ok(by)
    }

    /// Returns the highest position in use.
    pub(crate) fn end(&self) -> u32 {
        self.end
    }

    pub(crate) fn files(&self) -> &[Arc<SourceFile>] {
        &self.files
    }

    /// Returns each reading of a file, with the span at which its text starts.
    pub(crate) fn inclusions(&self) -> impl Iterator<Item = (&Arc<SourceFile>, Span)> {
        self.regions.iter().filter_map(|region| {
            let Content::File(index) = region.content else {
                return None;
            };
            Some((self.files().get(index as usize)?, empty_span(region.start)))
        })
    }

    /// Returns each `.loc`, with the span from which it is in force.
    pub(crate) fn origins(&self) -> impl Iterator<Item = (&Origin, Span)> {
        let entries = self.origins.iter();
        entries.filter_map(|(from, origin)| Some((origin.as_ref()?, empty_span(*from))))
    }

    /// Returns a copy for storing, in which each file has the name that `rename` gives it, and no
    /// text.
    pub(crate) fn renamed(&self, rename: impl Fn(&str) -> String) -> SourceMap {
        let mut copy = self.clone();
        for file in &mut copy.files {
            let name = rename(&file.name);
            *file = Arc::new(SourceFile::without_text(name, file.line_lengths()));
        }
        copy
    }

    /// Returns the region that holds `position`.
    fn region(&self, position: u32) -> Option<&Region> {
        let after = self
            .regions
            .partition_point(|region| region.start <= position);
        let region = self.regions[..after].last()?;

        // The regions of a damaged map may be out of order.
        (region.start <= position).then_some(region)
    }

    /// Returns where the text of `span` is written. For an expansion, that is in the body that it
    /// copies.
    pub(crate) fn locate(&self, span: Span) -> Option<Location> {
        // A span that ends at 0 has no length: it runs to the end of its statement.
        let length = span.end.checked_sub(span.start);

        let mut position = span.start;
        loop {
            let region = self.region(position)?;
            let offset = position - region.start;
            match region.content {
                Content::File(index) => {
                    let file = self.files.get(index as usize)?;
                    return Some(file.locate(offset, length));
                }
                Content::Binary(_) => return None,
                Content::Expansion { body, .. } => {
                    position = body.checked_add(offset)?;
                    // A body lies before its copies. A damaged map could loop for ever.
                    if position >= region.start {
                        return None;
                    }
                }
            }
        }
    }

    /// The name of the finished binary that `span` stands for.
    pub(crate) fn binary_at(&self, span: Span) -> Option<&str> {
        let Content::Binary(file) = self.region(span.start)?.content else {
            return None;
        };
        Some(&self.files.get(file as usize)?.name)
    }

    /// Returns the region that holds `position`, if a line included or expanded it.
    fn nested_region(&self, position: u32) -> Option<&Region> {
        let region = self.region(position)?;

        // A parent lies before its region, so a walk outwards ends even in a damaged map.
        let has_parent = (1..region.start).contains(&region.parent.start);
        has_parent.then_some(region)
    }

    /// Returns the regions that `span` is inside of, innermost first, without the outermost file.
    fn enclosing(&self, span: Span) -> impl Iterator<Item = &Region> {
        let innermost = self.nested_region(span.start);
        std::iter::successors(innermost, |region| self.nested_region(region.parent.start))
    }

    /// Returns the lines that led to `span`, innermost first, each with words for it.
    pub(crate) fn chain(&self, span: Span) -> Vec<(Span, String)> {
        self.enclosing(span)
            .map(|region| (region.parent, region.describe_parent()))
            .collect()
    }

    /// Returns the uses of macros that led to `span`, outermost first.
    pub(crate) fn macro_uses(&self, span: Span) -> Vec<MacroUse<'_>> {
        let mut uses = Vec::new();
        for region in self.enclosing(span) {
            if let Content::Expansion {
                name: Some(name), ..
            } = &region.content
            {
                uses.push(MacroUse {
                    start: region.start,
                    call: region.parent,
                    name,
                });
            }
        }
        uses.reverse();
        uses
    }

    /// Whether `span` is in a copy of the body of a macro or repeat.
    pub(crate) fn is_expanded(&self, span: Span) -> bool {
        self.region(span.start)
            .is_some_and(|region| matches!(region.content, Content::Expansion { .. }))
    }

    /// Whether any macro or repeat has been expanded so far.
    pub(crate) fn has_expansions(&self) -> bool {
        // Files are few, and nearly every other region is an expansion.
        self.regions.len() > self.files.len()
    }

    /// Returns the first name within `span` that was replaced.
    pub(crate) fn substitution_in(&self, span: Span) -> Option<&Substitution> {
        let length = span.end.checked_sub(span.start)?;
        let mut start = span.start;
        loop {
            let within = start..start.checked_add(length)?;
            if let Some((_, found)) = self.substitutions.range(within).next() {
                return Some(found);
            }

            // A body lies before its copies. A damaged map could loop for ever.
            let region = self.region(start)?;
            let Content::Expansion { body, .. } = region.content else {
                return None;
            };
            start = body.checked_add(start - region.start)?;
            if start >= region.start {
                return None;
            }
        }
    }

    /// Returns a name that was replaced in the line on which `span` starts: the first from there
    /// on, or else the first of all.
    pub(crate) fn substitution_on_line(&self, span: Span) -> Option<&Substitution> {
        let column = self.locate(span)?.bytes.start as u32;
        let start = span.start.saturating_sub(column);
        let start = start.max(self.region(span.start)?.start);

        let length = self.locate(Span { start, end: 0 })?.bytes.len() as u32;
        let end = start.checked_add(length)?;
        self.substitution_in(Span { end, ..span })
            .or_else(|| self.substitution_in(Span { start, end }))
    }

    /// Returns the reason, if `first` and `again` are the same text, assembled twice in one source.
    pub(crate) fn repetition(&self, mut first: Span, mut again: Span) -> Option<Repetition<'_>> {
        let outermost = |span: Span| {
            let line = self.enclosing(span).last().map_or(span, |r| r.parent);
            self.region(line.start).map(|region| region.start)
        };
        if outermost(first) != outermost(again) {
            return None;
        }

        // The outermost include that both went through is the one to guard.
        let mut found = None;
        while self.is_same_text(first, again)
            && let Some(earlier) = self.nested_region(first.start)
            && let Some(later) = self.nested_region(again.start)
        {
            first = earlier.parent;
            again = later.parent;
            match later.content {
                Content::File(file) if earlier.start != later.start => {
                    let file = &self.files.get(file as usize)?.name;
                    found = Some(Repetition::Included { file, first, again });
                }
                Content::Expansion { .. } if found.is_none() => found = Some(Repetition::Expanded),
                _ => {}
            }
        }
        found
    }

    /// Whether two spans are the same place of one file, by whatever paths that was reached.
    fn is_same_text(&self, left: Span, right: Span) -> bool {
        let (Some(left), Some(right)) = (self.locate(left), self.locate(right)) else {
            return false;
        };
        let is_same_file = Arc::ptr_eq(&left.file, &right.file)
            || (left.file.path().file_name() == right.file.path().file_name()
                && left.file.text() == right.file.text());
        left.line == right.line && left.bytes == right.bytes && is_same_file
    }

    /// A key that sorts spans in the order in which their lines were assembled.
    pub(crate) fn reading_order(&self, span: Span) -> Vec<u32> {
        let outer = self.enclosing(span).map(|region| region.parent.start);
        let mut key: Vec<_> = std::iter::once(span.start).chain(outer).collect();
        key.reverse();
        key
    }

    /// Returns the `.loc` in force at `span`.
    pub(crate) fn origin(&self, span: Span) -> Option<&Origin> {
        let after = self
            .origins
            .partition_point(|&(from, _)| from <= span.start);
        let (from, origin) = self.origins[..after].last()?;

        // An entry holds only to the end of its own region.
        if *from < self.region(span.start)?.start {
            return None;
        }
        origin.as_ref()
    }
}

fn empty_span(start: u32) -> Span {
    Span { start, end: start }
}

/// Stored maps hold each file's name and line lengths, never its text.
fn write_files<S: Serializer>(files: &[Arc<SourceFile>], out: S) -> Result<S::Ok, S::Error> {
    out.collect_seq(files.iter().map(|file| (&file.name, file.line_lengths())))
}

/// Reads one of the files that [`write_files`] has written.
fn read_file(stored: &mut Decoder) -> stored::Result<Arc<SourceFile>> {
    let name = stored.value()?;
    let line_lengths = stored.lazy_list()?;
    Ok(Arc::new(SourceFile::without_text(name, line_lengths)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_end_at_4_gib() {
        let mut map = SourceMap::default();
        assert!(map.reserve(u32::MAX as usize).is_ok());
        assert!(map.reserve(1).is_err());
    }
}
