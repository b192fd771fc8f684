//! The lines of the link map.

use super::merge::Merge;
use super::numbering::{Numbering, PoolNumbering};
use super::symbols::kind_of;
use crate::debug_info::ItemKind;
use crate::formats::aplang::module::Constant;
use crate::formats::aplang::{encode, print};
use crate::index::Index;
use crate::link::{Linker, MapEntry};
use crate::print::Listing;

/// The bytes that count a class's fields, methods and nested classes.
const CLASS_COUNTS_SIZE: usize = 3;

/// Adds a line for every definition and pool entry.
pub(super) fn record(merge: &Merge, numbering: &Numbering, linker: &mut Linker) {
    if linker.map.is_some() {
        record_definitions(merge, numbering, linker);
        record_pools(merge, numbering, linker);
    }
}

fn record_definitions(merge: &Merge, numbering: &Numbering, linker: &mut Linker) {
    let module = &merge.module;
    for (id, member) in module.numbered_members() {
        linker.record(|| MapEntry {
            kind: kind_of(member.sort()),
            name: text(&module.member_name(member)),
            index: numbering.members.get(id.index()),
            size: encode::size(member, encode::write_member),
            unit: Some(merge.member_origins[id.index()].unit),
        });
    }

    // A class's size leaves out its members, which have lines of their own.
    for (id, class) in module.numbered_classes() {
        linker.record(|| MapEntry {
            kind: ItemKind::Class,
            name: text(&module.class_name(id)),
            index: numbering.classes.get(id.index()),
            size: encode::size(class, encode::write_class) + CLASS_COUNTS_SIZE,
            unit: Some(merge.class_origins[id.index()].unit),
        });
    }
}

fn record_pools(merge: &Merge, numbering: &Numbering, linker: &mut Linker) {
    for (old, constant) in merge.module.constants.iter().enumerate() {
        if has_line(&numbering.constants, old) {
            linker.record(|| MapEntry {
                kind: ItemKind::Constant,
                name: constant_name(merge, old),
                index: numbering.constants.kept.get(old),
                size: encode::size(constant, encode::write_constant),
                unit: Some(merge.unit_of(ItemKind::Constant, old)),
            });
        }
    }

    for (id, reference) in merge.module.numbered_references() {
        if has_line(&numbering.references, id.index()) {
            linker.record(|| MapEntry {
                kind: ItemKind::Reference,
                name: text(&merge.module.reference_name(id)),
                index: numbering.references.kept.get(id.index()),
                size: encode::size(reference, encode::write_reference),
                unit: Some(merge.unit_of(ItemKind::Reference, id.index())),
            });
        }
    }
}

/// Whether an entry is written or dropped. One that only shares another's index gets no line.
fn has_line(pool: &PoolNumbering, old: usize) -> bool {
    pool.kept.get(old).is_some() || pool.indices[old].is_none()
}

fn constant_name(merge: &Merge, index: usize) -> String {
    if let Some(name) = merge.debug.name(ItemKind::Constant.item(index)) {
        return name.to_string();
    }
    match &merge.module.constants[index] {
        Constant::String(text) => MapEntry::literal(text),
        Constant::Number(number) => Listing::fragment(|out| print::bare_number(*number, out)),
    }
}

fn text(name: &[u8]) -> String {
    String::from_utf8_lossy(name).into_owned()
}
