//! The large program in the peers' languages.

use super::{Loop, loops};

pub fn wat(functions: usize) -> String {
    let mut text = "(module\n".to_owned();
    for function in 0..functions {
        text += &format!("(func $f{function} (param i32) (result i32) (local i32 i32)\n");
        for Loop {
            label,
            callee,
            value,
        } in loops(function, functions)
        {
            text += &format!(
                "\
loop $L{label}
    local.get 0
    i32.const {value}
    i32.add
    local.set 1
    local.get 1
    i32.const 7
    i32.mul
    call $f{callee}
    local.tee 0
    br_if $L{label}
end
"
            );
        }
        text += "local.get 0)\n";
    }
    text + ")\n"
}

pub fn x86(functions: usize) -> String {
    let mut text = String::new();
    for function in 0..functions {
        text += &format!("f{function}:\n");
        for Loop {
            label,
            callee,
            value,
        } in loops(function, functions)
        {
            text += &format!(
                "\
.L{function}_{label}:
    mov (%rbp), %eax
    mov ${value}, %ebx
    add %ebx, %eax
    mov %eax, 4(%rbp)
    mov 4(%rbp), %ecx
    mov $7, %edx
    imul %edx, %ecx
    call f{callee}
    mov %eax, (%rbp)
    jnz .L{function}_{label}
"
            );
        }
        text += "    ret\n";
    }
    text
}
