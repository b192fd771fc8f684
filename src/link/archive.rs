//! Archives, and choosing the members that a link needs.

use serde::{Deserialize, Serialize};

use super::object::portable_name;
use super::symbols::{Key, KeyRef};
use super::{Container, Unit, Visibility};
use crate::collections::{HashMap, HashSet};
use crate::diagnostic::Result;
use crate::settings::EntrySymbol;

#[derive(Serialize, Deserialize)]
pub(crate) struct Member {
    pub name: String,
    /// A whole object file.
    #[serde(with = "serde_bytes")]
    pub object: Vec<u8>,
}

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
        Container::Archive.seal(self)
    }

    pub(crate) fn read(file: &[u8]) -> Result<Archive> {
        Container::Archive.open(file)
    }
}

/// The members that `units` need, directly or not, each after those it needs itself. Where several
/// define a name, the first is taken. `entry` is needed too, unless a unit defines it.
pub(crate) fn select_members(units: &[&Unit], members: &[&Unit], entry: EntrySymbol) -> Vec<usize> {
    let mut providers: HashMap<KeyRef, usize> = HashMap::default();
    for (index, member) in members.iter().enumerate() {
        exported(member).for_each(|key| _ = providers.entry(key).or_insert(index));
    }
    let mut defined: HashSet<KeyRef> = units.iter().flat_map(|unit| exported(unit)).collect();
    let mut roots: Vec<_> = units.iter().flat_map(|unit| needed(unit)).collect();
    roots.push(KeyRef(entry.kind, entry.name.as_bytes()));
    let mut chosen = Vec::new();
    let mut path = vec![(None, roots.into_iter())];
    while let Some((member, wanted)) = path.last_mut() {
        let Some(key) = wanted.next() else {
            chosen.extend(*member);
            path.pop();
            continue;
        };
        if let Some(&provider) = providers.get(&key).filter(|_| !defined.contains(&key)) {
            defined.extend(exported(members[provider]));
            path.push((
                Some(provider),
                needed(members[provider]).collect::<Vec<_>>().into_iter(),
            ));
        }
    }
    chosen
}

fn exported(unit: &Unit) -> impl Iterator<Item = KeyRef<'_>> {
    let visible = unit.symbols.iter().filter(|(_, _, symbol)| {
        symbol
            .definition
            .is_some_and(|d| d.visibility != Visibility::Local)
    });
    visible.map(|(_, Key(kind, name), _)| KeyRef(*kind, name))
}

fn needed(unit: &Unit) -> impl Iterator<Item = KeyRef<'_>> {
    let open = unit
        .symbols
        .iter()
        .filter(|(_, _, symbol)| symbol.definition.is_none());
    open.map(|(_, Key(kind, name), _)| KeyRef(*kind, name))
}
