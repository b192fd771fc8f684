//! Positions in source text.
//!
//! Every file, and every expansion of a macro or repeat, gets its own range in one 32-bit space.
//! So four bytes name a place together with the whole chain of expansions that led to it.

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
            write!(f, ":{}", self.column)
        } else {
            Ok(())
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Region {
    start: u32,
    /// The line that included or expanded it.
    parent: Span,
    content: Content,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
enum Content {
    /// By index in `files`.
    File(u32),
    /// A finished binary, which has a name and no lines.
    Binary(u32),
    /// A copy of the text that starts at `body`. A repeat has no `name`.
    Expansion { body: u32, name: Option<Ident> },
}

/// The files and expansions of a job.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct SourceMap {
    #[serde(with = "without_text")]
    files: Vec<Arc<SourceFile>>,
    regions: Vec<Region>,
    /// The `.loc` in force from each position to the next entry or the end of its region.
    origins: Vec<(u32, Option<Origin>)>,
    /// The highest position in use.
    end: u32,
}

impl SourceMap {
    fn reserve(&mut self, length: usize) -> Result<u32> {
        let before = self.end;
        let end = u32::try_from(length)
            .ok()
            .and_then(|length| before.checked_add(length));
        self.end = end.ok_or(SourcesTooLarge)?;
        Ok(before)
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

    pub(crate) fn add_file(&mut self, file: Arc<SourceFile>, included_at: Span) -> Result<u32> {
        let length = file.text().map_or(0, <[u8]>::len);
        self.files.push(file);
        self.add_region(
            length,
            included_at,
            Content::File(self.files.len() as u32 - 1),
        )
    }

    /// A span that stands for the whole of a finished binary.
    pub(crate) fn add_binary(&mut self, name: &str) -> Result<Span> {
        self.files
            .push(Arc::new(SourceFile::without_text(name.to_owned(), &[])));
        let start = self.add_region(0, Span::NONE, Content::Binary(self.files.len() as u32 - 1))?;
        Ok(Span { start, end: start })
    }

    pub(crate) fn add_expansion(
        &mut self,
        body: Span,
        call: Span,
        name: Option<Ident>,
    ) -> Result<u32> {
        let length = (body.end - body.start) as usize;
        self.add_region(
            length,
            call,
            Content::Expansion {
                body: body.start,
                name,
            },
        )
    }

    pub(crate) fn set_origin(&mut self, from: u32, origin: Option<Origin>) {
        self.origins.push((from, origin));
    }

    /// Call once the last line is read: expansions are visited out of order.
    pub(crate) fn sort_origins(&mut self) {
        self.origins.sort_by_key(|&(from, _)| from);
    }

    /// Takes over another map. Its spans must be shifted by the amount returned.
    pub(crate) fn append(&mut self, other: SourceMap) -> Result<u32> {
        let by = self.reserve(other.end as usize)?;
        let first_file = self.files.len() as u32;
        self.files.extend(other.files);
        self.regions
            .extend(other.regions.into_iter().map(|mut region| {
                shift(&mut region.start, by);
                region.parent.shift(by);
                match &mut region.content {
                    Content::File(file) | Content::Binary(file) => {
                        *file = file.saturating_add(first_file)
                    }
                    Content::Expansion { body, .. } => shift(body, by),
                }
                region
            }));
        self.origins.extend(
            other
                .origins
                .into_iter()
                .map(|(from, origin)| (from.saturating_add(by), origin)),
        );
        Ok(by)
    }

    pub(crate) fn files(&self) -> &[Arc<SourceFile>] {
        &self.files
    }

    /// Gives each file the name that `rename` returns, to store the map.
    pub(crate) fn renamed(&self, rename: impl Fn(&str) -> String) -> SourceMap {
        let copy = |file: &Arc<SourceFile>| {
            Arc::new(SourceFile::without_text(
                rename(&file.name),
                &line_lengths(file),
            ))
        };
        SourceMap {
            files: self.files.iter().map(copy).collect(),
            ..self.clone()
        }
    }

    fn region(&self, position: u32) -> Option<&Region> {
        let after = self
            .regions
            .partition_point(|region| region.start <= position);
        self.regions
            .get(after.checked_sub(1)?)
            .filter(|region| region.start <= position)
    }

    /// Where the text of `span` is written.
    pub(crate) fn locate(&self, span: Span) -> Option<Location> {
        let mut position = span.start;
        loop {
            let region = self.region(position)?;
            let offset = position - region.start;
            match region.content {
                Content::File(file) => {
                    return Some(
                        self.files
                            .get(file as usize)?
                            .locate(offset, span.end.checked_sub(span.start)),
                    );
                }
                Content::Binary(_) => return None,
                // A body always lies before its copies, unless a stored map is damaged.
                Content::Expansion { body, .. } => {
                    position = body
                        .checked_add(offset)
                        .filter(|&earlier| earlier < region.start)?;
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

    /// The regions that `span` is inside of, innermost first, the outermost file aside.
    fn enclosing(&self, span: Span) -> impl Iterator<Item = &Region> {
        let entered = |position| {
            self.region(position)
                .filter(|region| (1..region.start).contains(&region.parent.start))
        };
        std::iter::successors(entered(span.start), move |region| {
            entered(region.parent.start)
        })
    }

    /// The lines that led to `span`, innermost first, each with words for it.
    pub(crate) fn chain(&self, span: Span) -> Vec<(Span, String)> {
        let words = |region: &Region| match &region.content {
            Content::Expansion {
                name: Some(name), ..
            } => {
                format!("in this use of macro {}", Ident::ticked(name))
            }
            Content::Expansion { name: None, .. } => "in this repeat".to_owned(),
            Content::File(_) | Content::Binary(_) => "in the file included here".to_owned(),
        };
        self.enclosing(span)
            .map(|region| (region.parent, words(region)))
            .collect()
    }

    /// A key that sorts spans in the order in which their lines were assembled.
    pub(crate) fn reading_order(&self, span: Span) -> Vec<u32> {
        let outer = self.enclosing(span).map(|region| region.parent.start);
        let mut key: Vec<_> = std::iter::once(span.start).chain(outer).collect();
        key.reverse();
        key
    }

    /// The `.loc` in force at `span`.
    pub(crate) fn origin(&self, span: Span) -> Option<&Origin> {
        let after = self
            .origins
            .partition_point(|&(from, _)| from <= span.start);
        let (from, origin) = self.origins.get(after.checked_sub(1)?)?;
        origin.as_ref().filter(|_| {
            self.region(span.start)
                .is_some_and(|region| region.start <= *from)
        })
    }
}

fn line_lengths(file: &SourceFile) -> Vec<u32> {
    file.line_starts()
        .windows(2)
        .map(|pair| pair[1] - pair[0])
        .collect()
}

/// Stored maps hold each file's name and line lengths, never its text.
mod without_text {
    use serde::{Deserialize, Deserializer, Serializer};

    use super::{Arc, SourceFile, line_lengths};

    pub(super) fn serialize<S: Serializer>(
        files: &[Arc<SourceFile>],
        out: S,
    ) -> Result<S::Ok, S::Error> {
        out.collect_seq(files.iter().map(|file| (&file.name, line_lengths(file))))
    }

    pub(super) fn deserialize<'a, D: Deserializer<'a>>(
        input: D,
    ) -> Result<Vec<Arc<SourceFile>>, D::Error> {
        let files = Vec::<(String, Vec<u32>)>::deserialize(input)?.into_iter();
        Ok(files
            .map(|(name, lengths)| Arc::new(SourceFile::without_text(name, &lengths)))
            .collect())
    }
}
