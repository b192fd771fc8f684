//! Checks on one function's code.

use super::{check_index, check_item, check_width};
use crate::analysis::{Boundaries, Flow, jump_off_boundary, undecodable};
use crate::debug_info::{CodePlace, FunctionId, ItemKind};
use crate::diagnostic::{Code, RawDiagnostic, Result, plural};
use crate::formats::Verifier;
use crate::formats::wacc::isa::{FieldRef, Instruction, Opcode, OperandKind, TABLE, instructions};
use crate::formats::wacc::module::{Function, Module};

/// Buffers that are reused from one function to the next.
#[derive(Default)]
pub(super) struct Scratch {
    boundaries: Boundaries,
    jumps: Vec<Jump>,
}

struct Jump {
    place: CodePlace,
    target: u32,
}

pub(super) struct FunctionVerifier<'a, 'v> {
    pub module: &'a Module,
    pub id: FunctionId,
    pub function: &'a Function,
    pub verifier: &'a mut Verifier<'v>,
    pub scratch: &'a mut Scratch,
}

impl FunctionVerifier<'_, '_> {
    pub(super) fn verify(mut self) {
        let code = &self.function.code[..];
        self.scratch.boundaries.reset(code);
        self.scratch.jumps.clear();

        let mut last_ends_flow = false;
        for scanned in instructions(code) {
            let place = self.id.at(scanned.position);
            let Some(instruction) = scanned.instruction else {
                // Nothing after this byte can be trusted to start an instruction.
                let opcode = code[scanned.position];
                let mnemonic = TABLE.get(usize::from(opcode)).map(|row| row.mnemonic);
                self.verifier
                    .sink
                    .push(undecodable(opcode, mnemonic).at(place));
                return;
            };

            self.scratch.boundaries.push(scanned.position);
            last_ends_flow = instruction.opcode().ends_flow();
            if let Err(error) = self.check_instruction(instruction, place) {
                self.verifier.sink.push(error.at(place));
            }
        }

        self.check_jumps();

        // Most functions end in `ret`, and need no flow analysis.
        let mut targets = self.scratch.jumps.iter().map(|jump| jump.target as usize);
        let may_reach_end = !last_ends_flow || targets.any(|target| target == code.len());
        if may_reach_end && self.verifier.sink.wants(Code::FallsOffEnd) && self.reaches_end() {
            self.warn_of_missing_return();
        }
    }

    #[inline]
    fn check_instruction(&mut self, instruction: Instruction, place: CodePlace) -> Result<()> {
        for (kind, value) in instruction.operands() {
            let number = value as usize;
            match kind {
                OperandKind::Dest | OperandKind::Source => self.check_register(number)?,
                OperandKind::Variable => self.check_slot("variable", number, self.function.vars)?,
                OperandKind::Argument => self.check_argument(number)?,
                OperandKind::Width => check_width(value)?,
                OperandKind::Target => self.scratch.jumps.push(Jump {
                    place,
                    target: value,
                }),
                // A vtable slot depends on the receiver's class, so the VM checks it.
                OperandKind::Value | OperandKind::Length | OperandKind::Slot => {}

                // An operand that waits for an import holds only a placeholder.
                _ if self.verifier.debug.open_code.contains_key(&place) => {}
                OperandKind::Function => self.check_call(number, instruction.arguments().len())?,
                OperandKind::Class => check_item(self.module, ItemKind::Class, number)?,
                OperandKind::String => check_item(self.module, ItemKind::String, number)?,
                OperandKind::Field => self.check_field(FieldRef::from_operand(value))?,
            }
        }

        if instruction.opcode() == Opcode::Vcall && instruction.arguments().len() == 0 {
            let message = "`vcall` needs an object as its first argument";
            return Err(RawDiagnostic::new(Code::Invalid, message));
        }
        for register in instruction.arguments() {
            self.check_register(register.into())?;
        }
        Ok(())
    }

    #[inline]
    fn check_slot(&self, noun: &str, number: usize, count: u16) -> Result<()> {
        check_index(noun, number, count.into(), "this function")
    }

    #[inline]
    fn check_register(&self, number: usize) -> Result<()> {
        self.check_slot("register", number, self.function.regs)
    }

    fn check_argument(&self, number: usize) -> Result<()> {
        let help = "a function declares its arguments with `args=N` or `.arg`";
        self.check_slot("argument", number, self.function.args)
            .map_err(|error| error.help(help))
    }

    fn check_field(&self, FieldRef { class, field }: FieldRef) -> Result<()> {
        check_item(self.module, ItemKind::Class, class)?;
        let count = self.module.classes[class].fields.len();
        check_index("field", field, count, "the class")
    }

    #[inline]
    fn check_call(&self, callee: usize, passed: usize) -> Result<()> {
        check_item(self.module, ItemKind::Function, callee)?;
        let wanted = usize::from(self.module.functions[callee].args);
        if passed == wanted {
            return Ok(());
        }

        let callee = ItemKind::Function.item(callee);
        let message = format!(
            "{} takes {}, but this call passes {passed}",
            self.verifier.debug.describe(callee),
            plural(wanted, "argument")
        );
        Err(RawDiagnostic::new(Code::Mismatch, message).also(callee, "defined here"))
    }

    /// A jump may go to the very end of the code: that traps only if it is taken.
    fn check_jumps(&mut self) {
        for jump in &self.scratch.jumps {
            if !self.scratch.boundaries.can_label(jump.target) {
                let error = jump_off_boundary(jump.target);
                self.verifier.sink.push(error.at(jump.place));
            }
        }
    }

    /// Whether some path from the function's start leads past its last instruction.
    fn reaches_end(&self) -> bool {
        let boundaries = &self.scratch.boundaries;
        let end = boundaries.count();
        let instruction_numbered =
            |number| Instruction::at(&self.function.code, boundaries.position(number)?);

        let mut flow = Flow::new(end + 1, ());
        while let Some((number, ())) = flow.next() {
            let Some(instruction) = instruction_numbered(number) else {
                continue;
            };
            if !instruction.opcode().ends_flow() {
                flow.reach(number + 1, (), |_, _| false);
            }
            if let Some(target) = instruction.target()
                && target as usize <= self.function.code.len()
            {
                flow.reach(boundaries.instruction_from(target), (), |_, _| false);
            }
        }
        flow.state(end).is_some()
    }

    fn warn_of_missing_return(&mut self) {
        let function = ItemKind::Function.item(self.id.index());
        let message = format!(
            "{} can run past its last instruction, which traps",
            self.verifier.debug.describe(function)
        );
        let warning = RawDiagnostic::new(Code::FallsOffEnd, message)
            .at(function)
            .help("end it with `ret` or `exit`");
        self.verifier.sink.warn(warning);
    }
}
