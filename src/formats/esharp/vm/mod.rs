//! The E# VM. It runs one instruction at a time, so there is no plain way apart from this one.

mod inspect;
mod load;

use self::load::{Program, Step, Value, load};
use super::isa::Native;
use super::module::Module;
use super::names::{Callee, TypeId};
use super::print::Brief;
use super::types::Shape;
use crate::debug_info::FunctionId;
use crate::vm::{
    Arithmetic, Exhausted, Fuel, Host, Inspect, Limits, NumberType, Observer, Termination,
    trap_report,
};

const DEFAULT_DEPTH: usize = 1024;
/// What the memory limit counts, whatever the machine.
const VALUE_BYTES: usize = 16;
const FRAME_BYTES: usize = 32;
const VERIFIED: &str = "the verifier has checked the stack";

#[derive(Clone, Copy)]
enum Fault {
    DivideByZero,
    Cast { from: TypeId, to: TypeId },
    Unprintable(TypeId),
    Exhausted(Exhausted),
}

impl From<Exhausted> for Fault {
    fn from(reason: Exhausted) -> Self {
        Fault::Exhausted(reason)
    }
}

#[derive(Clone, Copy)]
struct Frame {
    function: FunctionId,
    /// The number of the step in progress.
    at: usize,
    stack_start: usize,
    locals_start: usize,
}

/// An instruction that traps leaves the machine as it was, for the debugger.
struct Machine<'a, 'h> {
    module: &'a Module,
    program: Program,
    host: &'a mut Host<'h>,
    fuel: Fuel,
    max_depth: usize,
    max_memory: usize,
    current: Frame,
    callers: Vec<Frame>,
    stack: Vec<Value>,
    locals: Vec<Value>,
}

pub(super) fn run(module: &Module, host: &mut Host) -> Termination {
    let mut observer = host.observer.take();
    let function = module.entry_point().expect("the entry point is verified");
    let mut machine = Machine {
        module,
        program: load(module),
        fuel: host.limits.fuel(),
        max_depth: host.limits.depth_or(DEFAULT_DEPTH),
        max_memory: host.limits.memory_or(Limits::DEFAULT_MEMORY),
        host,
        current: Frame {
            function,
            at: 0,
            stack_start: 0,
            locals_start: 0,
        },
        callers: Vec::new(),
        stack: Vec::new(),
        locals: Vec::new(),
    };
    let ended = match &mut observer {
        Some(observer) => machine.run(|machine| observer.step(machine)),
        None => machine.run(|_| Ok(())),
    };
    ended.map_or_else(|fault| machine.trap(fault, observer), Termination::Exit)
}

impl Value {
    fn ty(self) -> TypeId {
        match self {
            Value::Number(number, _) => TypeId::of(Shape::Number(number)),
            Value::Constant(_, ty) => ty,
        }
    }

    #[inline]
    fn number(self) -> (NumberType, u64) {
        match self {
            Value::Number(number, bits) => (number, bits),
            Value::Constant(..) => unreachable!("{VERIFIED}"),
        }
    }
}

/// As `host.print` writes it.
fn number_text(number: NumberType, bits: u64) -> String {
    match number {
        NumberType::F32 => f32::from_bits(bits as u32).to_string(),
        NumberType::F64 => f64::from_bits(bits).to_string(),
        _ => number.integer(bits).to_string(),
    }
}

impl Machine<'_, '_> {
    fn run(&mut self, mut watch: impl FnMut(&Self) -> Result<(), Exhausted>) -> Result<u8, Fault> {
        self.admit(1, 0)?;
        loop {
            self.fuel.spend(1)?;
            watch(self)?;
            match self.program.functions[self.current.function.index()][self.current.at].0 {
                Step::Nothing => {}
                Step::Binary(operation) => {
                    self.compute(self.stack.len() - 2, operation, self.top().number().1)?
                }
                Step::ByOne(operation) => {
                    let one = NumberType::U8.convert(1, self.top().number().0);
                    self.compute(self.stack.len() - 1, operation, one)?
                }
                Step::Local(number) => {
                    self.push(self.locals[self.current.locals_start + usize::from(number)])?
                }
                Step::Load(value) => self.push(value)?,
                Step::Pop => self.locals.extend(self.stack.pop()),
                Step::Cast(to) => self.cast(to)?,
                Step::Call(Callee::Native(native)) => self.call_native(native)?,
                Step::Call(Callee::Function(function)) => {
                    self.enter(function)?;
                    continue;
                }
                Step::Return { with_value } => {
                    let result = with_value.then(|| self.top());
                    let Some(caller) = self.callers.pop() else {
                        return Ok(result.map_or(0, |status| status.number().1 as u8));
                    };
                    self.stack.truncate(self.current.stack_start);
                    self.locals.truncate(self.current.locals_start);
                    self.stack.extend(result);
                    self.current = caller;
                }
            }
            self.current.at += 1;
        }
    }

    #[inline]
    fn top(&self) -> Value {
        *self.stack.last().expect(VERIFIED)
    }

    /// Checks that there is room for `depth` frames and `added` more values.
    #[inline]
    fn admit(&self, depth: usize, added: usize) -> Result<(), Exhausted> {
        if depth > self.max_depth {
            return Err(Exhausted::Depth);
        }
        let values = self.stack.len() + self.locals.len() + added;
        if values * VALUE_BYTES + depth * FRAME_BYTES > self.max_memory {
            return Err(Exhausted::Memory);
        }
        Ok(())
    }

    #[inline]
    fn push(&mut self, value: Value) -> Result<(), Exhausted> {
        self.admit(self.depth(), 1)?;
        self.stack.push(value);
        Ok(())
    }

    /// Replaces the left operand, which is at `left`, and drops what is above it.
    #[inline]
    fn compute(&mut self, left: usize, operation: Arithmetic, right: u64) -> Result<(), Fault> {
        let (number, bits) = self.stack[left].number();
        let result = number
            .apply(operation, bits, right)
            .ok_or(Fault::DivideByZero)?;
        self.stack[left] = Value::Number(number, result);
        self.stack.truncate(left + 1);
        Ok(())
    }

    fn cast(&mut self, to: TypeId) -> Result<(), Fault> {
        let top = self.stack.last_mut().expect(VERIFIED);
        match (*top, to.number()) {
            (Value::Number(from, bits), Some(to)) => {
                *top = Value::Number(to, from.convert(bits, to))
            }
            (value, _) if value.ty() == to => {}
            (value, _) => {
                return Err(Fault::Cast {
                    from: value.ty(),
                    to,
                });
            }
        }
        Ok(())
    }

    fn enter(&mut self, function: FunctionId) -> Result<(), Exhausted> {
        self.admit(self.depth() + 1, 0)?;
        let stack_start =
            self.stack.len() - self.module.functions[function.index()].parameters.len();
        let callee = Frame {
            function,
            at: 0,
            stack_start,
            locals_start: self.locals.len(),
        };
        self.callers
            .push(std::mem::replace(&mut self.current, callee));
        self.locals.extend(self.stack.drain(stack_start..));
        Ok(())
    }

    fn call_native(&mut self, native: Native) -> Result<(), Fault> {
        let argument = self.top();
        let console = &mut self.host.console;
        match argument {
            Value::Number(_, byte) if native == Native::Putc => console.write(&[byte as u8])?,
            Value::Number(number, bits) => console.write(number_text(number, bits).as_bytes())?,
            Value::Constant(index, ty) => {
                let text = self.module.text(index).ok_or(Fault::Unprintable(ty))?;
                self.fuel.spend_on_work(text.len())?;
                console.write(text)?;
            }
        }
        if native == Native::Println {
            console.write(b"\n")?;
        }
        self.stack.pop();
        Ok(())
    }

    fn trap(&self, fault: Fault, observer: Option<&mut dyn Observer>) -> Termination {
        let brief = Brief(&self.module.constants);
        let show = |ty| brief.ticked_type(self.program.types.get(ty).get());
        let message = match fault {
            Fault::DivideByZero => "division by zero".to_owned(),
            Fault::Cast { from, to } => format!("cannot cast {} to {}", show(from), show(to)),
            Fault::Unprintable(ty) => format!("cannot print a value of type {}", show(ty)),
            Fault::Exhausted(reason) => reason.message().to_owned(),
        };
        let place = self.place(0);
        let name = brief.name_text(self.module.functions[place.function.index()].name);
        let report = trap_report(message, name, place.position);
        let exhausted = if let Fault::Exhausted(limit) = fault {
            Some(limit)
        } else {
            None
        };
        Termination::trap(self, observer, report, exhausted)
    }
}
