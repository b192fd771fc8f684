//! Decides whether two builds differ by nothing but one name.
//!
//! Most names are gone from a binary, and then the bytes are the same. For the others, the two
//! disassemblies are compared, in which no macro or conditional is left to hide anything.

use std::io;

use super::families::{Families, has_properties, is_key};
use super::names::{ChangedPart, Renaming, last_part, name_of, parts};
use super::{Result, refuse};
use crate::asm::{Defines, Opens, TOP, Vocabulary, Word};
use crate::debug_info::DebugInfo;
use crate::driver::{Program, RunOptions};
use crate::settings::FormatInfo;
use crate::source::Ident;
use crate::syntax::expand::Keyword;
use crate::syntax::token::{Kind, Token};
use crate::syntax::{Line, PRIVATE_MARK};
use crate::tools::formatter::lines;

const CHANGES_PROGRAM: &str = "the program would change by more than this name";

/// The key of an attribute that describes the text of the source, and so changes with any edit.
const CHECKSUM: &[u8] = b"checksum";

/// The bounds of a trial run.
const TRIAL_STEPS: u64 = 250_000;
const TRIAL_MEMORY: u64 = 64 << 20;

/// Fails unless `after` is `before` with one thing renamed. Both lose their debug information.
pub(super) fn compare(
    before: &mut Program,
    after: &mut Program,
    renaming: &Renaming,
) -> Result<()> {
    // The bytes of an open import are a placeholder, which can equal those of a real reference.
    let has_same_imports = before.debug.open_code == after.debug.open_code
        && before.debug.open_items == after.debug.open_items;
    if !has_same_imports {
        return refuse("other names would be left for the linker");
    }
    if before.bytes() == after.bytes() {
        return Ok(());
    }

    let target = before.target();
    let old_text = disassemble(before)?;
    let new_text = disassemble(after)?;
    let mut comparison = Comparison::new(target.vocabulary(), renaming.changed_part());
    comparison.compare_texts(old_text.as_bytes(), new_text.as_bytes())?;

    let is_renamed = comparison.mentions.iter().any(|mention| mention.is_renamed);
    if let Some(part) = comparison.part
        && is_renamed
    {
        check_not_built_in(part, target.format())?;
        comparison.check_lookups(part, old_text.as_bytes())?;
    }
    Ok(())
}

/// Fails if two programs start to run differently. The text of an object or a function can hold
/// its name, and only a run shows whether that is printed.
pub(super) fn compare_runs(before: &Program, after: &Program) -> Result<()> {
    if before.bytes() != after.bytes() && trial_run(before) != trial_run(after) {
        return refuse("the program prints this name, so its output would change");
    }
    Ok(())
}

/// Returns the text of a program, with no names but those that its file holds or imports. It is
/// tidy, since the exact text of a pool shows a name as a string.
fn disassemble(program: &mut Program) -> Result<String> {
    let debug = std::mem::take(&mut program.debug);
    program.debug = DebugInfo {
        open_code: debug.open_code,
        open_items: debug.open_items,
        ..DebugInfo::default()
    };
    program
        .print_tidy()
        .or_else(|error| refuse(error.message()))
}

/// Fails if the format itself gives either name a meaning.
fn check_not_built_in(part: ChangedPart, format: &FormatInfo) -> Result<()> {
    let built_in = (format.built_in_names)();
    for name in [part.old, part.new] {
        let is_named_by = |(_, symbol): &(_, String)| {
            let without_signature = symbol.split('(').next().unwrap_or(symbol);
            parts(without_signature.as_bytes()).any(|own| own == name)
        };
        if built_in.iter().any(is_named_by) || (format.is_built_in_property)(name) {
            return refuse(format!("{} is also a built-in name", Ident::ticked(name)));
        }
    }
    Ok(())
}

/// Returns the output and the exit status of the start of a run with no input, or `None` if the
/// program cannot run.
fn trial_run(program: &Program) -> Option<(Vec<u8>, u8)> {
    let mut options = RunOptions::default();
    options.limits.steps = Some(TRIAL_STEPS);
    options.limits.memory = Some(TRIAL_MEMORY);

    let mut output = Vec::new();
    let outcome = program.run(&mut io::empty(), &mut output, &mut io::sink(), &options);
    Some((output, outcome.ok()?.status))
}

/// How a name stands in its statement.
#[derive(Clone, Default)]
struct Usage {
    /// Whether it is found by its spelling alone, as the code runs.
    is_property: bool,
    /// The class of which it defines a member, if it does.
    owner: Option<Ident>,
}

/// A place at which the first disassembly has the old name.
struct Mention {
    is_renamed: bool,
    usage: Usage,
}

/// Goes through two disassemblies side by side.
struct Comparison<'a> {
    vocabulary: &'static Vocabulary,
    has_properties: bool,
    /// The one change that is allowed, if any is.
    part: Option<ChangedPart<'a>>,
    /// The open blocks. One that holds declarations has its name.
    blocks: Vec<Option<Ident>>,
    mentions: Vec<Mention>,
    /// Whether the first disassembly has the new name.
    is_new_name_taken: bool,
}

impl<'a> Comparison<'a> {
    fn new(vocabulary: &'static Vocabulary, part: Option<ChangedPart<'a>>) -> Self {
        Comparison {
            vocabulary,
            has_properties: has_properties(vocabulary),
            part,
            blocks: Vec::new(),
            mentions: Vec::new(),
            is_new_name_taken: false,
        }
    }

    /// Fails if the texts differ in anything but the changed part of some names.
    fn compare_texts(&mut self, old_text: &[u8], new_text: &[u8]) -> Result<()> {
        let mut new_lines = lines(new_text, 0);
        for (old, _) in lines(old_text, 0) {
            match new_lines.next() {
                Some((new, _)) if self.lines_match(&old, &new) => {}
                _ => return refuse(CHANGES_PROGRAM),
            }
        }
        if new_lines.next().is_some() {
            return refuse(CHANGES_PROGRAM);
        }
        Ok(())
    }

    fn lines_match(&mut self, old: &Line, new: &Line) -> bool {
        if old.tokens.len() != new.tokens.len() {
            return false;
        }
        let word = old.head().and_then(|head| self.vocabulary.find(head.text));
        let first_operand = old.tokens.len() - old.statement().len() + 1;

        let mut open_braces = 0;
        for (at, (old_token, new_token)) in old.tokens.iter().zip(&new.tokens).enumerate() {
            match old_token.kind {
                Kind::OpenBrace => open_braces += 1,
                Kind::CloseBrace => open_braces -= 1,
                _ => {}
            }

            let is_name = old_token.kind.is_name() && !is_key(&old.tokens, at);
            let matches = if at >= first_operand && is_name {
                let mut usage = match word {
                    Some(word) if at == first_operand => self.usage_after(word),
                    _ => Usage::default(),
                };
                // Braces hold a type that requires properties.
                usage.is_property |= open_braces > 0;
                self.names_match(old_token, new_token, &usage)
            } else {
                old_token.text == new_token.text || is_checksum(&old.tokens[..at])
            };
            if !matches {
                return false;
            }
        }

        self.follow_blocks(word, old.tokens.get(first_operand));
        true
    }

    /// Says how the first operand of `word` uses its name.
    fn usage_after(&self, word: Word) -> Usage {
        match word {
            Word::Instruction(row) => Usage {
                is_property: self.vocabulary.instructions[row].takes_property,
                owner: None,
            },
            Word::Directive(row) => {
                let info = &self.vocabulary.directives[row];
                let defines = info.defines != Defines::Nothing;
                let is_member_only = defines && !info.within.contains(&TOP);
                let block = self.blocks.last().cloned().flatten();
                Usage {
                    is_property: info.takes_property || (self.has_properties && is_member_only),
                    owner: block.filter(|_| defines),
                }
            }
            Word::Keyword(_) => Usage::default(),
        }
    }

    fn follow_blocks(&mut self, word: Option<Word>, first_operand: Option<&Token>) {
        match word {
            Some(Word::Keyword(Keyword::End)) => {
                self.blocks.pop();
            }
            Some(Word::Directive(row)) => match self.vocabulary.directives[row].opens {
                Opens::Nothing => {}
                Opens::Block => {
                    let name = first_operand.and_then(name_of);
                    let class = name.map(|name| Ident::new(last_part(&name)));
                    self.blocks.push(class);
                }
                Opens::Code | Opens::Data => self.blocks.push(None),
            },
            _ => {}
        }
    }

    /// Whether two names differ at most in the changed part. It records where that part occurs.
    fn names_match(&mut self, old: &Token, new: &Token, usage: &Usage) -> bool {
        let Some((old, new)) = name_of(old).zip(name_of(new)) else {
            return false;
        };
        if parts(&old).count() != parts(&new).count() {
            return false;
        }

        for (old, new) in parts(&old).zip(parts(&new)) {
            let (old, old_number) = split_private(old);
            let (new, new_number) = split_private(new);
            let is_renamed = old != new;
            let is_allowed = self
                .part
                .is_some_and(|part| (part.old, part.new) == (old, new));
            if old_number != new_number || (is_renamed && !is_allowed) {
                return false;
            }

            let Some(part) = self.part else { continue };
            self.is_new_name_taken |= old == part.new;
            if old == part.old {
                let usage = usage.clone();
                self.mentions.push(Mention { is_renamed, usage });
            }
        }
        true
    }

    /// Fails unless whatever finds something by its name finds the same thing after the rename.
    fn check_lookups(&self, part: ChangedPart, old_text: &[u8]) -> Result<()> {
        // With a name that is new to the file, no renamed use can find what was there before.
        if self.is_new_name_taken {
            let name = Ident::ticked(part.new);
            return refuse(format!("the program already has the name {name}"));
        }

        let (renamed, kept): (Vec<_>, Vec<_>) =
            self.mentions.iter().partition(|mention| mention.is_renamed);
        if kept.is_empty() {
            return Ok(());
        }

        // A use that keeps the old name must not have been able to find what is renamed.
        let name = Ident::ticked(part.old);
        if self.mentions.iter().any(|one| one.usage.is_property) {
            return refuse(format!(
                "{name} is looked up as the program runs, and not all of its uses can be renamed"
            ));
        }

        let mut families = Families::default();
        families.add(old_text, self.vocabulary);
        let family = families.of(owners(&renamed));
        if owners(&kept).iter().any(|owner| family.contains(owner)) {
            return refuse(format!("a related class would keep its member {name}"));
        }
        Ok(())
    }
}

fn owners(mentions: &[&Mention]) -> Vec<Ident> {
    let owners = mentions.iter().map(|mention| mention.usage.owner.clone());
    owners.flatten().collect()
}

/// Whether the value of a checksum follows `tokens`.
fn is_checksum(tokens: &[Token]) -> bool {
    let Some(key) = tokens.len().checked_sub(2) else {
        return false;
    };
    tokens[key].text == CHECKSUM && is_key(tokens, key)
}

/// Splits a name from the number that `.private` has given it. A checksum of the source may follow
/// the number, and is dropped.
fn split_private(name: &[u8]) -> (&[u8], &[u8]) {
    let Some(mark) = memchr::memchr(PRIVATE_MARK as u8, name) else {
        return (name, &[]);
    };
    let (name, suffix) = name.split_at(mark);
    let end = memchr::memchr(b'_', suffix).unwrap_or(suffix.len());
    (name, &suffix[..end])
}
