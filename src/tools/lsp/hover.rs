//! What is shown for the word under the cursor.

use serde_json::{Value, json};

use super::index::{File, Index, Role, Site};
use super::position::Position;
use crate::asm::{Vocabulary, Word};

const MAX_DEFINITIONS: usize = 8;
const MAX_COMMENT_LINES: usize = 20;
const MAX_LINE_CHARACTERS: usize = 200;

pub(super) fn hover(index: &Index, file: &File, position: Position) -> Option<Value> {
    let mark = file.mark_at(position)?;
    let text = match mark.role {
        Role::Word(word) => explain(index.target.vocabulary(), word),
        role => {
            let sites = index.symbols[role.symbol()?]
                .sites
                .iter()
                .take(MAX_DEFINITIONS);
            fenced(
                &sites
                    .map(|site| definition(index, site))
                    .collect::<Vec<_>>()
                    .join("\n"),
            )
        }
    };
    Some(json!({"contents": markdown(text), "range": mark.range}))
}

pub(super) fn markdown(text: String) -> Value {
    json!({"kind": "markdown", "value": text})
}

/// How a word is written and what it does. An instruction has its encoding too, for every row of
/// the table that has its mnemonic.
pub(super) fn explain(vocabulary: &Vocabulary, word: Word) -> String {
    let paragraphs = |word, help| format!("{}\n\n{help}", fenced(&vocabulary.usage(word)));
    match word {
        Word::Keyword(keyword) => paragraphs(word, keyword.help()),
        Word::Directive(row) => paragraphs(word, vocabulary.directives[row].help),
        Word::Instruction(row) => {
            let mnemonic = vocabulary.instructions[row].mnemonic;
            let rows = vocabulary.instructions.iter().enumerate();
            let forms = rows
                .filter(|(_, info)| info.mnemonic == mnemonic)
                .map(|(row, info)| {
                    let facts = [("Encoding", info.encoding.as_str()), ("Stack", info.stack)];
                    let facts = facts.into_iter().filter(|(_, fact)| !fact.is_empty());
                    let facts = facts.map(|(name, fact)| format!("\n\n{name}: `{fact}`"));
                    facts.fold(
                        paragraphs(Word::Instruction(row), info.help),
                        |text, fact| text + &fact,
                    )
                });
            forms.collect::<Vec<_>>().join("\n\n")
        }
    }
}

/// The defining line, under the comments that stand directly above it.
fn definition(index: &Index, site: &Site) -> String {
    let text = |line| -> String {
        index.files[site.file]
            .line(line)
            .trim()
            .chars()
            .take(MAX_LINE_CHARACTERS)
            .collect()
    };
    let line = site.range.start.line;
    let above = (0..line)
        .rev()
        .map(text)
        .take_while(|text| text.starts_with(';'));
    let mut lines: Vec<_> = std::iter::once(text(line))
        .chain(above.take(MAX_COMMENT_LINES))
        .collect();
    lines.reverse();
    lines.join("\n")
}

/// The fence is longer than any run of backticks in the code.
fn fenced(code: &str) -> String {
    let longest = code.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    format!("{fence}bcasm\n{code}\n{fence}")
}
