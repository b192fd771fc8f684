//! The ways in which a random program can end in a trap. The code stands at the end of `main`.
//!
//! A 0 passes through `ord`, so that it is a value that only a run finds.

use crate::generate::TrapCase;

/// Traps that the original VM reports in the same words.
pub(super) const PORTABLE: &[TrapCase] = &[
    // A divisor of zero.
    TrapCase::new(&["const r4, 256", "ord r4, r4", "div r4, r4, r4"]),
    TrapCase::new(&["const r4, 256", "ord r4, r4", "mod r4, r4, r4"]),
    // Null.
    TrapCase::new(&["const r4, 0", "ord r4, r4", "len r5, r4"]),
    TrapCase::new(&["const r4, 0", "ord r4, r4", "setsnd r4, r0"]),
    TrapCase::new(&["const r4, 0", "ord r4, r4", "vcall r5, Base.apply, r4, r0"]),
    // A handle that is freed, or was never given out.
    TrapCase::new(&["newpair r4, r0, r1", "free r4", "getfst r5, r4"]),
    TrapCase::new(&["newobj r4, Base", "free r4", "free r4"]),
    TrapCase::new(&["const r4, 0x10001", "len r5, r4"]),
    // The wrong kind of block, or the wrong width.
    TrapCase::new(&["newarray r4, 4, 8", "getfield r5, r4, Base.word"]),
    TrapCase::new(&["newarray r4, 4, 8", "const r5, 0", "aload r5, r4, r5, 1"]),
    // An index outside its array.
    TrapCase::new(&["newarray r4, 4, 8", "const r5, 8", "aload r5, r4, r5, 4"]),
    TrapCase::new(&["newarray r4, 1, 8", "const r5, 8", "astore r0, r4, r5, 1"]),
    TrapCase::new(&["newarray r4, 1, 8", "const r5, -1", "aload r5, r4, r5, 1"]),
    TrapCase::new(&["newarray r4, 1, 0", "const r5, 0", "aload r5, r4, r5, 1"]),
    // The field or the method after the last one.
    TrapCase::new(&["newobj r4, Base", "getfield r5, r4, Derived.extra"]),
    TrapCase::new(&["newobj r4, Base", "setfield r0, r4, Derived.extra"]),
    TrapCase::new(&["newobj r4, Base", "vcall r5, #1, r4, r0"]),
    // One argument too few, or too many.
    TrapCase::new(&["newobj r4, Base", "vcall r5, Base.apply, r4"]),
    TrapCase::new(&["newobj r4, Derived", "vcall r5, Base.apply, r4, r0, r1"]),
    // The entry point is passed no argument, whatever it declares.
    TrapCase::new(&[".arg missing", "ldarg r4, missing"]),
    // The end of a function's code.
    TrapCase::new(&["call r4, unfinished"]).with(".func unfinished\n    const r0, 1\n.end\n"),
];

/// Traps for which the original VM has no check.
pub(super) const UNCHECKED_UPSTREAM: &[TrapCase] = &[
    TrapCase::new(&["newarray r4, 4, 2", "getfst r5, r4"]),
    TrapCase::new(&["newpair r4, r0, r1", "print_string r4"]),
    TrapCase::new(&["call r4, endless"])
        .with(".func endless\n    call r0, endless\n    ret r0\n.end\n"),
];
