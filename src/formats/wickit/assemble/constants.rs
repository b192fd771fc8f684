//! The constants of one source, under provisional indices, and the names that `#` gives them.

use crate::asm::Context;
use crate::collections::{HashMap, HashSet, IndexMap};
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::formats::wickit::isa::Opcode;
use crate::formats::wickit::module::{ConstId, Constant, MAX_LENGTH};
use crate::formats::wickit::reloc::{Reloc, RelocKind};
use crate::formats::wickit::relocatable::{ConstantOrder, RelocatableModule};
use crate::index::Index;
use crate::source::{Ident, Span};
use crate::syntax::{Expr, Form};

/// An entry that only stands for another, and never reaches the file. With one, an operand has a
/// provisional index even if its constant is not known yet.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Placeholder {
    /// It stands for this index in the finished file, as `#3` does.
    RawIndex(u16),
    /// It stands for this entry, which is 0 while a `#name` has no definition.
    For(ConstId),
}

/// What the assembler knows about one constant besides its value.
#[derive(Default)]
struct Entry {
    first_use: Span,
    first_use_as_path: Option<Span>,
    placeholder: Option<Placeholder>,
    in_pool: bool,
}

/// How a constant came by a name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Naming {
    /// It is called after its declaration. Any other claim to the name wins.
    Default,
    /// Source gives the name with `as=` or `.lambda`.
    Stated,
    /// Source gives the name with `.const` or `.code`, so `const` takes it without `#` too.
    Defined,
}

/// A name that may follow `#`.
struct Label {
    placeholder: ConstId,
    definition: Option<Definition>,
}

#[derive(Clone, Copy)]
struct Definition {
    naming: Naming,
    span: Span,
}

#[derive(Default)]
pub(super) struct ConstantPool {
    pub output: RelocatableModule,
    /// This runs beside the constants of `output`.
    entries: Vec<Entry>,
    /// These three make equal values share an entry.
    names: HashMap<Ident, ConstId>,
    values: HashMap<Constant, ConstId>,
    placeholders: HashMap<Placeholder, ConstId>,
    /// For a value that `.pool` lists more than once, its entries after the first.
    copies: HashMap<ConstId, Vec<ConstId>>,
    labels: IndexMap<Ident, Label>,
    /// What `.pool` lists, in order.
    listed: Vec<ConstId>,
    /// The constants that stay even if nothing uses them.
    kept: Vec<ConstId>,
}

pub(super) fn too_long(what: &str, limit: usize, units: &str, span: Span) -> RawDiagnostic {
    let message = format!("{what} can have at most {limit} {units}");
    RawDiagnostic::new(Code::Limit, message).at(span)
}

/// Adding constants.
impl ConstantPool {
    fn entry_mut(&mut self, id: ConstId) -> &mut Entry {
        &mut self.entries[id.position()]
    }

    /// Adds an entry, even if an equal one exists.
    pub(super) fn add(&mut self, constant: Constant, first_use: Span) -> ConstId {
        self.entries.push(Entry {
            first_use,
            ..Entry::default()
        });
        self.output.add_constant(constant)
    }

    /// Returns the entry for a type, number or string.
    pub(super) fn intern(&mut self, constant: Constant, span: Span) -> ConstId {
        if let Some(&id) = self.values.get(&constant) {
            return id;
        }
        let id = self.add(constant.clone(), span);
        self.values.insert(constant, id);
        id
    }

    /// Returns the entry for a name or path.
    #[inline]
    pub(super) fn intern_name(&mut self, name: &[u8], span: Span) -> Result<ConstId> {
        if let Some(&id) = self.names.get(name) {
            return Ok(id);
        }

        let Ok(text) = str::from_utf8(name) else {
            let message = "a Wickit name must be valid UTF-8";
            return Err(RawDiagnostic::new(Code::Range, message).at(span));
        };
        if name.len() > MAX_LENGTH {
            return Err(too_long("a name or path", MAX_LENGTH, "bytes", span));
        }

        let id = self.add(Constant::Name(text.into()), span);
        self.names.insert(Ident::new(name), id);
        Ok(id)
    }

    fn add_placeholder(&mut self, placeholder: Placeholder, span: Span) -> ConstId {
        // The value is never read. An empty string refers to nothing and allocates nothing.
        let id = self.add(Constant::String(Vec::new()), span);
        self.entry_mut(id).placeholder = Some(placeholder);
        id
    }

    fn intern_placeholder(&mut self, placeholder: Placeholder, span: Span) -> ConstId {
        if let Some(&id) = self.placeholders.get(&placeholder) {
            return id;
        }
        let id = self.add_placeholder(placeholder, span);
        self.placeholders.insert(placeholder, id);
        id
    }

    /// Makes a constant reach the file even if nothing uses it.
    pub(super) fn keep(&mut self, id: ConstId) {
        self.kept.push(id);
    }

    /// Notes that `id` is used as a path, in case it turns out to be a name.
    #[inline]
    pub(super) fn use_as_path(&mut self, id: ConstId, span: Span) {
        self.entry_mut(id).first_use_as_path.get_or_insert(span);
    }

    /// Returns an operand for `const` that stays the path `id` even if a constant has that name.
    pub(super) fn force_path(&mut self, id: ConstId, span: Span) -> ConstId {
        self.intern_placeholder(Placeholder::For(id), span)
    }

    /// Puts a constant next in the table, and returns it. One that is there already gets a copy.
    pub(super) fn list_in_pool(&mut self, id: ConstId, span: Span) -> ConstId {
        let entry = &self.entries[id.position()];
        let needs_copy = entry.in_pool && entry.placeholder.is_none();

        let mut listed = id;
        if needs_copy {
            let value = self.output.module.constants[id.position()].clone();
            listed = self.add(value, span);
            self.copies.entry(id).or_default().push(listed);
        }

        self.entry_mut(listed).in_pool = true;
        self.listed.push(listed);
        listed
    }

    /// Returns the entry that `copy=N` asks for among those equal to `first`.
    pub(super) fn choose_copy(
        &self,
        first: ConstId,
        copy: Option<Expr>,
        cx: &mut Context,
    ) -> Result<ConstId> {
        let Some(copy) = copy else { return Ok(first) };
        let number = usize::from(cx.int_in(copy, 1..=u16::MAX, "a copy's number")?);

        // Copy 1 is `first` itself. If `.pool` has no such copy, as after an edit, any will do.
        if number > 1
            && let Some(copies) = self.copies.get(&first)
            && let Some(&id) = copies.get(number - 2)
        {
            return Ok(id);
        }
        Ok(first)
    }

    /// Where source first mentions a constant.
    pub(super) fn span(&self, id: ConstId) -> Span {
        self.entries[id.position()].first_use
    }
}

/// Constants that are given by `#`.
impl ConstantPool {
    /// Reads what follows `#`, which is a constant's name or an index.
    pub(super) fn read_reference(&mut self, expr: Expr, cx: &mut Context) -> Result<ConstId> {
        if let Some(name) = cx.symbol_name(expr) {
            return Ok(self.label(&name, name.span).placeholder);
        }
        let index = cx.int_in(expr, 0..=u16::MAX, "a constant's index")?;
        Ok(self.intern_placeholder(Placeholder::RawIndex(index), expr.span()))
    }

    /// Reads an operand that must be `#NAME` or `#N`.
    pub(super) fn expect_reference(&mut self, expr: Expr, cx: &mut Context) -> Result<ConstId> {
        let Form::Index(inner) = expr.form() else {
            return Err(expr.expected("a constant, as in `#name`"));
        };
        self.read_reference(inner, cx)
    }

    /// Returns the label called `name`, which its first mention creates.
    fn label(&mut self, name: &[u8], span: Span) -> &mut Label {
        if let Some(index) = self.labels.get_index_of(name) {
            return &mut self.labels[index];
        }
        let label = Label {
            placeholder: self.add_placeholder(Placeholder::For(ConstId::NONE), span),
            definition: None,
        };
        self.labels.entry(Ident::new(name)).or_insert(label)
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
        if let Some(first) = label.definition {
            if naming == Naming::Default {
                return Ok(());
            }
            if first.naming != Naming::Default {
                return Err(RawDiagnostic::duplicate("constant", name, span, first.span));
            }
        }

        label.definition = Some(Definition { naming, span });
        let placeholder = label.placeholder;
        self.entry_mut(placeholder).placeholder = Some(Placeholder::For(id));
        Ok(())
    }

    /// The entry that `id` stands for. It is 0 for a raw index, or a name with no definition yet.
    #[inline]
    pub(super) fn resolve(&self, id: ConstId) -> ConstId {
        let entry = self.entries.get(id.position());
        match entry.and_then(|entry| entry.placeholder) {
            None => id,
            Some(Placeholder::For(target)) => target,
            Some(Placeholder::RawIndex(_)) => ConstId::NONE,
        }
    }
}

/// The end of the source.
impl ConstantPool {
    pub(super) fn report_undefined_labels(&self, cx: &mut Context) {
        for (name, label) in &self.labels {
            if label.definition.is_some() || cx.symbols.is_excused(name) || cx.sink().is_full() {
                continue;
            }

            let defined = self
                .labels
                .iter()
                .filter(|(_, label)| label.definition.is_some());
            let error = RawDiagnostic::undefined("constant", name, self.span(label.placeholder))
                .suggest(name, defined.map(|(name, _)| name));
            cx.sink().push(error);
        }
    }

    /// Turns `const NAME` from a path into the constant, where `.const` or `.code` defines that
    /// name. This waits for the end of the source, since the definition may follow the use.
    pub(super) fn redirect_defined_names(&mut self) {
        let mut redirects = HashMap::default();
        for (name, label) in &self.labels {
            if let Some(Definition {
                naming: Naming::Defined,
                ..
            }) = label.definition
                && let Some(&path) = self.names.get(&**name)
            {
                redirects.insert(path, label.placeholder);
            }
        }
        if redirects.is_empty() {
            return;
        }

        // Types and `invokecon` go on using such a name as a path.
        let types = self.output.module.types();
        let mut still_paths: HashSet<_> = types.flat_map(|(_, ty)| ty.paths()).collect();
        for reloc in self.output.relocs_mut().flat_map(|(_, relocs)| relocs) {
            match &mut reloc.kind {
                RelocKind::Constant(Opcode::Const, id) => {
                    if let Some(&constant) = redirects.get(id) {
                        *id = constant;
                    }
                }
                RelocKind::Constant(Opcode::InvokeCon, id) => {
                    still_paths.insert(*id);
                }
                _ => {}
            }
        }

        // Any other must not become an undefined symbol.
        for &name in redirects.keys() {
            if !still_paths.contains(&name) {
                self.entry_mut(name).first_use_as_path = None;
            }
        }
    }

    /// Chooses the constant table: what `.pool` lists, and then the rest in the default order.
    pub(super) fn order(&self) -> ConstantOrder {
        let module = &self.output.module;
        let roots = [&self.listed[..], &self.kept].concat();
        let by_default = module.default_order(
            &roots,
            |id| self.resolve(id),
            |id, out| self.list_references(id, out),
        );

        let listed = self.listed.iter().map(|&id| self.resolve(id));
        let mut is_placed = vec![false; module.slot_count()];
        let mut table = Vec::new();
        for id in listed.chain(by_default) {
            if id.is_given() && !is_placed[id.index()] {
                is_placed[id.index()] = true;
                table.push(id);
            }
        }

        let mut order = ConstantOrder::new(module, table);
        for (id, entry) in module.constant_ids().zip(&self.entries) {
            match entry.placeholder {
                Some(Placeholder::RawIndex(index)) => order.redirect(id, ConstId(index.into())),
                Some(Placeholder::For(target)) => order.redirect(id, order.new_index(target)),
                None => {}
            }
        }
        order
    }

    /// Appends the provisional indices that a type or function holds.
    fn list_references(&self, id: ConstId, out: &mut Vec<ConstId>) {
        match self.output.module.ty(id) {
            Some(ty) => ty.visit_indices(|inner, _| out.push(inner)),
            None => out.extend(self.output.relocs(id).iter().filter_map(Reloc::constant)),
        }
    }

    /// The constants used as paths, each with its first such use, in the order of the source.
    pub(super) fn path_uses(&self) -> impl Iterator<Item = (ConstId, Span)> {
        let numbered = self.output.module.constant_ids().zip(&self.entries);
        numbered.filter_map(|(id, entry)| Some((id, entry.first_use_as_path?)))
    }
}
