//! The ways in which a random program can end in a trap. The code stands at the end of `main`.

use crate::generate::TrapCase;

const CLASSES: &str = "\
.class Parent
    .field x: i32
    .method touch()
        return
    .end
.end

.class Child parent=Parent
    .field y: i32
.end
";

pub(super) const CASES: &[TrapCase] = &[
    // An integer divisor of zero.
    TrapCase::new(&["const 7", "const 0", "div i32"]),
    TrapCase::new(&["const 7: u64", "const 0: u64", "idiv u64"]),
    TrapCase::new(&["const 7: i8", "const 0: i8", "rem i8"]),
    // A negative exponent.
    TrapCase::new(&["const 1", "const -1", "pow i32"]),
    // A cast to a class that the object is not of.
    TrapCase::new(&["new Parent", "cast Child"]).with(CLASSES),
    TrapCase::new(&["const \"text\"", "cast Parent"]).with(CLASSES),
    // A member of null, or of an object of another class.
    TrapCase::new(&["get nothing", "get Parent.x"]).with(CLASSES),
    TrapCase::new(&["get nothing", "call Parent.touch()"]).with(CLASSES),
    TrapCase::new(&["new Parent", "const 7", "put Child.y"]).with(CLASSES),
    // Null in place of a string.
    TrapCase::new(&["const \"a\"", "get nothing", "call String.concat(String)"]),
    // An index outside a string. The low 32 bits of the last are inside.
    TrapCase::new(&["const \"abc\"", "const 3: i64", BYTE_AT]),
    TrapCase::new(&["const \"abc\"", "const -1: i64", BYTE_AT]),
    TrapCase::new(&["const \"abc\"", "const 0x100000000: i64", BYTE_AT]),
    // A string of more than 2^30 bytes.
    TrapCase::new(&["const \"a\"", "const 0x40000001", "call String.repeat(i32)"]),
    // Calls without end.
    TrapCase::new(&["call endless()"]).with(".method endless()\n    call endless()\n.end\n"),
];

const BYTE_AT: &str = "call String.byteAt(i64)";
