//! Choosing the archive members that a link needs.
//!
//! The choice depends on which names are needed and on the order of the members:
//!
//! 1. A member is a candidate if it is the first to define a name that may be needed.
//! 2. A candidate is taken as soon as it alone defines a needed name.
//! 3. When only names with several candidates are left, the earliest of those candidates is taken.
//! 4. If that ends in a duplicate or an undefined name, the search starts again without one of the
//!    choices of step 3. A member that is taken for another name may then supply that one too.
//!
//! That search is bounded, so it can miss a set of members that links. Only then does the order of
//! references count: as a last resort, each name takes its first member when it is met.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use super::symbols::KeyRef;
use super::{EntrySearch, Import, Unit, Visibility};
use crate::collections::IndexSet;
use crate::source::Ident;

/// How often the search may start, which keeps its time linear.
const MAX_ATTEMPTS: usize = 64;

/// How a unit comes to be in a link.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rank {
    /// A source, an object or a binary that the user named.
    Plain,
    /// A member of an archive that is linked whole.
    WholeArchive,
    /// The member that is linked for its `.entry`.
    EntryMember,
    /// A member that is linked only if it defines a needed name.
    Member,
}

/// Why an archive member is linked.
#[derive(Clone)]
pub(crate) enum Cause {
    WholeArchive,
    /// It has `.entry`, and no other input has an entry point.
    StatedEntry,
    /// It defines this name, at which the program is to start.
    NamedEntry(Ident),
    /// It defines a name that the unit `user` needs.
    Use {
        name: Ident,
        user: usize,
    },
}

/// A member that is linked.
pub(crate) struct Extraction {
    pub unit: usize,
    pub cause: Cause,
}

/// The members that a link needs.
pub(crate) struct Selection {
    /// Each comes after the one that needs it.
    pub extractions: Vec<Extraction>,
    /// The same members in the order for the output, where each comes after those that it needs.
    pub order: Vec<usize>,
}

/// Chooses among the members in `inputs`. Imports of the sort `tolerated`, or of a laxer one, may
/// stay open.
pub(crate) fn select_members(inputs: &EntrySearch, tolerated: Import) -> Selection {
    let graph = Graph::new(inputs, tolerated);
    let best = graph.search();

    let mut extractions = Vec::new();
    for &unit in &graph.roots {
        let cause = match inputs.ranks[unit] {
            Rank::Plain => continue,
            Rank::WholeArchive => Cause::WholeArchive,
            Rank::EntryMember | Rank::Member => Cause::StatedEntry,
        };
        extractions.push(Extraction { unit, cause });
    }
    let root_members: Vec<_> = extractions.iter().map(|root| root.unit).collect();

    for &Request { member, name, user } in &best.granted {
        let KeyRef(_, name) = graph.names[name];
        let name = Ident::new(name);
        let cause = match user {
            Some(user) => Cause::Use { name, user },
            None => Cause::NamedEntry(name),
        };
        extractions.push(Extraction {
            unit: member,
            cause,
        });
    }

    let mut order = graph.order_by_needs(&best);
    order.extend(root_members);
    Selection { extractions, order }
}

/// A name, by its place in [`Graph::names`].
type NameId = usize;

/// The names that one unit shares with others.
#[derive(Default)]
struct Node {
    exports: Vec<(NameId, Visibility)>,
    needs: Vec<Need>,
}

#[derive(Clone, Copy)]
struct Need {
    name: NameId,
    may_stay_open: bool,
}

/// What every unit defines and needs.
#[derive(Default)]
struct Graph<'a> {
    names: IndexSet<KeyRef<'a>>,
    /// There is one for each unit.
    nodes: Vec<Node>,
    /// The units that are linked in any case.
    roots: Vec<usize>,
    /// The entry point's name, if a member is to supply it.
    entry_name: Option<NameId>,
    /// For each name, the candidates that define it, in input order.
    providers: Vec<Vec<usize>>,
}

impl<'a> Graph<'a> {
    fn new(inputs: &EntrySearch<'a>, tolerated: Import) -> Self {
        let mut graph = Graph::default();
        for unit in inputs.units {
            graph.add_node(unit, tolerated);
        }

        graph.roots.extend(inputs.of_rank(Rank::Plain));
        graph.roots.extend(inputs.of_rank(Rank::WholeArchive));
        graph.ask_for_entry(inputs);

        graph.providers = vec![Vec::new(); graph.names.len()];
        for member in inputs.of_rank(Rank::Member) {
            for &(name, _) in &graph.nodes[member].exports {
                graph.providers[name].push(member);
            }
        }
        graph.keep_only_candidates();
        graph
    }

    fn add_node(&mut self, unit: &'a Unit, tolerated: Import) {
        let mut node = Node::default();
        for (_, key, symbol) in unit.symbols.iter() {
            if symbol.is_local() {
                continue;
            }

            let (name, _) = self.names.insert_full(key.borrowed());
            match symbol.definition {
                Some(definition) => node.exports.push((name, definition.visibility)),
                None => node.needs.push(Need {
                    name,
                    may_stay_open: symbol.import >= tolerated,
                }),
            }
        }

        for key in unit.symbols.needed_at_run_time() {
            let (name, _) = self.names.insert_full(key);
            node.needs.push(Need {
                name,
                may_stay_open: true,
            });
        }
        self.nodes.push(node);
    }

    /// Asks for the first member with an entry point, unless a root has one.
    fn ask_for_entry(&mut self, inputs: &EntrySearch<'a>) {
        if inputs.among(Rank::Plain).is_some() || inputs.among(Rank::WholeArchive).is_some() {
            return;
        }

        for member in inputs.of_rank(Rank::Member) {
            if inputs.stated_by(member).is_some() {
                self.roots.push(member);
                return;
            }
            // The name is asked for, since a member that is needed anyway may define it too.
            if inputs.exported_by(member).is_some() {
                let key = KeyRef(inputs.symbol.kind, inputs.symbol.name.as_bytes());
                self.entry_name = self.names.get_index_of(&key);
                return;
            }
        }
    }

    /// Returns the names that are needed from the start, in the order of their references.
    fn root_needs(&self) -> impl Iterator<Item = NameId> {
        let used = self.roots.iter().flat_map(|&root| self.needs_of(root));
        used.chain(self.entry_name)
    }

    fn needs_of(&self, unit: usize) -> impl Iterator<Item = NameId> {
        self.nodes[unit].needs.iter().map(|need| need.name)
    }

    /// Returns, for each name, whether a root defines it.
    fn defined_by_roots(&self) -> Vec<bool> {
        let mut is_defined = vec![false; self.names.len()];
        for &root in &self.roots {
            for &(name, _) in &self.nodes[root].exports {
                is_defined[name] = true;
            }
        }
        is_defined
    }

    /// Forgets the members that are first for no name which the roots can come to need.
    fn keep_only_candidates(&mut self) {
        let is_defined = self.defined_by_roots();
        let mut is_candidate = vec![false; self.nodes.len()];
        let mut pending: Vec<_> = self.root_needs().collect();
        while let Some(name) = pending.pop() {
            if let Some(&first) = self.providers[name].first()
                && !is_defined[name]
                && !is_candidate[first]
            {
                is_candidate[first] = true;
                pending.extend(self.needs_of(first));
            }
        }

        for providers in &mut self.providers {
            providers.retain(|&member| is_candidate[member]);
        }
    }

    /// Returns the first attempt that links. If none does, it returns the very first, whose faults
    /// are then reported.
    fn search(&self) -> Attempt<'_> {
        // Each attempt has its own set of members that it may not choose, and the smallest sets are
        // tried first.
        let mut exclusions = IndexSet::default();
        exclusions.insert(BTreeSet::new());

        let mut tried = 0;
        while let Some(excluded) = exclusions.get_index(tried).cloned() {
            tried += 1;
            let attempt = Attempt::run(self, &excluded);
            if !attempt.has_fault {
                return attempt;
            }

            let room = MAX_ATTEMPTS - exclusions.len();
            for &choice in attempt.choices.iter().take(room) {
                let mut more = excluded.clone();
                more.insert(choice);
                exclusions.insert(more);
            }
        }

        let last_resort = Attempt::follow_references(self);
        if !last_resort.has_fault {
            return last_resort;
        }
        Attempt::run(self, &BTreeSet::new())
    }

    /// Returns the members that `attempt` took for names, each after those that it needs.
    fn order_by_needs(&self, attempt: &Attempt) -> Vec<usize> {
        /// A step of the depth-first search.
        enum Step {
            Find(NameId),
            Enter(usize),
            Leave(usize),
        }

        // The search keeps its own stack, since a chain of members can be of any length. It ends
        // with every member, since one that only repeats names is reached by none of them.
        let all_members = attempt.granted.iter().map(|request| request.member);
        let mut stack: Vec<_> = self.root_needs().map(Step::Find).collect();
        stack.extend(all_members.map(Step::Enter));
        stack.reverse();

        let mut is_defined = self.defined_by_roots();
        let mut is_entered = vec![false; self.nodes.len()];
        let mut order = Vec::new();
        while let Some(step) = stack.pop() {
            match step {
                Step::Find(name) if !is_defined[name] => {
                    is_defined[name] = true;
                    let mut providers = self.providers[name].iter();
                    if let Some(&member) = providers.find(|&&member| attempt.is_taken[member]) {
                        stack.push(Step::Enter(member));
                    }
                }
                Step::Enter(member) if !is_entered[member] => {
                    is_entered[member] = true;
                    let Node { exports, needs } = &self.nodes[member];
                    for &(name, _) in exports {
                        is_defined[name] = true;
                    }
                    stack.push(Step::Leave(member));
                    stack.extend(needs.iter().rev().map(|need| Step::Find(need.name)));
                }
                Step::Leave(member) => order.push(member),
                Step::Find(_) | Step::Enter(_) => {}
            }
        }
        order
    }
}

/// A call for a member, as the first candidate that defines a needed name.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Request {
    member: usize,
    name: NameId,
    /// The unit that needs the name, or `None` for the entry point.
    user: Option<usize>,
}

/// One run of the search.
struct Attempt<'g> {
    graph: &'g Graph<'g>,
    /// For each unit, whether it is linked.
    is_taken: Vec<bool>,
    /// For each name, how the linked units define it.
    definitions: Vec<Option<Visibility>>,
    /// The requests for names that have one candidate, the earliest member on top.
    certain: BinaryHeap<Reverse<Request>>,
    /// The same for names that have several.
    contested: BinaryHeap<Reverse<Request>>,
    /// The requests for which a member was taken.
    granted: Vec<Request>,
    /// The members that were taken for a name with several candidates.
    choices: Vec<usize>,
    /// Whether a name is defined twice, or is left undefined.
    has_fault: bool,
}

impl<'g> Attempt<'g> {
    /// Starts with the units that are linked in any case.
    fn new(graph: &'g Graph) -> Self {
        let mut attempt = Attempt {
            graph,
            is_taken: vec![false; graph.nodes.len()],
            definitions: vec![None; graph.names.len()],
            certain: BinaryHeap::new(),
            contested: BinaryHeap::new(),
            granted: Vec::new(),
            choices: Vec::new(),
            has_fault: false,
        };
        for &root in &graph.roots {
            attempt.take(root);
        }
        if let Some(name) = graph.entry_name {
            attempt.request(name, None);
        }
        attempt
    }

    /// Takes members until no name asks for another. It makes no choice among `excluded`.
    fn run(graph: &'g Graph, excluded: &BTreeSet<usize>) -> Self {
        let mut attempt = Attempt::new(graph);

        let mut refused = Vec::new();
        loop {
            while let Some(Reverse(request)) = attempt.certain.pop() {
                attempt.grant(request);
            }

            let Some(Reverse(request)) = attempt.contested.pop() else {
                break;
            };
            if excluded.contains(&request.member) {
                refused.push(request.name);
            } else if !attempt.is_defined(request.name) {
                attempt.choices.push(request.member);
                attempt.grant(request);
            }
        }

        // An excluded member gives way only to one that is linked anyway.
        attempt.has_fault |= refused.iter().any(|&name| !attempt.is_defined(name));
        attempt.has_fault |= attempt.lacks_a_name();
        attempt
    }

    /// Takes the first member for each missing name, depth first and in the order of references.
    fn follow_references(graph: &'g Graph) -> Self {
        let mut attempt = Attempt::new(graph);
        let needs_of = |unit: usize| {
            let needs = graph.nodes[unit].needs.iter();
            needs.map(move |need| (need.name, Some(unit)))
        };

        let mut pending: Vec<_> = graph.roots.iter().copied().flat_map(needs_of).collect();
        if let Some(name) = graph.entry_name {
            pending.push((name, None));
        }
        pending.reverse();

        while let Some((name, user)) = pending.pop() {
            if let Some(&member) = graph.providers[name].first()
                && !attempt.is_defined(name)
            {
                attempt.grant(Request { member, name, user });
                pending.extend(needs_of(member).rev());
            }
        }

        attempt.has_fault |= attempt.lacks_a_name();
        attempt
    }

    fn is_defined(&self, name: NameId) -> bool {
        self.definitions[name].is_some()
    }

    fn grant(&mut self, request: Request) {
        if !self.is_defined(request.name) {
            self.granted.push(request);
            self.take(request.member);
        }
    }

    fn take(&mut self, unit: usize) {
        self.is_taken[unit] = true;

        let node = &self.graph.nodes[unit];
        for &(name, visibility) in &node.exports {
            let earlier = self.definitions[name].replace(visibility);
            self.has_fault |= earlier.is_some_and(|earlier| !earlier.can_coexist_with(visibility));
        }
        for need in &node.needs {
            self.request(need.name, Some(unit));
        }
    }

    fn request(&mut self, name: NameId, user: Option<usize>) {
        let (member, queue) = match self.graph.providers[name][..] {
            [] => return,
            [only] => (only, &mut self.certain),
            [first, ..] => (first, &mut self.contested),
        };
        queue.push(Reverse(Request { member, name, user }));
    }

    /// Whether a linked unit needs a name that none defines.
    fn lacks_a_name(&self) -> bool {
        let nodes = self.graph.nodes.iter().zip(&self.is_taken);
        nodes
            .filter(|&(_, &is_taken)| is_taken)
            .flat_map(|(node, _)| &node.needs)
            .any(|need| !need.may_stay_open && !self.is_defined(need.name))
    }
}
