//! Chooses the spaces within one statement.

use super::Dialect;
use crate::asm::{Vocabulary, Word};
use crate::diagnostic::Result;
use crate::syntax::Line;
use crate::syntax::expand::{Keyword, count_type_brackets};
use crate::syntax::spacing::{SpacingHints, ends_operand, write_joined};
use crate::syntax::token::{Kind, Lexer, Token};

/// Returns the statement with regular spacing, which it puts in `buffer`. That is `written`, its
/// present text, if it must stay as it is. Fails if the line does not parse.
pub(super) fn respace<'t>(
    line: &mut Line,
    written: &'t [u8],
    dialect: &Dialect,
    buffer: &'t mut Vec<u8>,
) -> Result<&'t [u8]> {
    buffer.clear();

    // Most statements have only tokens that read the same in any target and with any spacing.
    let is_simple = |token: &Token| matches!(token.kind, Kind::Word | Kind::Literal | Kind::Comma);
    if line.statement().iter().all(is_simple) && line.parse(false).is_ok() {
        write_joined(line.statement(), &NoOperators, buffer);
        return Ok(buffer);
    }

    // The expander reads its own directives, which hold types only to pass them on.
    let keyword = Keyword::of(line);
    let has_type_marks =
        dialect.type_marks != Some(false) && keyword.is_none_or(Keyword::takes_arguments);

    // In any target, a macro takes `a<b, c>(d)` for one argument and `a < b, c > (d)` for two.
    let type_brackets = if written.contains(&b'<') {
        count_type_brackets(line.statement())
    } else {
        0
    };

    // Parsing changes the tokens, so a second try needs a copy of them.
    let may_try_again = has_type_marks && dialect.type_marks.is_none();
    let unparsed = may_try_again.then(|| line.tokens.clone());
    if let Err(error) = line.parse(has_type_marks) {
        line.tokens = unparsed.ok_or(error)?;
        line.parse(false)?;
        return Ok(written);
    }

    let tokens = line.statement();
    let hints = Statement::new(tokens, dialect.target.vocabulary());
    write_joined(tokens, &hints, buffer);
    let text = &buffer[..];
    if text == written {
        return Ok(written);
    }

    // A change of spacing can join two tokens, or make an operator of a type mark.
    let mut respaced = Line::default();
    respaced.tokens.extend(Lexer::new(text, 1));
    if count_type_brackets(&respaced.tokens) != type_brackets {
        return Ok(written);
    }
    if has_type_marks {
        respaced.mark_types();
    }
    let reads_the_same = are_same_tokens(&respaced.tokens, tokens);
    Ok(if reads_the_same { text } else { written })
}

/// The hints for a statement that has no token for which they are asked.
struct NoOperators;

impl SpacingHints for NoOperators {
    fn is_head(&self, at: usize) -> bool {
        at == 0
    }

    fn is_attribute(&self, _: usize, _: usize) -> bool {
        false
    }
}

/// Whether two statements have the same tokens, with the same ones taken for type marks.
fn are_same_tokens(left: &[Token], right: &[Token]) -> bool {
    let is_same = |(left, right): (&Token, &Token)| {
        left.text == right.text && is_type_mark(left.kind) == is_type_mark(right.kind)
    };
    left.len() == right.len() && left.iter().zip(right).all(is_same)
}

fn is_type_mark(kind: Kind) -> bool {
    matches!(
        kind,
        Kind::OpenAngle | Kind::CloseAngle | Kind::OptionalMark
    )
}

/// A statement that has been parsed.
struct Statement<'t> {
    tokens: &'t [Token<'t>],
    vocabulary: &'static Vocabulary,
    /// The keys of the attributes that it takes, sorted.
    keys: Vec<&'t [u8]>,
    /// Whether its operands may be the arguments of a macro or repeat.
    may_pass_arguments: bool,
}

impl<'t> Statement<'t> {
    fn new(tokens: &'t [Token<'t>], vocabulary: &'static Vocabulary) -> Self {
        let word = tokens.first().and_then(|head| vocabulary.find(head.text));
        let keys = word.map(|word| vocabulary.keys(word)).unwrap_or_default();
        let mut keys: Vec<&[u8]> = keys.iter().map(|key| key.as_bytes()).collect();

        // The default of a parameter is written as an attribute is.
        if let Some(Word::Keyword(keyword)) = word {
            for parameter in keyword.declared(tokens) {
                if parameter.default.is_some() {
                    keys.push(tokens[parameter.name].text);
                }
            }
        }
        keys.sort_unstable();

        let may_pass_arguments = match word {
            Some(Word::Keyword(keyword)) => keyword.takes_arguments(),
            Some(Word::Instruction(_) | Word::Directive(_)) => false,
            None => true,
        };
        Statement {
            tokens,
            vocabulary,
            keys,
            may_pass_arguments,
        }
    }

    /// Whether an argument that starts at `at` is written as an instruction is, such as `ld -1`.
    fn passes_instruction(&self, at: usize) -> bool {
        let [word, next, after, ..] = &self.tokens[at..] else {
            return false;
        };
        let starts_argument =
            at == 1 || matches!(self.tokens[at - 1].kind, Kind::Comma | Kind::Equals);

        // A constant may be spelled as a mnemonic is, so the author's spacing decides.
        let is_subtraction = next.kind == Kind::Sign && !next.touches(after);
        starts_argument
            && !word.touches(next)
            && !is_subtraction
            && self.vocabulary.find(word.text).is_some()
    }
}

impl SpacingHints for Statement<'_> {
    fn is_head(&self, at: usize) -> bool {
        at == 0 || (self.may_pass_arguments && self.passes_instruction(at))
    }

    fn is_attribute(&self, at: usize, depth: usize) -> bool {
        let [.., before, key] = &self.tokens[..at] else {
            return false;
        };
        if key.kind != Kind::Word {
            return false;
        }

        // Only an attribute can follow a value with no comma between them.
        if at > 2 && ends_operand(before.kind) {
            return true;
        }

        // `a=1` and `a = 1` parse alike, so where the key is not a known one, the author decides.
        let starts_operand = at == 2 || before.kind == Kind::Comma || before.kind.opens();
        let touches_key = key.span.end == self.tokens[at].span.start;
        let is_known = depth == 0 && self.keys.binary_search(&key.text).is_ok();
        starts_operand && (touches_key || is_known)
    }
}
