//! A target's mnemonics and directives, as data.

use std::hash::{Hash, Hasher};

use byteorder::{ByteOrder, LE};

use super::Context;
use crate::collections::HashMap;
use crate::diagnostic::Result;
use crate::syntax::Operands;
use crate::syntax::expand::Keyword;

/// In [`DirectiveInfo::within`]: outside every block.
pub(crate) const TOP: &str = "the top level";
/// In [`DirectiveInfo::within`]: any block that holds code.
pub(crate) const IN_CODE: &str = "code";

/// What follows a directive, up to `.end`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Opens {
    Nothing,
    /// Only directives.
    Block,
    /// Directives and `.byte`.
    Data,
    /// Instructions, labels, directives and `.byte`.
    Code,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct DirectiveInfo {
    /// In lower case, with its dot.
    pub name: &'static str,
    /// For people: `NAME [args=N]`.
    pub operands: &'static str,
    pub help: &'static str,
    /// The directives whose blocks it may stand in, or [`TOP`] or [`IN_CODE`].
    pub within: &'static [&'static str],
    pub opens: Opens,
    /// Whether its first operand starts with a name that it defines, for editors.
    pub defines: bool,
}

/// If it fails for a directive that opens a block, the block is skipped and `end` is not called.
/// To have the block checked all the same, report to `cx.sink()` and return `Ok`.
pub(super) type Handler<A> = fn(&mut A, &mut Operands, &mut Context) -> Result<()>;

pub(crate) struct Directive<A> {
    pub info: DirectiveInfo,
    pub run: Handler<A>,
}

/// See [`DirectiveInfo`] for what each part means.
impl<A> Directive<A> {
    pub(crate) const fn new(
        name: &'static str,
        operands: &'static str,
        within: &'static [&'static str],
        run: Handler<A>,
    ) -> Self {
        Directive {
            info: DirectiveInfo {
                name,
                operands,
                help: "",
                within,
                opens: Opens::Nothing,
                defines: false,
            },
            run,
        }
    }

    pub(crate) const fn opens(mut self, opens: Opens) -> Self {
        self.info.opens = opens;
        self
    }

    pub(crate) const fn defines(mut self) -> Self {
        self.info.defines = true;
        self
    }

    pub(crate) const fn help(mut self, help: &'static str) -> Self {
        self.info.help = help;
        self
    }
}

/// One row of an instruction table, in words: for the reference page, editors and errors.
#[derive(Clone, Debug)]
pub(crate) struct InstructionInfo {
    /// In lower case, at most 16 bytes.
    pub mnemonic: &'static str,
    /// As written in source: `d, a, b`.
    pub operands: String,
    /// The bytes: `04 d:u16 a:u16 b:u16`.
    pub encoding: String,
    /// The effect on the stack, if the machine has one: `a b -> sum`.
    pub stack: &'static str,
    pub help: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Word {
    Instruction(usize),
    Directive(usize),
    Keyword(Keyword),
}

pub(crate) struct Vocabulary {
    pub instructions: Vec<InstructionInfo>,
    pub directives: Vec<DirectiveInfo>,
    words: HashMap<Key, Word>,
}

impl Vocabulary {
    pub(crate) fn new(instructions: Vec<InstructionInfo>, directives: Vec<DirectiveInfo>) -> Self {
        let mut vocabulary = Vocabulary {
            instructions,
            directives,
            words: HashMap::default(),
        };
        let keyed = vocabulary
            .entries()
            .filter_map(|(name, word)| Some((key(name.as_bytes())?, word)));
        vocabulary.words = keyed.collect();
        vocabulary
    }

    /// Every word with its spelling.
    pub(crate) fn entries(&self) -> impl Iterator<Item = (&'static str, Word)> {
        let instructions = self
            .instructions
            .iter()
            .zip(0..)
            .map(|(info, row)| (info.mnemonic, Word::Instruction(row)));
        let directives = self
            .directives
            .iter()
            .zip(0..)
            .map(|(info, row)| (info.name, Word::Directive(row)));
        let keywords = Keyword::ALL
            .iter()
            .map(|&keyword| (keyword.name(), Word::Keyword(keyword)));
        instructions.chain(directives).chain(keywords)
    }

    /// In any letter case.
    #[inline]
    pub(crate) fn find(&self, word: &[u8]) -> Option<Word> {
        self.words.get(&key(word)?).copied()
    }

    /// How a statement is written: `add d, a, b`.
    pub(crate) fn usage(&self, word: Word) -> String {
        let (name, operands) = match word {
            Word::Instruction(row) => (
                self.instructions[row].mnemonic,
                self.instructions[row].operands.as_str(),
            ),
            Word::Directive(row) => (self.directives[row].name, self.directives[row].operands),
            Word::Keyword(keyword) => (keyword.name(), keyword.operands()),
        };
        format!("{name} {operands}").trim_end().to_owned()
    }
}

/// A word's length and its two ends, which hold all of it, so that a lookup compares no strings.
#[derive(PartialEq, Eq)]
struct Key(u64, u64, usize);

impl Hash for Key {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0 ^ self.1.rotate_left(32));
    }
}

#[inline]
fn key(word: &[u8]) -> Option<Key> {
    // Among the bytes that a word can have, this bit tells apart only the two cases of a letter.
    const CASE: u64 = u64::from_ne_bytes([0x20; 8]);
    let length = word.len();
    let (start, end) = match length {
        1 => (word[0].into(), 0),
        2..4 => (
            LE::read_u16(word).into(),
            LE::read_u16(&word[length - 2..]).into(),
        ),
        4..8 => (
            LE::read_u32(word).into(),
            LE::read_u32(&word[length - 4..]).into(),
        ),
        8..=16 => (LE::read_u64(word), LE::read_u64(&word[length - 8..])),
        _ => return None,
    };
    Some(Key(start | CASE, end | CASE, length))
}
