//! Boundary cases: functions that each try one part of the machine at its edges, and print all
//! that they find.

use super::values::ValueType;
use super::{Callable, Generator};
use crate::formats::esharp::isa::Opcode;
use crate::generate::{Choose, edges, emit};
use crate::vm::NumberType;

/// How many locals `push` can reach.
const REACHABLE_LOCALS: usize = 256;

#[derive(Clone, Copy)]
pub(super) enum Boundary {
    Operators,
    Conversions,
    Frames,
    Strings,
}

impl Boundary {
    /// Most of the machine is its arithmetic, so that comes more often.
    pub(super) const ALL: &[Boundary] = &[
        Self::Operators,
        Self::Conversions,
        Self::Frames,
        Self::Operators,
        Self::Conversions,
        Self::Strings,
    ];
}

impl Generator<'_> {
    /// Adds the function `name` to `items`, after whatever it needs. `main` will call it.
    pub(super) fn boundary_case(&mut self, case: Boundary, name: String, items: &mut Vec<String>) {
        match case {
            Boundary::Operators => self.operators(),
            Boundary::Conversions => self.conversions(),
            Boundary::Frames => self.large_frame(&name, items),
            Boundary::Strings => self.string_lengths(),
        }
        emit!(self.code, "ret");

        let cost = self.code.cost();
        items.push(self.finish_function(&name, &[], None));
        self.functions.push(Callable {
            name,
            parameters: Vec::new(),
            result: None,
            cost,
        });
    }

    /// Applies every operator of one type.
    fn operators(&mut self) {
        let number = self.rng.pick(&NumberType::ALL);
        let ty = ValueType::Number(number);

        for opcode in [Opcode::Add, Opcode::Sub, Opcode::Mul, Opcode::Div] {
            for _ in 0..2 {
                let (left, right) = edges::literal_pair(self.rng, number);
                emit!(self.code, "ldc {left}: {ty}");
                emit!(self.code, "ldc {right}: {ty}");
                emit!(self.code, "{} {ty}", opcode.mnemonic());
                self.print(&ty);
            }
        }

        if !number.is_float() {
            let (min, max) = number.range().into_inner();
            for (value, opcode) in [(max, Opcode::Inc), (min, Opcode::Dec)] {
                emit!(self.code, "ldc {value}: {ty}");
                emit!(self.code, "{} {ty}", opcode.mnemonic());

                // Widening shows whether the VM has left bits above the type's own.
                emit!(self.code, "cast {ty}, i64");
                self.print(&ValueType::Number(NumberType::I64));
            }
        }
    }

    /// Converts to every type.
    fn conversions(&mut self) {
        for to in NumberType::ALL {
            let any = self.rng.pick(&NumberType::ALL);
            let from = self.rng.pick(&[any, any, NumberType::F32, NumberType::F64]);
            let value = edges::literal(self.rng, from);
            emit!(self.code, "ldc {value}: {}", from.name());
            emit!(self.code, "cast {}, {}", from.name(), to.name());
            self.print(&ValueType::Number(to));
        }
    }

    /// Calls a function whose last local comes from `pop`, and all others from arguments.
    fn large_frame(&mut self, name: &str, items: &mut Vec<String>) {
        let count = self.rng.pick(&[1, 2, 9, 17, 129, REACHABLE_LOCALS]);
        let types: Vec<_> = (0..count).map(|_| self.number_type()).collect();
        let parameters = &types[..count - 1];
        let last = &types[count - 1];

        emit!(self.code, "ldc {}: {last}", self.literal(last));
        emit!(self.code, "pop v{}", parameters.len());
        for local in edges::positions(count) {
            emit!(self.code, "push {}, v{local}", types[local]);
            self.print(&types[local]);
        }

        // The value under the result goes with the frame.
        self.code.lines(&["ldc -1", "ldc 3", "vret i32"]);
        let result = ValueType::Number(NumberType::I32);
        let callee = format!("{name}_callee");
        items.push(self.finish_function(&callee, parameters, Some(&result)));

        // The value under the arguments outlasts the call.
        emit!(self.code, "ldc 100");
        for ty in parameters {
            emit!(self.code, "ldc {}: {ty}", self.literal(ty));
        }
        emit!(self.code, "call {callee}");
        emit!(self.code, "sub i32");
        self.print(&result);
    }

    /// Prints a string whose length may not fit a byte, and one with a 0 byte inside.
    fn string_lengths(&mut self) {
        let length = self.rng.pick(&[0, 1, 255, 256, 257]);
        let letters: String = (0..length).map(|_| self.rng.lowercase()).collect();

        let ty = ValueType::String(self.rng.pick(&["[i8]", "[u8]"]));
        for text in [&letters, "a\\x00b"] {
            emit!(self.code, "ldc \"{text}\": {ty}");
            self.print(&ty);
        }
    }
}
