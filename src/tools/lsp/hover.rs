//! Describes the word under the cursor.

use lsp_types::{Hover, MarkupContent, MarkupKind, Position};

use super::index::{File, Index, Role, Site, SymbolId};
use crate::asm::{Vocabulary, Word};

const MAX_DEFINITIONS: usize = 8;
const MAX_COMMENT_LINES: usize = 20;
const MAX_LINE_CHARACTERS: usize = 200;

pub(super) fn hover(index: &Index, file: &File, position: Position) -> Option<Hover> {
    let mark = file.mark_at(position)?;
    let text = match mark.role {
        Role::Word(word) => explain(index.target.vocabulary(), word),
        role => quote_definitions(index, role.symbol()?),
    };

    Some(Hover {
        contents: markdown(text).into(),
        range: Some(mark.range),
    })
}

pub(super) fn markdown(text: String) -> MarkupContent {
    MarkupContent {
        kind: MarkupKind::Markdown,
        value: text,
    }
}

/// Says in Markdown how a word is written and what it does.
pub(super) fn explain(vocabulary: &Vocabulary, word: Word) -> String {
    let usage = |word| fenced(&vocabulary.usage(word));
    let mut paragraphs = Vec::new();

    match word {
        Word::Keyword(keyword) => paragraphs.extend([usage(word), keyword.help().to_owned()]),
        Word::Directive(row) => {
            paragraphs.extend([usage(word), vocabulary.directives[row].help.to_owned()]);
        }
        Word::Instruction(row) => {
            // Several rows of the table can share a mnemonic, each with its own encoding.
            let mnemonic = vocabulary.instructions[row].mnemonic;
            let rows = vocabulary.instructions.iter().enumerate();
            for (row, info) in rows.filter(|(_, info)| info.mnemonic == mnemonic) {
                paragraphs.extend([usage(Word::Instruction(row)), info.help.to_owned()]);
                if !info.encoding.is_empty() {
                    paragraphs.push(format!("Encoding: `{}`", info.encoding));
                }
                if !info.stack.is_empty() {
                    paragraphs.push(format!("Stack: `{}`", info.stack));
                }
            }
        }
    }
    paragraphs.join("\n\n")
}

fn quote_definitions(index: &Index, symbol: SymbolId) -> String {
    let sites = index.symbols[symbol].sites.iter().take(MAX_DEFINITIONS);
    let definitions: Vec<String> = sites.map(|site| definition(index, site)).collect();
    fenced(&definitions.join("\n"))
}

/// Returns the defining line, under the comments that stand directly above it.
fn definition(index: &Index, site: &Site) -> String {
    let line_text = |line| -> String {
        let text = index.files[site.file].line(line);
        text.trim().chars().take(MAX_LINE_CHARACTERS).collect()
    };
    let defining_line = site.range.start.line;

    let mut lines: Vec<String> = (0..defining_line)
        .rev()
        .map(line_text)
        .take_while(|text| text.starts_with(';'))
        .take(MAX_COMMENT_LINES)
        .collect();
    lines.reverse();
    lines.push(line_text(defining_line));
    lines.join("\n")
}

/// Makes a Markdown code block, with a fence longer than any run of backticks in the code.
fn fenced(code: &str) -> String {
    let longest_run = code.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest_run.max(2) + 1);
    format!("{fence}bcasm\n{code}\n{fence}")
}
