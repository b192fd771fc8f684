//! Answering a statement that starts with another assembler's word, as far as its operands allow.

use crate::asm::{Vocabulary, Word};
use crate::diagnostic::RawDiagnostic;
use crate::ideas::{Advice, Idea, Role, Wording};
use crate::settings::TargetInfo;
use crate::syntax::Line;

/// Returns how `target` writes each thing that `line` may mean. Its first word is `word`.
pub(super) fn meanings(word: &[u8], line: &Line, target: TargetInfo) -> Vec<Advice> {
    // A literal can single out one meaning: `push 1` loads a number, and reads no local.
    let last_operand = line.statement()[1..].last();
    let shown = match last_operand.and_then(|token| token.text.first()) {
        Some(b'"') => Some(Idea::LoadString),
        Some(b'0'..=b'9' | b'\'') => Some(Idea::LoadNumber),
        _ => None,
    };

    match shown.filter(|idea| idea.row().has_word(word)) {
        Some(idea) => vec![target.advice(idea)],
        None => target.translate(word, &[Role::Statement, Role::Service, Role::Value]),
    }
}

/// Adds each of `meanings` to `error`, with a fix if it can simply take the place of `word`.
pub(super) fn advise(
    mut error: RawDiagnostic,
    word: &[u8],
    line: &Line,
    meanings: &[Advice],
    vocabulary: &Vocabulary,
) -> RawDiagnostic {
    let has_operands = line.statement().len() > 1;
    for &advice in meanings {
        error = error.advise(advice);
        if let Wording::Word(own) = advice.wording
            && can_start_line(own, has_operands, vocabulary)
        {
            error = error.fix_word(word, own);
        }
    }
    error
}

/// Whether `own` makes a sound statement with or without further operands, as `has_operands` says.
fn can_start_line(own: &str, has_operands: bool, vocabulary: &Vocabulary) -> bool {
    match vocabulary.find(own.as_bytes()) {
        Some(Word::Instruction(row)) if has_operands => {
            !vocabulary.instructions[row].operands.is_empty()
        }
        Some(Word::Instruction(row)) => !vocabulary.instructions[row].takes_label,
        Some(_) => true,
        // It is a whole statement, such as `retn 1`.
        None => !has_operands,
    }
}

/// Whether `line` is only a `word` such as `loop` or `else`, in a format that has jumps. `advice`
/// is what the format says of that word.
pub(super) fn is_jump_without_target(word: &[u8], line: &Line, advice: &Advice) -> bool {
    const JUMPS: [Idea; 4] = [
        Idea::Jump,
        Idea::JumpIfTrue,
        Idea::JumpIfFalse,
        Idea::CompareAndJump,
    ];

    let is_jump = JUMPS.iter().any(|idea| idea.row().has_word(word));
    is_jump && line.tokens.len() == 1 && !matches!(advice.wording, Wording::Absent(_))
}
