//! Running instructions one at a time, exactly as the file has them.

use super::heap::BlockKind;
use super::load::{FrameLayout, LINK_WORDS, LoadedInstruction, load};
use super::machine::{Machine, binary};
use super::trap::{self, RunError, Trap};
use crate::debug_info::{CodePlace, FunctionId};
use crate::formats::wacc::isa::Opcode;
use crate::formats::wacc::module::ClassId;
use crate::vm::{Termination, VmObserver};

/// Runs the program from its entry point.
pub(super) fn run(machine: Machine, observer: Option<&mut dyn VmObserver>) -> Termination {
    let entry = Frame {
        function: machine.entry_point(),
        instruction: 0,
        base: 0,
    };
    let mut interpreter = Interpreter::new(machine, vec![entry], Vec::new());

    let admitted = interpreter.machine.admit_frame(1, interpreter.words.len());
    match admitted.and_then(|()| interpreter.pay_for_frame()) {
        Ok(()) => interpreter.run(observer),
        Err(trap) => interpreter.terminate(trap, observer),
    }
}

/// A call in progress.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub function: FunctionId,
    /// The number of the instruction in progress.
    pub instruction: u32,
    /// Where the frame starts in [`Interpreter::words`].
    pub base: u32,
}

pub(super) struct Interpreter<'a, 'h> {
    pub machine: Machine<'a, 'h>,
    /// Each function's instructions, once it has been called.
    code: Vec<Option<Vec<LoadedInstruction<'a>>>>,
    /// The innermost frame is last, and there is always one.
    pub frames: Vec<Frame>,
    /// The slots of all frames.
    pub words: Vec<u32>,
}

impl<'a, 'h> Interpreter<'a, 'h> {
    /// Takes over the calls in `frames`, whose slots are in `words`.
    pub(super) fn new(machine: Machine<'a, 'h>, frames: Vec<Frame>, words: Vec<u32>) -> Self {
        let mut interpreter = Interpreter {
            code: vec![None; machine.module.functions.len()],
            machine,
            frames,
            words,
        };
        for depth in 0..interpreter.frames.len() {
            interpreter.ensure_loaded(interpreter.frames[depth].function);
        }
        interpreter.fit_words();
        interpreter
    }

    pub(super) fn run(&mut self, mut observer: Option<&mut dyn VmObserver>) -> Termination {
        loop {
            if let Err(trap) = self.step(&mut observer) {
                return self.terminate(trap, observer);
            }
        }
    }

    pub(super) fn terminate(
        &self,
        trap: Trap,
        observer: Option<&mut dyn VmObserver>,
    ) -> Termination {
        trap.terminate(self, self.machine.fuel, observer, |cause| {
            trap::report(cause, self.place_of(self.top()), self.machine.module)
        })
    }

    fn step(&mut self, observer: &mut Option<&mut dyn VmObserver>) -> Result<(), Trap> {
        // The end of the code is no instruction, so it costs no step.
        let instruction = self.fetch(self.top()).ok_or(RunError::EndOfCode)?;
        self.machine.fuel.spend(1)?;
        if let Some(observer) = observer {
            observer.step(self)?;
        }
        self.execute(instruction)
    }

    fn top(&self) -> Frame {
        self.frames[self.frames.len() - 1]
    }

    /// Makes the innermost frame go on at instruction `number`.
    fn go_to(&mut self, number: u32) {
        let top = self.frames.len() - 1;
        self.frames[top].instruction = number;
    }

    pub(super) fn layout(&self, function: FunctionId) -> FrameLayout {
        FrameLayout::of(self.machine.function(function))
    }

    /// The frame's instruction in progress, or `None` if it has run past the last.
    fn fetch(&self, frame: Frame) -> Option<LoadedInstruction<'a>> {
        let code = self.code[frame.function.index()].as_ref()?;
        code.get(frame.instruction as usize).copied()
    }

    pub(super) fn place_of(&self, frame: Frame) -> CodePlace {
        let position = match self.fetch(frame) {
            Some(instruction) => instruction.position as usize,
            None => self.machine.function(frame.function).code.len(),
        };
        frame.function.at(position)
    }

    fn ensure_loaded(&mut self, id: FunctionId) {
        let function = self.machine.function(id);
        self.code[id.index()].get_or_insert_with(|| load(function));
    }

    /// Pays for clearing the innermost frame. A trap for this is at its first instruction.
    fn pay_for_frame(&mut self) -> Result<(), Trap> {
        let steps = self.layout(self.top().function).clearing_steps();
        Ok(self.machine.fuel.spend(steps)?)
    }

    /// Makes `words` end with the innermost frame. New words are 0.
    fn fit_words(&mut self) {
        let top = self.top();
        let end = top.base as usize + self.layout(top.function).size;
        self.words.resize(end, 0);
    }

    fn call(&mut self, call: LoadedInstruction) -> Result<(), Trap> {
        let caller = self.top();
        let first_register = caller.base as usize + self.layout(caller.function).first_register;
        let argument_words = || {
            let registers = call.original.arguments();
            registers.map(|register| first_register + usize::from(register))
        };

        let callee = match (call.opcode, argument_words().next()) {
            (Opcode::Vcall, Some(receiver)) => {
                let slot = call.operands[1] as usize;
                let passed = argument_words().len();
                self.machine
                    .find_method(self.words[receiver], slot, passed)?
            }
            _ => FunctionId(call.operands[1]),
        };

        let base = self.words.len();
        let end = base + self.layout(callee).size;
        self.machine.admit_frame(self.frames.len() + 1, end)?;
        self.ensure_loaded(callee);
        self.frames.push(Frame {
            function: callee,
            instruction: 0,
            base: base as u32,
        });
        self.fit_words();

        for (parameter, argument) in (base + LINK_WORDS..).zip(argument_words()) {
            self.words[parameter] = self.words[argument];
        }
        self.pay_for_frame()
    }

    fn return_to_caller(&mut self, result: u32) {
        self.words.truncate(self.top().base as usize);
        self.frames.pop();

        let caller = self.top();
        let call = self.fetch(caller).expect("a caller waits at its call");
        self.words[(caller.base + call.operands[0]) as usize] = result;
        self.go_to(caller.instruction + 1);
    }

    /// Runs one instruction. One that traps leaves the machine as it was, for the debugger.
    fn execute(&mut self, instruction: LoadedInstruction) -> Result<(), Trap> {
        use Opcode::*;

        let top = self.top();
        // The entry point can be called again, and is then a function like any other.
        let is_outermost = self.frames.len() == 1;
        let machine = &mut self.machine;
        let frame = &mut self.words[top.base as usize..];

        // Most instructions write the slot that their first operand names, and read the next two.
        let [first, second, third, fourth] = instruction.operands;
        let [x, y, z] = [first, second, third].map(|slot| slot as usize);

        let mut next = top.instruction + 1;
        match instruction.opcode {
            Exit => return Err(Trap::Exit(frame[x] as u8)),
            Ret if is_outermost => return Err(Trap::Exit(0)),
            Ret => {
                let result = frame[x];
                self.return_to_caller(result);
                return Ok(());
            }
            Call | Vcall => return self.call(instruction),
            Jmp => next = first,
            Jnz if frame[x] != 0 => next = second,
            Jnz => {}

            Ldarg | Starg if is_outermost => return Err(RunError::NoSuchArgument.into()),
            Mov | Ldvar | Ldarg => frame[x] = frame[y],
            Stvar | Starg => frame[y] = frame[x],
            Const => frame[x] = second,

            opcode @ (Add | Sub | Mul | Div | Mod | Eq | Gt | Lt | Ge | Le | Ne | And | Or) => {
                frame[x] = binary(opcode, frame[y], frame[z], machine.unsigned)?;
            }
            Not => frame[x] = (frame[y] == 0).into(),
            Neg => frame[x] = frame[y].wrapping_neg(),
            Ord | Chr => frame[x] = frame[y] & 0xff,

            Aload => {
                frame[x] = machine
                    .heap
                    .element(frame[y], BlockKind::array(fourth), frame[z])?
            }
            Astore => {
                let kind = BlockKind::array(fourth);
                machine
                    .heap
                    .set_element(frame[y], kind, frame[z], frame[x])?;
            }
            Len => frame[x] = machine.array_length(frame[y])?,
            Getfield => frame[x] = machine.heap.field(frame[y], machine.module.field(third))?,
            Setfield => {
                let field = machine.module.field(third);
                machine.heap.set_field(frame[y], field, frame[x])?;
            }
            Getfst => frame[x] = machine.heap.element(frame[y], BlockKind::Pair, 0)?,
            Getsnd => frame[x] = machine.heap.element(frame[y], BlockKind::Pair, 1)?,
            Setfst => machine
                .heap
                .set_element(frame[x], BlockKind::Pair, 0, frame[y])?,
            Setsnd => machine
                .heap
                .set_element(frame[x], BlockKind::Pair, 1, frame[y])?,

            Newarray => frame[x] = machine.new_array(second, third)?,
            Newobj => frame[x] = machine.new_object(ClassId(second as u16))?,
            Newpair => frame[x] = machine.new_pair(frame[y], frame[z])?,
            Ldstr => frame[x] = machine.new_string(second)?,
            Free => machine.heap.free(frame[x])?,

            opcode @ (ReadInt | ReadChar) => frame[x] = machine.read(opcode)?,
            opcode @ (PrintInt | PrintBool | PrintChar | PrintString | PrintRef | PrintlnInt
            | PrintlnBool | PrintlnChar | PrintlnString | PrintlnRef) => {
                machine.print(opcode, frame[x])?;
            }
        }

        self.go_to(next);
        Ok(())
    }
}
