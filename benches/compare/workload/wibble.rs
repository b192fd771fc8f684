//! A large micro-wibble program, for assembling and not for running.

use std::fmt::Write;

/// Each function has ten loops of ten instructions, and two more to return.
pub fn source(functions: usize) -> String {
    let mut text = String::from(".target wibble\n");
    for function in 0..functions {
        writeln!(text, ".func f{function} args=1").unwrap();
        for block in 0..10 {
            let (callee, value) = ((function * 7 + block) % functions, function + block);
            writeln!(
                text,
                "L{block}:\n    ldl 0\n    ld {value}\n    binary add\n    stl 1\n    ldl 1\n    \
                 ld f{callee}\n    calln 1\n    unary not\n    if\n    jump L{block}"
            )
            .unwrap();
        }
        text += "    ldl 1\n    retn 1\n.end\n";
    }
    text + ".func main\n    retn 0\n.end\n"
}
