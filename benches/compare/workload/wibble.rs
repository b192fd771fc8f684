//! A large micro-wibble program, for assembling and not for running.

use super::{Loop, loops};

/// Each function has ten loops of ten instructions, and two more to return.
pub fn source(functions: usize) -> String {
    let mut text = ".target wibble\n".to_owned();
    for function in 0..functions {
        text += &format!(".func f{function} args=1\n");
        for Loop {
            label,
            callee,
            value,
        } in loops(function, functions)
        {
            text += &format!(
                "\
L{label}:
    ldl 0
    ld {value}
    binary add
    stl 1
    ldl 1
    ld f{callee}
    calln 1
    unary not
    if
    jump L{label}
"
            );
        }
        text += "    ldl 1\n    retn 1\n.end\n";
    }
    text + ".func main\n    retn 0\n.end\n"
}
