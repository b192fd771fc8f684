//! The source map, which turns positions into files and lines.
//!
//! Every file, and every expansion of a macro or repeat, gets its own range in one 32-bit space. So
//! four bytes name a place together with the whole chain of expansions that led to it.
//!
//! The map is stored in objects and debug files, in the order of its fields and variants. A stored
//! map may be damaged, so no look-up trusts its indices or positions.

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::span::shift;
use super::{Escaped, Ident, Location, SourceFile, Span};

/// The sources of one job need more positions than 32 bits can number.
#[derive(Debug)]
pub(crate) struct SourcesTooLarge;

type Result<T, E = SourcesTooLarge> = std::result::Result<T, E>;

/// A place in a compiler's own source, given by `.loc`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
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
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct SourceMap {
    #[serde(with = "without_text")]
    files: Vec<Arc<SourceFile>>,
    /// The regions, in the order of their positions.
    regions: Vec<Region>,
    /// The `.loc` in force from each position to the next entry or the end of its region.
    origins: Vec<(u32, Option<Origin>)>,
    /// The highest position in use.
    end: u32,
}

impl SourceMap {
    /// Takes `length` more positions, and returns the highest one that was in use before.
    fn reserve(&mut self, length: usize) -> Result<u32> {
        let length = u32::try_from(length).map_err(|_| SourcesTooLarge)?;
        let before = self.end;
        self.end = before.checked_add(length).ok_or(SourcesTooLarge)?;
        Ok(before)
    }

    /// Adds a file to the list, and returns its index.
    fn push_file(&mut self, file: Arc<SourceFile>) -> u32 {
        self.files.push(file);
        self.files.len() as u32 - 1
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

    /// Gives positions to a file's text, and returns the first.
    pub(crate) fn add_file(&mut self, file: Arc<SourceFile>, included_at: Span) -> Result<u32> {
        let length = file.text().map_or(0, <[u8]>::len);
        let index = self.push_file(file);
        self.add_region(length, included_at, Content::File(index))
    }

    /// Returns a new span that stands for the whole of a finished binary.
    pub(crate) fn add_binary(&mut self, name: &str) -> Result<Span> {
        let file = SourceFile::without_text(name.to_owned(), &[]);
        let index = self.push_file(Arc::new(file));
        let start = self.add_region(0, Span::NONE, Content::Binary(index))?;
        Ok(Span { start, end: start })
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
        Ok(by)
    }

    pub(crate) fn files(&self) -> &[Arc<SourceFile>] {
        &self.files
    }

    /// Returns a copy for storing, in which each file has the name that `rename` gives it, and no
    /// text.
    pub(crate) fn renamed(&self, rename: impl Fn(&str) -> String) -> SourceMap {
        let mut copy = self.clone();
        for file in &mut copy.files {
            let name = rename(&file.name);
            *file = Arc::new(SourceFile::without_text(name, &file.line_lengths()));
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

/// Stored maps hold each file's name and line lengths, never its text.
mod without_text {
    use serde::{Deserialize, Deserializer, Serializer};

    use super::{Arc, SourceFile};

    pub(super) fn serialize<S: Serializer>(
        files: &[Arc<SourceFile>],
        out: S,
    ) -> Result<S::Ok, S::Error> {
        out.collect_seq(files.iter().map(|file| (&file.name, file.line_lengths())))
    }

    pub(super) fn deserialize<'a, D: Deserializer<'a>>(
        input: D,
    ) -> Result<Vec<Arc<SourceFile>>, D::Error> {
        let stored = Vec::<(String, Vec<u32>)>::deserialize(input)?;
        let files = stored
            .into_iter()
            .map(|(name, line_lengths)| Arc::new(SourceFile::without_text(name, &line_lengths)));
        Ok(files.collect())
    }
}
