//! Classes, fields and methods as a source names them. Until the pool is built, a [`RefId`] is the
//! number of a symbol reference.

use smallvec::SmallVec;

use crate::asm::Context;
use crate::collections::HashMap;
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::formats::aplang::module::{Kind, MAX_ENTRIES, MAX_SHORT, RefId, Signature, Sort, Type};
use crate::source::{Ident, Span};
use crate::syntax::{Expr, Form, Name, Operands};
use crate::vm::NumberType;

/// The most parts in a dotted name. Building a path recurses once for each.
const MAX_SEGMENTS: usize = 512;
/// The most bytes in the name of a package.
pub(super) const MAX_PACKAGE: usize = 1024;

/// Which types were left for the assembler to find.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Omitted {
    pub parameters: bool,
    pub value: bool,
}

/// A dotted name, with the types that were written with it.
pub(super) struct Path {
    pub sort: Sort,
    /// What the first segment is in, if `parent=` says.
    pub parent: Option<RefId>,
    pub segments: Vec<Ident>,
    pub signature: Signature,
    pub omitted: Omitted,
}

pub(super) enum SymbolRef {
    /// An index into the reference pool, written `#N`.
    Raw(u16),
    Path(Path),
    /// The `<init>` of a class.
    Init(RefId),
}

#[derive(Default)]
pub(super) struct SymbolRefs {
    /// Each comes after those that it holds.
    pub list: Vec<(SymbolRef, Span)>,
    /// The entries of `.pool`.
    pub pinned: Vec<RefId>,
    /// Symbol references by their text, so that most uses allocate nothing.
    by_text: HashMap<Ident, RefId>,
    /// A buffer for the key into `by_text`.
    text: Vec<u8>,
    /// The `<init>` of each class that `new` has named.
    inits: HashMap<RefId, RefId>,
    /// Whether `list` has any [`SymbolRef::Raw`]. If not, an instruction need not look there.
    has_raw: bool,
}

/// Returns `name` if a file can hold it.
pub(super) fn checked_name(name: &[u8], span: Span) -> Result<Ident> {
    let message = match name.len() {
        0 => "a name cannot be empty".to_owned(),
        length if length > MAX_SHORT => {
            format!("this name has {length} bytes, but the limit is {MAX_SHORT}")
        }
        _ if std::str::from_utf8(name).is_err() => "a name must be UTF-8".to_owned(),
        _ => return Ok(Ident::new(name)),
    };
    Err(RawDiagnostic::new(Code::Range, message).at(span))
}

/// Appends `separator` and a bare word. Returns `None` if the operand is anything else.
#[inline]
fn write_word(separator: u8, operand: Expr, out: &mut Vec<u8>) -> Option<()> {
    out.push(separator);
    out.extend_from_slice(operand.word()?);
    Some(())
}

/// Appends a key that only operands with the same meaning share. Returns `None` unless the operand
/// is made of bare words.
#[inline]
fn write_key(operand: Expr, out: &mut Vec<u8>) -> Option<()> {
    let (head, tail) = match operand.form() {
        Form::Arrow(head, result) => (head, Some((b'>', result))),
        Form::Typed(head, ty) => (head, Some((b':', ty))),
        _ => (operand, None),
    };

    if let Form::Call(name, parameters) = head.form() {
        write_word(b'(', name, out)?;
        for parameter in parameters {
            write_word(b',', parameter, out)?;
        }
    } else {
        write_word(b' ', head, out)?;
    }

    if let Some((separator, ty)) = tail {
        write_word(separator, ty, out)?;
    }
    Some(())
}

impl SymbolRefs {
    fn add(&mut self, symbol_ref: SymbolRef, span: Span) -> RefId {
        self.has_raw |= matches!(symbol_ref, SymbolRef::Raw(_));
        self.list.push((symbol_ref, span));
        RefId(self.list.len() as u32 - 1)
    }

    /// Returns the index of a reference that is written `#N`, whose width is known already.
    #[inline]
    pub(super) fn raw_index(&self, id: RefId) -> Option<u16> {
        if !self.has_raw {
            return None;
        }
        match self.list[id.0 as usize].0 {
            SymbolRef::Raw(index) => Some(index),
            _ => None,
        }
    }

    /// Reads an operand that names something of `sort`.
    #[inline]
    pub(super) fn read(&mut self, operand: Expr, sort: Sort, cx: &mut Context) -> Result<RefId> {
        self.text.clear();
        self.text.push(sort as u8);
        let has_key = write_key(operand, &mut self.text).is_some();
        if has_key && let Some(&id) = self.by_text.get(&self.text[..]) {
            return Ok(id);
        }

        // The key is copied first, since reading the operand's types uses the buffer again.
        let key = has_key.then(|| Ident::new(&self.text));
        let symbol_ref = match operand.form() {
            Form::Index(raw) => SymbolRef::Raw(cx.int_in(raw, 0..=u16::MAX, "an index")?),
            _ => SymbolRef::Path(self.read_path(operand, sort, cx)?),
        };

        let id = self.add(symbol_ref, operand.span());
        if let Some(key) = key {
            self.by_text.insert(key, id);
        }
        Ok(id)
    }

    /// Reads a class, and returns the reference to its `<init>`.
    pub(super) fn init(&mut self, operand: Expr, cx: &mut Context) -> Result<RefId> {
        let class = self.read(operand, Sort::Class, cx)?;
        if let Some(&init) = self.inits.get(&class) {
            return Ok(init);
        }

        let init = self.add(SymbolRef::Init(class), operand.span());
        self.inits.insert(class, init);
        Ok(init)
    }

    fn read_path(&mut self, operand: Expr, sort: Sort, cx: &mut Context) -> Result<Path> {
        let mut signature = Signature::default();
        let mut omitted = Omitted::default();
        // The types are taken off from the outside in, until only the name is left.
        let mut head = operand;

        match (sort, operand.form()) {
            (Sort::Field, Form::Typed(name, ty)) => {
                head = name;
                signature.value = Some(self.ty(ty, cx)?);
            }
            (Sort::Field, _) => {
                omitted.value = true;
                // Any type will do until the real one is found, but a field must have one.
                signature.value = Some(Type::Number(Kind::I8));
            }
            (Sort::Method, Form::Arrow(name, ty)) => {
                head = name;
                signature.value = self.result(ty, cx)?;
            }
            (Sort::Method, _) => omitted.value = true,
            _ => {}
        }

        if sort == Sort::Method {
            if let Form::Call(name, parameters) = head.form() {
                head = name;
                signature.parameters = self.parameters(parameters, cx)?;
            } else {
                omitted.parameters = true;
            }
        }

        let is_type = sort == Sort::Class && head.word().and_then(NumberType::from_name).is_some();
        let is_register = sort == Sort::Field && head.register().is_some();
        match head.name() {
            Some(name) if !is_type && !is_register => Ok(Path {
                sort,
                parent: None,
                segments: segments(&name)?,
                signature,
                omitted,
            }),
            _ => Err(operand.expected(&format!("a {}", sort.noun()))),
        }
    }

    /// Reads a number type or a class.
    pub(super) fn ty(&mut self, operand: Expr, cx: &mut Context) -> Result<Type> {
        if let Some(number) = operand.word().and_then(NumberType::from_name) {
            return Ok(Type::Number(Kind::of(number)));
        }
        match operand.form() {
            Form::Name | Form::Index(_) => self.read(operand, Sort::Class, cx).map(Type::Object),
            _ => Err(operand.expected("a type")),
        }
    }

    /// Reads a method's result: a type, or `()` for none.
    pub(super) fn result(&mut self, operand: Expr, cx: &mut Context) -> Result<Option<Type>> {
        let is_nothing = operand
            .parenthesized()
            .is_some_and(|mut items| items.next().is_none());
        if is_nothing {
            return Ok(None);
        }
        self.ty(operand, cx).map(Some)
    }

    /// Reads the types of parameters, each of which is written `type` or `name: type`.
    pub(super) fn parameters<'a>(
        &mut self,
        parameters: impl Iterator<Item = Expr<'a>>,
        cx: &mut Context,
    ) -> Result<SmallVec<[Type; 2]>> {
        let mut types = SmallVec::new();
        for parameter in parameters {
            if types.len() == MAX_SHORT {
                return Err(
                    RawDiagnostic::table_full("parameter list", MAX_SHORT).at(parameter.span())
                );
            }
            let ty = match parameter.form() {
                Form::Typed(_, ty) => ty,
                _ => parameter,
            };
            types.push(self.ty(ty, cx)?);
        }
        Ok(types)
    }

    /// Reads a `.ref`, which takes the next index in the reference pool.
    pub(super) fn pin(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        const SORTS: &str = "`package`, `class`, `field` or `method`";
        let word = operands.next(SORTS)?;
        let operand = operands.next("a name")?;
        let Some(sort) = Sort::ALL.into_iter().find(|sort| word.is_word(sort.noun())) else {
            return Err(word.expected(SORTS));
        };

        // Nothing is looked up for a pinned entry, so a method with no arrow has no result.
        let mut path = self.read_path(operand, sort, cx)?;
        let omitted = std::mem::take(&mut path.omitted);
        if omitted.parameters || (omitted.value && sort == Sort::Field) {
            return Err(operand.expected("a name with all its types"));
        }
        if let Some(parent) = operands.attribute("parent") {
            path.parent = Some(self.read(parent, Sort::Class, cx)?);
        }

        let index = self.pinned.len();
        if index == MAX_ENTRIES {
            return Err(RawDiagnostic::table_full("reference pool", MAX_ENTRIES));
        }
        let id = self.add(SymbolRef::Path(path), operand.span());
        self.pinned.push(id);

        if let Some(stated) = operands.attribute("index")
            && usize::from(cx.int_in(stated, 0..=u16::MAX, "an index")?) != index
        {
            let message = format!("this entry has the index {index}");
            return Err(RawDiagnostic::new(Code::Mismatch, message)
                .at(stated.span())
                .help("entries are used by number, so add new ones at the end"));
        }
        Ok(())
    }
}

/// Splits a dotted name into parts that a file can hold.
fn segments(name: &Name) -> Result<Vec<Ident>> {
    let segments = name.segments();
    if segments.len() > MAX_SEGMENTS {
        let message = format!("a dotted name can have at most {MAX_SEGMENTS} parts");
        return Err(RawDiagnostic::new(Code::Limit, message).at(name.span));
    }

    for segment in &segments {
        checked_name(segment, name.span)?;
    }
    Ok(segments)
}
