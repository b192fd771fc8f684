//! The constants of one source, under provisional numbers.

use crate::asm::Context;
use crate::collections::{HashMap, HashSet, IndexMap};
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::formats::wickit::isa::Op;
use crate::formats::wickit::module::{ConstId, Constant, MAX_LENGTH};
use crate::formats::wickit::relocatable::{Draft, Fill};
use crate::index::Index;
use crate::source::{Ident, Span};
use crate::syntax::{Expr, Form};

/// An entry that only stands for something, and never reaches the file.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum StandIn {
    /// `#3`: an index in the finished file.
    Raw(u16),
    For(ConstId),
}

#[derive(Default)]
struct Entry {
    first_mention: Span,
    /// Where it is first used as a path.
    path_use: Option<Span>,
    stand_in: Option<StandIn>,
    in_pool: bool,
}

/// How a constant came by a name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Naming {
    /// After its declaration. Any other claim to the name wins.
    Usual,
    Stated,
    /// By `.const` or `.code`, so `const` takes the name without `#` too.
    Defined,
}

struct Label {
    stand_in: ConstId,
    definition: Option<(Naming, Span)>,
}

#[derive(Default)]
pub(super) struct Constants {
    pub draft: Draft,
    /// Beside the draft's constants.
    entries: Vec<Entry>,
    names: HashMap<Ident, ConstId>,
    others: HashMap<Constant, ConstId>,
    stand_ins: HashMap<StandIn, ConstId>,
    /// The further entries that `.pool` gives a value.
    copies: HashMap<ConstId, Vec<ConstId>>,
    labels: IndexMap<Ident, Label>,
    pool: Vec<ConstId>,
    /// Those that stay even if nothing uses them.
    pub kept: Vec<ConstId>,
}

pub(super) fn too_long(what: &str, most: usize, units: &str, span: Span) -> RawDiagnostic {
    RawDiagnostic::new(
        Code::Limit,
        format!("{what} can have at most {most} {units}"),
    )
    .at(span)
}

impl Constants {
    fn entry(&mut self, id: ConstId) -> &mut Entry {
        &mut self.entries[id.index() - 1]
    }

    pub(super) fn add(&mut self, constant: Constant, first_mention: Span) -> ConstId {
        self.entries.push(Entry {
            first_mention,
            ..Entry::default()
        });
        self.draft.add(constant)
    }

    fn add_stand_in(&mut self, stand_in: StandIn, span: Span) -> ConstId {
        let id = self.add(Constant::String(Vec::new()), span);
        self.entry(id).stand_in = Some(stand_in);
        id
    }

    fn shared_stand_in(&mut self, stand_in: StandIn, span: Span) -> ConstId {
        self.stand_ins.get(&stand_in).copied().unwrap_or_else(|| {
            let id = self.add_stand_in(stand_in, span);
            self.stand_ins.insert(stand_in, id);
            id
        })
    }

    /// Any constant but a name or a function.
    pub(super) fn intern(&mut self, constant: Constant, span: Span) -> ConstId {
        self.others.get(&constant).copied().unwrap_or_else(|| {
            let id = self.add(constant.clone(), span);
            self.others.insert(constant, id);
            id
        })
    }

    #[inline]
    pub(super) fn name(&mut self, name: &[u8], span: Span) -> Result<ConstId> {
        if let Some(&id) = self.names.get(name) {
            return Ok(id);
        }
        let text = str::from_utf8(name).map_err(|_| {
            RawDiagnostic::new(Code::Range, "a Wickit name must be valid UTF-8").at(span)
        })?;
        if name.len() > MAX_LENGTH {
            return Err(too_long("a name or path", MAX_LENGTH, "bytes", span));
        }
        let id = self.add(Constant::Name(text.into()), span);
        self.names.insert(Ident::new(name), id);
        Ok(id)
    }

    /// Notes that `id` is used as a path, if it turns out to be a name.
    #[inline]
    pub(super) fn use_as_path(&mut self, id: ConstId, span: Span) {
        self.entry(id).path_use.get_or_insert(span);
    }

    /// A name for `const` that stays a path even if a constant is called the same.
    pub(super) fn only_path(&mut self, id: ConstId, span: Span) -> ConstId {
        self.shared_stand_in(StandIn::For(id), span)
    }

    /// What follows `#`: a constant's name, or an index.
    pub(super) fn reference(&mut self, expr: Expr, cx: &mut Context) -> Result<ConstId> {
        if let Some(name) = cx.symbol_name(expr) {
            return Ok(self.label(&name, name.span).stand_in);
        }
        let index = cx.int_in(expr, 0..=u16::MAX, "a constant's index")?;
        Ok(self.shared_stand_in(StandIn::Raw(index), expr.span()))
    }

    /// An operand that must be `#NAME` or `#N`.
    pub(super) fn expect_reference(&mut self, expr: Expr, cx: &mut Context) -> Result<ConstId> {
        let Form::Index(inner) = expr.form() else {
            return Err(expr.expected("a constant, as in `#name`"));
        };
        self.reference(inner, cx)
    }

    fn label(&mut self, name: &[u8], span: Span) -> &mut Label {
        let index = self.labels.get_index_of(name).unwrap_or_else(|| {
            let stand_in = self.add_stand_in(StandIn::For(ConstId::NONE), span);
            self.labels
                .insert_full(
                    Ident::new(name),
                    Label {
                        stand_in,
                        definition: None,
                    },
                )
                .0
        });
        &mut self.labels[index]
    }

    /// Makes `#name` stand for `id`.
    pub(super) fn define(
        &mut self,
        name: &[u8],
        naming: Naming,
        id: ConstId,
        span: Span,
    ) -> Result<()> {
        let label = self.label(name, span);
        match label.definition {
            Some(_) if naming == Naming::Usual => return Ok(()),
            None | Some((Naming::Usual, _)) => label.definition = Some((naming, span)),
            Some((_, first)) => {
                return Err(RawDiagnostic::duplicate("constant", name, span, first));
            }
        }
        let stand_in = label.stand_in;
        self.entry(stand_in).stand_in = Some(StandIn::For(id));
        Ok(())
    }

    /// Puts a constant next in the table. One that is there already gets a copy.
    pub(super) fn place(&mut self, mut id: ConstId, span: Span) -> ConstId {
        if self.entry(id).in_pool && self.entry(id).stand_in.is_none() {
            let copy = self.add(self.draft.module.constants[id.index() - 1].clone(), span);
            self.copies
                .entry(std::mem::replace(&mut id, copy))
                .or_default()
                .push(copy);
        }
        self.entry(id).in_pool = true;
        self.pool.push(id);
        id
    }

    /// The entry for `copy=N`. Where `.pool` has no such copy, as after an edit, any will do.
    pub(super) fn copy(
        &self,
        id: ConstId,
        copy: Option<Expr>,
        cx: &mut Context,
    ) -> Result<ConstId> {
        let Some(copy) = copy else { return Ok(id) };
        let number = usize::from(cx.int_in(copy, 1..=u16::MAX, "a copy's number")?);
        let copies = self.copies.get(&id);
        Ok(copies
            .and_then(|copies| copies.get(number.checked_sub(2)?))
            .copied()
            .unwrap_or(id))
    }

    fn stand_in(&self, id: ConstId) -> Option<StandIn> {
        self.entries.get(id.index().wrapping_sub(1))?.stand_in
    }

    /// The entry that `id` stands for; 0 for a raw index, or a name with no definition yet.
    #[inline]
    pub(super) fn resolve(&self, id: ConstId) -> ConstId {
        match self.stand_in(id) {
            None => id,
            Some(StandIn::For(target)) => target,
            Some(StandIn::Raw(_)) => ConstId::NONE,
        }
    }

    /// Reports the `#names` that nothing defines, and turns `const NAME` from a path into the
    /// constant where one has that name.
    pub(super) fn settle_labels(&mut self, cx: &mut Context) {
        let mut redirected = HashMap::default();
        for (name, label) in &self.labels {
            match label.definition {
                Some((Naming::Defined, _)) => {
                    redirected.extend(self.names.get(&**name).map(|&path| (path, label.stand_in)));
                }
                None if !cx.symbols.is_excused(name) && !cx.sink().is_full() => {
                    let known = self
                        .labels
                        .iter()
                        .filter(|(_, label)| label.definition.is_some());
                    let error =
                        RawDiagnostic::undefined("constant", name, self.span(label.stand_in));
                    cx.sink()
                        .push(error.suggest(name, known.map(|(name, _)| name)));
                }
                _ => {}
            }
        }
        if redirected.is_empty() {
            return;
        }
        let mut paths: HashSet<_> = self
            .draft
            .module
            .types()
            .flat_map(|(_, ty)| ty.paths())
            .collect();
        for hole in self.draft.all_holes().flat_map(|(_, holes)| holes) {
            match &mut hole.fill {
                Fill::Constant(Op::Const, id) => *id = redirected.get(id).copied().unwrap_or(*id),
                Fill::Constant(Op::InvokeCon, id) => _ = paths.insert(*id),
                _ => {}
            }
        }
        for &name in redirected.keys().filter(|name| !paths.contains(name)) {
            self.entry(name).path_use = None;
        }
    }

    pub(super) fn span(&self, id: ConstId) -> Span {
        self.entries[id.index() - 1].first_mention
    }

    /// The constants of the file: those of `.pool`, and then the rest in the usual order.
    pub(super) fn order(&self) -> Vec<ConstId> {
        let Draft { module, .. } = &self.draft;
        let references = |id, out: &mut Vec<ConstId>| match module.ty(id) {
            Some(ty) => ty.references(|inner, _| out.push(inner)),
            None => out.extend(
                self.draft
                    .holes(id)
                    .iter()
                    .filter_map(|hole| Some(hole.constant()?.1)),
            ),
        };
        let roots = [&self.pool[..], &self.kept].concat();
        let usual = module.usual_order(&roots, |id| self.resolve(id), references);
        let mut listed = vec![false; module.slots()];
        let order = self.pool.iter().map(|&id| self.resolve(id)).chain(usual);
        order
            .filter(|&id| id != ConstId::NONE && !std::mem::replace(&mut listed[id.index()], true))
            .collect()
    }

    /// By provisional number, the index in the file.
    pub(super) fn numbering(&self, order: &[ConstId]) -> Vec<ConstId> {
        let mut numbers = self.draft.numbering(order);
        for (slot, entry) in (1..).zip(&self.entries) {
            match entry.stand_in {
                Some(StandIn::Raw(index)) => numbers[slot] = ConstId(index.into()),
                Some(StandIn::For(target)) => numbers[slot] = numbers[target.index()],
                None => {}
            }
        }
        numbers
    }

    /// The constants used as paths, with the first such use, in the order of the source.
    pub(super) fn path_uses(&self) -> impl Iterator<Item = (ConstId, Span)> {
        (1..)
            .zip(&self.entries)
            .filter_map(|(id, entry)| Some((ConstId(id), entry.path_use?)))
    }
}
