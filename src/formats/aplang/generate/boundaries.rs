//! Boundary cases: methods that each try one part of the machine at its edges, and print all that
//! they find.

use super::body::Body;
use super::values;
use crate::formats::aplang::isa::{Condition, Mnemonic, Operator, TABLE};
use crate::formats::aplang::module::Kind;
use crate::generate::{Choose, edges, emit};
use crate::vm::NumberType;

#[derive(Clone, Copy)]
pub(super) enum Boundary {
    Conditions,
    Operators,
    Conversions,
    Fields,
    Frames,
    Stack,
    Strings,
}

impl Boundary {
    pub(super) const ALL: &[Boundary] = &[
        Self::Conditions,
        Self::Operators,
        Self::Conversions,
        Self::Fields,
        Self::Frames,
        Self::Stack,
        Self::Strings,
    ];
}

impl Body<'_> {
    /// Writes the code of the method `name`, and adds whatever that needs to `items`.
    pub(super) fn boundary_case(&mut self, case: Boundary, name: &str, items: &mut Vec<String>) {
        match case {
            Boundary::Conditions => self.conditions(),
            Boundary::Operators => self.operators(),
            Boundary::Conversions => self.conversions(),
            Boundary::Fields => self.every_field(name, items),
            Boundary::Frames => self.large_frame(name, items),
            Boundary::Stack => self.deepest_moves(),
            Boundary::Strings => self.string_ends(),
        }
    }

    fn random_kinds(&mut self, count: usize) -> Vec<Kind> {
        (0..count).map(|_| values::kind(self.rng)).collect()
    }

    /// Branches on each value, and prints 1 if the jump is taken.
    fn conditions(&mut self) {
        let kinds = [Kind::I8, Kind::I16, Kind::I32, Kind::I64, Kind::I64];
        let kind = self.rng.pick(&kinds);

        for value in edges::conditions(kind.number_type().bits()) {
            for _ in 0..2 {
                let taken = self.code.new_label();
                let mnemonic = Mnemonic::If(Condition(self.rng.u8(1..7))).mnemonic();
                emit!(self.code, "const 1");
                emit!(self.code, "const {value}: {}", kind.name());
                emit!(self.code, "{mnemonic} {taken}");
                self.code.lines(&["pop", "const 0"]);
                self.code.define_label(&taken);
                self.print(Kind::I32);
            }
        }
    }

    /// Applies every operator of one type.
    fn operators(&mut self) {
        let ty = self.rng.pick(&NumberType::ALL);
        let name = ty.name();

        for row in TABLE {
            let Mnemonic::Math(operator) = row.kind else {
                continue;
            };
            if !operator.accepts(ty) {
                continue;
            }

            let (left, mut right) = edges::literal_pair(self.rng, ty);
            if operator == Operator::Pow {
                // A negative exponent can trap, and other powers of floats vary with the library.
                let most = if ty.is_float() { 1 } else { ty.bits() };
                right = self.rng.pick(&[0, 1, most]).to_string();
            }
            emit!(self.code, "const {left}: {name}");
            emit!(self.code, "const {right}: {name}");
            emit!(self.code, "{} {name}", row.mnemonic);
            self.print(operator.result(ty));
        }
    }

    /// Converts to every type.
    fn conversions(&mut self) {
        for to in NumberType::ALL {
            let any = self.rng.pick(&NumberType::ALL);
            for from in [any, self.rng.pick(&[NumberType::F32, NumberType::F64])] {
                let value = edges::literal(self.rng, from);
                emit!(self.code, "const {value}: {}", from.name());
                emit!(self.code, "conv {} -> {}", from.name(), to.name());
                self.print(Kind::of(to));
            }
        }
    }

    /// Fills every field of an object, from the last to the first, and reads them all.
    fn every_field(&mut self, name: &str, items: &mut Vec<String>) {
        let count = self.rng.pick(&[1, 2, 9, 9, 17, 17, 33, 255]);
        let kinds = self.random_kinds(count);
        let class = format!("{name}_class");
        let mut text = format!(".class {class}\n");
        for (field, kind) in kinds.iter().enumerate() {
            text += &format!("    .field x{field}: {}\n", kind.name());
        }
        items.push(text + ".end\n");

        emit!(self.code, "new {class}");
        emit!(self.code, "new {class}");
        for (field, &kind) in kinds.iter().enumerate().rev() {
            emit!(self.code, "dup");
            emit!(self.code, "const {class}.x{field}, {}", self.literal(kind));
        }
        for (field, &kind) in kinds.iter().enumerate() {
            emit!(self.code, "dup");
            self.print_field(&format!("{class}.x{field}"), kind);
        }

        // The other object is still all zeros.
        emit!(self.code, "pop");
        for field in edges::positions(count) {
            emit!(self.code, "dup");
            self.print_field(&format!("{class}.x{field}"), kinds[field]);
        }
        emit!(self.code, "pop");
    }

    /// Calls a method with many arguments. It writes high registers, and the caller's must last.
    fn large_frame(&mut self, name: &str, items: &mut Vec<String>) {
        const HIGH_REGISTERS: [u8; 3] = [127, 128, 255];

        let count = self.rng.pick(&[1, 2, 9, 9, 17, 255]);
        let kinds = self.random_kinds(count);
        let parameters: Vec<_> = kinds.iter().map(|kind| kind.name()).collect();
        let head = format!("{name}_callee({})", parameters.join(", "));

        let mut text = format!(".method {head}\n");
        for register in edges::positions(count) {
            let kind = kinds[register].name();
            text += &format!("    load r{register}\n    call println({kind})\n");
        }
        for register in HIGH_REGISTERS {
            text += &format!("    const r{register}, -1\n");
        }
        items.push(text + ".end\n");

        for register in HIGH_REGISTERS {
            emit!(self.code, "const r{register}, {}", self.literal(Kind::I64));
        }
        for kind in kinds {
            emit!(self.code, "const {}", self.literal(kind));
        }
        emit!(self.code, "call {head}");
        for register in HIGH_REGISTERS {
            emit!(self.code, "load r{register}");
            self.print(Kind::I64);
        }
    }

    /// Uses the largest counts of `pop` and `dup` on values of mixed widths, and prints the stack.
    fn deepest_moves(&mut self) {
        const MOST_DROPPED: usize = 16;

        let count = self.rng.pick(&[1, 4, 4]);
        let below = self.rng.pick(&[0, 3, 3]);
        let kinds = self.random_kinds(below + count + MOST_DROPPED);
        for (number, kind) in kinds.iter().enumerate() {
            emit!(self.code, "const {number}: {}", kind.name());
        }
        emit!(self.code, "pop {MOST_DROPPED}");
        emit!(self.code, "dup {count} below={below}");

        let kept = &kinds[..below + count];
        let stack = [&kept[below..], kept].concat();
        for kind in stack.into_iter().rev() {
            self.print(kind);
        }
    }

    /// Reads the ends of a string. Its last byte is above 127, and it may be empty.
    fn string_ends(&mut self) {
        const UNIT: &str = "aé";

        let repeats = self.rng.pick(&[0, 1, 85, 86, 21846]);
        emit!(self.code, "const \"{UNIT}\"");
        emit!(self.code, "const {repeats}");
        emit!(self.code, "call String.repeat(i32)");
        self.code
            .lines(&["const \"\"", "call String.concat(String)"]);

        for index in edges::positions(repeats * UNIT.len()) {
            emit!(self.code, "dup");
            emit!(self.code, "const {index}: i64");
            emit!(self.code, "call String.byteAt(i64)");
            self.print(Kind::I32);
        }
        emit!(self.code, "call String.length()");
        self.print(Kind::I64);
    }
}
