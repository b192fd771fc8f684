//! Deciding a source's target, from its `.target` line or from the options.

use super::{Assemblers, Context, Defines, Hints, Opens, Vocabulary, Word};
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::settings::{FormatInfo, FormatOption, Settings, TargetInfo, WordSize, list_targets};
use crate::syntax::expand::{Keyword, TargetFacts};
use crate::syntax::{Expr, FrontEnd, Line, Operands};

/// A target, with its word size if anything states one.
struct Choice {
    target: TargetInfo,
    word_size: Option<WordSize>,
}

/// The target of a source, as the expander needs to know it.
pub(super) struct ChosenTarget {
    vocabulary: &'static Vocabulary,
    format: &'static FormatInfo,
}

impl ChosenTarget {
    pub(super) fn new(settings: &Settings, hints: &Hints) -> Self {
        ChosenTarget {
            vocabulary: hints.assemblers.vocabulary(settings),
            format: settings.format(),
        }
    }
}

impl TargetFacts for ChosenTarget {
    fn has_word(&self, word: &[u8]) -> bool {
        self.vocabulary.find(word).is_some()
    }

    fn opens_block(&self, word: &[u8]) -> bool {
        let Some(Word::Directive(row)) = self.vocabulary.find(word) else {
            return false;
        };
        self.vocabulary.directives[row].opens != Opens::Nothing
    }

    fn takes_signature(&self, word: &[u8]) -> bool {
        match self.vocabulary.find(word) {
            Some(Word::Instruction(row)) => self.vocabulary.instructions[row].takes_signature,
            Some(Word::Directive(row)) => {
                let info = &self.vocabulary.directives[row];
                info.opens == Opens::Code || info.declares_function
            }
            Some(Word::Keyword(_)) | None => false,
        }
    }

    fn takes_property(&self, word: &[u8]) -> bool {
        match self.vocabulary.find(word) {
            Some(Word::Instruction(row)) => self.vocabulary.instructions[row].takes_property,
            Some(Word::Directive(row)) => self.vocabulary.directives[row].takes_property,
            Some(Word::Keyword(_)) | None => false,
        }
    }

    fn declares_names(&self, word: &[u8]) -> bool {
        let Some(Word::Directive(row)) = self.vocabulary.find(word) else {
            return false;
        };
        let info = &self.vocabulary.directives[row];
        info.defines != Defines::Nothing || info.opens == Opens::Code
    }

    fn local_names_clash(&self) -> bool {
        self.format.local_names_clash
    }
}

/// Returns the settings for a source. `first` is its first line that needs a target, if it has one.
pub(super) fn choose(
    first: Option<&mut Line>,
    hints: &Hints,
    front: &mut FrontEnd,
) -> Result<Settings> {
    let choice = match first {
        None => unstated(hints)?,
        Some(line) if Keyword::of(line) == Some(Keyword::Target) => stated(line, hints, front)?,
        Some(line) => match unstated(hints) {
            Ok(choice) => choice,
            Err(missing) => {
                // If the line does not even parse, that is the likelier cause.
                line.parse(true)?;
                return Err(missing.at(line.span()));
            }
        },
    };

    Ok(Settings {
        target: choice.target,
        word_size: choice.word_size.or(hints.word_size),
        portable: hints.portable,
        timestamp: hints.timestamp,
    })
}

/// Reads a `.target` line, which must agree with the options.
fn stated(line: &mut Line, hints: &Hints, front: &mut FrontEnd) -> Result<Choice> {
    line.parse(false)?;
    let choice = read_operands(&mut Operands::new(line), hints.assemblers, front)?;

    let target = choice.target;
    if let Some((required, asker)) = &hints.required
        && *required != target
    {
        let message = format!("the source is for `{target}`, but {asker} asks for `{required}`");
        return Err(RawDiagnostic::new(Code::Target, message).at(line.span()));
    }

    if let Some(stated) = choice.word_size
        && let Some(asked) = hints.word_size
        && stated != asked
    {
        let message =
            format!("the source has {stated}-bit words, but `--word-size` asks for {asked}");
        return Err(RawDiagnostic::new(Code::Target, message).at(line.span()));
    }
    Ok(choice)
}

/// Chooses for a source with no `.target`: as the options ask, or else as the other inputs have it.
fn unstated(hints: &Hints) -> Result<Choice> {
    let required = hints.required.as_ref().map(|(target, _)| *target);
    let Some(target) = required.or(hints.fallback) else {
        let help = "start the file with `.target NAME`, pass `--target`, \
                    or give the output its target's extension";
        return Err(RawDiagnostic::new(Code::Target, "no target is given")
            .help(help)
            .note(list_targets(hints.assemblers.targets())));
    };

    Ok(Choice {
        target,
        word_size: None,
    })
}

/// Checks a further `.target` line. It may be repeated, as in an included file, but not changed.
pub(super) fn confirm(
    operands: &mut Operands,
    assemblers: &dyn Assemblers,
    cx: &mut Context,
) -> Result<()> {
    let repeated = read_operands(operands, assemblers, &mut cx.front)?;

    let chosen = cx.settings;
    let word_size_differs = repeated
        .word_size
        .is_some_and(|size| size != chosen.word_size());
    if repeated.target != chosen.target || word_size_differs {
        let message = format!("this disagrees with the target already chosen, `{chosen}`");
        return Err(RawDiagnostic::new(Code::Target, message));
    }
    Ok(())
}

fn read_operands(
    operands: &mut Operands,
    assemblers: &dyn Assemblers,
    front: &mut FrontEnd,
) -> Result<Choice> {
    let name = operands.name("a target's name")?;
    let targets = assemblers.targets();
    let is_named = |target: &&TargetInfo| name.eq_ignore_ascii_case(target.name().as_bytes());
    let Some(&target) = targets.iter().find(is_named) else {
        let message = format!("unknown target {}", name.ticked());
        return Err(RawDiagnostic::new(Code::Target, message)
            .at(name.span)
            .suggest(&name, targets.iter().map(|target| target.name()))
            .note(list_targets(targets)));
    };

    // Where the format has no word size the attribute is left, and is reported as unknown.
    let mut word_size = None;
    if target.format.takes(FormatOption::WORD_SIZE)
        && let Some(bits) = operands.attribute("word_size")
    {
        word_size = Some(read_word_size(bits, front));
    }

    // An operand too many is reported ahead of a bad word size.
    operands.finish()?;
    Ok(Choice {
        target,
        word_size: word_size.transpose()?,
    })
}

fn read_word_size(bits: Expr, front: &mut FrontEnd) -> Result<WordSize> {
    let value = front.integer(bits)?;
    let size = u32::try_from(value).ok().and_then(WordSize::from_bits);
    size.ok_or_else(|| bits.expected("32 or 64"))
}
