//! The large WACC program.

use super::{Loop, cut_into_files, loops};

fn function_text(function: usize, functions: usize) -> String {
    let mut text = format!(".func f{function} args=1 vars=2\n");
    for Loop {
        label,
        callee,
        value,
    } in loops(function, functions)
    {
        text += &format!(
            "\
L{label}:
    ldvar r0, 0
    const r1, {value}
    add r2, r0, r1
    stvar r2, 1
    ldvar r3, 1
    const r4, 7
    mul r5, r3, r4
    call r6, f{callee}, r5
    stvar r6, 0
    jnz r6, L{label}
"
        );
    }
    text + "    ret r6\n.end\n"
}

/// Returns the program cut into `count` files, of which the last has `main`.
pub fn files(functions: usize, count: usize) -> impl Iterator<Item = String> {
    cut_into_files(functions, count).map(move |own| {
        let is_last = own.end == functions;

        let mut text = ".target wacc\n".to_owned();
        for function in own {
            text += &function_text(function, functions);
        }
        if is_last {
            text += ".func main\n    const r0, 0\n    ret r0\n.end\n";
        }
        text
    })
}

pub fn source(functions: usize) -> String {
    files(functions, 1).collect()
}
