//! A large APLang program, for assembling rather than running.

use std::fmt::Write;

/// Each method has ten loops of ten instructions, and a `return`. A file holds at most 65,535
/// top-level methods, `main` included.
pub fn source(functions: usize) -> String {
    let mut text = ".target aplang\n".to_owned();
    for function in 0..functions {
        writeln!(text, ".method f{function}(i32) -> i32").unwrap();
        for block in 0..10 {
            let (callee, value) = ((function * 7 + block) % functions, function + block);
            writeln!(
                text,
                "L{block}:\n    load r0\n    const {value}\n    add i32\n    store r1\n    \
                 const 7\n    mul i32, r1, stack\n    call f{callee}(i32)\n    dup\n    \
                 store r0\n    ifne L{block}"
            )
            .unwrap();
        }
        text += "    return r0\n.end\n";
    }
    text + ".method main()\n.end\n"
}
