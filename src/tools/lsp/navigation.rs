//! Answers requests for definitions, references and the outline.

use lsp_types::{
    BaseSymbolInformation, DocumentSymbol, Location, Position, Range, SymbolInformation,
};

use super::client::Client;
use super::index::{File, Heading, Index, Role, SymbolKind};
use super::workspace::Workspace;

/// Deeper definitions are listed flat, since clients limit how far JSON may nest.
const MAX_OUTLINE_DEPTH: usize = 24;

/// Which mentions of a name count as references to it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mentions {
    Uses,
    UsesAndDefinitions,
}

/// Finds where the name at `position` is defined, or the file that is included there.
pub(super) fn definition(
    index: &Index,
    file: &File,
    position: Position,
    workspace: &Workspace,
) -> Option<Vec<Location>> {
    let role = file.mark_at(position)?.role;
    if let Role::Include(included) = role {
        let top = workspace.location(&index.files[included].path, Range::default());
        return Some(vec![top]);
    }

    let locations = index.symbols[role.symbol()?]
        .sites
        .iter()
        .map(|site| workspace.location(&index.files[site.file].path, site.range));
    Some(locations.collect())
}

/// Finds the mentions of the name at `position`, in every file of the program.
pub(super) fn references(
    index: &Index,
    file: &File,
    position: Position,
    wanted: Mentions,
    workspace: &Workspace,
) -> Option<Vec<Location>> {
    let wanted_roles = match file.mark_at(position)?.role {
        Role::Definition(symbol) | Role::Use(symbol) => match wanted {
            Mentions::Uses => vec![Role::Use(symbol)],
            Mentions::UsesAndDefinitions => vec![Role::Use(symbol), Role::Definition(symbol)],
        },
        undefined @ Role::Undefined(_) => vec![undefined],
        _ => return None,
    };

    let mut locations = Vec::new();
    for file in &index.files {
        for mark in &file.marks {
            if wanted_roles.contains(&mark.role) {
                locations.push(workspace.location(&file.path, mark.range));
            }
        }
    }
    Some(locations)
}

/// Returns the definitions of a file as a tree.
pub(super) fn outline(index: &Index, file: &File, client: &Client) -> Vec<DocumentSymbol> {
    nest(index, &file.outline, 0, client)
}

/// Returns the entries of an outline as one list, for a client that takes no tree. `whole` is the
/// location of their file.
pub(super) fn flatten(
    outline: Vec<DocumentSymbol>,
    container: Option<&str>,
    whole: &Location,
) -> Vec<SymbolInformation> {
    let mut list = Vec::new();
    for entry in outline {
        #[expect(deprecated, reason = "the struct has no default for its old field")]
        list.push(SymbolInformation {
            location: Location {
                uri: whole.uri.clone(),
                range: entry.range,
            },
            base_symbol_information: BaseSymbolInformation {
                name: entry.name.clone(),
                kind: entry.kind,
                tags: None,
                container_name: container.map(str::to_owned),
            },
            deprecated: None,
        });

        let children = entry.children.unwrap_or_default();
        list.extend(flatten(children, Some(&entry.name), whole));
    }
    list
}

/// Makes a tree of `headings`, in which each is followed by those that it encloses.
fn nest(
    index: &Index,
    mut headings: &[Heading],
    depth: usize,
    client: &Client,
) -> Vec<DocumentSymbol> {
    let mut entries = Vec::new();
    while let [heading, rest @ ..] = headings {
        let is_child = |later: &&Heading| depth < MAX_OUTLINE_DEPTH && encloses(heading, later);
        let child_count = rest.iter().take_while(is_child).count();
        let (children, siblings) = rest.split_at(child_count);

        let symbol = &index.symbols[heading.symbol];
        #[expect(deprecated, reason = "the struct has no default for its old field")]
        entries.push(DocumentSymbol {
            name: symbol.name.to_string(),
            kind: client.symbol_kind(outline_kind(symbol.kind)),
            range: heading.whole,
            selection_range: heading.name,
            children: Some(nest(index, children, depth + 1, client)),
            detail: None,
            tags: None,
            deprecated: None,
        });
        headings = siblings;
    }
    entries
}

/// Names that one statement defines have the same extent, and none of them encloses another.
fn encloses(heading: &Heading, later: &Heading) -> bool {
    later.whole.end <= heading.whole.end && later.whole != heading.whole
}

fn outline_kind(kind: SymbolKind) -> lsp_types::SymbolKind {
    use lsp_types::SymbolKind as Shown;

    match kind {
        SymbolKind::Type => Shown::Class,
        SymbolKind::Member => Shown::Field,
        SymbolKind::Function | SymbolKind::Macro => Shown::Function,
        SymbolKind::Global | SymbolKind::Variable | SymbolKind::Parameter => Shown::Variable,
        SymbolKind::Constant => Shown::Constant,
        SymbolKind::Label => Shown::Key,
    }
}
