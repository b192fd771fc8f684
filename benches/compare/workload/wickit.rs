//! A large Wickit program, for assembling and not for running.

use std::fmt::Write;

/// Each function has ten loops of ten instructions.
///
/// A file holds 65,535 constants, and a function takes two, for its name and its code. So the
/// numbers stand in the instructions instead of in the table, and repeat after 32,768.
pub fn source(functions: usize) -> String {
    let mut text = ".target wickit\n".to_owned();
    for function in 0..functions {
        writeln!(text, ".func f{function}(n: Int) -> Int").unwrap();
        for block in 0..10 {
            let (callee, value) = (
                (function * 7 + block) % functions,
                (function + block) % 32768,
            );
            writeln!(
                text,
                "L{block}:\n    const f{callee}\n    load n\n    iconst {value}\n    add\n    \
                 iconst 7\n    mul\n    invoke\n    dup\n    store n\n    gotoiftruthy L{block}"
            )
            .unwrap();
        }
        text += "    load n\n    vreturn\n.end\n";
    }
    text + ".func main()\n    return\n.end\n"
}
