//! Definitions, references and the outline.

use serde_json::{Value, json};

use super::index::{File, Heading, Index, Role, SymbolKind};
use super::position::{Position, Range};
use super::workspace::Workspace;

/// Deeper definitions are listed flat, since clients limit how far JSON may nest.
const MAX_OUTLINE_DEPTH: usize = 24;

fn location(file: &File, range: Range, workspace: &Workspace) -> Value {
    json!({"uri": workspace.uri(&file.path), "range": range})
}

pub(super) fn definition(
    index: &Index,
    file: &File,
    position: Position,
    workspace: &Workspace,
) -> Option<Value> {
    let role = file.mark_at(position)?.role;
    if let Role::Include(included) = role {
        return Some(json!([location(
            &index.files[included],
            Range::default(),
            workspace
        )]));
    }
    let sites = index.symbols[role.symbol()?].sites.iter();
    Some(
        sites
            .map(|site| location(&index.files[site.file], site.range, workspace))
            .collect(),
    )
}

pub(super) fn references(
    index: &Index,
    file: &File,
    position: Position,
    with_definitions: bool,
    workspace: &Workspace,
) -> Option<Value> {
    let role = file.mark_at(position)?.role;
    let (used, defined) = match role {
        Role::Undefined(_) => (role, None),
        _ => role
            .symbol()
            .map(|symbol| (Role::Use(symbol), Some(Role::Definition(symbol))))?,
    };
    let wanted = |role| role == used || with_definitions && Some(role) == defined;
    let marks = index
        .files
        .iter()
        .flat_map(|file| file.marks.iter().map(move |mark| (file, mark)));
    let found = marks.filter(|(_, mark)| wanted(mark.role));
    Some(
        found
            .map(|(file, mark)| location(file, mark.range, workspace))
            .collect(),
    )
}

pub(super) fn outline(index: &Index, file: &File) -> Value {
    nest(index, &file.outline, 0).into()
}

fn nest(index: &Index, mut headings: &[Heading], depth: usize) -> Vec<Value> {
    let mut entries = Vec::new();
    while let [heading, rest @ ..] = headings {
        let is_inside =
            |inner: &&Heading| inner.whole.end <= heading.whole.end && inner.whole != heading.whole;
        let inside = if depth < MAX_OUTLINE_DEPTH {
            rest.iter().take_while(is_inside).count()
        } else {
            0
        };
        let symbol = &index.symbols[heading.symbol];
        entries.push(json!({
            "name": symbol.name.to_string(),
            "kind": outline_kind(symbol.kind),
            "range": heading.whole,
            "selectionRange": heading.name,
            "children": nest(index, &rest[..inside], depth + 1),
        }));
        headings = &rest[inside..];
    }
    entries
}

/// The protocol's `SymbolKind`.
fn outline_kind(kind: SymbolKind) -> u32 {
    match kind {
        SymbolKind::Type => 5,
        SymbolKind::Member => 8,
        SymbolKind::Function | SymbolKind::Macro => 12,
        SymbolKind::Global | SymbolKind::Variable | SymbolKind::Parameter => 13,
        SymbolKind::Constant => 14,
        SymbolKind::Label => 20,
    }
}
