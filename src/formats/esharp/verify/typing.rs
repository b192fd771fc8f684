//! Checks on calls and static types. Code has no branch, so one pass up to the first return is
//! exact.

use super::stack::{StackError, StaticType, TypeStack, fits};
use super::{Rules, undefined_function};
use crate::debug_info::{CodePlace, FunctionId, ItemKind};
use crate::diagnostic::{Code, DiagnosticSink, RawDiagnostic, plural};
use crate::formats::Completeness;
use crate::formats::esharp::intern::{Callee, TypeId, TypeTable};
use crate::formats::esharp::isa::{Instruction, Opcode, instructions};
use crate::formats::esharp::module::{ConstantId, Function};
use crate::formats::esharp::types::{TypeKind, TypeRef};
use crate::formats::esharp::wording::wording;
use crate::ideas::{Role, translate};
use crate::index::Index;
use crate::source::Ident;

const VOID: StaticType = Some(TypeId::VOID);
const UNKNOWN: StaticType = None;

pub(super) fn verify_types(rules: Rules, completeness: Completeness, sink: &mut DiagnosticSink) {
    let module = rules.module;
    let mut types = TypeTable::default();

    // The types of constants and signatures are looked up once, however often they are used.
    let mut constant_types = Vec::with_capacity(module.constants.len());
    for constant in &module.constants {
        constant_types.push(match rules.check_constant(constant) {
            Ok(()) => static_type(constant.ty.view(), rules, &mut types),
            Err(_) => UNKNOWN,
        });
    }
    let signatures: Vec<_> = module
        .functions
        .iter()
        .map(|function| Signature::of(function, rules, &mut types))
        .collect();

    let mut checker = TypeChecker {
        rules,
        allows_open_calls: completeness == Completeness::Part,
        constant_types: &constant_types,
        signatures: &signatures,
        types,
        sink,
        place: FunctionId(0).at(0),
        stack: TypeStack::default(),
        locals: Vec::new(),
    };
    for (id, function) in module.numbered_functions() {
        checker.check_function(id, function);
    }
}

/// An invalid type is unknown here, since the checks on structure have reported it.
#[inline]
fn static_type(ty: TypeRef, rules: Rules, types: &mut TypeTable) -> StaticType {
    rules.check_value_type(ty).ok()?;
    Some(types.intern(ty, rules.names))
}

struct Signature {
    result: StaticType,
    parameters: Vec<StaticType>,
}

impl Signature {
    fn of(function: &Function, rules: Rules, types: &mut TypeTable) -> Self {
        let result = if function.returns_nothing() {
            VOID
        } else {
            static_type(function.result.view(), rules, types)
        };
        let parameters = function
            .parameters
            .iter()
            .map(|parameter| static_type(parameter.view(), rules, types))
            .collect();
        Signature { result, parameters }
    }
}

struct TypeChecker<'a> {
    rules: Rules<'a>,
    /// Whether a call may name a function that this module does not even declare.
    allows_open_calls: bool,
    constant_types: &'a [StaticType],
    signatures: &'a [Signature],
    types: TypeTable,
    sink: &'a mut DiagnosticSink,
    /// The instruction that is being checked.
    place: CodePlace,
    stack: TypeStack,
    locals: Vec<StaticType>,
}

/// The rule of each instruction.
impl TypeChecker<'_> {
    fn check_function(&mut self, id: FunctionId, function: &Function) {
        self.stack.reset();
        self.locals
            .clone_from(&self.signatures[id.index()].parameters);

        let mut has_returned = false;
        for scanned in instructions(&function.code) {
            let Some(instruction) = scanned.instruction else {
                return;
            };
            if self.sink.is_full() {
                return;
            }

            self.place = id.at(scanned.position);
            if !has_returned {
                self.check_instruction(instruction);
                has_returned = instruction.opcode().is_return();
            } else if instruction.opcode() == Opcode::Call {
                // Dead code has no types, but its calls must still name something.
                self.find_callee(instruction.constant());
            }
        }
    }

    #[inline]
    fn check_instruction(&mut self, instruction: Instruction) {
        let opcode = instruction.opcode();
        let [first_type, second_type] = instruction.types;
        match opcode {
            Opcode::Nop => {}
            Opcode::Add | Opcode::Sub | Opcode::Mul | Opcode::Div => {
                let ty = self.check_number_type(opcode, first_type);
                self.take_values(opcode, &[ty, ty]);
                self.stack.push(ty);
            }
            Opcode::Inc | Opcode::Dec => {
                let ty = self.check_number_type(opcode, first_type);
                self.take_values(opcode, &[ty]);
                self.stack.push(ty);
            }
            Opcode::Push => {
                let ty = self.check_local(instruction.local(), first_type);
                self.stack.push(ty);
            }
            Opcode::Pop => {
                self.locals.push(self.stack.top());
                self.take_values(opcode, &[UNKNOWN]);
            }
            Opcode::Cast => self.check_cast(first_type, second_type),
            Opcode::Call => self.check_call(instruction.constant()),
            Opcode::Ret => self.check_result(VOID),
            Opcode::Vret => {
                let ty = self.static_type(first_type);
                self.check_result(ty);

                // If the operand is wrong, a value that differs from it is no second mistake.
                let wanted = if ty == self.result() { ty } else { UNKNOWN };
                self.take_values(opcode, &[wanted]);
            }
            Opcode::Ldc => {
                let ty = self.constant_types.get(instruction.constant().index());
                self.stack.push(ty.copied().unwrap_or(UNKNOWN));
            }
        }
    }

    #[inline]
    fn static_type(&mut self, ty: TypeRef) -> StaticType {
        static_type(ty, self.rules, &mut self.types)
    }

    /// The result type of the current function.
    fn result(&self) -> StaticType {
        self.signatures[self.place.function.index()].result
    }

    /// Returns the type that an arithmetic instruction works on.
    #[inline]
    fn check_number_type(&mut self, opcode: Opcode, operand: TypeRef) -> StaticType {
        let ty = self.static_type(operand);
        if ty == UNKNOWN || operand.number().is_some() {
            return ty;
        }

        let mnemonic = opcode.mnemonic();
        let message = format!("`{mnemonic}` needs a number type, not {}", self.show(ty));
        self.report(RawDiagnostic::new(Code::Type, message), &[ty]);
        UNKNOWN
    }

    /// Checks that a local exists and fits `operand`, and returns the type that `push` gives it.
    #[inline]
    fn check_local(&mut self, number: u8, operand: TypeRef) -> StaticType {
        let wanted = self.static_type(operand);
        let Some(&found) = self.locals.get(usize::from(number)) else {
            let count = plural(self.locals.len(), "local");
            let message = format!("there is no local {number}: the function has {count} here");
            let error = RawDiagnostic::new(Code::Invalid, message)
                .note("the arguments are the first locals, and each `pop` adds one");
            self.report(error, &[]);
            return UNKNOWN;
        };
        if fits(found, wanted) {
            return wanted;
        }

        let message = format!(
            "this local has type {}, not {}",
            self.show(found),
            self.show(wanted)
        );
        self.report(RawDiagnostic::new(Code::Type, message), &[found, wanted]);
        UNKNOWN
    }

    #[inline]
    fn check_cast(&mut self, from_operand: TypeRef, to_operand: TypeRef) {
        let from = self.static_type(from_operand);
        let to = self.static_type(to_operand);
        self.take_values(Opcode::Cast, &[from]);
        self.stack.push(to);

        let are_numbers = from_operand.number().is_some() && to_operand.number().is_some();
        let are_equal_or_dyn = fits(from, to) || fits(to, from);
        if !are_numbers && !are_equal_or_dyn {
            let message = format!("cannot cast {} to {}", self.show(from), self.show(to));
            let error = RawDiagnostic::new(Code::Type, message)
                .note("a cast goes between number types, or to or from `dyn`");
            self.report(error, &[from, to]);
        }
    }

    /// Checks that a return states exactly the function's result type.
    fn check_result(&mut self, returned: StaticType) {
        let result = self.result();
        if returned == result || returned == UNKNOWN || result == UNKNOWN {
            return;
        }

        let show = |ty| match ty {
            VOID => "nothing".to_owned(),
            _ => self.show(ty),
        };
        let message = format!(
            "the function returns {}, but this returns {}",
            show(result),
            show(returned)
        );
        let function = ItemKind::Function.item(self.place.function.index());
        let error = RawDiagnostic::new(Code::Type, message).also(function, "the signature");
        self.report(error, &[result, returned]);
    }

    fn find_callee(&mut self, name: ConstantId) -> Option<Callee> {
        let Rules { module, names } = self.rules;
        let callee = names.callee(name);

        // The checks on structure have reported a name that is not valid.
        if callee.is_none() && names.get(name).is_some() && !self.allows_open_calls {
            let text = module.text(name).unwrap_or_default();
            let error = undefined_function(text, self.place, module.function_names());
            self.sink.push(error);
        }
        callee
    }

    fn check_call(&mut self, name: ConstantId) {
        match self.find_callee(name) {
            Some(Callee::Function(id)) => {
                let signature = &self.signatures[id.index()];
                self.take_arguments(name, &signature.parameters, Some(id));
                if signature.result != VOID {
                    self.stack.push(signature.result);
                }
            }
            Some(Callee::Native(native)) => {
                let parameter = Some(TypeId::of(native.parameter()));
                self.take_arguments(name, &[parameter], None);
            }
            // With no signature, nothing says what the call takes or leaves.
            None => self.stack.forget(),
        }
    }

    /// Pops the arguments of a call. `callee` is `None` for a host function.
    #[inline]
    fn take_arguments(
        &mut self,
        name: ConstantId,
        parameters: &[StaticType],
        callee: Option<FunctionId>,
    ) {
        let Err(cause) = self.stack.pop(parameters) else {
            return;
        };

        let taker = self.rules.describer().ticked_name(name);
        let mut error = self.explain(cause, &taker, "argument", parameters.len());
        if let Some(id) = callee {
            error = error.also(ItemKind::Function.item(id.index()), "its signature");
        }
        self.report_stack_error(error, cause);
    }

    /// Pops the inputs of any instruction but a call.
    #[inline]
    fn take_values(&mut self, opcode: Opcode, wanted: &[StaticType]) {
        if let Err(cause) = self.stack.pop(wanted) {
            let taker = format!("`{}`", opcode.mnemonic());
            let error = self.explain(cause, &taker, "value", wanted.len());
            self.report_stack_error(error, cause);
        }
    }
}

/// The wording of errors.
impl TypeChecker<'_> {
    fn show(&self, ty: StaticType) -> String {
        let Some(id) = ty else {
            return String::new();
        };
        let ty = self.types.get(id);
        self.rules.describer().ticked_type(ty.view())
    }

    /// Says how to get a value of the type `wanted` in place of one of the type `found`.
    fn conversion_help(&self, found: StaticType, wanted: StaticType) -> String {
        let plain = |ty: StaticType| match ty {
            Some(id) => self.rules.describer().ty(self.types.get(id).view()),
            None => String::new(),
        };
        let cast = format!("cast {}, {}", plain(found), plain(wanted));
        let help = format!("convert the value with {}", Ident::ticked(cast.as_bytes()));

        // No literal has the type `dyn`.
        if found == Some(TypeId::DYN) {
            return help;
        }
        format!(
            "{help}, or give a literal its type, as in `5: {}`",
            plain(wanted)
        )
    }

    /// The error for a `taker` that wants `count` things called `noun`, and does not find them.
    #[cold]
    fn explain(&self, cause: StackError, taker: &str, noun: &str, count: usize) -> RawDiagnostic {
        match cause {
            StackError::Underflow { depth } => {
                let contents = match depth {
                    0 => "is empty".to_owned(),
                    _ => format!("holds {depth}"),
                };
                let wanted = plural(count, noun);
                let message = format!("{taker} takes {wanted}, but the stack {contents}");
                RawDiagnostic::new(Code::Stack, message)
            }
            StackError::WrongType {
                index,
                found,
                wanted,
            } => {
                let mut message = format!("{taker} needs {}", self.show(wanted));
                if count > 1 {
                    message += &format!(" as {noun} {} of {count}", index + 1);
                }
                message += &format!(", but finds {}", self.show(found));

                let error = RawDiagnostic::new(Code::Type, message);
                if !cast_would_help(found, wanted) {
                    return error;
                }
                error.help(self.conversion_help(found, wanted))
            }
        }
    }

    #[cold]
    fn report_stack_error(&mut self, error: RawDiagnostic, cause: StackError) {
        match cause {
            StackError::Underflow { .. } => self.report(error, &[]),
            StackError::WrongType { found, wanted, .. } => self.report(error, &[found, wanted]),
        }
    }

    /// Reports an error at the current instruction. `involved` has the types that it speaks of.
    #[cold]
    fn report(&mut self, mut error: RawDiagnostic, involved: &[StaticType]) {
        // A word that is no built-in type names a class, so a misspelt type is a type error.
        let undefined = involved.iter().find_map(|&ty| self.undefined_class(ty?));
        if let Some(name) = undefined {
            let module = self.rules.module;
            let ticked = self.rules.describer().ticked_name(name);
            let note = format!("{ticked} is taken for a class, which is not defined here");

            let classes = module.classes.iter();
            let known = classes
                .filter_map(|class| module.text(class.name))
                .chain(TypeKind::built_in_words().map(|word| word.as_bytes()));
            let text = module.text(name).unwrap_or_default();
            let meanings = translate(text, &[Role::Type], wording);
            error = error.note(note).translate(text, &meanings);
            if meanings.is_empty() {
                error = error.suggest(text, known);
            }
        }
        self.sink.push(error.at(self.place));
    }

    /// The name of the class in a type, if the module does not define that class.
    fn undefined_class(&self, ty: TypeId) -> Option<ConstantId> {
        let Rules { module, names } = self.rules;
        let (name, ItemKind::Class) = self.types.get(ty).view().name()? else {
            return None;
        };

        let mut classes = module.classes.iter();
        let is_defined = classes.any(|class| names.get(class.name) == names.get(name));
        (!is_defined).then_some(name)
    }
}

fn cast_would_help(found: StaticType, wanted: StaticType) -> bool {
    let is_number = |ty: StaticType| ty.and_then(TypeId::number).is_some();
    found == Some(TypeId::DYN) || (is_number(found) && is_number(wanted))
}
