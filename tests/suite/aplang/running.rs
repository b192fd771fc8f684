//! The VM.

use std::fmt::Write;

use bcasm::{Program, RunOptions};

use super::{build, in_main, run, source};
use crate::support::{Scratch, assert_contains, ok};

/// The report and backtrace with the output, which must be the same both ways.
#[track_caller]
fn limited(program: &Program, set: impl Fn(&mut bcasm::Limits)) -> (bcasm::Outcome, String) {
    let [fast, plain] = [false, true].map(|plain| {
        let (mut options, mut output) = (RunOptions::default(), Vec::new());
        options.plain = plain;
        set(&mut options.limits);
        let outcome = ok(program.run(&mut &b""[..], &mut output, &mut std::io::sink(), &options));
        (outcome, String::from_utf8(output).unwrap())
    });
    assert_eq!(fast, plain);
    fast
}

#[test]
fn edge_arithmetic_is_defined() {
    let cases = [
        ("div", "i32", "-0x80000000", "-1", "-2147483648"),
        ("rem", "i64", "-0x8000000000000000", "-1", "0"),
        ("idiv", "i8", "-128", "-1", "-128"),
        ("sub", "i32", "1", "-0x80000000", "-2147483647"),
        ("shl", "i8", "1", "15", "-128"),
        ("shr", "i16", "-4", "17", "-2"),
        ("shr", "u16", "0xfffc", "1", "32766"),
        ("ushr", "i64", "-1", "-1", "1"),
        ("pow", "i32", "0", "0", "1"),
        (
            "pow",
            "u64",
            "3",
            "0xffffffffffffffff",
            "-6148914691236517205",
        ),
        ("div", "f32", "1", "0", "Infinity"),
        ("idiv", "f64", "-7", "2", "-3.0"),
        ("mul", "f64", "1e3", "1e4", "1.0E7"),
        ("div", "f32", "1", "1000", "0.001"),
    ];
    for (mnemonic, ty, a, b, result) in cases {
        let code = format!("const {a}: {ty}\nconst {b}: {ty}\n{mnemonic} {ty}\ncall print({ty})");
        assert_eq!(run(&in_main(&code)).text(), result, "{code}");
    }
}

#[test]
fn traps_keep_the_output_and_exit_with_70() {
    let classes = ".global null: A\n.class A\n.field x: i8\n.method m()\n.end\n.end\n.class B parent=A\n.end\n";
    let cases = [
        (
            "const 1\nconst 0\nrem i32\nstore r0",
            "integer division by zero",
        ),
        ("const 2\nconst -1\npow i32", "negative integer exponent"),
        ("new A\ncast B", "cannot cast an instance of `A` to `B`"),
        ("get null\nget A.x", "`A.x` is used on null"),
        ("new A\nget B.x", "`B.x` is used on an instance of `A`"),
        ("new A\ncall B.m", "`B.m()` is used on an instance of `A`"),
        ("const \"\"\ncall A.m", "`A.m()` is used on a string"),
        (
            "new A\ncall String.length",
            "`String.length()` is used on an instance",
        ),
        (
            "const \"\"\nget null\ncall String.concat",
            "expected a string, found null",
        ),
        (
            "const \"a\"\nconst 1: i64\ncall String.byteAt",
            "outside the string",
        ),
        (
            "const \"ab\"\nconst -1: i64\ncall String.repeat(i64)",
            "2^30",
        ),
        ("call main", "call stack is exhausted"),
    ];
    for (code, words) in cases {
        let program = build(&format!(
            "{classes}.init first: i8\nconst 1: i8\ndup\ncall print(i8)\n.end\n{}",
            in_main(code)
        ));
        let (outcome, output) = limited(&program, |limits| limits.depth = Some(20_000));
        assert_eq!((outcome.status, &*output), (70, "1"), "{code}");
        assert_contains(&outcome.trap.unwrap(), &[words, "in main()"]);
    }
}

#[test]
fn a_backtrace_goes_through_initialisers() {
    let text = ".class A\n.init x: i32\nconst 1\nconst 0\ndiv i32\n.end\n.end\n".to_owned()
        + &in_main("new A");
    let (outcome, _) = limited(&build(&text), |_| ());
    assert_contains(
        &outcome.backtrace,
        &["0: A.x at 0.s:6", "1: main() at 0.s:10"],
    );
}

#[test]
fn every_step_limit_stops_both_ways_at_the_same_instruction() {
    let program = build(
        ".method fib(n: i32) -> i32\nload n\nconst 2\nlt i32\nifeq more\nload n\nreturn\nmore: load n\nconst 1\nsub i32\n\
         call fib\nconst 2\nsub i32, n, stack\ncall fib\nadd i32\nreturn\n.end\n\
         .class A\n.init x: i32\nconst 3\ncall fib\n.end\n.field y: i32 = 1\n.end\n\
         .method main()\nnew A\ndup\nconst A.y, 5\nget A.x\ncall print(i32)\n.end",
    );
    // Two calls that recurse take 14 steps, three that do not take 6, and 7 are outside `fib`.
    const STEPS: u64 = 2 * 14 + 3 * 6 - 2 + 7;
    for steps in 0..STEPS {
        let (outcome, output) = limited(&program, |limits| limits.steps = Some(steps));
        assert_eq!((outcome.status, &*output), (70, ""), "{steps}");
    }
    assert_eq!(
        limited(&program, |limits| limits.steps = Some(STEPS)).1,
        "2"
    );
}

#[test]
fn ten_thousand_nested_calls_work_and_depth_is_exact() {
    let program = build(
        &(".method down(n: i32)\nload n\nifeq done\nconst 1\nsub i32, n, stack\ncall down\ndone:\n.end\n".to_owned()
            + &in_main("const 9999\ncall down")),
    );
    let status = |depth| limited(&program, |limits| limits.depth = depth).0.status;
    assert_eq!([None, Some(10_001), Some(10_000)].map(status), [0, 0, 70]);
    let (outcome, _) = limited(&program, |limits| limits.memory = Some(50_000));
    assert_contains(&outcome.trap.unwrap(), &["out of memory"]);
}

/// Makes 20,000 cycles with a string each. `keep` is code that may hold on to each.
fn churn(keep: &str) -> Program {
    build(&format!(
        ".global list: Node\n.class Node\n.field next: Node\n.init own: Node\nload this\n.end\n\
         .init text: String\nconst \"ab\"\nconst 50\ncall String.repeat(i32)\n.end\n.end\n{}",
        in_main(&format!(
            "new Node\nconst 20000\nagain: new Node\nstore r0\n{keep}\nconst 1\nsub i32\ndup\nifgt again\npop\n\
             get Node.own\nget Node.text\ncall String.length\ncall print(i64)"
        ))
    ))
}

#[test]
fn garbage_cycles_are_collected_and_live_objects_are_not() {
    let small = |limits: &mut bcasm::Limits| limits.memory = Some(20_000);
    assert_eq!(limited(&churn(""), small).1, "100");
    let keeps_all = churn("load r0\nget list\nput Node.next\nput list, r0");
    assert_contains(
        &limited(&keeps_all, small).0.trap.unwrap(),
        &["out of memory"],
    );
    assert_eq!(limited(&keeps_all, |_| ()).1, "100");
}

#[test]
fn large_strings_cost_steps_and_memory() {
    let program = build(&in_main(
        "const \"a\"\nconst 1 << 30\ncall String.repeat(i32)",
    ));
    assert_contains(
        &limited(&program, |limits| limits.steps = Some(1000))
            .0
            .trap
            .unwrap(),
        &["step limit"],
    );
    assert_contains(
        &limited(&program, |limits| limits.memory = Some(1 << 20))
            .0
            .trap
            .unwrap(),
        &["out of memory"],
    );
}

#[test]
fn a_long_chain_of_supers_works() {
    let mut text = ".class C0\n.field x: i32 = 7\n.method m() -> i32\nload this\nget C0.x\nreturn\n.end\n.end\n".to_owned();
    for number in 1..5000 {
        writeln!(text, ".class C{number} parent=C{}\n.end", number - 1).unwrap();
    }
    assert_eq!(
        run(&(text + &in_main("new C4999\ncall C4999.m\ncall print(i32)"))).text(),
        "7"
    );
}

#[test]
fn a_field_is_found_in_the_nearest_class_of_the_lookup_order() {
    let classes = [
        ("A", "[]", Some(1), 1),
        ("B", "A", Some(2), 2),
        ("C", "B", None, 2),
        ("D", "A", None, 1),
        ("E", "C", Some(3), 3),
        ("F", "C", None, 2),
        ("G", "[]", None, 0),
        ("H", "G", None, 0),
        ("I", "[H, D, E]", None, 1),
        ("J", "I", None, 1),
    ];
    let (mut text, mut code, mut expected) = (String::new(), String::new(), String::new());
    for (name, parent, own, found) in classes {
        let field = own
            .map(|value| format!(".field x: i32 = {value}"))
            .unwrap_or_default();
        writeln!(text, ".class {name} parent={parent}\n{field}\n.end").unwrap();
        if found > 0 {
            writeln!(code, "new {name}\nget {name}.x\ncall print(i32)").unwrap();
            expected += &found.to_string();
        }
    }
    assert_eq!(run(&(text.clone() + &in_main(&code))).text(), expected);
    let missing = source(&(text + &in_main("new H\nget H.x")));
    assert_contains(
        &crate::support::errors(&[&missing]),
        &["undefined field `H.x`"],
    );
}

#[test]
fn a_method_can_take_the_place_of_a_host_function() {
    let own = ".method exit(i32) -> i32\nadd i32, r0, r0\nreturn\n.end\n";
    assert_eq!(
        run(&(in_main("const 4\ncall exit\ncall print(i32)") + own)).text(),
        "8"
    );
}

#[test]
fn only_a_whole_program_runs() {
    let scratch = Scratch::new();
    let cases = [
        (".method Main()\n.end", "did you mean `Main()`"),
        (
            ".method main() -> f32\nconst 1: f32\nreturn\n.end",
            "nothing or an integer",
        ),
        (
            ".import f\n.method main()\ncall f() -> ()\n.end",
            "undefined method `f()`",
        ),
    ];
    for (text, words) in cases {
        scratch.write("a.s", source(text)).bcasm(&["a.s"]).success();
        let ran = scratch.bcasm(&["--run", "a.apvm"]);
        assert_eq!(ran.status, 65);
        assert_contains(&ran.stderr, &[words]);
    }
}

#[test]
fn a_trace_shows_typed_values() {
    let scratch = Scratch::new();
    scratch.write(
        "a.s",
        source(
            &(in_main(".var x\nconst x, 1.5: f32\nnew A\nconst \"hi\"\nnop") + ".class A\n.end"),
        ),
    );
    let trace = scratch.bcasm(&["--run", "--trace", "a.s"]).success().stderr;
    assert_contains(&trace, &["const x, 1.5: f32", "1.5", "@2 A", "@1 \"hi\""]);
}
