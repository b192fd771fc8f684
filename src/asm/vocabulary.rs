//! A target's mnemonics and directives as data, for the assembler, the editor and the manual.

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

/// What the lines between a directive and its `.end` may hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Opens {
    /// The directive opens no block, and has no `.end`.
    Nothing,
    /// Only directives.
    Block,
    /// Directives and `.byte`.
    Data,
    /// Instructions, labels, directives and `.byte`.
    Code,
}

/// Which of a directive's operands are names that it defines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Defines {
    Nothing,
    /// The name that starts the first operand.
    FirstName,
    /// The name that starts each operand, as in `.var a, b`.
    EachName,
}

/// What is known about a directive without running it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct DirectiveInfo {
    /// The name in lower case, with its dot.
    pub name: &'static str,
    /// The operands as people read them: `NAME [args=N]`.
    pub operands: &'static str,
    /// The keys of the `key=value` attributes that it takes, in the order of `operands`.
    pub keys: &'static [&'static str],
    pub help: &'static str,
    /// The directives whose blocks it may stand in, or [`TOP`] or [`IN_CODE`].
    pub within: &'static [&'static str],
    pub opens: Opens,
    pub defines: Defines,
    /// Whether it has the signature of a function whose code is elsewhere.
    pub declares_function: bool,
    /// Whether a lone word in its signature, as in `f(a)`, is a parameter's name and not its type.
    pub bare_parameters_are_names: bool,
    /// Whether its first operand is the name of a property, which is set as the code runs.
    pub takes_property: bool,
}

/// The function that carries out a directive.
///
/// If it fails for a directive that opens a block, the block is skipped and `end` is not called.
/// To have the block checked all the same, report to `cx.sink()` and return `Ok`.
pub(super) type Handler<A> = fn(&mut A, &mut Operands, &mut Context) -> Result<()>;

/// One row of the directive table of the assembler `A`.
pub(crate) struct Directive<A> {
    pub info: DirectiveInfo,
    pub run: Handler<A>,
}

/// Builds a row. See [`DirectiveInfo`] for what each part means.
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
                keys: &[],
                help: "",
                within,
                opens: Opens::Nothing,
                defines: Defines::Nothing,
                declares_function: false,
                bare_parameters_are_names: false,
                takes_property: false,
            },
            run,
        }
    }

    pub(crate) const fn keys(mut self, keys: &'static [&'static str]) -> Self {
        self.info.keys = keys;
        self
    }

    pub(crate) const fn opens(mut self, opens: Opens) -> Self {
        self.info.opens = opens;
        self
    }

    /// Says that the first operand starts with a name that the directive defines.
    pub(crate) const fn defines(mut self) -> Self {
        self.info.defines = Defines::FirstName;
        self
    }

    /// Says that each operand is a name that the directive defines.
    pub(crate) const fn defines_list(mut self) -> Self {
        self.info.defines = Defines::EachName;
        self
    }

    pub(crate) const fn declares_function(mut self) -> Self {
        self.info.declares_function = true;
        self
    }

    pub(crate) const fn bare_parameters_are_names(mut self) -> Self {
        self.info.bare_parameters_are_names = true;
        self
    }

    pub(crate) const fn takes_property(mut self) -> Self {
        self.info.takes_property = true;
        self
    }

    pub(crate) const fn help(mut self, help: &'static str) -> Self {
        self.info.help = help;
        self
    }
}

/// One row of an instruction table, as the reference page, editors and errors need it.
#[derive(Clone, Debug)]
pub(crate) struct InstructionInfo {
    /// The mnemonic in lower case. It has at most 16 bytes.
    pub mnemonic: &'static str,
    /// The operands as they are written in source: `d, a, b`.
    pub operands: String,
    /// The keys of the `key=value` attributes that it takes.
    pub keys: &'static [&'static str],
    /// Whether one of its operands is a label.
    pub takes_label: bool,
    /// Whether its first operand may be a name with parameters: `f(i32)`.
    pub takes_signature: bool,
    /// Whether its first operand is the name of a property, which is looked up as the code runs.
    pub takes_property: bool,
    /// The layout of its bytes: `04 d:u16 a:u16 b:u16`.
    pub encoding: String,
    /// The effect on the stack, if the machine has one: `a b -> sum`.
    pub stack: &'static str,
    pub help: &'static str,
}

/// What the first word of a statement means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Word {
    /// A row of [`Vocabulary::instructions`].
    Instruction(usize),
    /// A row of [`Vocabulary::directives`].
    Directive(usize),
    Keyword(Keyword),
}

/// Every word that can start a statement for one target.
pub(crate) struct Vocabulary {
    pub instructions: Vec<InstructionInfo>,
    pub directives: Vec<DirectiveInfo>,
    words: HashMap<PackedWord, Word>,
}

impl Vocabulary {
    pub(crate) fn new(instructions: Vec<InstructionInfo>, directives: Vec<DirectiveInfo>) -> Self {
        let mut vocabulary = Vocabulary {
            instructions,
            directives,
            words: HashMap::default(),
        };
        vocabulary.words = vocabulary
            .entries()
            .filter_map(|(name, word)| Some((PackedWord::new(name.as_bytes())?, word)))
            .collect();
        vocabulary
    }

    /// Returns every word with its spelling.
    pub(crate) fn entries(&self) -> impl Iterator<Item = (&'static str, Word)> {
        let instructions = self
            .instructions
            .iter()
            .enumerate()
            .map(|(row, info)| (info.mnemonic, Word::Instruction(row)));
        let directives = self
            .directives
            .iter()
            .enumerate()
            .map(|(row, info)| (info.name, Word::Directive(row)));
        let keywords = Keyword::ALL
            .iter()
            .map(|&keyword| (keyword.name(), Word::Keyword(keyword)));

        instructions.chain(directives).chain(keywords)
    }

    /// Looks up a word, in any letter case.
    #[inline]
    pub(crate) fn find(&self, word: &[u8]) -> Option<Word> {
        self.words.get(&PackedWord::new(word)?).copied()
    }

    /// Shows people how a statement is written: `add d, a, b`.
    pub(crate) fn usage(&self, word: Word) -> String {
        let usage = match word {
            Word::Instruction(row) => {
                let info = &self.instructions[row];
                format!("{} {}", info.mnemonic, info.operands)
            }
            Word::Directive(row) => {
                let info = &self.directives[row];
                format!("{} {}", info.name, info.operands)
            }
            Word::Keyword(keyword) => format!("{} {}", keyword.name(), keyword.operands()),
        };
        usage.trim_end().to_owned()
    }

    /// Returns the keys of the `key=value` attributes that a statement takes.
    pub(crate) fn keys(&self, word: Word) -> &'static [&'static str] {
        match word {
            Word::Instruction(row) => self.instructions[row].keys,
            Word::Directive(row) => self.directives[row].keys,
            Word::Keyword(keyword) => keyword.keys(),
        }
    }
}

/// A word of up to 16 bytes as integers, so that a lookup compares no strings.
///
/// The two ends overlap in a short word, and between them they hold every byte.
#[derive(PartialEq, Eq)]
struct PackedWord {
    start: u64,
    end: u64,
    length: usize,
}

impl PackedWord {
    /// Returns `None` if `word` is empty or too long to be in any vocabulary.
    #[inline]
    fn new(word: &[u8]) -> Option<PackedWord> {
        // Among the bytes that a word can have, this bit tells apart only the cases of a letter.
        const LOWER_CASE: u64 = u64::from_ne_bytes([0x20; 8]);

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

        Some(PackedWord {
            start: start | LOWER_CASE,
            end: end | LOWER_CASE,
            length,
        })
    }
}

impl Hash for PackedWord {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.start ^ self.end.rotate_left(32));
    }
}
