//! Makes sure that the edits of a rename leave each program that they touch the same.

use std::collections::BTreeMap;

use lsp_types::{Position, Range};

use super::names::Renaming;
use super::plan::Plan;
use super::{Result, binaries, refuse, ticked_file};
use crate::diagnostic::Diagnostics;
use crate::driver::{Goal, Options, Program};
use crate::source::{Ident, SourceFile};
use crate::tools::lsp::file_path::FilePath;
use crate::tools::lsp::index::{File, Index, Role};
use crate::tools::lsp::position::offset_of;
use crate::tools::lsp::workspace::{Files, Workspace, build, first_error};

pub(super) fn check(plan: &Plan, renaming: &Renaming, workspace: &Workspace) -> Result<()> {
    let edited = edited_files(plan, workspace);
    let builds = Builds {
        plan,
        renaming,
        workspace,
        edited: &edited,
    };

    for program in plan.programs.values() {
        let index = &program.index;
        check_macro_bodies(index, renaming)?;
        builds.check(index)?;

        // A build skips unused macros and some branches of conditionals, and the index does not.
        let edited_index = Index::new(index.inputs.clone(), &edited, workspace.options());
        check_meanings(index, &edited_index)?;
        check_definitions(index, &edited_index, renaming)?;
    }
    Ok(())
}

/// Returns the files of the workspace as they would be after the edits.
fn edited_files(plan: &Plan, workspace: &Workspace) -> Files {
    let mut edited = workspace.files().clone();
    for (path, replacements) in &plan.replacements {
        let mut programs = plan.programs.values();
        if let Some(file) = programs.find_map(|program| program.index.file(path)) {
            edited.replace(path.clone(), apply(replacements, &file.source));
        }
    }
    edited
}

/// Returns the text of `source` with `replacements`, each of which lies within a line.
fn apply(replacements: &BTreeMap<Range, String>, source: &SourceFile) -> Vec<u8> {
    let text = source.text().unwrap_or_default();
    let mut edited = Vec::new();
    let mut copied = 0;

    for (range, new_text) in replacements {
        let number = range.start.line as usize;
        let line_start = source.line_starts()[number] as usize;

        // Only a comment can hold what is not UTF-8, and every name comes before that.
        let line = source.line_text(number + 1).unwrap_or_default();
        let line = line.utf8_chunks().next().map_or("", |chunk| chunk.valid());
        let offset = |character| line_start + offset_of(Position { line: 0, character }, line);

        let start = offset(range.start.character).max(copied);
        edited.extend_from_slice(&text[copied..start]);
        edited.extend_from_slice(new_text.as_bytes());
        copied = offset(range.end.character).max(start);
    }
    edited.extend_from_slice(&text[copied..]);
    edited
}

/// Fails if a macro takes the old name from wherever it is used. Each function that uses the macro
/// gives the name a meaning of its own, even in a branch that is not assembled.
fn check_macro_bodies(index: &Index, renaming: &Renaming) -> Result<()> {
    let Some(number) = index.undefined.get_index_of(&renaming.old) else {
        return Ok(());
    };

    for file in &index.files {
        for mark in &file.marks {
            let line = mark.range.start.line;
            if mark.role == Role::Undefined(number)
                && index.symbols.is_in_macro(file.scopes[line as usize])
            {
                let name = Ident::ticked(&renaming.old);
                let place = describe_line(file, line);
                return refuse(format!("a macro takes {name} from its caller, {place}"));
            }
        }
    }
    Ok(())
}

/// Builds programs with and without the edits, and compares the results.
struct Builds<'a> {
    plan: &'a Plan,
    renaming: &'a Renaming,
    workspace: &'a Workspace,
    edited: &'a Files,
}

impl Builds<'_> {
    fn check(&self, index: &Index) -> Result<()> {
        let options = self.workspace.options();
        let build_as = |goal| build(&index.inputs, self.workspace.files(), options, goal);

        // Only a whole program can be run. Only a part can be a library, and has every member of
        // its archives.
        let whole = build_as(Goal::File);
        let part = build_as(Goal::Part);
        if let (Err(_), Err(errors)) = (&whole, &part) {
            let program = ticked_file(&index.inputs[0]);
            let error = brief(errors);
            return refuse(format!(
                "the program of {program} must build first: {error}"
            ));
        }

        for (goal, before) in [(Goal::File, whole), (Goal::Part, part)] {
            let Ok(mut before) = before else { continue };
            let mut after = self.build_edited(&index.inputs, options, goal)?;

            let compared = binaries::compare(&mut before, &mut after, self.renaming);
            if compared.is_err() && self.is_renamed_by_linker(index) {
                self.check_each_input(index)?;
            } else {
                compared?;
            }
            binaries::compare_runs(&before, &after)?;
        }
        Ok(())
    }

    /// Whether the rename is of a `.local` name, to which the linker adds a suffix if another input
    /// has it too. It can then change that other name, and cannot change what any name means.
    fn is_renamed_by_linker(&self, index: &Index) -> bool {
        let is_local = !self.plan.renames_export;
        is_local && index.inputs.len() > 1 && !index.target.format().local_names_clash
    }

    /// Compares each input by itself, before the linker has changed any name.
    fn check_each_input(&self, index: &Index) -> Result<()> {
        let options = self.workspace.options().clone().target(index.target);
        for input in index.inputs.chunks(1) {
            let built = build(input, self.workspace.files(), &options, Goal::Part);
            let mut before = built.or_else(|errors| refuse(brief(&errors)))?;
            let mut after = self.build_edited(input, &options, Goal::Part)?;
            binaries::compare(&mut before, &mut after, self.renaming)?;
        }
        Ok(())
    }

    fn build_edited(&self, inputs: &[FilePath], options: &Options, goal: Goal) -> Result<Program> {
        build(inputs, self.edited, options, goal)
            .or_else(|errors| refuse(format!("there would be an error: {}", brief(&errors))))
    }
}

fn brief(errors: &Diagnostics) -> &str {
    first_error(errors).map_or("", |error| error.message())
}

/// Fails unless every token means the same before and after. Symbols are numbered in the order of
/// their definitions, so a rename changes no number.
fn check_meanings(before: &Index, after: &Index) -> Result<()> {
    if before.files.len() != after.files.len() {
        return refuse("other files would be included");
    }

    for (file, edited) in before.files.iter().zip(&after.files) {
        for at in 0..file.marks.len().max(edited.marks.len()) {
            let old = file.marks.get(at);
            let new = edited.marks.get(at);
            if old.map(|mark| mark.role) != new.map(|mark| mark.role)
                && let Some(mark) = old.or(new)
            {
                let place = describe_line(file, mark.range.start.line);
                return refuse(format!("a name would get another meaning, {place}"));
            }
        }
    }
    Ok(())
}

/// Fails if a macro would build other names for the linker, from an argument that is renamed. The
/// program may not use them itself, while others do.
fn check_definitions(before: &Index, after: &Index, renaming: &Renaming) -> Result<()> {
    for ((_, old), (_, new)) in before.symbols.iter().zip(after.symbols.iter()) {
        let is_expected = old.name == new.name || renaming.of(&old.name) == Some(new.name.clone());
        if before.symbols.is_exported(old) && !is_expected {
            let name = Ident::ticked(&old.name);
            return refuse(format!("a macro builds {name} from this name"));
        }
    }
    Ok(())
}

fn describe_line(file: &File, line: u32) -> String {
    format!("on line {} of {}", line + 1, ticked_file(&file.path))
}
