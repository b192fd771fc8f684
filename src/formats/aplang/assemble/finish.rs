//! The end of a source: pools are built, and their indices go into the code.
//!
//! Entries are numbered by first use: in code, with bodies in the order of the file, and then in
//! the definitions. The printer expects the same order.

use super::instruction::{CONSTANT, METHOD};
use super::references::{Numbering, ProvisionalPool};
use super::{Assembler, Definition};
use crate::asm::Context;
use crate::debug_info::{FunctionId, ItemKind};
use crate::formats::aplang::isa::{Action, Instruction, PoolKind};
use crate::formats::aplang::link::symbols;
use crate::formats::aplang::module::{ConstantId, Content, Module, RefId, Sort};
use crate::formats::aplang::reloc::CodePatcher;
use crate::link::{Import, Reloc};
use crate::source::{Ident, Span};

pub(super) fn finish(assembler: Assembler, cx: &mut Context) -> Module {
    let Assembler {
        mut definitions,
        classes,
        symbol_refs,
        mut constants,
        mut packages,
        ..
    } = assembler;
    definitions.sort_by_key(|definition| definition.member.table());
    let mut module = Module {
        classes,
        ..Module::default()
    };
    let mut uses = Vec::with_capacity(definitions.len());
    for Definition {
        member,
        info,
        uses: own,
    } in definitions
    {
        module.members.push(member);
        cx.debug.functions.push(info);
        uses.push(own);
    }
    packages.extend(module.implied_packages());
    let mut provisional = ProvisionalPool::new(symbol_refs, &packages);
    module
        .declared_classes_mut()
        .for_each(|class| *class = provisional.of_symbol_ref(*class));
    provisional.install(&mut module, cx);
    let mut numbering = Numbering::new(&provisional, std::mem::take(&mut module.references), cx);
    for reloc in uses.iter_mut().flatten() {
        reloc.item = u32::from(match reloc.kind {
            CONSTANT => constants.number(ConstantId(reloc.item), cx),
            _ => numbering.number(provisional.of_symbol_ref(RefId(reloc.item)), cx),
        });
    }
    module
        .declared_classes_mut()
        .for_each(|class| *class = RefId(numbering.number(*class, cx).into()));
    for member in &mut module.members {
        if let Content::Constant(id) = &mut member.content {
            *id = ConstantId(constants.number(*id, cx).into());
        }
    }
    (module.references, module.constants) = (numbering.pool, constants.finish(cx));
    // A line with an error may have left a placeholder and no bytes.
    if !cx.sink().failed() {
        fill_in(&mut module, &uses, cx);
    }
    for (id, member) in module.numbered_members() {
        let info = &mut cx.debug.functions[id.index()];
        info.name = Ident::new(module.member_name(member));
        if member.sort() == Sort::Field {
            let (name, span) = (info.name.clone(), info.span);
            cx.debug
                .set_item(ItemKind::Field.item(id.index()), &name, span);
        }
    }
    symbols::collect(
        &module,
        &cx.debug,
        Span::NONE,
        Import::Implied,
        &mut cx.symbols,
    );
    module
}

fn fill_in(module: &mut Module, uses: &[Vec<Reloc>], cx: &mut Context) {
    let mut patcher = CodePatcher::default();
    for (id, uses) in (0..).map(FunctionId).zip(uses) {
        let Some(code) = module.members[id.index()].code() else {
            continue;
        };
        for relocs in uses.chunk_by(|a, b| a.position == b.position) {
            let start = relocs[0].position as usize;
            let Some((mut instruction, end)) = Instruction::at(code, start) else {
                continue;
            };
            for &Reloc { kind, item, .. } in relocs {
                let pool = if kind == CONSTANT {
                    PoolKind::Constants
                } else {
                    PoolKind::References
                };
                if let Some(operand) = instruction.action.operand_mut(pool) {
                    operand.set(item as u16);
                }
                if let (METHOD, Action::Call { is_static, .. }) = (kind, &mut instruction.action) {
                    *is_static = !module.is_virtual(RefId(item));
                }
            }
            patcher.replace(start, end, instruction);
        }
        let Some(code) = module.members[id.index()].code_mut() else {
            continue;
        };
        let info = &mut cx.debug.functions[id.index()];
        let applied = patcher
            .apply(code, info)
            .map_err(|error| error.at(info.span));
        cx.sink().check(applied);
    }
}
