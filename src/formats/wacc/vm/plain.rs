//! Running instructions one at a time, exactly as the file has them.

use super::decoded::{Decoded, decode};
use super::fault::Fault;
use super::heap::Shape;
use super::machine::{FrameShape, LINK_WORDS, Machine, binary};
use crate::debug_info::{CodePlace, FunctionId};
use crate::formats::wacc::isa::{Op, split_field};
use crate::formats::wacc::module::ClassId;
use crate::vm::{Inspect, Observer, Termination};

#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub function: FunctionId,
    /// The number of the instruction in progress.
    pub at: u32,
    /// Where it starts in `words`.
    pub base: u32,
}

pub(super) struct Plain<'a, 'h> {
    pub machine: Machine<'a, 'h>,
    /// Each function, once it has been called.
    code: Vec<Option<Vec<Decoded<'a>>>>,
    /// The innermost is last, and there is always one.
    pub frames: Vec<Frame>,
    pub words: Vec<u32>,
}

impl<'a, 'h> Plain<'a, 'h> {
    /// Runs the program from its entry point.
    pub(super) fn start(
        machine: Machine<'a, 'h>,
        observer: Option<&mut dyn Observer>,
    ) -> Termination {
        let entry = Frame {
            function: machine.entry(),
            at: 0,
            base: 0,
        };
        let mut plain = Plain::resume(machine, vec![entry], Vec::new());
        match plain.machine.admit_frame(1, plain.words.len()) {
            Ok(()) => plain.run(observer),
            Err(fault) => plain.trap(fault, observer),
        }
    }

    /// Takes over calls that are in progress.
    pub(super) fn resume(machine: Machine<'a, 'h>, frames: Vec<Frame>, words: Vec<u32>) -> Self {
        let mut plain = Plain {
            code: vec![None; machine.module.functions.len()],
            machine,
            frames: Vec::new(),
            words,
        };
        frames.into_iter().for_each(|frame| plain.push_frame(frame));
        plain.fit_words();
        plain
    }

    pub(super) fn run(&mut self, mut observer: Option<&mut dyn Observer>) -> Termination {
        let mut run = || loop {
            let instruction = self.fetch(self.top()).ok_or(Fault::EndOfCode)?;
            self.machine.fuel.spend(1)?;
            if let Some(observer) = &mut observer {
                observer.step(self)?;
            }
            if let Some(status) = self.execute(instruction)? {
                return Ok(status);
            }
        };
        run().map_or_else(|fault| self.trap(fault, observer), Termination::Exit)
    }

    fn top(&self) -> Frame {
        self.frames[self.frames.len() - 1]
    }

    pub(super) fn shape(&self, function: FunctionId) -> FrameShape {
        FrameShape::of(&self.machine.module.functions[function.index()])
    }

    fn fetch(&self, frame: Frame) -> Option<Decoded<'a>> {
        self.code[frame.function.index()]
            .as_ref()?
            .get(frame.at as usize)
            .copied()
    }

    pub(super) fn place_of(&self, frame: Frame) -> CodePlace {
        let end = self.machine.module.functions[frame.function.index()]
            .code
            .len();
        frame.function.at(self
            .fetch(frame)
            .map_or(end, |instruction| instruction.position as usize))
    }

    pub(super) fn trap(&self, fault: Fault, observer: Option<&mut dyn Observer>) -> Termination {
        let place = self.place(0);
        let report = fault.report(
            place,
            &self.machine.module.functions[place.function.index()].code,
        );
        let exhausted = if let Fault::Exhausted(limit) = fault {
            Some(limit)
        } else {
            None
        };
        Termination::trap(self, observer, report, exhausted)
    }

    fn push_frame(&mut self, frame: Frame) {
        let function = &self.machine.module.functions[frame.function.index()];
        self.code[frame.function.index()].get_or_insert_with(|| decode(function));
        self.frames.push(frame);
    }

    /// Makes `words` end with the innermost frame. New words are 0.
    fn fit_words(&mut self) {
        let Frame { function, base, .. } = self.top();
        self.words
            .resize(base as usize + self.shape(function).size, 0);
    }

    fn call(&mut self, instruction: Decoded) -> Result<(), Fault> {
        let caller = self.top();
        let registers = caller.base as usize + self.shape(caller.function).registers;
        let arguments = || {
            instruction
                .source
                .arguments()
                .map(|register| registers + usize::from(register))
        };
        let callee = match (instruction.op, arguments().next()) {
            (Op::Vcall, Some(receiver)) => self.machine.method(
                self.words[receiver],
                instruction.operands[1] as usize,
                arguments().len(),
            )?,
            _ => FunctionId(instruction.operands[1]),
        };
        let base = self.words.len();
        self.machine
            .admit_frame(self.frames.len() + 1, base + self.shape(callee).size)?;
        self.push_frame(Frame {
            function: callee,
            at: 0,
            base: base as u32,
        });
        self.fit_words();
        for (slot, argument) in (base + LINK_WORDS..).zip(arguments()) {
            self.words[slot] = self.words[argument];
        }
        Ok(())
    }

    /// Returns the exit status if the program ends.
    fn execute(&mut self, instruction: Decoded) -> Result<Option<u8>, Fault> {
        let depth = self.frames.len();
        let Frame { at, base, .. } = self.top();
        let Plain { machine, words, .. } = self;
        let frame = &mut words[base as usize..];
        let [first, second, third, fourth] = instruction.operands;
        let [d, a, b] = [first as usize, second as usize, third as usize];
        let field = |operand| {
            let (class, field) = split_field(operand);
            machine.module.classes[class].fields[field]
        };
        let mut next = at + 1;
        use Op::*;
        match instruction.op {
            Exit => return Ok(Some(frame[d] as u8)),
            Ret if depth == 1 => return Ok(Some(0)),
            Ret => {
                let result = frame[d];
                self.words.truncate(base as usize);
                self.frames.pop();
                let caller = self.top();
                let destination = self.fetch(caller).map_or(0, |call| call.operands[0]);
                self.words[(caller.base + destination) as usize] = result;
                self.frames[depth - 2].at += 1;
                return Ok(None);
            }
            Call | Vcall => return self.call(instruction).map(|()| None),
            Jmp => next = first,
            Jnz if frame[d] != 0 => next = second,
            Jnz => {}
            Ldarg | Starg if depth == 1 => return Err(Fault::NoSuchArgument),
            Mov | Ldvar | Ldarg => frame[d] = frame[a],
            Stvar | Starg => frame[a] = frame[d],
            Const => frame[d] = second,
            op @ (Add | Sub | Mul | Div | Mod | Eq | Gt | Lt | Ge | Le | Ne | And | Or) => {
                frame[d] = binary(op, frame[a], frame[b], machine.unsigned)?;
            }
            Not => frame[d] = (frame[a] == 0).into(),
            Neg => frame[d] = frame[a].wrapping_neg(),
            Ord | Chr => frame[d] = frame[a] & 0xff,
            Aload => {
                frame[d] = machine
                    .heap
                    .element(frame[a], Shape::array(fourth), frame[b])?
            }
            Astore => {
                machine
                    .heap
                    .set_element(frame[a], Shape::array(fourth), frame[b], frame[d])?
            }
            Len => frame[d] = machine.length(frame[a])?,
            Getfield => frame[d] = machine.heap.field(frame[a], field(third))?,
            Setfield => machine.heap.set_field(frame[a], field(third), frame[d])?,
            op @ (Getfst | Getsnd) => {
                frame[d] = machine
                    .heap
                    .element(frame[a], Shape::Pair, (op == Getsnd).into())?
            }
            op @ (Setfst | Setsnd) => {
                machine
                    .heap
                    .set_element(frame[d], Shape::Pair, (op == Setsnd).into(), frame[a])?
            }
            Newarray => frame[d] = machine.new_array(second, third)?,
            Newobj => frame[d] = machine.new_object(ClassId(second as u16))?,
            Newpair => frame[d] = machine.new_pair(frame[a], frame[b])?,
            Ldstr => frame[d] = machine.new_string(second)?,
            Free => machine.heap.free(frame[d])?,
            op @ (ReadInt | ReadChar) => frame[d] = machine.read(op)?,
            op @ (PrintInt | PrintBool | PrintChar | PrintString | PrintRef | PrintlnInt
            | PrintlnBool | PrintlnChar | PrintlnString | PrintlnRef) => {
                machine.print(op, frame[d])?;
            }
        }
        self.frames[depth - 1].at = next;
        Ok(None)
    }
}
