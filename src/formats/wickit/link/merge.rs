//! Putting the tables of several units one after another.

use crate::collections::{HashMap, HashSet};
use crate::debug_info::{DebugInfo, FunctionInfo};
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::formats::wickit::isa::{Op, instructions};
use crate::formats::wickit::keywords;
use crate::formats::wickit::module::{
    ConstId, Constant, DeclId, Declaration, Header, Kind, Module,
};
use crate::formats::wickit::relocatable::{Draft, Fill, Hole, Routine};
use crate::index::Index;
use crate::link::{Linker, Unit};
use crate::source::{Ident, Span};

/// Its declarations are in file order.
pub(super) struct Joined {
    pub draft: Draft,
    pub origins: Origins,
}

#[derive(Clone)]
pub(super) struct Origin {
    pub unit: usize,
    pub span: Span,
    /// For a namespace, the later units that declare it too.
    pub others: HashSet<usize>,
}

#[derive(Default)]
pub(super) struct Origins {
    /// For each unit, the index of its last constant.
    ends: Vec<usize>,
    pub declarations: Vec<Origin>,
    /// For each unit, the place to blame when nothing closer is known.
    pub wholes: Vec<Span>,
}

impl Origins {
    /// `None` for a constant that the linker made.
    pub(super) fn unit_of(&self, id: ConstId) -> Option<usize> {
        Some(self.ends.partition_point(|&end| end < id.index()))
            .filter(|&unit| unit < self.ends.len())
    }
}

/// The first declaration of each name in the root or a namespace.
type Members = HashMap<(Option<DeclId>, Box<str>), DeclId>;

impl Joined {
    pub(super) fn new(units: Vec<Unit<Module>>, linker: &mut Linker) -> Result<Joined> {
        let mut joined = Joined {
            draft: Draft::default(),
            origins: Origins::default(),
        };
        let checksums: Vec<_> = units
            .iter()
            .flat_map(|unit| unit.module.header.checksum.to_le_bytes())
            .collect();
        joined.draft.module.header = match &units[..] {
            [only] => only.module.header,
            _ => Header {
                time: linker.settings.timestamp,
                checksum: crc32fast::hash(&checksums),
                ..Header::default()
            },
        };
        let (mut initialisers, mut members) = (Vec::new(), Members::default());
        for (
            number,
            Unit {
                module,
                symbols,
                mut debug,
                is_binary,
                ..
            },
        ) in units.into_iter().enumerate()
        {
            check_indices(&module).map_err(|error| error.in_file(&linker.inputs[number]))?;
            let whole = symbols
                .iter()
                .next()
                .filter(|_| is_binary)
                .map(|(_, _, symbol)| symbol.first_use);
            joined.origins.wholes.push(whole.unwrap_or(Span::NONE));
            let before = joined.draft.module.constants.len() as u32;
            let shift = |id: ConstId| {
                if id == ConstId::NONE {
                    id
                } else {
                    ConstId(id.0 + before)
                }
            };
            initialisers.extend(Some(shift(module.initialiser)).filter(|&id| id != ConstId::NONE));
            joined.add_constants(module.constants, &mut debug, shift);
            joined.add_declarations(module.declarations, &debug, shift, &mut members, linker);
        }
        joined.draft.module.initialiser = joined.one_initialiser(&initialisers);
        joined.arrange(|_| true);
        Ok(joined)
    }

    /// Puts the declarations in file order, without those that `keep` refuses.
    pub(super) fn arrange(&mut self, keep: impl Fn(DeclId) -> bool) {
        let order = self.draft.arrange_declarations(keep);
        self.origins.declarations = order
            .iter()
            .map(|old| self.origins.declarations[old.index()].clone())
            .collect();
    }

    fn add_constants(
        &mut self,
        constants: Vec<Constant>,
        debug: &mut DebugInfo,
        shift: impl Fn(ConstId) -> ConstId,
    ) {
        for (own, mut constant) in (1..).map(ConstId).zip(constants) {
            if let Some(info) = debug.items.remove(&own.item()) {
                self.draft.debug.items.insert(shift(own).item(), info);
            }
            match constant {
                Constant::Function(code) => {
                    let found = instructions(&code)
                        .filter_map(|(position, found)| Hole::of(position, found?));
                    let mut holes: Vec<_> = found.collect();
                    for hole in &mut holes {
                        if let Fill::Constant(_, id) = &mut hole.fill {
                            *id = shift(*id);
                        }
                    }
                    self.add_function(Routine {
                        code,
                        holes,
                        info: debug.take_function(own.function()),
                    });
                    continue;
                }
                Constant::Type(ref mut ty) => ty.renumber(&shift),
                _ => {}
            }
            self.draft.add(constant);
        }
        self.origins.ends.push(self.draft.module.constants.len());
    }

    fn add_function(&mut self, routine: Routine) -> ConstId {
        let id = self.draft.add(Constant::Function(Vec::new()));
        self.draft.set_function(id, routine);
        id
    }

    fn add_declarations(
        &mut self,
        declarations: Vec<Declaration>,
        debug: &DebugInfo,
        shift: impl Fn(ConstId) -> ConstId,
        members: &mut Members,
        linker: &mut Linker,
    ) {
        let Joined {
            draft:
                Draft {
                    module,
                    debug: joined_debug,
                    ..
                },
            origins,
        } = self;
        let unit = origins.wholes.len() - 1;
        let mut numbers: Vec<DeclId> = Vec::with_capacity(declarations.len());
        for (own, mut declaration) in (0..).map(DeclId).zip(declarations) {
            declaration.renumber(&shift);
            declaration.parent = declaration.parent.map(|parent| numbers[parent.index()]);
            let (id, span) = (
                DeclId(module.declarations.len() as u32),
                debug.span(own.item()).unwrap_or(origins.wholes[unit]),
            );
            let is_shared = declaration
                .parent
                .is_none_or(|parent| module[parent].kind == Kind::Namespace);
            let name = module.name(declaration.name).filter(|_| is_shared);
            let first = name.map(|name| {
                *members
                    .entry((declaration.parent, name.into()))
                    .or_insert(id)
            });
            if let Some(first) = first
                .filter(|&first| first != id && origins.declarations[first.index()].unit != unit)
            {
                let origin = &mut origins.declarations[first.index()];
                let path = || module.path(first);
                if [module[first].kind, declaration.kind] == [Kind::Namespace; 2] {
                    if module[first].access != declaration.access {
                        let (path, access) =
                            (Ident::ticked(path().as_bytes()), declaration.access.word());
                        let message = format!(
                            "namespace {path} is {access} here, but not in an earlier file"
                        );
                        let earlier = format!("it is {} here", module[first].access.word());
                        linker.sink.push(
                            RawDiagnostic::new(Code::Mismatch, message)
                                .at(span)
                                .also(origin.span, earlier),
                        );
                    }
                    origin.others.insert(unit);
                    numbers.push(first);
                    continue;
                }
                let error = RawDiagnostic::duplicate("name", path().as_bytes(), span, origin.span);
                linker.sink.push(
                    error.note("a path is declared once in a program, even if it is private"),
                );
            }
            joined_debug.items.extend(
                debug
                    .items
                    .get(&own.item())
                    .map(|info| (id.item(), info.clone())),
            );
            origins.declarations.push(Origin {
                unit,
                span,
                others: HashSet::default(),
            });
            module.declarations.push(declaration);
            numbers.push(id);
        }
    }

    /// Several are called in turn by a new one.
    fn one_initialiser(&mut self, initialisers: &[ConstId]) -> ConstId {
        if initialisers.len() < 2 {
            return initialisers.first().copied().unwrap_or_default();
        }
        let info = FunctionInfo {
            name: Ident::new(keywords::INIT),
            ..FunctionInfo::default()
        };
        let mut routine = Routine {
            info,
            ..Routine::default()
        };
        initialisers.iter().for_each(|&id| routine.push_call(id));
        routine.push(Op::Return);
        self.add_function(routine)
    }
}

/// An index past the end, or code that does not decode, cannot be given a meaning in another file.
fn check_indices(module: &Module) -> Result<()> {
    let mut last = module.initialiser;
    module
        .declarations
        .iter()
        .for_each(|own| own.references(|id, _| last = last.max(id)));
    module
        .types()
        .for_each(|(_, ty)| ty.references(|id, _| last = last.max(id)));
    for (id, code) in module.functions() {
        for (position, instruction) in instructions(code) {
            let Some(instruction) = instruction else {
                let message = format!(
                    "cannot link this file: {} is no instruction",
                    id.function().at(position)
                );
                return Err(RawDiagnostic::new(Code::Invalid, message));
            };
            last = instruction.constant().map_or(last, |(id, _)| last.max(id));
        }
    }
    if last.index() < module.slots() {
        return Ok(());
    }
    Err(RawDiagnostic::new(
        Code::Invalid,
        format!("cannot link this file: it uses constant {last}, which it lacks"),
    ))
}
