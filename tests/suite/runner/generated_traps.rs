//! `gen --traps`.

use bcasm::Target;

use crate::support::*;

/// The manual promises that this many consecutive seeds reach every kind of trap.
const SEEDS: u64 = 32;

const WACC: &[&str] = &[
    "divide by zero",
    "null pointer",
    "no such reference",
    "heap content is not matched",
    "array index out of bound",
    "field access is out of bound",
    "invalid virtual table index",
    "function arguments are unmatch",
    "argument index is out of bound",
    "program counter is out of bound",
    "call stack is exhausted",
];

/// `InvalidArgument` is last, since only native functions give it, and `mwrt` has none.
const WIBBLE: &[&str] = &[
    "Break",
    "StackUnderflow",
    "StackOverflow",
    "LocalsOverflow",
    "InvalidAddress",
    "InvalidCodeObject",
    "InvalidSize",
    "OutOfBounds",
    "OutOfMemory",
    "Arithmetic",
    "InvalidArgument",
];

const APLANG: &[&str] = &[
    "integer division by zero",
    "negative integer exponent",
    "cannot cast",
    "is used on",
    "expected a string",
    "the index is outside the string",
    "a string cannot be longer",
    "call stack is exhausted",
];

const ESHARP: &[&str] = &[
    "division by zero",
    "cannot cast",
    "cannot print",
    "call stack is exhausted",
];

const WICKIT: &[&str] = &[
    "cannot start at",
    "trap: failed on purpose",
    "a call returned nothing",
    "there is no `this`",
    "division by zero",
    "has no property",
    "declares no static property",
    "cannot set the property",
    "cannot call an",
    "cannot call `",
    "but is given",
    "`gotoif` needs",
    "an operator must return a value",
    "`truthy` must return",
    "`invokecon` needs an object",
    "no case of",
    "the partial template",
    "does not satisfy",
    "levels deep",
    "an index must be an integer",
    "index 3 is out of range",
    "substring(",
    "cannot `pop`",
    "call stack is exhausted",
];

/// Returns, for each kind of trap that a target has, words that only its report has.
fn kinds_of_trap(target: Target) -> &'static [&'static str] {
    match target.name() {
        "wacc" => WACC,
        "wibble" => WIBBLE,
        "mwrt" => &WIBBLE[..WIBBLE.len() - 1],
        "aplang" => APLANG,
        "esharp" => ESHARP,
        "wickit" => WICKIT,
        other => panic!("list the traps of {other}"),
    }
}

#[test]
fn consecutive_seeds_reach_every_kind() {
    let scratch = Scratch::new();
    for target in Target::all() {
        let mut reports = String::new();
        for seed in 0..SEEDS {
            let generate = format!("bcasm gen --target {target} --traps --size 0 --seed {seed}");
            scratch.shell(&format!("{generate} -o a.s")).success();

            // The limit stops calls without end sooner than the format's own would.
            let ran = scratch.shell("bcasm --run a.s --max-depth 1000 2>&1 > /dev/null");
            let trap_status = if target.name() == "wacc" { 255 } else { 70 };
            assert_eq!(ran.status, trap_status, "{generate}");
            reports += &ran.text();
        }

        for kind in kinds_of_trap(target) {
            let is_reached = reports.contains(kind);
            assert!(is_reached, "no {target} program ends in `{kind}`");
        }
    }
}
