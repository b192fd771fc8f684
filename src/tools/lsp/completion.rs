//! Lists what could be typed at the cursor.

use lsp_types::{CompletionItem, CompletionItemKind, CompletionList, Position, Range, TextEdit};

use super::client::Client;
use super::hover::explain;
use super::index::{File, Index, SymbolKind};
use super::position::{offset_of, range_on_line, utf16_length};
use crate::asm::{Vocabulary, Word};
use crate::collections::HashSet;
use crate::formats::Target;
use crate::syntax::Line;
use crate::syntax::expand::Keyword;
use crate::syntax::token::Kind;
use crate::tools::formatter::lines;

/// With more than this, the client is told to ask again as the word grows.
const MAX_ITEMS: usize = 1000;

struct Candidate {
    label: String,
    kind: CompletionItemKind,
    /// The mnemonic or directive that it is, if it is one.
    word: Option<Word>,
}

impl Candidate {
    fn new(label: impl Into<String>, kind: CompletionItemKind) -> Self {
        Candidate {
            label: label.into(),
            kind,
            word: None,
        }
    }

    /// Makes an item that replaces the text in `range`.
    fn into_item(self, range: Range, vocabulary: &Vocabulary, client: &Client) -> CompletionItem {
        let edit = TextEdit {
            range,
            new_text: self.label.clone(),
        };
        let markup = client.completion_markup();
        let explanation = self
            .word
            .map(|word| markup.content(explain(vocabulary, word, markup)));

        CompletionItem {
            label: self.label,
            kind: Some(client.completion_kind(self.kind)),
            text_edit: Some(edit.into()),
            detail: self.word.map(|word| vocabulary.usage(word)),
            documentation: explanation.map(Into::into),
            ..Default::default()
        }
    }
}

/// Returns `None` where no name can be typed, such as in a comment or a number.
pub(super) fn completion(
    index: &Index,
    file: &File,
    position: Position,
    client: &Client,
) -> Option<CompletionList> {
    let text = file.line(position.line);
    let within_line = Position {
        line: 0,
        character: position.character,
    };
    let before_cursor = &text.as_bytes()[..offset_of(within_line, &text)];
    let (mut line, comment) = lines(before_cursor, 0).next().unwrap_or_default();
    if comment.is_some() {
        return None;
    }

    // A name that touches the cursor is being typed, so it is replaced and gives no context.
    let mut typed: &[u8] = &[];
    if let Some(&last) = line.tokens.last()
        && last.span.end as usize == before_cursor.len()
    {
        if matches!(last.kind, Kind::Stray | Kind::Literal) {
            return None;
        }
        if last.kind.is_name() {
            typed = last.text;
            line.tokens.pop();
        }
    }
    let cursor = utf16_length(before_cursor);
    let replaced = range_on_line(position.line, cursor - utf16_length(typed), cursor);

    // The client filters a complete list by itself.
    let mut candidates = candidates(index, file, position.line, &line);
    let is_incomplete = candidates.len() > MAX_ITEMS;
    if is_incomplete {
        candidates.retain(|candidate| candidate.label.as_bytes().starts_with(typed));
    }
    let mut seen = HashSet::default();
    candidates.retain(|candidate| seen.insert(candidate.label.clone()));

    let items = candidates
        .into_iter()
        .take(MAX_ITEMS)
        .map(|candidate| candidate.into_item(replaced, index.target.vocabulary(), client));
    Some(CompletionList {
        is_incomplete,
        items: items.collect(),
        ..Default::default()
    })
}

/// Returns everything that could follow `so_far`, the start of the line with the given number.
fn candidates(index: &Index, file: &File, line_number: u32, so_far: &Line) -> Vec<Candidate> {
    let vocabulary = index.target.vocabulary();
    let head = so_far.head().and_then(|head| vocabulary.find(head.text));
    if head == Some(Word::Keyword(Keyword::Target)) && so_far.statement().len() == 1 {
        return Target::all()
            .map(|target| Candidate::new(target.name(), CompletionItemKind::Constant))
            .collect();
    }

    // A macro can only start a statement, and no other symbol can.
    let starts_statement = so_far.statement().is_empty();
    let scope = file.scopes.get(line_number as usize).copied();
    let symbols = index
        .symbols
        .reachable(scope.unwrap_or_default(), file.unit_at(line_number))
        .filter(|(_, symbol)| (symbol.kind == SymbolKind::Macro) == starts_statement)
        .map(|(path, symbol)| Candidate::new(path, item_kind(symbol.kind)));

    if starts_statement {
        let words = vocabulary.entries().map(|(name, word)| Candidate {
            word: Some(word),
            ..Candidate::new(name, CompletionItemKind::Keyword)
        });
        return words.chain(symbols).collect();
    }

    let keys = head.map(|word| vocabulary.keys(word)).unwrap_or_default();
    let keys = keys
        .iter()
        .map(|key| Candidate::new(format!("{key}="), CompletionItemKind::Property));
    let built_ins = (index.target.format().built_in_names)()
        .into_iter()
        .map(|(_, name)| Candidate::new(name, CompletionItemKind::Function));
    keys.chain(symbols).chain(built_ins).collect()
}

fn item_kind(kind: SymbolKind) -> CompletionItemKind {
    match kind {
        SymbolKind::Function | SymbolKind::Macro => CompletionItemKind::Function,
        SymbolKind::Type => CompletionItemKind::Class,
        SymbolKind::Member => CompletionItemKind::Field,
        SymbolKind::Global | SymbolKind::Variable | SymbolKind::Parameter => {
            CompletionItemKind::Variable
        }
        SymbolKind::Label => CompletionItemKind::Reference,
        SymbolKind::Constant => CompletionItemKind::Constant,
    }
}

#[cfg(test)]
mod tests {
    use crate::asm::{Defines, Word};
    use crate::collections::IndexSet;
    use crate::formats::Target;

    /// The tables state these facts twice: as fields for tools, and in the usage for people.
    #[test]
    fn the_fields_that_editors_read_agree_with_the_usage() {
        for target in Target::formats() {
            let vocabulary = target.vocabulary();
            for (_, word) in vocabulary.entries() {
                let usage = vocabulary.usage(word);
                let shown_keys: IndexSet<&str> = usage
                    .split_inclusive(|c: char| !c.is_ascii_alphanumeric() && c != '_')
                    .filter_map(|part| part.strip_suffix('='))
                    .filter(|key| !key.is_empty())
                    .collect();
                assert_eq!(Vec::from_iter(shown_keys), vocabulary.keys(word), "{usage}");

                match word {
                    Word::Instruction(row) => {
                        let shows_label = usage.to_lowercase().contains("label");
                        let takes_label = vocabulary.instructions[row].takes_label;
                        assert_eq!(takes_label, shows_label, "{usage}");
                    }
                    Word::Directive(row) => {
                        let info = vocabulary.directives[row];
                        let shows_names = usage.contains("(a");
                        assert_eq!(info.bare_parameters_are_names, shows_names, "{usage}");
                        if info.defines != Defines::Nothing {
                            let shows_list = info.operands == "NAME, ...";
                            assert_eq!(info.defines == Defines::EachName, shows_list, "{usage}");
                        }
                    }
                    Word::Keyword(_) => {}
                }
            }
        }
    }
}
