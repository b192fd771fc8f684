//! A large APLang program, for assembling rather than running.

use super::{Loop, loops};

/// Each method has ten loops of ten instructions, and a `return`. A file holds at most 65,535
/// top-level methods, `main` included.
pub fn source(functions: usize) -> String {
    let mut text = ".target aplang\n".to_owned();
    for function in 0..functions {
        text += &format!(".method f{function}(i32) -> i32\n");
        for Loop {
            label,
            callee,
            value,
        } in loops(function, functions)
        {
            text += &format!(
                "\
L{label}:
    load r0
    const {value}
    add i32
    store r1
    const 7
    mul i32, r1, stack
    call f{callee}(i32)
    dup
    store r0
    ifne L{label}
"
            );
        }
        text += "    return r0\n.end\n";
    }
    text + ".method main()\n.end\n"
}
