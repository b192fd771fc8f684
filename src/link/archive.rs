//! Archives, and choosing the members that a link needs.

use serde::{Deserialize, Serialize};

use super::object::portable_name;
use super::symbols::KeyRef;
use super::{Container, Unit};
use crate::collections::{HashMap, HashSet};
use crate::diagnostic::Result;
use crate::settings::EntrySymbol;

/// One object in an archive.
#[derive(Serialize, Deserialize)]
pub(crate) struct Member {
    pub name: String,
    /// A whole object file.
    #[serde(with = "serde_bytes")]
    pub object: Vec<u8>,
}

/// The content of a `.bca` file.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Archive {
    pub members: Vec<Member>,
}

impl Archive {
    pub(crate) fn add(&mut self, name: &str, object: Vec<u8>) {
        self.members.push(Member {
            name: portable_name(name),
            object,
        });
    }

    pub(crate) fn write(&self) -> Result<Vec<u8>> {
        Container::Archive.write(self)
    }

    pub(crate) fn read(file: &[u8]) -> Result<Archive> {
        Container::Archive.read(file)
    }
}

/// A step of the depth-first search for members: something that is linked, and what it needs.
struct Visit<'a> {
    /// The member, or `None` for the units that are linked in any case.
    member: Option<usize>,
    /// The names that are still to be looked for.
    needs: std::vec::IntoIter<KeyRef<'a>>,
}

/// Returns the indices of the members that `units` need, directly or not, each after those that it
/// needs itself. Where several define a name, the first is taken. `entry` is needed too, unless a
/// unit defines it.
pub(crate) fn select_members(units: &[&Unit], members: &[&Unit], entry: EntrySymbol) -> Vec<usize> {
    let mut providers: HashMap<KeyRef, usize> = HashMap::default();
    for (index, member) in members.iter().enumerate() {
        for key in visible_names(member) {
            providers.entry(key).or_insert(index);
        }
    }

    let mut defined: HashSet<KeyRef> = units.iter().flat_map(|unit| visible_names(unit)).collect();
    let mut roots: Vec<_> = units
        .iter()
        .flat_map(|unit| undefined_names(unit))
        .collect();
    roots.push(KeyRef(entry.kind, entry.name.as_bytes()));

    // The search keeps its own stack, since a chain of members can be of any length.
    let mut chosen = Vec::new();
    let mut stack = vec![Visit {
        member: None,
        needs: roots.into_iter(),
    }];
    while let Some(visit) = stack.last_mut() {
        let Some(key) = visit.needs.next() else {
            if let Some(member) = visit.member {
                chosen.push(member);
            }
            stack.pop();
            continue;
        };

        if !defined.contains(&key)
            && let Some(&provider) = providers.get(&key)
        {
            // Its names count as defined from here on, so no member is visited twice.
            defined.extend(visible_names(members[provider]));
            let needs: Vec<_> = undefined_names(members[provider]).collect();
            stack.push(Visit {
                member: Some(provider),
                needs: needs.into_iter(),
            });
        }
    }
    chosen
}

/// Returns the names that a unit defines and that are not `.local`.
fn visible_names(unit: &Unit) -> impl Iterator<Item = KeyRef<'_>> {
    unit.symbols
        .iter()
        .filter(|(_, _, symbol)| symbol.global_definition().is_some())
        .map(|(_, key, _)| key.borrowed())
}

/// Returns the names that a unit uses and does not define.
fn undefined_names(unit: &Unit) -> impl Iterator<Item = KeyRef<'_>> {
    unit.symbols
        .iter()
        .filter(|(_, _, symbol)| symbol.definition.is_none())
        .map(|(_, key, _)| key.borrowed())
}
