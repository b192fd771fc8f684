//! A large E# program, for assembling and not for running.

use super::{Loop, loops};

/// A file holds 65,536 constants, and each function's name is one, so values repeat after this
/// many.
const DIFFERENT_VALUES: usize = 10_000;

/// Each function has ten runs of ten instructions, and two more to return. E# has no loops.
pub fn source(functions: usize) -> String {
    let mut text = ".target esharp\n".to_owned();
    for function in 0..functions {
        text += &format!(".func f{function}(i32) -> i32\n");
        for Loop {
            label,
            callee,
            value,
        } in loops(function, functions)
        {
            let value = value % DIFFERENT_VALUES;
            let input = 2 * label;
            let sum = input + 1;
            text += &format!(
                "    push i32, {input}
    ldc {value}
    add i32
    pop
    push i32, {sum}
    ldc 7
    mul i32
    call f{callee}
    inc i32
    pop
"
            );
        }
        text += "    push i32, 20\n    vret i32\n.end\n";
    }
    text + ".func main\n    ret\n.end\n"
}
