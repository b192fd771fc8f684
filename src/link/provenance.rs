//! Which input each source position came from, and why each archive member is linked.

use std::fmt::Write;
use std::ops::RangeInclusive;

use super::{Cause, Extraction};
use crate::collections::HashSet;
use crate::diagnostic::{Code, Locate, RawDiagnostic};
use crate::source::{Escaped, Ident, Span};

/// How many links are shown at each end of a longer chain of members.
const CHAIN_ENDS: usize = 6;

/// The inputs of a build in the order in which they were loaded, with every archive member as one.
#[derive(Clone, Default)]
pub(crate) struct Provenance {
    inputs: Vec<LoadedInput>,
    /// The members that are linked, each after the one that needs it.
    extracted: Vec<usize>,
}

#[derive(Clone)]
struct LoadedInput {
    name: String,
    /// The positions of an object's sources. Any other input is named by its places already.
    positions: Option<RangeInclusive<u32>>,
    /// The highest position that it and the inputs before it use.
    end: u32,
    /// Why it is linked, if it is a member.
    cause: Option<Cause>,
}

impl Provenance {
    /// Adds the next input. `positions` are those of its sources, if it is an object. `end` is
    /// the highest position in use so far.
    pub(crate) fn add(&mut self, name: &str, positions: Option<RangeInclusive<u32>>, end: u32) {
        self.inputs.push(LoadedInput {
            name: name.to_owned(),
            positions,
            end,
            cause: None,
        });
    }

    /// Returns the name of the input that `span` came from.
    pub(crate) fn input_at(&self, span: Span) -> Option<&str> {
        let index = self.inputs.partition_point(|input| input.end < span.start);
        Some(&self.inputs.get(index)?.name)
    }

    pub(crate) fn record(&mut self, extraction: Extraction) {
        self.inputs[extraction.unit].cause = Some(extraction.cause);
        self.extracted.push(extraction.unit);
    }

    /// Returns the table that `--why-extract` writes, with tabs between its columns.
    pub(crate) fn render(&self) -> String {
        const ENTRY_POINT: &str = "(entry point)";

        let mut text = "# reference\textracted\tsymbol\n".to_owned();
        for &member in &self.extracted {
            let member = &self.inputs[member];
            let (reference, symbol): (&str, &[u8]) = match &member.cause {
                Some(Cause::Use { name, user }) => (&self.inputs[*user].name, name),
                Some(Cause::NamedEntry(name)) => (ENTRY_POINT, name),
                Some(Cause::StatedEntry) => (ENTRY_POINT, b".entry"),
                Some(Cause::WholeArchive) | None => ("--whole-archive", b"-"),
            };

            // Writing to a string cannot fail.
            let reference = Escaped(reference);
            let extracted = Escaped(&member.name);
            let _ = writeln!(text, "{reference}\t{extracted}\t{}", Escaped(symbol));
        }
        text
    }

    /// Adds to an error about a name the objects that its places lie in, since a source's name does
    /// not tell which object was made from it. For a member, it adds why that is linked.
    pub(crate) fn explain(&self, mut error: RawDiagnostic, module: &dyn Locate) -> RawDiagnostic {
        let mut places = Vec::new();
        if let Some(place) = error.place() {
            places.push((place, "this is in".to_owned()));
        }
        match error.code() {
            Code::Duplicate | Code::Private => {
                for (place, label) in error.related() {
                    places.push((*place, format!("{label}: in")));
                }
            }
            Code::Undefined => {}
            _ => return error,
        }

        let mut explained = Vec::new();
        let mut traced = HashSet::default();
        for (place, words) in places {
            let Some(object) = place.span(module).and_then(|span| self.object_at(span)) else {
                continue;
            };
            if explained.contains(&object) {
                continue;
            }
            explained.push(object);

            error = error.note(format!("{words} `{}`", self.inputs[object].name));
            for link in self.chain(object, &mut traced) {
                error = error.note(link);
            }
        }
        error
    }

    fn object_at(&self, span: Span) -> Option<usize> {
        self.inputs.iter().position(|input| {
            let positions = input.positions.as_ref();
            positions.is_some_and(|positions| positions.contains(&span.start))
        })
    }

    /// Returns a sentence for each step from a member back to what first asked for it. It ends
    /// early at a member in `traced`, whose steps another chain has given.
    fn chain(&self, member: usize, traced: &mut HashSet<usize>) -> Vec<String> {
        let mut links = Vec::new();
        let mut current = member;
        while let Some(cause) = &self.inputs[current].cause {
            if !traced.insert(current) {
                break;
            }

            let name = &self.inputs[current].name;
            links.push(format!("`{name}` is linked {}", self.why(cause)));
            let Cause::Use { user, .. } = cause else {
                break;
            };
            current = *user;
        }

        let hidden = links.len().saturating_sub(2 * CHAIN_ENDS);
        if hidden > 1 {
            let gap = format!("{hidden} more members lie between; `--why-extract` lists them");
            links.splice(CHAIN_ENDS..CHAIN_ENDS + hidden, [gap]);
        }
        links
    }

    fn why(&self, cause: &Cause) -> String {
        match cause {
            Cause::WholeArchive => "by `--whole-archive`".to_owned(),
            Cause::StatedEntry => "for its `.entry`".to_owned(),
            Cause::NamedEntry(name) => format!("for {}, the entry point", Ident::ticked(name)),
            Cause::Use { name, user } => {
                let user = &self.inputs[*user].name;
                format!("for {}, which `{user}` uses", Ident::ticked(name))
            }
        }
    }
}
