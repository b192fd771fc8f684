//! Semantic tokens.

use serde_json::{Value, json};

use super::index::{File, Index, Role, SymbolKind};
use super::position::Position;
use crate::asm::Word;

macro_rules! token_types {
    ($($variant:ident $name:literal,)*) => {
        /// Its discriminant is its place in the legend.
        enum TokenType {
            $($variant,)*
        }

        const TOKEN_TYPES: &[&str] = &[$($name,)*];
    };
}

token_types! {
    Comment "comment",
    Number "number",
    String "string",
    Keyword "keyword",
    Macro "macro",
    Function "function",
    Type "type",
    Property "property",
    Variable "variable",
    Parameter "parameter",
    Label "label",
}

const MODIFIERS: [&str; 2] = ["declaration", "readonly"];
const DECLARATION: u32 = 1;
const READONLY: u32 = 2;

pub(super) fn legend() -> Value {
    json!({"tokenTypes": TOKEN_TYPES, "tokenModifiers": MODIFIERS})
}

pub(super) fn tokens(index: &Index, file: &File) -> Value {
    let mut data = Vec::new();
    let mut previous = Position::default();
    for mark in &file.marks {
        let (start, end) = (mark.range.start, mark.range.end);
        let from = if start.line == previous.line {
            previous.character
        } else {
            0
        };
        let Some((token_type, modifiers)) = classify(index, mark.role) else {
            continue;
        };
        data.extend([start.line - previous.line, start.character - from]);
        data.extend([
            end.character - start.character,
            token_type as u32,
            modifiers,
        ]);
        previous = start;
    }
    json!({"data": data})
}

fn classify(index: &Index, role: Role) -> Option<(TokenType, u32)> {
    let (symbol, modifiers) = match role {
        Role::Comment => return Some((TokenType::Comment, 0)),
        Role::Number => return Some((TokenType::Number, 0)),
        Role::String | Role::Include(_) => return Some((TokenType::String, 0)),
        Role::Word(Word::Instruction(_)) => return Some((TokenType::Keyword, 0)),
        Role::Word(_) => return Some((TokenType::Macro, 0)),
        Role::Register => return Some((TokenType::Variable, 0)),
        Role::Key => return Some((TokenType::Property, 0)),
        Role::Undefined(_) => return None,
        Role::Definition(symbol) => (symbol, DECLARATION),
        Role::Use(symbol) => (symbol, 0),
    };
    Some(match index.symbols[symbol].kind {
        SymbolKind::Function => (TokenType::Function, modifiers),
        SymbolKind::Type => (TokenType::Type, modifiers),
        SymbolKind::Member => (TokenType::Property, modifiers),
        SymbolKind::Global | SymbolKind::Variable => (TokenType::Variable, modifiers),
        SymbolKind::Parameter => (TokenType::Parameter, modifiers),
        SymbolKind::Label => (TokenType::Label, modifiers),
        SymbolKind::Constant => (TokenType::Variable, modifiers | READONLY),
        SymbolKind::Macro => (TokenType::Macro, modifiers),
    })
}
