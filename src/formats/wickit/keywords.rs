//! The keywords and naming rules of the source language, on which the assembler and the printer
//! must agree.

use super::module::{Access, DeclKind, FREE_PATH_BYTES};
use crate::source::Ident;

pub(super) const VOID: &str = "void";
pub(super) const FUNCTION: &str = "fn";
pub(super) const SWITCH: &str = "switch";
/// `ref(#name, A, B)`: a reference whose path is given as a constant.
pub(super) const REFERENCE: &str = "ref";
/// `generic(2)`: a generic parameter by number.
pub(super) const PARAMETER: &str = "generic";
pub(super) const EMPTY_UNION: &str = "any";
pub(super) const EMPTY_INTERSECTION: &str = "all";
/// `type(A | B)`: a type as the value of `.const`.
pub(super) const TYPE: &str = "type";
/// The empty path.
pub(super) const ROOT: &str = ".";
/// What stands in place of the name of a declaration that has none.
pub(super) const NAMELESS: &str = "_";
pub(super) const DUPLICATE: &str = "duplicate";
pub(super) const PARTIAL: &str = "partial";

pub(super) const FUNC: &str = ".func";
pub(super) const INIT: &str = ".init";
pub(super) const CODE: &str = ".code";
pub(super) const LAMBDA: &str = ".lambda";
pub(super) const METHOD: &str = ".method";
pub(super) const CONST: &str = ".const";
pub(super) const POOL: &str = ".pool";
pub(super) const HEADER: &str = ".header";
pub(super) const ARG: &str = ".arg";
pub(super) const VAR: &str = ".var";

/// A function holds only so much code, so the initialiser hands each run of this many assignments
/// to a helper.
pub(super) const ASSIGNMENTS_PER_HELPER: usize = 2048;

/// The name of one of the initialiser's helpers, which are numbered from 1.
pub(super) fn helper_name(number: usize) -> Ident {
    Ident::new(format!("{INIT}{number}"))
}

/// The default name of a function that is stored as `name` of `owner`. It is empty, which means
/// that there is none, if it would be too long.
pub(super) fn function_name(owner: &[u8], name: &[u8]) -> Ident {
    if owner.len() + name.len() > FREE_PATH_BYTES {
        Ident::default()
    } else if owner.is_empty() {
        Ident::new(name)
    } else {
        Ident::new([owner, b".", name].concat())
    }
}

/// Whether a bare word after a directive whose name is optional would be one of its flags.
pub(super) fn is_flag(word: &[u8]) -> bool {
    let mut flags = Access::ALL.into_iter().map(Access::word).chain([DUPLICATE]);
    flags.any(|flag| word.eq_ignore_ascii_case(flag.as_bytes()))
}

/// The directive that makes a declaration of this kind.
pub(super) const fn directive(kind: DeclKind) -> &'static str {
    match kind {
        DeclKind::Alias => ".type",
        DeclKind::Namespace => ".namespace",
        DeclKind::Contract => ".contract",
        DeclKind::Constructor => ".constructor",
        DeclKind::Switch => ".switch",
        DeclKind::Template | DeclKind::PartialTemplate => ".template",
        DeclKind::Static => ".global",
        DeclKind::Case => ".case",
        DeclKind::Property | DeclKind::PartialProperty => ".prop",
    }
}
