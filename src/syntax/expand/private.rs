//! `.private`, which gives each expansion its own variables, constants and functions.
//!
//! A private name gets a suffix, as in `count@3`, before any target sees it. So every table that
//! holds names keeps the expansions apart without knowing of them.

use std::hash::{DefaultHasher, Hash, Hasher};

use super::aliases::declared_name;
use super::budget::COST_OF_NAME;
use super::meaning::Held;
use super::{Expander, Keyword, Source};
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::source::{Excerpt, Span};
use crate::syntax::token::{Flag, Kind, Lexer, Token};
use crate::syntax::{FrontEnd, Line};

impl<'a> Expander<'a> {
    /// Carries out `.private NAME, ...`.
    pub(super) fn declare_private(&mut self, line: &Line<'a>, front: &mut FrontEnd) -> Result<()> {
        let is_expansion = |source: &Source| matches!(source, Source::Replay(_));
        if !self.frames.iter().any(|frame| is_expansion(&frame.source)) {
            let message = "`.private` belongs in a macro or a repeat";
            return Err(RawDiagnostic::new(Code::Misplaced, message)
                .at(line.span())
                .help("`.local` hides a name from other files"));
        }

        // The line may have been moved to the top of its body, ahead of lower positions.
        self.origin_is_stale = true;

        let statement = line.statement();
        for (index, token) in statement.iter().enumerate().skip(1) {
            let is_name_due = index % 2 == 1;
            if is_name_due {
                let site = self.site(token.span, index);
                self.make_private(token, site, front)?;
            } else if token.kind != Kind::Comma {
                let message = format!("expected `,` before `{}`", Excerpt(token.text));
                return Err(Keyword::Private.misused(message).at(token.span));
            }
        }

        if statement.len() % 2 == 1 {
            return Err(Keyword::Private.needs("a name", statement));
        }
        Ok(())
    }

    fn make_private(&mut self, token: &Token<'a>, site: u64, front: &mut FrontEnd) -> Result<()> {
        let name = declared_name(token)?;
        self.spend(COST_OF_NAME + name.len(), name.span)?;

        let tag = self.source_tag(front);
        let suffix = front.private_names.suffix(&name, site, &tag);
        let suffix = self.store.keep(suffix.as_bytes());

        // A name from an argument has the caller's scope, and is the caller's again afterwards. Any
        // other stays private, since a macro that this expansion defines may use it later.
        if token.has(Flag::Substituted) {
            self.held
                .insert_temporary(&name, name.scope, Held::Handed(suffix));
        } else if self.privates.get(&name).is_none() {
            self.privates.insert(&name, name.scope, suffix);
        }
        Ok(())
    }

    /// Returns a hash that tells token number `index` of the current statement, at `span`, from the
    /// same token in any other expansion. It is the same in every pass.
    fn site(&self, span: Span, index: usize) -> u64 {
        let mut hasher = DefaultHasher::new();
        index.hash(&mut hasher);

        // Positions depend on all that was expanded before, but offsets within a frame do not.
        let mut position = span.start;
        for frame in self.frames.iter().rev() {
            let (base, round) = match &frame.source {
                Source::File(file) => (file.base, 0),
                Source::Replay(replay) => (replay.base(), replay.rounds_begun),
            };
            (position.wrapping_sub(base), round).hash(&mut hasher);

            // The outermost files were opened by no line.
            if frame.opened == Span::NONE {
                break;
            }
            position = frame.opened.start;
        }
        hasher.finish()
    }

    /// Returns what keeps a private name apart from those of other sources, where the linker does
    /// not. What a function declares is never linked by its name, and needs nothing.
    fn source_tag(&mut self, front: &FrontEnd) -> String {
        let names_clash = self.target.is_some_and(|target| target.local_names_clash());
        if !names_clash || front.blocks.is_code {
            return String::new();
        }

        let checksum = self
            .source_checksum
            .get_or_insert_with(|| checksum_of_tokens(&self.outermost_texts));
        format!("_{checksum:08x}")
    }
}

/// Returns a checksum that neither formatting nor comments change.
fn checksum_of_tokens(texts: &[&[u8]]) -> u32 {
    let mut checksum = crc32fast::Hasher::new();
    for token in texts.iter().flat_map(|text| Lexer::new(text, 0)) {
        if !matches!(token.kind, Kind::Comment | Kind::Newline) {
            checksum.update(token.text);
            checksum.update(b" ");
        }
    }
    checksum.finalize()
}
