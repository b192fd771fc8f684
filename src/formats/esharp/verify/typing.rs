//! Calls and static types. Code has no branch, so one pass up to the first return is exact.

use super::structure::Rules;
use super::{function_names, undefined_function};
use crate::debug_info::{CodePlace, FunctionId, ItemKind};
use crate::diagnostic::{Code, DiagnosticSink, RawDiagnostic, plural};
use crate::formats::esharp::isa::{Instruction, Op, decodable};
use crate::formats::esharp::module::{ConstantId, Function, Module};
use crate::formats::esharp::names::{Callee, NameTable, TypeId, TypeTable};
use crate::formats::esharp::print::Brief;
use crate::formats::esharp::types::{Shape, TypeRef};
use crate::index::Index;

/// `None` where an error that is already reported hides the type. It then fits anything.
type Known = Option<TypeId>;

struct Signature {
    result: Known,
    parameters: Vec<Known>,
}

struct Checker<'a> {
    rules: Rules<'a>,
    calls_may_be_open: bool,
    sink: &'a mut DiagnosticSink,
    types: TypeTable,
    constants: Vec<Known>,
    place: CodePlace,
    stack: Vec<Known>,
    locals: Vec<Known>,
    /// Set once it is unknown what lies below `stack`.
    bottomless: bool,
}

pub(super) fn check_types(
    module: &Module,
    names: &NameTable,
    calls_may_be_open: bool,
    sink: &mut DiagnosticSink,
) {
    let mut checker = Checker {
        rules: Rules { module, names },
        calls_may_be_open,
        sink,
        types: TypeTable::default(),
        constants: Vec::new(),
        place: FunctionId(0).at(0),
        stack: Vec::new(),
        locals: Vec::new(),
        bottomless: false,
    };
    for constant in &module.constants {
        let ty = checker
            .known(constant.ty.get())
            .filter(|_| checker.rules.constant(constant).is_ok());
        checker.constants.push(ty);
    }
    let signatures: Vec<_> = module
        .functions
        .iter()
        .map(|function| checker.signature(function))
        .collect();
    for (id, function) in module.numbered_functions() {
        checker.function(id, function, &signatures);
    }
}

#[inline]
fn fits(value: Known, wanted: Known) -> bool {
    value
        .zip(wanted)
        .is_none_or(|(value, wanted)| value == wanted || wanted == TypeId::DYN)
}

impl Checker<'_> {
    #[inline]
    fn known(&mut self, ty: TypeRef) -> Known {
        self.rules
            .value_type(ty)
            .ok()
            .map(|()| self.types.id(ty, self.rules.names))
    }

    fn signature(&mut self, function: &Function) -> Signature {
        Signature {
            result: match function.result.get() {
                TypeRef::VOID => Some(TypeId::VOID),
                ty => self.known(ty),
            },
            parameters: function
                .parameters
                .iter()
                .map(|ty| self.known(ty.get()))
                .collect(),
        }
    }

    fn function(&mut self, id: FunctionId, function: &Function, signatures: &[Signature]) {
        let own = &signatures[id.index()];
        self.stack.clear();
        self.locals.clone_from(&own.parameters);
        self.bottomless = false;
        let mut returned = false;
        for (position, instruction) in decodable(&function.code) {
            if self.sink.is_full() {
                return;
            }
            self.place = id.at(position);
            if !returned {
                self.instruction(instruction, own.result, signatures);
                returned = instruction.row.op.returns();
            } else if instruction.row.op == Op::Call {
                self.resolve(instruction.constant());
            }
        }
    }

    #[inline]
    fn instruction(&mut self, instruction: Instruction, result: Known, signatures: &[Signature]) {
        let mnemonic = instruction.row.mnemonic;
        let [first, second] = instruction.types;
        match instruction.row.op {
            Op::Nop => {}
            op @ (Op::Binary(_) | Op::ByOne(_)) => {
                let mut ty = self.known(first);
                if ty.is_some() && first.number().is_none() {
                    let message =
                        format!("`{mnemonic}` needs a number type, not {}", self.show(ty));
                    self.report(RawDiagnostic::new(Code::Type, message), [ty]);
                    ty = None;
                }
                self.take(
                    mnemonic,
                    &[ty; 2][..if matches!(op, Op::Binary(_)) { 2 } else { 1 }],
                );
                self.stack.push(ty);
            }
            Op::Push => {
                let ty = self.known(first);
                let fitted = self.local(instruction.local(), ty);
                self.stack.push(ty.filter(|_| fitted));
            }
            Op::Pop => {
                let top = self.stack.last().copied().flatten();
                self.take(mnemonic, &[None]);
                self.locals.push(top);
            }
            Op::Cast => {
                let (from, to) = (self.known(first), self.known(second));
                self.take(mnemonic, &[from]);
                let numeric = first.number().and(second.number()).is_some();
                if !(numeric || fits(from, to) || fits(to, from)) {
                    let message = format!("cannot cast {} to {}", self.show(from), self.show(to));
                    let error = RawDiagnostic::new(Code::Type, message)
                        .note("a cast goes between number types, or to or from `dyn`");
                    self.report(error, [from, to]);
                }
                self.stack.push(to);
            }
            Op::Call => self.call(instruction.constant(), signatures),
            Op::Ret => self.check_result(Some(TypeId::VOID), result),
            Op::Vret => {
                let ty = self.known(first);
                self.check_result(ty, result);
                self.take(mnemonic, &[ty.filter(|_| ty == result)]);
            }
            Op::Ldc => self.stack.push(
                self.constants
                    .get(instruction.constant().index())
                    .copied()
                    .flatten(),
            ),
        }
    }

    /// Whether the local exists and fits `wanted`.
    #[inline]
    fn local(&mut self, number: u8, wanted: Known) -> bool {
        match self.locals.get(usize::from(number)).copied() {
            Some(ty) if fits(ty, wanted) => return true,
            Some(ty) => {
                let message = format!(
                    "this local has type {}, not {}",
                    self.show(ty),
                    self.show(wanted)
                );
                self.report(RawDiagnostic::new(Code::Type, message), [ty, wanted]);
            }
            None => {
                let count = plural(self.locals.len(), "local");
                let message = format!("there is no local {number}: the function has {count} here");
                let error = RawDiagnostic::new(Code::Invalid, message)
                    .note("the arguments are the first locals, and each `pop` adds one");
                self.report(error, []);
            }
        }
        false
    }

    fn check_result(&mut self, returned: Known, result: Known) {
        if returned
            .zip(result)
            .is_some_and(|(returned, result)| returned != result)
        {
            let show = |ty| {
                if ty == Some(TypeId::VOID) {
                    "nothing".to_owned()
                } else {
                    self.show(ty)
                }
            };
            let message = format!(
                "the function returns {}, but this returns {}",
                show(result),
                show(returned)
            );
            let item = ItemKind::Function.item(self.place.function.index());
            self.report(
                RawDiagnostic::new(Code::Type, message).also(item, "the signature"),
                [result, returned],
            );
        }
    }

    fn resolve(&mut self, name: ConstantId) -> Option<Callee> {
        let Rules { module, names } = self.rules;
        let callee = names.callee(name);
        if callee.is_none() && names.get(name).is_some() && !self.calls_may_be_open {
            let text = module.text(name).unwrap_or_default();
            self.sink.push(undefined_function(
                text,
                self.place.into(),
                function_names(module),
            ));
        }
        callee
    }

    fn call(&mut self, name: ConstantId, signatures: &[Signature]) {
        let native;
        let (parameters, result, item) = match self.resolve(name) {
            Some(Callee::Function(id)) => {
                let Signature { result, parameters } = &signatures[id.index()];
                (
                    &parameters[..],
                    *result,
                    Some(ItemKind::Function.item(id.index())),
                )
            }
            Some(Callee::Native(function)) => {
                native = [Some(TypeId::of(function.parameter()))];
                (&native[..], Some(TypeId::VOID), None)
            }
            None => {
                self.stack.clear();
                self.bottomless = true;
                return;
            }
        };
        if let Err(misfit) = self.pop(parameters) {
            let taker = Brief(&self.rules.module.constants).ticked_name(name);
            let error = self.explain(misfit, &taker, "argument", parameters.len());
            let error = item
                .into_iter()
                .fold(error, |error, item| error.also(item, "its signature"));
            self.report(error, misfit.types());
        }
        if result != Some(TypeId::VOID) {
            self.stack.push(result);
        }
    }

    #[inline]
    fn take(&mut self, mnemonic: &str, wanted: &[Known]) {
        if let Err(misfit) = self.pop(wanted) {
            let error = self.explain(misfit, &format!("`{mnemonic}`"), "value", wanted.len());
            self.report(error, misfit.types());
        }
    }

    /// Takes the values off the stack, whether they fit or not.
    #[inline]
    fn pop(&mut self, wanted: &[Known]) -> Result<(), Misfit> {
        let depth = self.stack.len();
        let start = depth.saturating_sub(wanted.len());
        let mut pairs = self.stack[start..]
            .iter()
            .rev()
            .zip(wanted.iter().enumerate().rev());
        let misfit = if depth < wanted.len() && !std::mem::replace(&mut self.bottomless, true) {
            Some(Misfit::TooFew(depth))
        } else {
            let wrong = pairs.find(|&(&found, (_, &wanted))| !fits(found, wanted));
            wrong.map(|(&found, (index, &wanted))| Misfit::Type {
                index,
                found,
                wanted,
            })
        };
        self.stack.truncate(start);
        misfit.map_or(Ok(()), Err)
    }

    #[cold]
    fn explain(&self, misfit: Misfit, taker: &str, noun: &str, count: usize) -> RawDiagnostic {
        match misfit {
            Misfit::TooFew(depth) => {
                let held = if depth == 0 {
                    "is empty".to_owned()
                } else {
                    format!("holds {depth}")
                };
                let message = format!(
                    "{taker} takes {}, but the stack {held}",
                    plural(count, noun)
                );
                RawDiagnostic::new(Code::Stack, message)
            }
            Misfit::Type {
                index,
                found,
                wanted,
            } => {
                let which = if count > 1 {
                    format!(" as {noun} {} of {count}", index + 1)
                } else {
                    String::new()
                };
                let (wanted_text, found_text) = (self.show(wanted), self.show(found));
                let message = format!("{taker} needs {wanted_text}{which}, but finds {found_text}");
                let error = RawDiagnostic::new(Code::Type, message);
                let is_number = |ty: Known| ty.and_then(TypeId::number).is_some();
                if found == Some(TypeId::DYN) || is_number(found) && is_number(wanted) {
                    error.help("no value is converted without a `cast`; a literal takes its type as in `5: i64`")
                } else {
                    error
                }
            }
        }
    }

    fn show(&self, ty: Known) -> String {
        let brief = Brief(&self.rules.module.constants);
        ty.map_or_else(String::new, |ty| {
            brief.ticked_type(self.types.get(ty).get())
        })
    }

    /// A word that is no built-in type names a class, so a slip in one shows up as a type error.
    #[cold]
    fn report<const N: usize>(&mut self, mut error: RawDiagnostic, involved: [Known; N]) {
        let Rules { module, names } = self.rules;
        let classes = || module.classes.iter().map(|class| class.name);
        let unknown = involved.into_iter().flatten().find_map(|ty| {
            let (name, kind) = self.types.get(ty).get().name()?;
            let defined = classes().any(|class| names.get(class) == names.get(name));
            (kind == ItemKind::Class && !defined).then_some(name)
        });
        if let Some(name) = unknown {
            let ticked = Brief(&module.constants).ticked_name(name);
            let built_in = Shape::simple().map(|(_, shape)| shape.word().as_bytes());
            let known = classes()
                .filter_map(|class| module.text(class))
                .chain(built_in);
            error = error
                .note(format!(
                    "{ticked} is taken for a class, which is not defined here"
                ))
                .suggest(module.text(name).unwrap_or_default(), known);
        }
        self.sink.push(error.at(self.place));
    }
}

#[derive(Clone, Copy)]
enum Misfit {
    /// With the depth of the stack.
    TooFew(usize),
    Type {
        index: usize,
        found: Known,
        wanted: Known,
    },
}

impl Misfit {
    fn types(self) -> [Known; 2] {
        match self {
            Misfit::TooFew(_) => [None; 2],
            Misfit::Type { found, wanted, .. } => [found, wanted],
        }
    }
}
