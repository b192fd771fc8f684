//! The ways in which a random program can end in a trap.
//!
//! The verifier refuses what it can foresee. So a count comes from the stack, or `new` first makes
//! the depth unknown, or a `nop` keeps a call from being literal.

use super::Generator;
use crate::generate::TrapCase;

/// The function that traps.
pub(super) const FAILING_FUNCTION: &str = "fail";

/// Its stack size, which one case passes by one value.
const STACK_SIZE: usize = 4;

/// Stands for the instruction that pushes a function, which differs by profile.
const LOAD_FUNCTION: &str = "FUNCTION";

/// Traps that mwrt has too.
const PORTABLE: &[TrapCase] = &[
    TrapCase::new(&["break"]),
    // StackUnderflow. The caller has values on its stack, but they are not the callee's.
    TrapCase::new(&["ld 1", "ld 0", "new", "drop", "drop"]),
    TrapCase::new(&["ld 7", "ld 2", "ret"]),
    TrapCase::new(&["ld 7", "ld 2", "ld 2", "new"]),
    // StackOverflow.
    TrapCase::new(&["ld 1", "ld 0", "new", "dup", "dup", "dup", "dup"]),
    // LocalsOverflow: a helper has two locals.
    TrapCase::new(&["ld 1", "dup", "dup", "FUNCTION helper0", "nop", "calln 3"]),
    // InvalidAddress.
    TrapCase::new(&["ld 0", "ldsn 0"]),
    TrapCase::new(&["ldc table", "ld 1", "stsn 0"]),
    // InvalidCodeObject: no pool has this many entries.
    TrapCase::new(&["ld 65536", "nop", "calln 0"]),
    // InvalidSize.
    TrapCase::new(&["ld 65", "ld 0", "new"]),
    TrapCase::new(&["ld -1", "ld 0", "new"]),
    // OutOfBounds: more values than slots.
    TrapCase::new(&["ld 7", "dup", "ld 1", "ld 2", "new"]),
    // OutOfMemory.
    TrapCase::new(&["FUNCTION fail", "calln 0"]),
];

/// Where these trap, mwrt uses other memory or aborts.
const UNCHECKED_UPSTREAM: &[TrapCase] = &[
    // OutOfBounds.
    TrapCase::new(&["newnn 4, 0", "ldsn 4"]),
    TrapCase::new(&["newnn 64, 0", "ld 64", "ld 7", "sts"]),
    TrapCase::new(&["newnn 4, 0", "ld -1", "lds"]),
    TrapCase::new(&["newnn 4, 0", "ld 256", "lds"]),
    // Arithmetic. At either word size, 1 shifted left by -1 is the most negative word.
    TrapCase::new(&["ld 7", "ld 0", "binary div"]),
    TrapCase::new(&["ld 7", "ld 0", "binary mod"]),
    TrapCase::new(&["ld 1", "ld -1", "binary lsl", "ld -1", "binary div"]),
    TrapCase::new(&["ld 1", "ld -1", "binary lsl", "ld -1", "binary mod"]),
];

/// Traps of native functions.
const NATIVE: &[TrapCase] = &[
    // InvalidArgument.
    TrapCase::new(&["ld 0xd800", "sys string.from_char"]),
    TrapCase::new(&["ldc \"\\xc0\\x80\"", "sys string.length"]),
    // OutOfBounds.
    TrapCase::new(&["ldc \"abc\"", "ld 3", "sys bytes.get"]),
    TrapCase::new(&["ldc \"abc\"", "ld 2", "ld 1", "sys bytes.slice"]),
    TrapCase::new(&["ldc \"é\"", "ld 1", "sys string.char_at"]),
    // InvalidSize, InvalidAddress and Arithmetic.
    TrapCase::new(&["ld 0x1000001", "ld 0", "sys bytes.new"]),
    TrapCase::new(&["ldc \"abc\"", "ld 0", "ld 7", "sys bytes.set"]),
    TrapCase::new(&["ldc \"5\"", "ldc \"\"", "sys bigint.divmod"]),
];

impl Generator<'_> {
    /// Returns the cases that this program may end in.
    pub(super) fn trap_cases(&self) -> Vec<TrapCase> {
        if self.is_portable {
            PORTABLE.to_vec()
        } else if self.dialect.is_mwrt {
            [PORTABLE, UNCHECKED_UPSTREAM].concat()
        } else {
            [PORTABLE, UNCHECKED_UPSTREAM, NATIVE].concat()
        }
    }

    pub(super) fn failing_function(&mut self, case: TrapCase) -> String {
        let loader = self.dialect.function_loader().mnemonic();
        for line in case.code {
            self.code.line(&line.replace(LOAD_FUNCTION, loader));
        }
        self.code.line("retn 0");

        let body = self.code.finish();
        format!(".func {FAILING_FUNCTION} stack={STACK_SIZE}\n{body}.end\n")
    }
}
