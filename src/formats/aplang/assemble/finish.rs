//! The end of a source: pools are built, and their indices go into the code.
//!
//! Entries are numbered by first use: in code, with bodies in the order of the file, and then in
//! the definitions. The printer expects the same order.

use super::Assembler;
use super::constants::Constants;
use super::references::{Numbering, ProvisionalPool};
use crate::asm::Context;
use crate::debug_info::ItemKind;
use crate::formats::aplang::isa::{Action, Instruction};
use crate::formats::aplang::link::symbols;
use crate::formats::aplang::module::{ConstantId, Content, Module, Number, RefId, Sort};
use crate::formats::aplang::reloc::{CodePatcher, RelocKind};
use crate::link::{Import, Reloc};
use crate::source::{Ident, Span};

pub(super) fn finish(assembler: Assembler, cx: &mut Context) -> Module {
    let Assembler {
        mut definitions,
        classes,
        symbol_refs,
        constants,
        numbers,
        mut packages,
        ..
    } = assembler;
    let mut module = Module {
        classes,
        ..Module::default()
    };

    // The sort is stable, so each table keeps the order of the source.
    definitions.sort_by_key(|definition| definition.member.table());
    let mut relocs = Vec::with_capacity(definitions.len());
    for definition in definitions {
        module.members.push(definition.member);
        cx.debug.functions.push(definition.info);
        relocs.push(definition.relocs);
    }

    packages.extend(module.implied_packages());
    let mut provisional = ProvisionalPool::new(symbol_refs, &packages);
    for class in module.declared_classes_mut() {
        *class = provisional.of_symbol_ref(*class);
    }
    provisional.install(&mut module, cx);

    provisional.keep_numbers_of(numbers.stated_homes());
    let field_kind = |field| provisional.field_kind(field, &module);
    let changed_numbers = numbers.decide(&module.members, &mut relocs, field_kind, cx.sink());
    build_pools(&mut module, &provisional, constants, &mut relocs, cx);

    // A line with an error may have left a placeholder and no bytes.
    if !cx.sink().failed() {
        relocate(&mut module, &relocs, &changed_numbers, cx);
    }

    name_members(&module, cx);
    symbols::collect(
        &module,
        &cx.debug,
        Span::NONE,
        Import::Implied,
        &mut cx.symbols,
    );
    module
}

/// Gives `module` its real pools, and puts their indices into its definitions and into `relocs`.
fn build_pools(
    module: &mut Module,
    provisional: &ProvisionalPool,
    mut constants: Constants,
    relocs: &mut [Vec<Reloc>],
    cx: &mut Context,
) {
    let mut numbering = Numbering::new(provisional, std::mem::take(&mut module.references), cx);
    for reloc in relocs.iter_mut().flatten() {
        let index = match RelocKind::of(reloc) {
            RelocKind::Constant => constants.number(ConstantId(reloc.item), cx),
            RelocKind::Reference | RelocKind::Method => {
                numbering.number(provisional.of_symbol_ref(RefId(reloc.item)), cx)
            }
            RelocKind::RawJump | RelocKind::Number => continue,
        };
        reloc.item = index.into();
    }

    for class in module.declared_classes_mut() {
        *class = RefId(numbering.number(*class, cx).into());
    }
    for member in &mut module.members {
        if let Content::Constant(id) = &mut member.content {
            *id = ConstantId(constants.number(*id, cx).into());
        }
    }

    module.references = numbering.pool;
    module.constants = constants.finish(cx);
}

/// Puts the full name of each field and method into the debug information.
fn name_members(module: &Module, cx: &mut Context) {
    for (id, member) in module.numbered_members() {
        let info = &mut cx.debug.functions[id.index()];
        info.name = Ident::new(module.member_name(member));
        if member.sort() == Sort::Field {
            let name = info.name.clone();
            let span = info.span;
            cx.debug
                .set_item(ItemKind::Field.item(id.index()), &name, span);
        }
    }
}

/// Replaces the placeholders in all code. `relocs` has one list for each member.
fn relocate(module: &mut Module, relocs: &[Vec<Reloc>], numbers: &[Number], cx: &mut Context) {
    // Calls go all over the pool, and this table of it is small enough to stay in the cache.
    let references = module.numbered_references();
    let is_virtual: Vec<_> = references.map(|(id, _)| module.is_virtual(id)).collect();

    let mut patcher = CodePatcher::default();
    for (index, relocs) in relocs.iter().enumerate() {
        let Some(code) = module.members[index].code() else {
            continue;
        };

        // A `const` that sets a field can have two placeholders.
        for group in relocs.chunk_by(|a, b| a.position == b.position) {
            let start = group[0].position as usize;
            let Some((mut instruction, end)) = Instruction::at(code, start) else {
                continue;
            };
            for reloc in group {
                apply_reloc(reloc, &mut instruction.action, &is_virtual, numbers);
            }

            // A raw jump is replaced by itself, which keeps the patcher from aiming it again.
            patcher.replace(start, end, instruction);
        }

        if let Some(code) = module.members[index].code_mut() {
            let info = &mut cx.debug.functions[index];
            let applied = patcher
                .apply(code, info)
                .map_err(|error| error.at(info.span));
            cx.sink().check(applied);
        }
    }
}

#[inline]
fn apply_reloc(reloc: &Reloc, action: &mut Action, is_virtual: &[bool], numbers: &[Number]) {
    let kind = RelocKind::of(reloc);
    if let Some(pool) = kind.pool()
        && let Some(operand) = action.operand_mut(pool)
    {
        operand.set(reloc.item as u16);
    }
    if kind == RelocKind::Method
        && let Action::Call { is_static, .. } = action
    {
        *is_static = is_virtual.get(reloc.item as usize) != Some(&true);
    }
    if kind == RelocKind::Number
        && let Action::Number { number, .. } = action
    {
        *number = numbers[reloc.item as usize];
    }
}
