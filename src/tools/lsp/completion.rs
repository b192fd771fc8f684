//! What could be typed at the cursor.

use serde_json::{Value, json};

use super::hover::{explain, markdown};
use super::index::{File, Index, SymbolKind};
use super::position::{Position, Range, utf16_length};
use crate::asm::Word;
use crate::collections::HashSet;
use crate::formats::Target;
use crate::syntax::expand::Keyword;
use crate::syntax::token::Kind;
use crate::tools::formatter::lines;

/// With more than this, the client is told to ask again as the word grows.
const MAX_ITEMS: usize = 1000;

/// The protocol's `CompletionItemKind`.
#[derive(Clone, Copy)]
enum ItemKind {
    Function = 3,
    Field = 5,
    Variable = 6,
    Class = 7,
    Property = 10,
    Keyword = 14,
    Reference = 18,
    Constant = 21,
}

struct Candidate {
    label: String,
    kind: ItemKind,
    word: Option<Word>,
}

pub(super) fn completion(index: &Index, file: &File, position: Position) -> Option<Value> {
    let text = file.line(position.line);
    let before = &text[..Position {
        line: 0,
        ..position
    }
    .offset_in(&text)];
    let (mut line, comment) = lines(before.as_bytes(), 0).next().unwrap_or_default();
    let last = line
        .tokens
        .last()
        .filter(|last| last.span.end as usize == before.len());
    if comment.is_some()
        || last.is_some_and(|last| matches!(last.kind, Kind::Stray | Kind::Literal))
    {
        return None;
    }
    let is_typing = last.is_some_and(|last| last.kind.is_name());
    let typed = line
        .tokens
        .pop_if(|_| is_typing)
        .map_or(&[][..], |token| token.text);
    let end = utf16_length(before.as_bytes());
    let range = Range::on_line(position.line, end - utf16_length(typed), end);

    let vocabulary = index.target.vocabulary();
    let at_head = line.statement().is_empty();
    let scope = file
        .scopes
        .get(position.line as usize)
        .copied()
        .unwrap_or_default();
    let symbols = index.symbols.reachable(scope, file.unit);
    let symbols = symbols.filter(|(_, symbol)| (symbol.kind == SymbolKind::Macro) == at_head);
    let symbols = symbols.map(|(label, symbol)| Candidate {
        label,
        kind: item_kind(symbol.kind),
        word: None,
    });
    let fixed = |label: &str, kind, word| Candidate {
        label: label.to_owned(),
        kind,
        word,
    };
    let mut candidates: Vec<_> = match line.head().and_then(|head| vocabulary.find(head.text)) {
        _ if at_head => {
            let words = vocabulary
                .entries()
                .map(|(name, word)| fixed(name, ItemKind::Keyword, Some(word)));
            words.chain(symbols).collect()
        }
        Some(Word::Keyword(Keyword::Target)) if line.statement().len() == 1 => Target::all()
            .map(|target| fixed(target.name(), ItemKind::Constant, None))
            .collect(),
        word => {
            let keys = word.map(|word| vocabulary.keys(word)).unwrap_or_default();
            let built_in = (index.target.format().built_in_names)().into_iter();
            let built_in = built_in.map(|(_, name)| fixed(&name, ItemKind::Function, None));
            keys.iter()
                .map(|key| fixed(&format!("{key}="), ItemKind::Property, None))
                .chain(symbols)
                .chain(built_in)
                .collect()
        }
    };
    let is_incomplete = candidates.len() > MAX_ITEMS;
    let mut seen = HashSet::default();
    candidates.retain(|candidate| {
        (!is_incomplete || candidate.label.as_bytes().starts_with(typed))
            && seen.insert(candidate.label.clone())
    });
    let item = |Candidate { label, kind, word }: Candidate| {
        let edit = json!({"range": range, "newText": label});
        let mut item = json!({"label": label, "kind": kind as u32, "textEdit": edit});
        if let Some(word) = word {
            item["detail"] = vocabulary.usage(word).into();
            item["documentation"] = markdown(explain(vocabulary, word));
        }
        item
    };
    let items: Vec<_> = candidates.into_iter().take(MAX_ITEMS).map(item).collect();
    Some(json!({"isIncomplete": is_incomplete, "items": items}))
}

fn item_kind(kind: SymbolKind) -> ItemKind {
    match kind {
        SymbolKind::Function | SymbolKind::Macro => ItemKind::Function,
        SymbolKind::Type => ItemKind::Class,
        SymbolKind::Member => ItemKind::Field,
        SymbolKind::Global | SymbolKind::Variable | SymbolKind::Parameter => ItemKind::Variable,
        SymbolKind::Label => ItemKind::Reference,
        SymbolKind::Constant => ItemKind::Constant,
    }
}
