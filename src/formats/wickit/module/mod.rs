//! Everything that a Wickit file holds: a header, a tree of declarations, and constants.

mod constant;
mod declaration;
mod order;
mod types;

use std::fmt;

pub(super) use self::constant::{CONSTANT_NUMBERS, ConstId, Constant, ConstantTag, IndexKind};
pub(super) use self::declaration::{Access, DeclId, DeclKind, Declaration};
pub(super) use self::types::{PropertyType, Signature, Term, TermTag, Type};
use crate::binary::Placement;
use crate::collections::HashMap;
use crate::index::Index;

pub(super) const MAGIC: &[u8] = b"\x01\xef";

pub(super) const MAX_CONSTANTS: usize = 0xffff;

/// The longest function, name or string, in bytes.
pub(super) const MAX_LENGTH: usize = 0xffff;

/// How deep declarations may nest.
pub(super) const MAX_NESTING: usize = 256;

/// A path repeats the names of its scopes, so a small file can imply a great deal of text. What
/// paths have beyond this many bytes counts against a limit.
pub(super) const FREE_PATH_BYTES: usize = 256;

/// How much the paths of one file may have beyond [`FREE_PATH_BYTES`] each.
pub(super) const MAX_PATH_EXCESS: usize = 8 << 20;

/// The byte before a partial property.
pub(super) const PARTIAL_MARK: u8 = 0xef;

#[derive(Clone, Debug, Default)]
pub(crate) struct Module {
    pub(super) header: Header,
    /// The function that runs before the entry point, or 0.
    pub(super) initialiser: ConstId,
    /// They are in file order: each is followed by its properties, and then by its other members.
    pub(super) declarations: Vec<Declaration>,
    /// The first has index 1.
    pub(super) constants: Vec<Constant>,
    /// This is empty if the functions lie back to back in the order of their constants.
    pub(super) layout: Vec<Placement<Part>>,
}

/// A function, as a part of the code pool.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Part(pub ConstId);

impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "function {}", self.0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Header {
    pub major: u8,
    pub minor: u16,
    /// When the file was made, in seconds since 1970.
    pub time: u64,
    /// The CRC32 of the source.
    pub checksum: u32,
}

impl Default for Header {
    fn default() -> Self {
        Header {
            major: 1,
            minor: 0,
            time: 0,
            checksum: 0,
        }
    }
}

/// A lookup by index returns `None` for 0, for an index past the end, and for a constant of another
/// kind. So each is safe on a module that has not been verified.
impl Module {
    #[inline]
    pub(super) fn constant(&self, id: ConstId) -> Option<&Constant> {
        self.constants.get(id.position())
    }

    #[inline]
    pub(super) fn name(&self, id: ConstId) -> Option<&str> {
        match self.constant(id)? {
            Constant::Name(name) => Some(name),
            _ => None,
        }
    }

    #[inline]
    pub(super) fn ty(&self, id: ConstId) -> Option<&Type> {
        match self.constant(id)? {
            Constant::Type(ty) => Some(ty),
            _ => None,
        }
    }

    #[inline]
    pub(super) fn code(&self, id: ConstId) -> Option<&[u8]> {
        match self.constant(id)? {
            Constant::Function(code) => Some(code),
            _ => None,
        }
    }

    /// The signature, if `id` is the type of one function and is not optional.
    pub(super) fn signature(&self, id: ConstId) -> Option<&Signature> {
        match self.ty(id)?.only_term()? {
            Term::Function(signature) => Some(signature),
            _ => None,
        }
    }
}

impl Module {
    /// The length of a table that has a slot for every constant's index, and one for 0.
    pub(super) fn slot_count(&self) -> usize {
        self.constants.len() + 1
    }

    pub(super) fn constant_ids(&self) -> impl Iterator<Item = ConstId> + use<> {
        (1..self.slot_count() as u32).map(ConstId)
    }

    pub(super) fn numbered_constants(&self) -> impl Iterator<Item = (ConstId, &Constant)> {
        self.constant_ids().zip(&self.constants)
    }

    pub(super) fn types(&self) -> impl Iterator<Item = (ConstId, &Type)> {
        self.constant_ids()
            .filter_map(|id| Some((id, self.ty(id)?)))
    }

    pub(super) fn functions(&self) -> impl Iterator<Item = (ConstId, &[u8])> {
        self.constant_ids()
            .filter_map(|id| Some((id, self.code(id)?)))
    }

    /// The size of all its functions.
    pub(super) fn code_bytes(&self) -> usize {
        self.functions().map(|(_, code)| code.len()).sum()
    }

    pub(super) fn numbered_declarations(&self) -> impl Iterator<Item = (DeclId, &Declaration)> {
        (0..).map(DeclId).zip(&self.declarations)
    }

    /// The number that the next declaration to be added will have.
    pub(super) fn next_declaration(&self) -> DeclId {
        DeclId(self.declarations.len() as u32)
    }

    /// The properties of a contract or template, or the cases of a switch constructor.
    pub(super) fn entries(&self, owner: DeclId) -> impl Iterator<Item = (DeclId, &Declaration)> {
        // In file order they come straight after their owner.
        let following = &self.declarations[owner.index() + 1..];
        let numbered = (owner.0 + 1..).map(DeclId).zip(following);
        numbered.take_while(move |(_, entry)| {
            let is_entry = entry.kind.is_property() || entry.kind == DeclKind::Case;
            is_entry && entry.parent == Some(owner)
        })
    }

    /// For each declaration, how many generic parameters are in scope inside it, its own included.
    pub(super) fn parameter_counts(&self) -> Vec<usize> {
        let mut counts = Vec::with_capacity(self.declarations.len());
        for declaration in &self.declarations {
            let outer = declaration
                .parent
                .map_or(0, |parent| counts[parent.index()]);
            counts.push(outer + declaration.generics.len());
        }
        counts
    }

    /// For each index, the first constant with the same content. A function equals only itself.
    pub(super) fn first_equals(&self) -> Vec<ConstId> {
        let mut first_with_content = HashMap::default();
        let mut firsts = Vec::with_capacity(self.slot_count());
        firsts.push(ConstId::NONE);

        for (id, constant) in self.numbered_constants() {
            firsts.push(match constant {
                Constant::Function(_) => id,
                _ => *first_with_content.entry(constant).or_insert(id),
            });
        }
        firsts
    }
}

impl std::ops::Index<DeclId> for Module {
    type Output = Declaration;

    fn index(&self, id: DeclId) -> &Declaration {
        &self.declarations[id.index()]
    }
}

impl std::ops::IndexMut<DeclId> for Module {
    fn index_mut(&mut self, id: DeclId) -> &mut Declaration {
        &mut self.declarations[id.index()]
    }
}
