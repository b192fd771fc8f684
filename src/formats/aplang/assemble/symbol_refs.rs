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

/// Building a path recurses once for each part.
const MAX_SEGMENTS: usize = 512;
pub(super) const MAX_PACKAGE: usize = 1024;

/// Which types were left for the assembler to find.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Omitted {
    pub parameters: bool,
    pub value: bool,
}

pub(super) struct Path {
    pub sort: Sort,
    /// What the first segment is in, if `parent=` says.
    pub parent: Option<RefId>,
    pub segments: Vec<Ident>,
    pub signature: Signature,
    pub omitted: Omitted,
}

pub(super) enum SymbolRef {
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
    /// SymbolRefs by their text, so that most uses allocate nothing.
    by_text: HashMap<Box<[u8]>, RefId>,
    text: Vec<u8>,
    inits: HashMap<RefId, RefId>,
}

pub(super) fn checked_name(name: &[u8], span: Span) -> Result<Ident> {
    let complaint = match name.len() {
        0 => "a name cannot be empty".to_owned(),
        length if length > MAX_SHORT => {
            format!("this name has {length} bytes, but the limit is {MAX_SHORT}")
        }
        _ if std::str::from_utf8(name).is_err() => "a name must be UTF-8".to_owned(),
        _ => return Ok(Ident::new(name)),
    };
    Err(RawDiagnostic::new(Code::Range, complaint).at(span))
}

/// Appends a text that only operands with the same meaning share; `None` for unusual ones.
#[inline]
fn fingerprint(operand: Expr, out: &mut Vec<u8>) -> Option<()> {
    let word = |operand: Expr, mark: u8, out: &mut Vec<u8>| {
        out.push(mark);
        operand.word().map(|word| out.extend_from_slice(word))
    };
    let (head, tail) = match operand.form() {
        Form::Arrow(head, result) => (head, Some((result, b'>'))),
        Form::Typed(head, ty) => (head, Some((ty, b':'))),
        _ => (operand, None),
    };
    if let Form::Call(name, mut parameters) = head.form() {
        word(name, b'(', out)?;
        parameters.try_for_each(|parameter| word(parameter, b',', out))?;
    } else {
        word(head, b' ', out)?;
    }
    tail.map_or(Some(()), |(ty, mark)| word(ty, mark, out))
}

impl SymbolRefs {
    fn add(&mut self, symbol_ref: SymbolRef, span: Span) -> RefId {
        self.list.push((symbol_ref, span));
        RefId(self.list.len() as u32 - 1)
    }

    /// A raw index is known already, and so is its width.
    #[inline]
    pub(super) fn raw_index(&self, id: RefId) -> Option<u16> {
        if let (SymbolRef::Raw(index), _) = self.list[id.0 as usize] {
            Some(index)
        } else {
            None
        }
    }

    #[inline]
    pub(super) fn read(&mut self, operand: Expr, sort: Sort, cx: &mut Context) -> Result<RefId> {
        self.text.clear();
        self.text.push(sort as u8);
        let is_usual = fingerprint(operand, &mut self.text).is_some();
        if let Some(&id) = self.by_text.get(&self.text[..]).filter(|_| is_usual) {
            return Ok(id);
        }
        let text = is_usual.then(|| self.text[..].into());
        let symbol_ref = match operand.form() {
            Form::Index(raw) => SymbolRef::Raw(cx.int_in(raw, 0..=u16::MAX, "an index")?),
            _ => SymbolRef::Path(self.path(operand, sort, cx)?),
        };
        let id = self.add(symbol_ref, operand.span());
        self.by_text.extend(text.map(|text| (text, id)));
        Ok(id)
    }

    pub(super) fn init(&mut self, class: Expr, cx: &mut Context) -> Result<RefId> {
        let (next, class_id) = (
            |list: &Vec<_>| RefId(list.len() as u32),
            self.read(class, Sort::Class, cx)?,
        );
        Ok(*self.inits.entry(class_id).or_insert_with(|| {
            let id = next(&self.list);
            self.list.push((SymbolRef::Init(class_id), class.span()));
            id
        }))
    }

    fn path(&mut self, operand: Expr, sort: Sort, cx: &mut Context) -> Result<Path> {
        let (mut signature, mut omitted, mut head) =
            (Signature::default(), Omitted::default(), operand);
        match (sort, operand.form()) {
            (Sort::Field, Form::Typed(name, ty)) => {
                (head, signature.value) = (name, Some(self.ty(ty, cx)?))
            }
            // A stand-in, so that the reference can be encoded.
            (Sort::Field, _) => {
                (omitted.value, signature.value) = (true, Some(Type::Number(Kind::I8)))
            }
            (Sort::Method, Form::Arrow(name, ty)) => {
                (head, signature.value) = (name, self.result(ty, cx)?)
            }
            (Sort::Method, _) => omitted.value = true,
            _ => {}
        }
        match (sort, head.form()) {
            (Sort::Method, Form::Call(name, parameters)) => {
                (head, signature.parameters) = (name, self.parameters(parameters, cx)?);
            }
            (Sort::Method, _) => omitted.parameters = true,
            _ => {}
        }
        let is_type = sort == Sort::Class && head.word().and_then(NumberType::from_name).is_some();
        let is_register = sort == Sort::Field && head.register().is_some();
        let name = head.name().filter(|_| !is_type && !is_register);
        let name = name.ok_or_else(|| operand.expected(&format!("a {}", sort.noun())))?;
        Ok(Path {
            sort,
            parent: None,
            segments: segments(&name)?,
            signature,
            omitted,
        })
    }

    pub(super) fn ty(&mut self, operand: Expr, cx: &mut Context) -> Result<Type> {
        match (
            operand.word().and_then(NumberType::from_name),
            operand.form(),
        ) {
            (Some(number), _) => Ok(Type::Number(Kind::of(number))),
            (None, Form::Name | Form::Index(_)) => {
                self.read(operand, Sort::Class, cx).map(Type::Object)
            }
            _ => Err(operand.expected("a type")),
        }
    }

    /// A type, or `()`.
    pub(super) fn result(&mut self, operand: Expr, cx: &mut Context) -> Result<Option<Type>> {
        let is_nothing = operand
            .parenthesized()
            .is_some_and(|mut items| items.next().is_none());
        (!is_nothing).then(|| self.ty(operand, cx)).transpose()
    }

    /// Each is a type, or `name: type`.
    pub(super) fn parameters<'a>(
        &mut self,
        parameters: impl Iterator<Item = Expr<'a>>,
        cx: &mut Context,
    ) -> Result<SmallVec<[Type; 2]>> {
        let read = |(index, parameter): (usize, Expr)| match parameter.form() {
            _ if index == MAX_SHORT => {
                Err(RawDiagnostic::table_full("parameter list", MAX_SHORT).at(parameter.span()))
            }
            Form::Typed(_, ty) => self.ty(ty, cx),
            _ => self.ty(parameter, cx),
        };
        parameters.enumerate().map(read).collect()
    }

    /// `.ref`
    pub(super) fn pin(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        const SORTS: &str = "`package`, `class`, `field` or `method`";
        let word = operands.next(SORTS)?;
        let sort = Sort::ALL.into_iter().find(|sort| word.is_word(sort.noun()));
        let operand = operands.next("a name")?;
        let mut path = self.path(operand, sort.ok_or_else(|| word.expected(SORTS))?, cx)?;
        let Omitted { parameters, value } = std::mem::take(&mut path.omitted);
        if parameters || value && path.sort == Sort::Field {
            return Err(operand.expected("a name with all its types"));
        }
        path.parent = operands
            .attribute("parent")
            .map(|parent| self.read(parent, Sort::Class, cx))
            .transpose()?;
        let index = self.pinned.len();
        if index == MAX_ENTRIES {
            return Err(RawDiagnostic::table_full("reference pool", MAX_ENTRIES));
        }
        let id = self.add(SymbolRef::Path(path), operand.span());
        self.pinned.push(id);
        match operands.attribute("index") {
            Some(stated) if usize::from(cx.int_in(stated, 0..=u16::MAX, "an index")?) != index => {
                Err(
                    RawDiagnostic::new(Code::Mismatch, format!("this entry has the index {index}"))
                        .at(stated.span())
                        .help("entries are used by number, so add new ones at the end"),
                )
            }
            _ => Ok(()),
        }
    }
}

fn segments(name: &Name) -> Result<Vec<Ident>> {
    let segments = name.segments();
    if segments.len() > MAX_SEGMENTS {
        let message = format!("a dotted name can have at most {MAX_SEGMENTS} parts");
        return Err(RawDiagnostic::new(Code::Limit, message).at(name.span));
    }
    segments
        .iter()
        .try_for_each(|segment| checked_name(segment, name.span).map(drop))?;
    Ok(segments)
}
