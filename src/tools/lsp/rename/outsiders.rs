//! Looks for sources that a rename would break, although no list joins them to its programs.
//!
//! A Makefile may link them. Which sources it links cannot be known, so they are never edited.

use super::names::{Renaming, last_part, parts};
use super::plan::Plan;
use super::{Result, refuse, ticked_file};
use crate::source::Ident;
use crate::syntax::decode_source;
use crate::tools::lsp::file_path::FilePath;
use crate::tools::lsp::index::Index;
use crate::tools::lsp::workspace::{Program, Workspace, first_error};

pub(super) fn check(plan: &Plan, renaming: &Renaming, workspace: &mut Workspace) -> Result<()> {
    let is_input = |file: &FilePath| plan.programs.keys().any(|inputs| inputs.contains(file));
    let edits_included_file = !plan.replacements.keys().all(is_input);
    if (plan.renames_export || edits_included_file) && !workspace.is_fully_searched() {
        return refuse("the workspace has too many files to search for other uses");
    }
    if !plan.renames_export {
        return Ok(());
    }

    // The new name matters too, since another source may define it already.
    for name in [&renaming.old, &renaming.new] {
        let part = last_part(name);
        for file in workspace.known_files() {
            if may_mention(&file, part, workspace) {
                check_file(&file, part, plan, workspace)?;
            }
        }
    }
    Ok(())
}

/// Searches the text of a file, which is much cheaper than indexing it.
fn may_mention(file: &FilePath, part: &[u8], workspace: &Workspace) -> bool {
    let raw = workspace.files().read(file).unwrap_or_default();
    let text = decode_source(raw.into()).unwrap_or_default();

    // A name that needs backticks may be written with escapes.
    let sought = if Ident::is_plain(part) { part } else { b"`" };
    let has = |bytes| memchr::memmem::find(&text, bytes).is_some();
    has(part) || has(sought)
}

/// Fails if a program with `file` has `part` in a name, and seems to go with one of the plan.
fn check_file(file: &FilePath, part: &[u8], plan: &Plan, workspace: &mut Workspace) -> Result<()> {
    for outsider in workspace.programs_with(file) {
        let index = &outsider.index;
        if plan.programs.contains_key(&index.inputs) || !links_by(index, part) {
            continue;
        }

        for program in plan.programs.values() {
            let may_share_target = index.target == program.index.target || !index.states_target;
            if may_share_target
                && (needs(&outsider, program, workspace) || needs(program, &outsider, workspace))
            {
                return refuse(format!(
                    "{} has the name {} too, and seems to be linked with {}; \
                     list the files of each program in a `.link` file",
                    ticked_file(file),
                    Ident::ticked(part),
                    ticked_file(&program.index.inputs[0]),
                ));
            }
        }
    }
    Ok(())
}

/// Whether `part` is in a name that a program exports or leaves undefined.
fn links_by(index: &Index, part: &[u8]) -> bool {
    let symbols = index.symbols.iter().map(|(_, symbol)| symbol);
    let exported = symbols.filter(|symbol| index.symbols.is_exported(symbol));
    let mut names = exported.map(|symbol| &symbol.name).chain(&index.undefined);
    names.any(|name| parts(name).any(|own| own == part))
}

/// Whether `user` lacks a name that `library` has.
fn needs(user: &Program, library: &Program, workspace: &Workspace) -> bool {
    let is_supplied = |name: &Ident| library.index.symbols.exports(name);

    // A source builds alone with the imports that it declares.
    let is_alone = user.index.inputs.len() == 1;
    if is_alone && user.index.imports.iter().any(is_supplied) {
        return true;
    }

    // To the index, a type or a flag is an undefined name too. Only a build can tell.
    user.index.undefined.iter().any(is_supplied)
        && first_error(workspace.diagnostics(user)).is_some()
}
