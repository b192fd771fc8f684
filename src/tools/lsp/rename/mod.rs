//! Renames a symbol in every file that mentions it, or refuses.
//!
//! The index only reads text, and can be wrong about what a name means. So it only proposes the
//! edits. Each program that they touch is then built with and without them, and must stay the same.

mod binaries;
mod families;
mod names;
mod outsiders;
mod plan;
mod proof;

use std::fmt::Display;

use lsp_server::ErrorCode;
use lsp_types::{Position, Range};

use self::names::Renaming;
use self::plan::{Plan, Reach};
use super::edits::Edits;
use super::file_path::FilePath;
use super::index::{Index, Role, Symbol, SymbolKind};
use super::params::Refusal;
use super::workspace::Workspace;
use crate::source::{Escaped, Ident};

type Result<T> = std::result::Result<T, Refusal>;

/// Returns a refusal, which the editor shows to its user.
fn refuse<T>(reason: impl Display) -> Result<T> {
    let message = format!("cannot rename: {}", Escaped(&reason.to_string()));
    Err(Refusal::new(ErrorCode::RequestFailed, message))
}

/// Returns a file's name without its folders, in backticks.
fn ticked_file(file: &FilePath) -> String {
    Ident::ticked(file.file_name().unwrap_or_default().as_encoded_bytes())
}

/// Returns the range of the name at `position`, unless it is plain that it cannot be renamed.
pub(super) fn prepare(
    workspace: &mut Workspace,
    file: &FilePath,
    position: Position,
) -> Result<Range> {
    let program = workspace.program(file);
    let (range, _) = symbol_at(&program.index, file, position)?;
    Ok(range)
}

/// Returns the edits that change the name at `position` into the one that is written as `typed`.
pub(super) fn rename(
    workspace: &mut Workspace,
    file: &FilePath,
    position: Position,
    typed: &str,
) -> Result<Edits> {
    let program = workspace.program(file);
    let index = &program.index;
    let (range, symbol) = symbol_at(index, file, position)?;

    let renaming = Renaming::new(&symbol.name, typed)?;
    if renaming.new == renaming.old {
        return Ok(Edits::new());
    }
    check_not_entry(&renaming.new, symbol, index)?;
    check_not_given(&renaming, workspace)?;

    let mut attempt = |reach| -> Result<Edits> {
        let plan = Plan::new(workspace, file, range, &renaming, reach)?;
        proof::check(&plan, &renaming, workspace)?;
        outsiders::check(&plan, &renaming, workspace)?;
        Ok(plan.edits())
    };

    // The names that start with that of a class go with it, if they can. The namesakes of a member
    // go with it only if they must.
    match symbol.kind {
        SymbolKind::Type => attempt(Reach::Prefixed).or_else(|_| attempt(Reach::Alone)),
        kind if kind.is_linked() => attempt(Reach::Alone).or_else(|_| attempt(Reach::Namesakes)),
        _ => attempt(Reach::Alone),
    }
}

/// Returns the name at `position`, with the symbol that it means.
fn symbol_at<'a>(
    index: &'a Index,
    file: &FilePath,
    position: Position,
) -> Result<(Range, &'a Symbol)> {
    let Some(mark) = index.file(file).and_then(|file| file.mark_at(position)) else {
        return refuse("there is no name here");
    };
    let symbol = match mark.role {
        Role::Definition(id) | Role::Use(id) => &index.symbols[id],
        Role::Undefined(number) => {
            let name = Ident::ticked(&index.undefined[number]);
            return refuse(format!("no source of this program declares {name}"));
        }
        _ => return refuse("this is no name that a source defines"),
    };

    check_not_entry(&symbol.name, symbol, index)?;
    plan::check_spelled_out(symbol, index)?;
    if index.inputs.len() == 1 && index.imports.contains(&symbol.name) {
        let name = Ident::ticked(&symbol.name);
        return refuse(format!("{name} is said to be defined in another file"));
    }
    Ok((mark.range, symbol))
}

/// Fails if `symbol` would be the entry point under `name`.
fn check_not_entry(name: &[u8], symbol: &Symbol, index: &Index) -> Result<()> {
    let is_top_level = symbol.kind.is_linked() && index.symbols.owner(symbol).is_none();
    if is_top_level && name == index.target.format().entry.name.as_bytes() {
        return refuse(format!("programs start at {}", Ident::ticked(name)));
    }
    Ok(())
}

/// Fails if either name is on a `-D` option, which no edit can reach.
fn check_not_given(renaming: &Renaming, workspace: &Workspace) -> Result<()> {
    let definitions = workspace.options().hints().definitions;
    for name in [&renaming.old, &renaming.new] {
        if names::names_in(definitions.as_bytes()).any(|given| given == *name) {
            return refuse(format!("{} is given with `-D`", Ident::ticked(name)));
        }
    }
    Ok(())
}
