//! A large Wickit program, for assembling and not for running.

use super::{Loop, loops};

/// Each function has ten loops of ten instructions.
///
/// A file holds 65,535 constants, and a function takes two, for its name and its code. So the
/// numbers stand in the instructions instead of in the table, and repeat after 32,768.
pub fn source(functions: usize) -> String {
    let mut text = ".target wickit\n".to_owned();
    for function in 0..functions {
        text += &format!(".func f{function}(n: Int) -> Int\n");
        for Loop {
            label,
            callee,
            value,
        } in loops(function, functions)
        {
            let value = value % 32_768;
            text += &format!(
                "\
L{label}:
    const f{callee}
    load n
    iconst {value}
    add
    iconst 7
    mul
    invoke
    dup
    store n
    gotoiftruthy L{label}
"
            );
        }
        text += "    load n\n    vreturn\n.end\n";
    }
    text + ".func main()\n    return\n.end\n"
}
