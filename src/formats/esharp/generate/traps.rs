//! The ways in which a random program can end in a trap. The code stands at the end of `main`.

use crate::generate::TrapCase;

pub(super) const CASES: &[TrapCase] = &[
    // An integer divisor of zero. In the last, only wrapping makes it so.
    TrapCase::new(&["ldc 7", "ldc 0", "div i32"]),
    TrapCase::new(&["ldc 0: u64", "ldc 0: u64", "div u64"]),
    TrapCase::new(&["ldc 7: u8", "ldc 255: u8", "inc u8", "div u8"]),
    // A cast from `dyn` that is not between numbers, nor to the value's own type.
    TrapCase::new(&["ldc \"7\"", "cast dyn, i32"]),
    TrapCase::new(&["ldc 7", "cast dyn, [i8]"]),
    TrapCase::new(&["ldc \"7\"", "cast dyn, [u8]"]),
    // A value that is neither a number nor a string.
    TrapCase::new(&["ldc [1, -2]: [i16]", "call host.println"]),
    TrapCase::new(&["ldc bytes(): [[u8]]", "call host.print"]),
    // Calls without end.
    TrapCase::new(&["call endless"]).with(".func endless()\n    call endless\n    ret\n.end\n"),
];
