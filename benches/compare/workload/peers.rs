//! The large program in the peers' languages.

use std::collections::BTreeSet;
use std::ops::Range;

use super::{Loop, cut_into_files, loops};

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

/// Returns the program of [`wat`] as LLVM's assembler takes it, cut into `count` files.
pub fn llvm_files(functions: usize, count: usize) -> impl Iterator<Item = String> {
    cut_into_files(functions, count).map(move |own| llvm_file(own, functions))
}

fn llvm_file(own: Range<usize>, functions: usize) -> String {
    // A function's type must be declared before the first call of it.
    let calls = own.clone().flat_map(|function| loops(function, functions));
    let callees: BTreeSet<usize> = calls.map(|call| call.callee).collect();
    let mut text = String::new();
    for callee in callees {
        text += &format!(".functype f{callee} (i32) -> (i32)\n");
    }

    for function in own {
        text += &format!(
            "\
.section .text.f{function},\"\",@
.globl f{function}
f{function}:
    .functype f{function} (i32) -> (i32)
    .local i32, i32
"
        );
        for Loop { callee, value, .. } in loops(function, functions) {
            text += &format!(
                "    loop
    local.get 0
    i32.const {value}
    i32.add
    local.set 1
    local.get 1
    i32.const 7
    i32.mul
    call f{callee}
    local.tee 0
    br_if 0
    end_loop
"
            );
        }
        text += "    local.get 0\n    end_function\n";
    }
    text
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
