//! Putting the units' tables one after another, with namespaces of one path made into one.

use super::origins::{DeclarationOrigin, Origins};
use super::{init, initial_values};
use crate::collections::{HashMap, HashSet};
use crate::debug_info::{DebugInfo, ItemKind};
use crate::diagnostic::{Code, Place, RawDiagnostic, Result};
use crate::formats::wickit::isa::{Opcode, instructions, valid_instructions};
use crate::formats::wickit::keywords;
use crate::formats::wickit::module::{
    ConstId, Constant, DeclId, DeclKind, Declaration, Header, Module,
};
use crate::formats::wickit::reloc::{Reloc, RelocKind, RelocatableFunction};
use crate::formats::wickit::relocatable::RelocatableModule;
use crate::index::Index;
use crate::link::{Linker, Unit};
use crate::source::{Ident, Span};

/// The merged module, with what the later steps of a link need to finish it.
pub(super) struct Merge {
    /// Its declarations are in file order.
    pub output: RelocatableModule,
    pub origins: Origins,
}

/// The first declaration of each name in each scope that several units can add to. The scope is a
/// namespace, or `None` for the root.
type SharedNames = HashMap<(Option<DeclId>, Box<str>), DeclId>;

/// A declaration on its way from a unit into the merged module.
struct Incoming {
    /// Its indices and its parent are those of the merged module already.
    declaration: Declaration,
    unit: usize,
    /// Its number in that unit.
    own: DeclId,
    span: Option<Span>,
}

impl Merge {
    pub(super) fn new(units: Vec<Unit<Module>>, linker: &mut Linker) -> Result<Merge> {
        let mut merge = Merge {
            output: RelocatableModule::default(),
            origins: Origins::new(&units),
        };
        merge.output.module.header = merged_header(&units, linker);

        let mut initialisers = Vec::new();
        let mut names = SharedNames::default();
        for (number, mut unit) in units.into_iter().enumerate() {
            check_relocatable(number, &unit, linker)?;

            let module = unit.module;
            initialisers.push(merge.origins.shift(number).apply(module.initialiser));

            // Constants come first, since declarations are compared by the text of their names.
            merge.add_constants(number, module.constants, &mut unit.debug);
            merge.add_declarations(number, module.declarations, &unit.debug, &mut names, linker);
        }

        // What a later unit adds to a namespace must move up to the namespace's other members.
        merge.arrange_declarations(|_| true);

        initial_values::check(&merge, &initialisers, linker);
        let initialisers = init::order(&merge, &initialisers, linker);
        merge.output.module.initialiser = merge.combine_initialisers(&initialisers);
        Ok(merge)
    }

    /// Puts the declarations in file order, without those that `keep` refuses.
    pub(super) fn arrange_declarations(&mut self, keep: impl Fn(DeclId) -> bool) {
        let old_ids = self.output.arrange_declarations(keep);
        let origins = old_ids
            .iter()
            .map(|&old| self.origins.declaration(old).clone());
        self.origins.declarations = origins.collect();
    }

    fn add_constants(&mut self, unit: usize, constants: Vec<Constant>, debug: &mut DebugInfo) {
        let shift = self.origins.shift(unit);

        for (own, constant) in (1..).map(ConstId).zip(constants) {
            let id = match constant {
                Constant::Function(code) => self.output.add_function(RelocatableFunction {
                    relocs: find_relocs(&code, |id| shift.apply(id)),
                    code,
                    info: debug.take_function(own.function()),
                }),
                Constant::Type(mut ty) => {
                    ty.renumber(|id| shift.apply(id));
                    self.output.add_constant(Constant::Type(ty))
                }
                other => self.output.add_constant(other),
            };

            if let Some(info) = debug.items.remove(&own.item()) {
                self.output.debug.items.insert(id.item(), info);
            }
        }
    }

    fn add_declarations(
        &mut self,
        unit: usize,
        declarations: Vec<Declaration>,
        debug: &DebugInfo,
        names: &mut SharedNames,
        linker: &mut Linker,
    ) {
        let shift = self.origins.shift(unit);

        // This has the merged number of each declaration so far. Parents precede their members.
        let mut merged_ids: Vec<DeclId> = Vec::with_capacity(declarations.len());
        for (own, mut declaration) in (0..).map(DeclId).zip(declarations) {
            declaration.renumber(|id| shift.apply(id));
            declaration.parent = declaration.parent.map(|parent| merged_ids[parent.index()]);
            let incoming = Incoming {
                declaration,
                unit,
                own,
                span: debug.span(own.item()),
            };

            let merged_id = match self.claim_path(&incoming, names) {
                None => self.append(incoming, debug),
                Some(earlier) if self.are_both_namespaces(earlier, &incoming) => {
                    self.reopen_namespace(earlier, &incoming, linker);
                    earlier
                }
                Some(earlier) => {
                    // It is added all the same, so that its members have a parent.
                    self.report_duplicate(earlier, &incoming, linker);
                    self.append(incoming, debug)
                }
            };
            merged_ids.push(merged_id);
        }
    }

    /// Returns the declaration of an earlier unit that has the path of `incoming`. If no unit has
    /// that path yet, it is recorded for `incoming`, which must then be the next to be appended.
    fn claim_path(&self, incoming: &Incoming, names: &mut SharedNames) -> Option<DeclId> {
        let module = &self.output.module;
        let parent = incoming.declaration.parent;

        // Any other scope is declared by one unit, so only that unit can have members in it.
        let is_shared_scope =
            parent.is_none_or(|parent| module[parent].kind == DeclKind::Namespace);
        if !is_shared_scope {
            return None;
        }

        let name = module.name(incoming.declaration.name)?;
        let next = module.next_declaration();
        let first = *names.entry((parent, name.into())).or_insert(next);

        // A name that one unit declares twice is left to the verifier.
        let is_from_earlier_unit =
            first != next && self.origins.declaration(first).unit != incoming.unit;
        is_from_earlier_unit.then_some(first)
    }

    fn are_both_namespaces(&self, earlier: DeclId, incoming: &Incoming) -> bool {
        self.output.module[earlier].kind == DeclKind::Namespace
            && incoming.declaration.kind == DeclKind::Namespace
    }

    /// Adds `incoming` as a new declaration. `debug` is that of its unit.
    fn append(&mut self, incoming: Incoming, debug: &DebugInfo) -> DeclId {
        let id = self.output.module.next_declaration();
        if let Some(info) = debug.items.get(&incoming.own.item()) {
            self.output.debug.items.insert(id.item(), info.clone());
        }

        self.origins.declarations.push(DeclarationOrigin {
            unit: incoming.unit,
            span: incoming
                .span
                .unwrap_or(self.origins.span_of_file(incoming.unit)),
            reopened_by: HashSet::default(),
        });
        self.output.module.declarations.push(incoming.declaration);
        id
    }

    /// Lets the namespace `earlier` stand for `incoming` too. Their access levels must agree.
    fn reopen_namespace(&mut self, earlier: DeclId, incoming: &Incoming, linker: &mut Linker) {
        let origin = &mut self.origins.declarations[earlier.index()];
        origin.reopened_by.insert(incoming.unit);

        let module = &self.output.module;
        let earlier_access = module[earlier].access;
        if earlier_access == incoming.declaration.access {
            return;
        }

        let path = module.ticked_path(earlier);
        let access = incoming.declaration.access.word();
        let message = format!("namespace {path} is {access} here, but not in an earlier file");
        let error = RawDiagnostic::new(Code::Mismatch, message)
            .also(origin.span, format!("it is {} here", earlier_access.word()));
        self.report(error, incoming, linker);
    }

    fn report_duplicate(&self, earlier: DeclId, incoming: &Incoming, linker: &mut Linker) {
        let path = self.output.module.path(earlier);
        let earlier_span = self.origins.declaration(earlier).span;

        let error =
            RawDiagnostic::duplicate("name", path.as_bytes(), incoming.own.item(), earlier_span)
                .note("a path is declared once in a program, even if it is private");
        self.report(error, incoming, linker);
    }

    fn report(&self, error: RawDiagnostic, incoming: &Incoming, linker: &mut Linker) {
        let own_place = incoming.own.item().into();
        let error = self
            .origins
            .place(error, incoming.unit, own_place, incoming.span, linker);
        linker.sink.push(error);
    }

    /// Returns a function that runs `initialisers` in order, since a header can name only one. It
    /// is 0 if there are none.
    fn combine_initialisers(&mut self, initialisers: &[ConstId]) -> ConstId {
        match initialisers {
            [] => ConstId::NONE,
            [only] => *only,
            _ => {
                let mut function = RelocatableFunction::default();
                function.info.name = Ident::new(keywords::INIT);
                for &initialiser in initialisers {
                    function.push_call(initialiser);
                }
                function.push(Opcode::Return);
                self.output.add_function(function)
            }
        }
    }
}

/// A lone unit keeps its header. For several, the checksum is that of their own checksums.
fn merged_header(units: &[Unit<Module>], linker: &Linker) -> Header {
    if let [only] = units {
        return only.module.header;
    }

    let mut checksum = crc32fast::Hasher::new();
    for unit in units {
        checksum.update(&unit.module.header.checksum.to_le_bytes());
    }
    Header {
        time: linker.settings.timestamp,
        checksum: checksum.finalize(),
        ..Header::default()
    }
}

/// Returns the relocations of finished code, with the indices that `merged_index` gives.
fn find_relocs(code: &[u8], merged_index: impl Fn(ConstId) -> ConstId) -> Vec<Reloc> {
    let mut relocs: Vec<_> = valid_instructions(code)
        .filter_map(|(position, instruction)| Reloc::for_instruction(position, instruction))
        .collect();

    for reloc in &mut relocs {
        if let RelocKind::Constant(_, id) = &mut reloc.kind {
            *id = merged_index(*id);
        }
    }
    relocs
}

/// Refuses a unit that cannot keep its meaning in another file, even with `--no-verify`.
fn check_relocatable(number: usize, unit: &Unit<Module>, linker: &Linker) -> Result<()> {
    let Err(obstacle) = check_indices(&unit.module) else {
        return Ok(());
    };

    let message = format!("cannot link this file: {}", obstacle.reason);
    let error = RawDiagnostic::new(Code::Invalid, message).at(obstacle.place);

    // An error in a finished binary is shown by its byte offset, even with a debug file.
    let no_lines = DebugInfo::default();
    let debug = if unit.is_binary {
        &no_lines
    } else {
        &unit.debug
    };
    Err(linker.place_in_input(number, debug, error))
}

/// Why a unit cannot be merged, and where in the unit that lies.
struct Obstacle {
    reason: String,
    place: Place,
}

/// Checks that all indices can be found and shifted. Code that does not decode may hide some, and
/// one past the end of the table would point into the next unit.
fn check_indices(module: &Module) -> std::result::Result<(), Obstacle> {
    let mut highest = module.initialiser;
    let mut place_of_highest = Place::from(ItemKind::Header.item(0));
    let mut note_use = |id: ConstId, place: Place| {
        if id > highest {
            highest = id;
            place_of_highest = place;
        }
    };

    for (user, declaration) in module.numbered_declarations() {
        declaration.visit_indices(|id, _| note_use(id, user.item().into()));
    }
    for (user, ty) in module.types() {
        ty.visit_indices(|id, _| note_use(id, user.item().into()));
    }
    for (user, code) in module.functions() {
        for scanned in instructions(code) {
            let place = user.function().at(scanned.position);
            let Some(instruction) = scanned.instruction else {
                return Err(Obstacle {
                    reason: format!("{place} is no instruction"),
                    place: place.into(),
                });
            };
            if let Some((id, _)) = instruction.constant() {
                note_use(id, place.into());
            }
        }
    }

    if highest.index() >= module.slot_count() {
        return Err(Obstacle {
            reason: format!("it uses constant {highest}, which it lacks"),
            place: place_of_highest,
        });
    }
    Ok(())
}
