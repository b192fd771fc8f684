//! Tells the editor how to colour each token, through the protocol's semantic tokens.

use lsp_types::{Position, SemanticToken, SemanticTokens, SemanticTokensLegend};

use super::index::{File, Index, Role, SymbolKind};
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

/// The bit that stands for a modifier is given by its place here.
const MODIFIERS: &[&str] = &["declaration", "readonly"];
const DECLARATION: u32 = 1 << 0;
const READONLY: u32 = 1 << 1;

/// Returns the names of the numbers that [`tokens`] uses.
pub(super) fn legend() -> SemanticTokensLegend {
    let owned = |names: &[&str]| names.iter().map(|&name| name.to_owned()).collect();
    SemanticTokensLegend {
        token_types: owned(TOKEN_TYPES),
        token_modifiers: owned(MODIFIERS),
    }
}

pub(super) fn tokens(index: &Index, file: &File) -> SemanticTokens {
    let mut data = Vec::new();
    let mut previous = Position::default();
    for mark in &file.marks {
        let Some(token_type) = token_type(index, mark.role) else {
            continue;
        };

        // A token's place is relative to the one before it, and its column only on the same line.
        let start = mark.range.start;
        let delta_line = start.line - previous.line;
        let delta_start = match delta_line {
            0 => start.character - previous.character,
            _ => start.character,
        };
        data.push(SemanticToken {
            delta_line,
            delta_start,
            length: mark.range.end.character - start.character,
            token_type: token_type as u32,
            token_modifiers_bitset: modifiers(index, mark.role),
        });
        previous = start;
    }

    SemanticTokens {
        result_id: None,
        data,
    }
}

fn token_type(index: &Index, role: Role) -> Option<TokenType> {
    Some(match role {
        Role::Comment => TokenType::Comment,
        Role::Number => TokenType::Number,
        Role::String | Role::Include(_) => TokenType::String,
        Role::Word(Word::Instruction(_)) => TokenType::Keyword,
        Role::Word(_) => TokenType::Macro,
        Role::Register => TokenType::Variable,
        Role::Key => TokenType::Property,
        Role::Undefined(_) => return None,
        Role::Definition(symbol) | Role::Use(symbol) => match index.symbols[symbol].kind {
            SymbolKind::Function => TokenType::Function,
            SymbolKind::Type => TokenType::Type,
            SymbolKind::Member => TokenType::Property,
            SymbolKind::Global | SymbolKind::Variable | SymbolKind::Constant => TokenType::Variable,
            SymbolKind::Parameter => TokenType::Parameter,
            SymbolKind::Label => TokenType::Label,
            SymbolKind::Macro => TokenType::Macro,
        },
    })
}

fn modifiers(index: &Index, role: Role) -> u32 {
    let mut modifiers = 0;
    if let Role::Definition(_) = role {
        modifiers |= DECLARATION;
    }
    if let Some(symbol) = role.symbol()
        && index.symbols[symbol].kind == SymbolKind::Constant
    {
        modifiers |= READONLY;
    }
    modifiers
}
