//! The large WACC program.

use super::loops;

fn function(number: usize, functions: usize) -> String {
    let body = loops(number, functions).map(|(label, callee, value)| {
        format!(
            "L{label}:\n    ldvar r0, 0\n    const r1, {value}\n    add r2, r0, r1\n    stvar r2, 1\n    \
             ldvar r3, 1\n    const r4, 7\n    mul r5, r3, r4\n    call r6, f{callee}, r5\n    \
             stvar r6, 0\n    jnz r6, L{label}\n"
        )
    });
    format!(
        ".func f{number} args=1 vars=2\n{}    ret r6\n.end\n",
        body.collect::<String>()
    )
}

/// The program cut into `count` files.
pub fn files(functions: usize, count: usize) -> impl Iterator<Item = String> {
    (0..count).map(move |file| {
        let own = file * functions / count..(file + 1) * functions / count;
        let text: String = own.map(|number| function(number, functions)).collect();
        let main = if file + 1 == count {
            ".func main\n    const r0, 0\n    ret r0\n.end\n"
        } else {
            ""
        };
        format!(".target wacc\n{text}{main}")
    })
}

pub fn source(functions: usize) -> String {
    files(functions, 1).collect()
}
