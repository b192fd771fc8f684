//! Proposes the edits of a rename, from the indexes of the programs that it touches.

use std::collections::BTreeMap;
use std::rc::Rc;

use lsp_types::{Range, TextEdit};

use super::families::{Families, has_properties};
use super::names::{Renaming, last_part, parts, spelled_part};
use super::{Result, refuse};
use crate::collections::{HashSet, IndexMap};
use crate::source::Ident;
use crate::tools::lsp::edits::Edits;
use crate::tools::lsp::file_path::FilePath;
use crate::tools::lsp::index::{File, Index, Symbol, SymbolId};
use crate::tools::lsp::workspace::{Program, Workspace};

/// Which other symbols are renamed with the chosen one.
#[derive(Clone, Copy)]
pub(super) enum Reach {
    Alone,
    /// Those whose names start with its own, as the function `Point.sum` does with `Point`.
    Prefixed,
    /// The members that may override it, or that it may override.
    Namesakes,
}

pub(super) struct Plan {
    /// Every program that has an edited file, by its inputs.
    pub programs: IndexMap<Vec<FilePath>, Rc<Program>>,
    /// The new text of each range of each file.
    pub replacements: BTreeMap<FilePath, BTreeMap<Range, String>>,
    /// Whether a renamed symbol can be named by other units.
    pub renames_export: bool,
}

impl Plan {
    /// Plans to rename the symbol that is mentioned at `range` of `file`.
    pub(super) fn new(
        workspace: &mut Workspace,
        file: &FilePath,
        range: Range,
        renaming: &Renaming,
        reach: Reach,
    ) -> Result<Plan> {
        // The mention gets its text in the first round, with the others of its symbol.
        let chosen = BTreeMap::from([(range, String::new())]);
        let mut plan = Plan {
            programs: IndexMap::default(),
            replacements: BTreeMap::from([(file.clone(), chosen)]),
            renames_export: false,
        };

        // An edit to a shared file can rename a symbol of another program, whose other mentions
        // can lie in files that still others share.
        let mut searched = HashSet::default();
        let mut planned = 0;
        while plan.size() > planned {
            planned = plan.size();
            for file in plan.replacements.keys() {
                if searched.insert(file.clone()) {
                    for program in workspace.programs_with(file) {
                        plan.programs.insert(program.index.inputs.clone(), program);
                    }
                }
            }

            let programs: Vec<Rc<Program>> = plan.programs.values().cloned().collect();
            for program in programs {
                plan.extend_in(&program.index, renaming, reach)?;
            }
        }
        Ok(plan)
    }

    pub(super) fn edits(self) -> Edits {
        let mut edits = Edits::new();
        for (file, replacements) in self.replacements {
            let edit = |(range, new_text)| TextEdit { range, new_text };
            edits.insert(file, replacements.into_iter().map(edit).collect());
        }
        edits
    }

    fn size(&self) -> usize {
        self.replacements.values().map(BTreeMap::len).sum()
    }

    /// Adds every mention of the symbols that the plan so far renames in one program.
    fn extend_in(&mut self, index: &Index, renaming: &Renaming, reach: Reach) -> Result<()> {
        let mut renamed = self.mentioned_symbols(index);
        let reached = match reach {
            Reach::Alone => Vec::new(),
            Reach::Prefixed => prefixed(index, &renamed, renaming),
            Reach::Namesakes => namesakes(index, &renamed, renaming),
        };
        renamed.extend(reached);

        // The order is that of the definitions, so that a refusal always gives the same reason.
        let symbols = index.symbols.iter();
        let symbols: Vec<_> = symbols.filter(|(id, _)| renamed.contains(id)).collect();
        for (_, symbol) in symbols {
            check_spelled_out(symbol, index)?;
            self.renames_export |= index.symbols.is_exported(symbol);
            for site in &symbol.sites {
                self.replace(&index.files[site.file], site.range, symbol, renaming)?;
            }
        }

        for file in &index.files {
            for mark in &file.marks {
                if let Some(id) = mark.role.symbol()
                    && renamed.contains(&id)
                {
                    self.replace(file, mark.range, &index.symbols[id], renaming)?;
                }
            }
        }
        Ok(())
    }

    /// Returns the symbols that the edited places mean in one program.
    fn mentioned_symbols(&self, index: &Index) -> HashSet<SymbolId> {
        let mut mentioned = HashSet::default();
        for file in &index.files {
            let Some(replacements) = self.replacements.get(&file.path) else {
                continue;
            };
            let marks = file.marks.iter();
            let edited = marks.filter(|mark| replacements.contains_key(&mark.range));
            mentioned.extend(edited.filter_map(|mark| mark.role.symbol()));
        }

        let linked: Vec<SymbolId> = mentioned
            .iter()
            .flat_map(|&id| index.symbols.linked_with(&index.symbols[id]))
            .collect();
        mentioned.extend(linked);
        mentioned
    }

    fn replace(
        &mut self,
        file: &File,
        range: Range,
        symbol: &Symbol,
        renaming: &Renaming,
    ) -> Result<()> {
        let written = file.text_at(range);
        let Some(new_text) = renaming.rewrite(&written, &symbol.name) else {
            return refuse(format!("{written} has more than one meaning"));
        };
        let replacements = self.replacements.entry(file.path.clone()).or_default();
        replacements.insert(range, new_text);
        Ok(())
    }
}

/// Fails if a definition of `symbol` has no text of its own to change.
pub(super) fn check_spelled_out(symbol: &Symbol, index: &Index) -> Result<()> {
    for site in &symbol.sites {
        let written = index.files[site.file].text_at(site.range);
        if spelled_part(&written).as_ref() != Some(&symbol.name) {
            let name = Ident::ticked(&symbol.name);
            return refuse(format!("{name} is built by a macro or repeat"));
        }
    }
    Ok(())
}

/// Returns the symbols whose names start with that of a renamed class.
fn prefixed(index: &Index, renamed: &HashSet<SymbolId>, renaming: &Renaming) -> Vec<SymbolId> {
    if renamed.is_empty() {
        return Vec::new();
    }

    let is_within = |symbol: &Symbol| {
        let is_longer = symbol.name.len() > renaming.old.len();
        symbol.kind.is_linked() && is_longer && renaming.of_prefixed(&symbol.name).is_some()
    };
    let symbols = index.symbols.iter();
    symbols
        .filter(|(_, symbol)| is_within(symbol))
        .map(|(id, _)| id)
        .collect()
}

/// Returns the members that share their name with a renamed one, and may stand in its place.
fn namesakes(index: &Index, renamed: &HashSet<SymbolId>, renaming: &Renaming) -> Vec<SymbolId> {
    let owners: Vec<Ident> = renamed
        .iter()
        .filter_map(|&id| owner(&index.symbols[id], index))
        .collect();
    if owners.is_empty() {
        return Vec::new();
    }

    let vocabulary = index.target.vocabulary();
    let mut families = Families::default();
    for file in &index.files {
        families.add(file.source.text().unwrap_or_default(), vocabulary);
    }
    let family = families.of(owners);
    let any_owner_counts = has_properties(vocabulary);

    let mut found = Vec::new();
    for (id, symbol) in index.symbols.iter() {
        if renaming.of_namesake(&symbol.name).is_some()
            && let Some(owner) = owner(symbol, index)
            && (any_owner_counts || family.contains(&owner))
        {
            found.push(id);
        }
    }
    found
}

/// Returns the class of a member, by the last part of its name. The member stands in the class's
/// block, or else has the class's name in its own.
fn owner(symbol: &Symbol, index: &Index) -> Option<Ident> {
    if !symbol.kind.is_linked() {
        return None;
    }
    let in_name = parts(&symbol.name).nth_back(1);
    let block = index.symbols.owner(symbol).map(|name| last_part(name));
    in_name.or(block).map(Ident::new)
}
