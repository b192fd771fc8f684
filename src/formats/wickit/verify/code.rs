//! Checks on each function's instructions, their operands and their jumps.

use super::stack::check_stack;
use super::{ModuleVerifier, invalid};
use crate::analysis::{Boundaries, jump_off_boundary, undecodable};
use crate::debug_info::FunctionId;
use crate::diagnostic::Result;
use crate::formats::wickit::host::BuiltInType;
use crate::formats::wickit::isa::{Instruction, Opcode, OperandKind, TABLE, instructions};
use crate::formats::wickit::module::{DeclKind, Module};
use crate::formats::wickit::scopes::Named;
use crate::index::Index;

/// One function's instructions. The buffers are reused from one function to the next.
#[derive(Default)]
pub(super) struct DecodedFunction {
    pub boundaries: Boundaries,
    pub instructions: Vec<Instruction>,
    /// The first instruction and each that a jump goes to, in order. Each starts a block.
    pub leaders: Vec<Leader>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Leader {
    pub position: u32,
    /// Its number among the function's instructions.
    pub number: u32,
}

impl DecodedFunction {
    pub(super) fn position(&self, number: usize) -> usize {
        let position = self.boundaries.position(number);
        position.expect("every instruction has a boundary")
    }
}

/// A use of a function that forbids it to return a value.
#[derive(Clone, Copy)]
enum VoidRole {
    Constructor,
    Initialiser,
}

impl VoidRole {
    /// Returns the role of each function, by its index.
    fn find_all(module: &Module) -> Vec<Option<VoidRole>> {
        let mut roles = vec![None; module.slot_count()];
        for declaration in &module.declarations {
            if let Some(role) = roles.get_mut(declaration.body.index()) {
                *role = Some(VoidRole::Constructor);
            }
        }
        if let Some(role) = roles.get_mut(module.initialiser.index()) {
            *role = Some(VoidRole::Initialiser);
        }
        roles
    }

    fn noun(self) -> &'static str {
        match self {
            VoidRole::Constructor => "a constructor",
            VoidRole::Initialiser => "the initialiser",
        }
    }
}

impl ModuleVerifier<'_, '_> {
    pub(super) fn verify_functions(&mut self) {
        let module = self.module;
        let roles = VoidRole::find_all(module);
        let mut decoded = DecodedFunction::default();

        for (id, code) in module.functions() {
            if self.is_full() {
                return;
            }

            // The stack can be followed only through code whose flow of control is sound.
            let function = id.function();
            if self.verify_instructions(function, code, roles[id.index()], &mut decoded)
                && self.verify_jumps(function, &mut decoded)
                && let Err(error) = check_stack(function, &decoded)
            {
                self.verifier.sink.push(error);
            }
        }
    }

    /// Reads `code` into `decoded` and checks each instruction. Returns whether all could be read.
    fn verify_instructions(
        &mut self,
        function: FunctionId,
        code: &[u8],
        role: Option<VoidRole>,
        decoded: &mut DecodedFunction,
    ) -> bool {
        if code.is_empty() {
            let error = invalid("a function cannot be empty").help("end it with `return`");
            self.report(function.at(0), error);
            return false;
        }

        decoded.boundaries.reset(code);
        decoded.instructions.clear();
        for scanned in instructions(code) {
            let place = function.at(scanned.position);
            let Some(instruction) = scanned.instruction else {
                // Nothing after this byte can be trusted to start an instruction.
                let opcode = code[scanned.position];
                let mnemonic = TABLE.get(usize::from(opcode)).map(|row| row.mnemonic);
                self.report(place, undecodable(opcode, mnemonic));
                return false;
            };

            decoded.boundaries.push(scanned.position);
            decoded.instructions.push(instruction);
            self.report_if_failed(place, self.check_instruction(instruction, role));
        }
        true
    }

    /// Finds the leaders of `decoded`. Returns whether every jump goes to an instruction.
    fn verify_jumps(&mut self, function: FunctionId, decoded: &mut DecodedFunction) -> bool {
        decoded.leaders.clear();
        decoded.leaders.push(Leader {
            position: 0,
            number: 0,
        });

        let mut all_land = true;
        for (jump, instruction) in decoded.instructions.iter().enumerate() {
            let Some(target) = instruction.target() else {
                continue;
            };
            match decoded.boundaries.instruction_at(target) {
                Some(number) => decoded.leaders.push(Leader {
                    position: target,
                    number: number as u32,
                }),
                None => {
                    self.report(
                        function.at(decoded.position(jump)),
                        jump_off_boundary(target),
                    );
                    all_land = false;
                }
            }
        }

        decoded.leaders.sort_unstable();
        decoded.leaders.dedup();
        all_land
    }

    #[inline]
    fn check_instruction(&self, instruction: Instruction, role: Option<VoidRole>) -> Result<()> {
        if let Some(role) = role
            && instruction.opcode() == Opcode::VReturn
        {
            let message = format!("{} cannot return a value", role.noun());
            return Err(invalid(message)
                .help("use `return`")
                .fix_word(b"vreturn", "return"));
        }

        let Some((id, kind)) = instruction.constant() else {
            return Ok(());
        };
        self.check_index(id, kind)?;

        match instruction.row.operand {
            OperandKind::Value => {
                let expectation = "`const` needs a static property, a host function or a scope";
                self.check_path(id, expectation, |named| self.is_value(named))
            }
            OperandKind::Constructor => {
                let expectation = "`invokecon` needs a template, a constructor or `Array`";
                self.check_path(id, expectation, |named| self.is_constructible(named))
            }
            _ => Ok(()),
        }
    }

    /// Whether `const` can push it.
    #[inline]
    fn is_value(&self, named: Named) -> bool {
        match named {
            Named::Root | Named::Host | Named::HostFunction(_) => true,
            Named::Type(_) => false,
            Named::Declared(id) => {
                let kind = self.module[id].kind;
                kind == DeclKind::Static || kind.is_scope()
            }
        }
    }

    /// Whether `invokecon` can run it.
    fn is_constructible(&self, named: Named) -> bool {
        match named {
            Named::Declared(id) => {
                let kind = self.module[id].kind;
                kind.is_template() || kind.has_body() || kind == DeclKind::Switch
            }
            other => other == Named::Type(BuiltInType::Array),
        }
    }
}
