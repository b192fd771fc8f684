//! The ways in which a random program can end in a trap. The code stands at the end of `main`,
//! where the stack is empty.

use crate::generate::TrapCase;

const SILENT: &str = ".func silent()\n    return\n.end\n";

/// Each method breaks the rule for its result.
const ODD: &str = "\
.constructor Odd()
    .method `operator+`(other)
        return
    .end
    .method truthy
        iconst 1
        vreturn
    .end
    return
.end
";

/// Each level of a test against this type asks for a larger one.
const GROWING: &str = "\
.contract Growing<T>
    .prop next: Growing<Array<T>>
.end
";

/// This runs the program, and then takes its entry point away before the VM can start there.
const NO_ENTRY_POINT: &str = "\
.init
    const main
    invoke
    const .
    iconst 7
    setprop main
    return
.end
";

const NEW_ARRAY: &str = "invokecon Array";

pub(super) const CASES: &[TrapCase] = &[
    TrapCase::new(&[]).with(NO_ENTRY_POINT),
    TrapCase::new(&["const host.fail", "const \"failed on purpose\"", "invoke"]),
    // A result that is not there.
    TrapCase::new(&["const silent", "invoke", "store spare"]).with(SILENT),
    // A receiver that is not there.
    TrapCase::new(&["this"]),
    // An integer divisor of zero.
    TrapCase::new(&["iconst 7", "iconst 0", "div"]),
    TrapCase::new(&["ulconst 7", "ubconst 0", "modeq"]),
    // A property that cannot be read or set.
    TrapCase::new(&["new", "getprop missing"]),
    TrapCase::new(&["null", "getprop length"]),
    TrapCase::new(&["const state", "iconst 7", "setprop missing"]),
    TrapCase::new(&["const \"text\"", "iconst 7", "setprop length"]),
    // A call of what is no function.
    TrapCase::new(&["iconst 7", "invoke"]),
    TrapCase::new(&["new", "dup", "null", "setprop `operator++`", "inc"]),
    // The wrong arguments.
    TrapCase::new(&["const host.println", "iconst 7", "dup", "invoke"]),
    TrapCase::new(&["new", "invokecon Box.number"]),
    TrapCase::new(&["iconst 7", "const \"text\"", "sub"]),
    TrapCase::new(&["iconst 1", "gotoif next", "next:"]),
    // The wrong result.
    TrapCase::new(&["new", "invokecon Odd", "iconst 7", "add"]).with(ODD),
    TrapCase::new(&["new", "invokecon Odd", "gotoiftruthy next", "next:"]).with(ODD),
    // A constructor that cannot run.
    TrapCase::new(&["iconst 7", "iconst 7", "invokecon Box"]),
    TrapCase::new(&["new", "iconst 7", "dup", "invokecon Box"]),
    TrapCase::new(&["new", "invokecon Base"]),
    // A type test that fails, or has no end.
    TrapCase::new(&["bconst 7", "checktype Int"]),
    TrapCase::new(&[
        "new",
        "dup",
        "dup",
        "setprop next",
        "satisfies Growing<Int>",
    ])
    .with(GROWING),
    // An index that is no integer, or is outside. The low 32 bits of one are inside.
    TrapCase::new(&["const \"abc\"", "const 1.0", "index"]),
    TrapCase::new(&["const \"abc\"", "iconst 3", "index"]),
    TrapCase::new(&["const \"abc\"", "const 0x100000000: Long", "index"]),
    TrapCase::new(&["new", "null", NEW_ARRAY, "iconst 1", "index"]),
    TrapCase::new(&["new", "null", NEW_ARRAY, "iconst -1", "index"]),
    TrapCase::new(&[
        "const \"abc\"",
        "getprop substring",
        "iconst 0",
        "iconst 4",
        "invoke",
    ]),
    TrapCase::new(&["new", NEW_ARRAY, "getprop pop", "invoke"]),
    // Calls without end.
    TrapCase::new(&["const endless", "invoke"])
        .with(".func endless()\n    const endless\n    invoke\n    return\n.end\n"),
];
