//! Looks up the names that are used, once every definition is known.

use super::{PendingName, Scanner, Sort};
use crate::source::Ident;
use crate::tools::lsp::index::{Role, SymbolId, SymbolKind, spelled_name};
use crate::tools::lsp::position::utf16_length;

impl Scanner {
    /// Gives each pending name its role.
    pub(super) fn resolve(&mut self) {
        for pending in std::mem::take(&mut self.pending) {
            let place = (pending.file, pending.range.start);
            if let Some(&symbol) = self.defining_arguments.get(&place) {
                self.mark(pending.file, pending.range, Role::Definition(symbol));
                continue;
            }
            match pending.sort {
                Sort::Head => self.resolve_head(&pending),
                Sort::Property => self.resolve_property(&pending),
                Sort::Operand => self.resolve_operand(&pending),
            }
        }

        for file in &mut self.files {
            file.marks.sort_by_key(|mark| mark.range.start);
            file.outline.sort_by_key(|heading| heading.name.start);
        }
    }

    /// Resolves the first word of a statement. A macro hides a mnemonic. A parameter does so only
    /// for an argument that is one, which is rare.
    fn resolve_head(&mut self, head: &PendingName) {
        let word = self.vocabulary.find(&head.name);
        let is_meant = |&symbol: &SymbolId| match self.symbols[symbol].kind {
            SymbolKind::Parameter => word.is_none(),
            kind => kind == SymbolKind::Macro,
        };

        if let Some(symbol) = self.symbols.find(&head.name, head.from).filter(is_meant) {
            self.mark(head.file, head.range, Role::Use(symbol));
        } else if let Some(word) = word {
            self.mark(head.file, head.range, Role::Word(word));
        }
    }

    fn resolve_property(&mut self, property: &PendingName) {
        let role = match self.symbols.find_property(&property.name, property.from) {
            Some(symbol) => Role::Use(symbol),
            None => self.undefined_role(&property.name),
        };
        self.mark(property.file, property.range, role);
    }

    fn undefined_role(&mut self, name: &[u8]) -> Role {
        let (number, _) = self.undefined.insert_full(Ident::new(name));
        Role::Undefined(number)
    }

    /// Resolves a name in an operand. In `Point.x`, each part is a use of its own symbol.
    fn resolve_operand(&mut self, operand: &PendingName) {
        let file = operand.file;
        let mut name = &operand.name[..];
        let mut range = operand.range;

        let may_be_register = operand.quoted.is_none() && is_register(name);
        if may_be_register && self.symbols.find(name, operand.from).is_none() {
            self.mark(file, range, Role::Register);
            return;
        }

        // Each round marks the last part of the name, and goes on with its owner.
        while let Some(symbol) = self.symbols.find_or_guess(name, operand.from) {
            let owner = name
                .strip_suffix(&self.symbols[symbol].name[..])
                .and_then(|owner| owner.strip_suffix(b"."));

            let columns = owner.and_then(|owner| operand.columns_of(owner));
            let Some((owner, columns)) = owner.zip(columns) else {
                self.mark(file, range, Role::Use(symbol));
                return;
            };

            let dot_column = range.start.character + columns;
            let mut member_range = range;
            member_range.start.character = dot_column + 1;
            self.mark(file, member_range, Role::Use(symbol));

            name = owner;
            range.end.character = dot_column;
        }

        let role = self.undefined_role(name);
        self.mark(file, range, role);
    }
}

impl PendingName {
    /// Returns how many columns `owner` takes, which the name starts with. Returns `None` if the
    /// dot after it is within backticks, so that the two parts are not written apart.
    fn columns_of(&self, owner: &[u8]) -> Option<u32> {
        let Some(written) = &self.quoted else {
            return Some(utf16_length(owner));
        };
        memchr::memchr_iter(b'.', written)
            .map(|dot| &written[..dot])
            .find(|start| spelled_name(start).is_some_and(|spelled| *spelled == *owner))
            .map(utf16_length)
    }
}

fn is_register(word: &[u8]) -> bool {
    let [b'r' | b'R', digits @ ..] = word else {
        return false;
    };
    !digits.is_empty() && digits.iter().all(u8::is_ascii_digit)
}
