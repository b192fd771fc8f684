//! A large E# program, for assembling and not for running.

use std::fmt::Write;

/// A file holds 65,536 constants, and each function's name is one, so values repeat after this many.
const DIFFERENT_VALUES: usize = 10_000;

/// Each function has ten runs of ten instructions, and two more to return. E# has no loops.
pub fn source(functions: usize) -> String {
    let mut text = String::from(".target esharp\n");
    for function in 0..functions {
        writeln!(text, ".func f{function}(i32) -> i32").unwrap();
        for block in 0..10 {
            let callee = (function * 7 + block) % functions;
            let value = (function + block) % DIFFERENT_VALUES;
            let (input, sum) = (2 * block, 2 * block + 1);
            writeln!(
                text,
                "    push i32, {input}\n    ldc {value}\n    add i32\n    pop\n    push i32, {sum}\n    \
                 ldc 7\n    mul i32\n    call f{callee}\n    inc i32\n    pop"
            )
            .unwrap();
        }
        text += "    push i32, 20\n    vret i32\n.end\n";
    }
    text + ".func main\n    ret\n.end\n"
}
