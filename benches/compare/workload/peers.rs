//! The large program in the peers' languages.

use super::loops;

pub fn wat(functions: usize) -> String {
    let function = |number| {
        let body = loops(number, functions).map(|(label, callee, value)| {
            format!(
                "loop $L{label}\n    local.get 0\n    i32.const {value}\n    i32.add\n    local.set 1\n    \
                 local.get 1\n    i32.const 7\n    i32.mul\n    call $f{callee}\n    local.tee 0\n    \
                 br_if $L{label}\nend\n"
            )
        });
        let body: String = body.collect();
        format!("(func $f{number} (param i32) (result i32) (local i32 i32)\n{body}local.get 0)\n")
    };
    format!(
        "(module\n{})\n",
        (0..functions).map(function).collect::<String>()
    )
}

pub fn x86(functions: usize) -> String {
    let function = |number| {
        let body = loops(number, functions).map(|(label, callee, value)| {
            format!(
                ".L{number}_{label}:\n    mov (%rbp), %eax\n    mov ${value}, %ebx\n    add %ebx, %eax\n    \
                 mov %eax, 4(%rbp)\n    mov 4(%rbp), %ecx\n    mov $7, %edx\n    imul %edx, %ecx\n    \
                 call f{callee}\n    mov %eax, (%rbp)\n    jnz .L{number}_{label}\n"
            )
        });
        format!("f{number}:\n{}    ret\n", body.collect::<String>())
    };
    (0..functions).map(function).collect()
}
