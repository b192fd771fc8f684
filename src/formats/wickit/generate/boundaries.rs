//! Boundary cases: functions that each try one part of the machine at its edges, and print all
//! that they find.

use super::Generator;
use crate::formats::wickit::host::number_name;
use crate::formats::wickit::isa::{Opcode, TABLE};
use crate::generate::{Choose, edges};
use crate::vm::NumberType;

#[derive(Clone, Copy)]
pub(super) enum Boundary {
    Conditions,
    Operators,
    Conversions,
    Properties,
    Arrays,
    Strings,
    Frames,
}

impl Boundary {
    pub(super) const ALL: &[Boundary] = &[
        Self::Conditions,
        Self::Operators,
        Self::Conversions,
        Self::Properties,
        Self::Arrays,
        Self::Strings,
        Self::Frames,
    ];
}

impl Generator<'_> {
    /// Adds the function `name` to `items`, after whatever it needs.
    pub(super) fn boundary_case(&mut self, case: Boundary, name: &str, items: &mut Vec<String>) {
        match case {
            Boundary::Conditions => self.conditions(),
            Boundary::Operators => self.operators(),
            Boundary::Conversions => self.conversions(),
            Boundary::Properties => self.many_properties(),
            Boundary::Arrays => self.array_ends(),
            Boundary::Strings => self.string_ends(),
            Boundary::Frames => self.large_frame(name, items),
        }
        self.emit(Opcode::Return);

        let body = self.code.finish();
        items.push(format!(
            ".func {name}()\n    .var subject, spare\n{body}.end\n"
        ));
    }

    /// Pushes an index, as any integer type that holds it.
    fn push_index(&mut self, index: usize) {
        let ty = self.integer_type();
        let fits = ty.range().contains(&(index as i128));
        self.push_integer(if fits { ty } else { NumberType::I32 }, index as i128);
    }

    /// Branches on values that other languages take for false, and prints whether each jumps.
    fn conditions(&mut self) {
        let values = [
            "null",
            "blconst_false",
            "iconst 0",
            "iconst 256",
            "const 0x100000000: Long",
            "const 0.0",
            "const nan",
            "const \"\"",
            "chconst 0",
        ];
        let null_test = self.rng.pick(&[Opcode::GotoIfNull, Opcode::GotoIfNonNull]);

        for value in values {
            let taken = self.code.new_label();
            let jump = self.rng.pick(&[Opcode::GotoIfTruthy, null_test]);
            self.code.lines(&["blconst_true", "store spare", value]);
            self.emit_with(jump, &taken);
            self.code.lines(&["blconst_false", "store spare"]);
            self.code.define_label(&taken);
            self.print(|this| this.emit_with(Opcode::Load, "spare"));
        }
    }

    /// Applies every operator on two integers. Their types may differ while their bits agree.
    fn operators(&mut self) {
        let left_type = self.integer_type();
        let other_type = self.integer_type();
        let right_type = self.rng.pick(&[left_type, other_type]);

        let arithmetic = &TABLE[Opcode::Add as usize..=Opcode::Shr as usize];
        let comparisons = &TABLE[Opcode::Equ as usize..=Opcode::Lte as usize];
        for row in arithmetic.iter().chain(comparisons) {
            let (left, right) = edges::pair(self.rng, left_type.bits());
            let mut right = right_type.integer(right as u64);
            if right == 0 && matches!(row.opcode, Opcode::Div | Opcode::Mod) {
                right = 1;
            }

            self.print(|this| {
                this.push_integer(left_type, left_type.integer(left as u64));
                this.push_integer(right_type, right);
                this.emit(row.opcode);
            });
        }
    }

    /// Converts a float near the end of some integer type to each type.
    fn conversions(&mut self) {
        for to in NumberType::ALL {
            let from = self.rng.pick(&[NumberType::F32, NumberType::F64]);
            let value = edges::literal(self.rng, from);
            self.emit_with(
                Opcode::Const,
                format_args!("{value}: {}", number_name(from)),
            );
            self.print_converted(to);
        }
    }

    /// Gives an object many properties, replaces the first and the last, and reads them all.
    fn many_properties(&mut self) {
        let count = self.rng.pick(&[1, 2, 8, 9, 17, 33]);
        self.code.lines(&["new", "store subject"]);

        for property in (0..count).chain([0, count - 1]) {
            self.emit_with(Opcode::Load, "subject");
            let value = self.rng.i16(..);
            self.push_integer(NumberType::I32, value.into());
            self.emit_with(Opcode::SetProp, format_args!("p{property}"));
        }
        for property in 0..count {
            self.print(|this| {
                this.emit_with(Opcode::Load, "subject");
                this.emit_with(Opcode::GetProp, format_args!("p{property}"));
            });
        }
    }

    /// Prints the length of the string or array in `subject`, and the elements at its ends.
    fn print_ends(&mut self, length: usize) {
        self.print(|this| this.code.lines(&["load subject", "getprop length"]));
        for index in edges::positions(length) {
            self.print(|this| {
                this.emit_with(Opcode::Load, "subject");
                this.push_index(index);
                this.emit(Opcode::Index);
            });
        }
    }

    /// Makes an array, grows it by one, replaces its last element, and takes that off again.
    fn array_ends(&mut self) {
        let length = self.rng.pick(&[0, 1, 2, 8, 16, 256]);
        self.emit(Opcode::New);
        for element in 0..length {
            self.push_integer(NumberType::I32, element as i128);
        }
        self.code.lines(&["invokecon Array", "store subject"]);
        self.print_ends(length);

        self.code.lines(&["load subject", "getprop push"]);
        self.code.lines(&["iconst -1", "invoke"]);
        self.print_ends(length + 1);

        self.code.lines(&["load subject", "getprop `operator[]=`"]);
        self.push_index(length);
        self.code.lines(&["iconst -2", "invoke"]);
        self.code.lines(&["load subject", "getprop pop", "invoke"]);
        self.print_top();
        self.print_ends(length);
    }

    /// Reads the ends of a string, and takes the whole of it and nothing at either end.
    fn string_ends(&mut self) {
        let length = self.rng.pick(&[0, 1, 2, 128, 257]);
        let letters = ['a', 'b', 'c', 'é', '€'];
        let text: String = (0..length).map(|_| self.rng.pick(&letters)).collect();
        self.emit_with(Opcode::Const, format_args!("\"{text}\""));
        self.emit_with(Opcode::Store, "subject");
        self.print_ends(length);

        for (from, to) in [(0, length), (0, 0), (length, length)] {
            self.code.lines(&["load subject", "getprop substring"]);
            self.push_index(from);
            self.push_index(to);
            self.emit(Opcode::Invoke);
            self.print_top();
        }
    }

    /// Calls a function with many locals twice, with an argument for each and then with none. The
    /// second call must find `null` in all, whatever the first left there.
    fn large_frame(&mut self, name: &str, items: &mut Vec<String>) {
        let count = self.rng.pick(&[1, 2, 9, 9, 129, 258]);
        for local in edges::positions(count) {
            self.print(|this| this.code.line(&format!("load {local}")));
            self.code.lines(&["iconst -1", &format!("store {local}")]);
        }
        self.emit(Opcode::Return);
        let body = self.code.finish();
        items.push(format!(".func {name}_callee()\n{body}.end\n"));

        for arguments in [count, 0] {
            self.emit_with(Opcode::Const, format_args!("{name}_callee"));
            for argument in 0..arguments {
                self.push_integer(NumberType::I32, argument as i128);
            }
            self.emit(Opcode::Invoke);
        }
    }
}
