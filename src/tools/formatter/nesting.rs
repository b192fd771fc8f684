//! How deep each line stands in blocks, macros, repeats and conditionals.

use crate::asm::{Opens, Vocabulary, Word};
use crate::collections::HashMap;
use crate::syntax::Line;
use crate::syntax::expand::Keyword;

/// A macro, repeat or conditional. Blocks may begin in one and end outside it.
struct Wrapper<'a> {
    closer: Keyword,
    /// The depth of its first line.
    depth: usize,
    blocks_before: isize,
    macro_name: Option<&'a [u8]>,
}

pub(super) struct Nesting<'a> {
    vocabulary: &'static Vocabulary,
    /// Open blocks. Only a macro's body can close more than were opened.
    blocks: isize,
    wrappers: Vec<Wrapper<'a>>,
    /// How many blocks a use of each macro opens, or closes if negative.
    macros: HashMap<&'a [u8], isize>,
    has_include: bool,
    unmatched_end: bool,
}

impl<'a> Nesting<'a> {
    pub(super) fn new(vocabulary: &'static Vocabulary) -> Self {
        let (wrappers, macros) = Default::default();
        Nesting {
            vocabulary,
            blocks: 0,
            wrappers,
            macros,
            has_include: false,
            unmatched_end: false,
        }
    }

    pub(super) fn depth(&self) -> usize {
        match self.wrappers.last() {
            Some(wrapper) => {
                let opened = self.blocks.saturating_sub(wrapper.blocks_before).max(0);
                wrapper.depth.saturating_add(1 + opened.unsigned_abs())
            }
            None => self.blocks.unsigned_abs(),
        }
    }

    /// Whether everything opened has been closed, and nothing else.
    pub(super) fn is_balanced(&self) -> bool {
        self.blocks == 0 && self.wrappers.is_empty() && !self.unmatched_end
    }

    /// Whether the line may be skipped, or have its tokens replaced or moved, before it is parsed.
    pub(super) fn may_be_fragment(&self, line: &Line) -> bool {
        let may_be_macro = |name| {
            self.macros.contains_key(name)
                || self.has_include
                    && Keyword::named(name).is_none()
                    && self.vocabulary.find(name).is_none()
        };
        !self.wrappers.is_empty()
            || Keyword::of(line) == Some(Keyword::Macro)
            || line.head().is_some_and(|head| may_be_macro(head.text))
    }

    /// Moves past a line, and returns its depth.
    pub(super) fn enter(&mut self, line: &Line<'a>) -> usize {
        let depth = self.depth();
        let Some(head) = line.head() else {
            return depth;
        };
        let change = match (self.macros.get(head.text), self.vocabulary.find(head.text)) {
            (_, Some(Word::Keyword(Keyword::End))) => -1,
            (_, Some(Word::Keyword(keyword))) => return self.keyword(keyword, line),
            (Some(&change), _) => change,
            (_, Some(Word::Directive(row))) => {
                (self.vocabulary.directives[row].opens != Opens::Nothing).into()
            }
            _ => 0,
        };
        self.blocks = self.blocks.saturating_add(change);
        self.settle();
        depth.min(self.depth())
    }

    fn settle(&mut self) {
        if self.blocks < 0 && self.wrappers.is_empty() {
            (self.blocks, self.unmatched_end) = (0, true);
        }
    }

    fn keyword(&mut self, keyword: Keyword, line: &Line<'a>) -> usize {
        use Keyword::*;
        let depth = self.depth();
        let closer = match keyword {
            Macro => Endm,
            Rept => Endr,
            If | Ifdef | Ifndef => Endif,
            Elif | Else | Endif | Endm | Endr => return self.leave(keyword).unwrap_or(depth),
            _ => {
                self.has_include |= keyword == Include;
                return depth;
            }
        };
        let macro_name = line
            .statement()
            .get(1)
            .filter(|_| keyword == Macro)
            .map(|name| name.text);
        self.wrappers.push(Wrapper {
            closer,
            depth,
            blocks_before: self.blocks,
            macro_name,
        });
        depth
    }

    /// Ends a wrapper or one of its branches, and returns the depth of its first line.
    fn leave(&mut self, keyword: Keyword) -> Option<usize> {
        let is_branch = matches!(keyword, Keyword::Elif | Keyword::Else);
        let closer = if is_branch { Keyword::Endif } else { keyword };
        let Some(wrapper) = self.wrappers.pop_if(|wrapper| wrapper.closer == closer) else {
            self.unmatched_end = true;
            return None;
        };
        let depth = wrapper.depth;
        if let Some(name) = wrapper.macro_name {
            self.macros
                .insert(name, self.blocks.saturating_sub(wrapper.blocks_before));
        }
        if is_branch || closer == Keyword::Endm {
            self.blocks = wrapper.blocks_before;
        }
        self.wrappers.extend(is_branch.then_some(wrapper));
        self.settle();
        Some(depth)
    }
}
