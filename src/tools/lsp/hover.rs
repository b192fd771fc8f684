//! Describes the word under the cursor.

use lsp_types::{Hover, Position};

use super::index::{File, Index, Role, Site, SymbolId};
use super::markup::Markup;
use crate::asm::{Vocabulary, Word};

const MAX_DEFINITIONS: usize = 8;
const MAX_COMMENT_LINES: usize = 20;
const MAX_LINE_CHARACTERS: usize = 200;

pub(super) fn hover(
    index: &Index,
    file: &File,
    position: Position,
    markup: Markup,
) -> Option<Hover> {
    let mark = file.mark_at(position)?;
    let text = match mark.role {
        Role::Word(word) => explain(index.target.vocabulary(), word, markup),
        role => markup.code_block(&definitions(index, role.symbol()?)),
    };

    Some(Hover {
        contents: markup.content(text).into(),
        range: Some(mark.range),
    })
}

/// Says how a word is written and what it does.
pub(super) fn explain(vocabulary: &Vocabulary, word: Word, markup: Markup) -> String {
    let usage = |word| markup.code_block(&vocabulary.usage(word));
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
                    paragraphs.push(format!("Encoding: {}", markup.code(&info.encoding)));
                }
                if !info.stack.is_empty() {
                    paragraphs.push(format!("Stack: {}", markup.code(info.stack)));
                }
            }
        }
    }
    paragraphs.join("\n\n")
}

fn definitions(index: &Index, symbol: SymbolId) -> String {
    let sites = index.symbols[symbol].sites.iter().take(MAX_DEFINITIONS);
    let definitions: Vec<String> = sites.map(|site| definition(index, site)).collect();
    definitions.join("\n")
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
