//! Groups the classes that inheritance connects, since their members can override each other.

use super::names::{last_part, name_of};
use crate::asm::{Opens, Vocabulary, Word};
use crate::collections::{HashMap, HashSet};
use crate::source::Ident;
use crate::syntax::token::{Kind, Token};
use crate::tools::formatter::lines;

/// Classes are known by the last parts of their names, so a family may be too large. It is never
/// too small, unless a macro supplies a parent.
#[derive(Default)]
pub(super) struct Families {
    /// The parents and children of each class.
    relatives: HashMap<Ident, Vec<Ident>>,
}

impl Families {
    /// Relates each class that `text` defines to whatever else its first line names.
    pub(super) fn add(&mut self, text: &[u8], vocabulary: &Vocabulary) {
        for (line, _) in lines(text, 0) {
            let word = line.head().and_then(|head| vocabulary.find(head.text));
            let Some(Word::Directive(row)) = word else {
                continue;
            };
            if vocabulary.directives[row].opens != Opens::Block {
                continue;
            }

            let statement = line.statement();
            let mut names = (1..statement.len())
                .filter(|&at| !is_key(statement, at))
                .filter_map(|at| name_of(&statement[at]))
                .map(|name| Ident::new(last_part(&name)));
            let Some(class) = names.next() else { continue };
            for parent in names {
                self.relate(class.clone(), parent.clone());
                self.relate(parent, class.clone());
            }
        }
    }

    fn relate(&mut self, class: Ident, relative: Ident) {
        self.relatives.entry(class).or_default().push(relative);
    }

    /// Returns `classes` with all others of their families.
    pub(super) fn of(&self, mut classes: Vec<Ident>) -> HashSet<Ident> {
        let mut found = HashSet::default();
        while let Some(class) = classes.pop() {
            let relatives = self.relatives.get(&class);
            if found.insert(class) {
                classes.extend(relatives.into_iter().flatten().cloned());
            }
        }
        found
    }
}

/// Whether the token at `at` is the key of an attribute, such as `parent` in `parent=Shape`.
pub(super) fn is_key(tokens: &[Token], at: usize) -> bool {
    let next = tokens.get(at + 1);
    next.is_some_and(|next| next.kind == Kind::Equals && tokens[at].touches(next))
}

/// Whether a format finds members by their names as the code runs. Then no class says which
/// members of one name belong together.
pub(super) fn has_properties(vocabulary: &Vocabulary) -> bool {
    let mut instructions = vocabulary.instructions.iter();
    instructions.any(|instruction| instruction.takes_property)
}
