//! How deep each line stands in blocks, macros, repeats and conditionals.

use crate::asm::{Opens, Vocabulary, Word};
use crate::collections::HashMap;
use crate::syntax::Line;
use crate::syntax::expand::Keyword;
use crate::syntax::token::Token;

/// A macro, repeat or conditional. Blocks may begin in one and end outside it.
struct Wrapper<'a> {
    closer: Keyword,
    /// The depth of its first line.
    depth: usize,
    /// How many blocks were open at its first line.
    blocks_before: isize,
    macro_name: Option<&'a [u8]>,
}

pub(super) struct Nesting<'a> {
    vocabulary: &'static Vocabulary,
    /// How many blocks are open. Only a macro's body can close more than were opened.
    blocks: isize,
    wrappers: Vec<Wrapper<'a>>,
    /// How many blocks a use of each macro opens, or closes if negative.
    macros: HashMap<&'a [u8], isize>,
    has_include: bool,
    unmatched_end: bool,
}

impl<'a> Nesting<'a> {
    pub(super) fn new(vocabulary: &'static Vocabulary) -> Self {
        Nesting {
            vocabulary,
            blocks: 0,
            wrappers: Vec::new(),
            macros: HashMap::default(),
            has_include: false,
            unmatched_end: false,
        }
    }

    /// Returns the depth of a next line that opens and closes nothing.
    pub(super) fn depth(&self) -> usize {
        let Some(wrapper) = self.wrappers.last() else {
            return self.blocks.unsigned_abs();
        };

        // A line never stands further left than its wrapper's body, whatever blocks that closes.
        let opened = self.blocks.saturating_sub(wrapper.blocks_before).max(0);
        wrapper.depth.saturating_add(1 + opened.unsigned_abs())
    }

    /// Whether everything opened has been closed, and nothing else.
    pub(super) fn is_balanced(&self) -> bool {
        self.blocks == 0 && self.wrappers.is_empty() && !self.unmatched_end
    }

    /// Whether the line may be skipped, or have its tokens replaced or moved, before it is parsed.
    pub(super) fn may_be_fragment(&self, line: &Line) -> bool {
        !self.wrappers.is_empty()
            || Keyword::of(line).is_some_and(Keyword::takes_arguments)
            || line.statement().first().is_some_and(Token::has_placeholder)
            || line.head().is_some_and(|head| self.may_be_macro(head.text))
    }

    fn may_be_macro(&self, name: &[u8]) -> bool {
        // An included file can define a macro of any name that means nothing else.
        self.macros.contains_key(name) || (self.has_include && self.vocabulary.find(name).is_none())
    }

    /// Moves past a line, and returns its depth.
    pub(super) fn enter(&mut self, line: &Line<'a>) -> usize {
        let depth = self.depth();
        let Some(head) = line.head() else {
            return depth;
        };

        // A macro hides a target's directive of the same name, but not every keyword.
        let word = self.vocabulary.find(head.text);
        let opened = match (word, self.macros.get(head.text)) {
            (Some(Word::Keyword(keyword)), Some(&opened)) if keyword.yields_to_macro() => opened,
            (Some(Word::Keyword(Keyword::End)), _) => -1,
            (Some(Word::Keyword(keyword)), _) => return self.keyword(keyword, line),
            (_, Some(&opened)) => opened,
            (Some(Word::Directive(row)), None) => {
                isize::from(self.vocabulary.directives[row].opens != Opens::Nothing)
            }
            (Some(Word::Instruction(_)) | None, None) => 0,
        };
        self.blocks = self.blocks.saturating_add(opened);
        self.forget_unmatched_ends();

        // A line that opens or closes a block stands outside it.
        depth.min(self.depth())
    }

    /// Keeps a stray `.end` from shifting the rest of the file.
    fn forget_unmatched_ends(&mut self) {
        if self.blocks < 0 && self.wrappers.is_empty() {
            self.blocks = 0;
            self.unmatched_end = true;
        }
    }

    /// Moves past a line that starts with `keyword`, and returns its depth.
    fn keyword(&mut self, keyword: Keyword, line: &Line<'a>) -> usize {
        let depth = self.depth();
        match keyword {
            Keyword::Macro => {
                let name = line.statement().get(1).map(|name| name.text);
                self.open(Keyword::Endm, name);
            }
            Keyword::Rept | Keyword::For => self.open(Keyword::Endr, None),
            Keyword::If | Keyword::Ifdef | Keyword::Ifndef => self.open(Keyword::Endif, None),
            Keyword::Elif | Keyword::Else => return self.next_branch().unwrap_or(depth),
            Keyword::Endif | Keyword::Endm | Keyword::Endr => {
                return self.close(keyword).unwrap_or(depth);
            }
            Keyword::Include => self.has_include = true,
            _ => {}
        }
        depth
    }

    fn open(&mut self, closer: Keyword, macro_name: Option<&'a [u8]>) {
        self.wrappers.push(Wrapper {
            closer,
            depth: self.depth(),
            blocks_before: self.blocks,
            macro_name,
        });
    }

    /// Starts another branch of a conditional, and returns the depth of its `.if`.
    fn next_branch(&mut self) -> Option<usize> {
        match self.wrappers.last() {
            Some(wrapper) if wrapper.closer == Keyword::Endif => {
                // Only one branch is assembled, so each starts with the same blocks open.
                self.blocks = wrapper.blocks_before;
                Some(wrapper.depth)
            }
            _ => {
                self.unmatched_end = true;
                None
            }
        }
    }

    /// Ends a wrapper, and returns the depth of its first line.
    fn close(&mut self, closer: Keyword) -> Option<usize> {
        let Some(wrapper) = self.wrappers.pop_if(|wrapper| wrapper.closer == closer) else {
            self.unmatched_end = true;
            return None;
        };

        // A macro's body opens and closes blocks where it is used, not where it is defined.
        if closer == Keyword::Endm {
            if let Some(name) = wrapper.macro_name {
                let opened = self.blocks.saturating_sub(wrapper.blocks_before);
                self.macros.insert(name, opened);
            }
            self.blocks = wrapper.blocks_before;
        }
        self.forget_unmatched_ends();
        Some(wrapper.depth)
    }
}
