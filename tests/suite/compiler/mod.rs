//! The compiler in `examples/tiny`, which drives every back end through the public API.

#[path = "../../../examples/tiny/compiler/mod.rs"]
mod tiny;

use std::fs;

use bcasm::{Program, RunOptions};

use self::tiny::{BACK_ENDS, BackEnd};
use crate::docs::blocks;
use crate::support::*;

fn sample(name: &str) -> String {
    fs::read_to_string(project("examples/tiny").join(name)).unwrap()
}

#[track_caller]
fn compiled(name: &str, source: &str, back_end: &dyn BackEnd) -> Program {
    let assembly = tiny::compile(name, source, back_end).unwrap();
    ok(tiny::build(name, assembly))
}

#[test]
fn a_program_can_be_built_on_one_thread_and_run_on_others() {
    let source = ".target wacc
        .func main
            read_int r0
            exit r0
        .end";
    let program = std::thread::spawn(|| build(source)).join().unwrap();
    let statuses = std::thread::scope(|scope| {
        let runs = [b"3", b"4"].map(|input| scope.spawn(|| run(&program, input).status));
        runs.map(|run| run.join().unwrap())
    });
    assert_eq!(statuses, [3, 4]);
}

#[test]
fn the_samples_print_their_known_results_on_every_vm() {
    for path in files("examples/tiny", "tiny") {
        let name = path.file_name().unwrap().to_str().unwrap();
        let expected = fs::read_to_string(path.with_extension("stdout")).unwrap();
        for &back_end in BACK_ENDS {
            let target = back_end.target();
            let program = compiled(name, &sample(name), back_end);
            assert_eq!(program.target().name(), target);
            assert!(program.warnings().is_empty(), "{}", program.warnings());

            let ran = run(&program, b"");
            assert_eq!(ran.text(), expected, "{name} on {target}: {}", ran.stderr);
            assert_eq!(ran.status != 0, name == "trap.tiny", "{name} on {target}");
        }
    }
}

#[test]
fn the_manual_shows_what_is_emitted() {
    let page = fs::read_to_string(project("docs/compilers.md")).unwrap();
    assert_eq!(blocks(&page, "tiny"), [sample("trap.tiny")]);
    let assembly = tiny::compile("trap.tiny", &sample("trap.tiny"), BACK_ENDS[0]).unwrap();
    assert_contains(&assembly, &[&blocks(&page, "asm")[0]]);
    assert_contains(
        &backtrace_of_trap(BACK_ENDS[0]),
        &[&blocks(&page, "text")[0]],
    );
}

fn backtrace_of_trap(back_end: &dyn BackEnd) -> String {
    let program = compiled("trap.tiny", &sample("trap.tiny"), back_end);
    let execution = ok(Execution::of(&program, b"", &RunOptions::default()));
    execution.outcome.backtrace
}

#[test]
fn a_backtrace_names_the_tiny_source() {
    for &back_end in BACK_ENDS {
        let backtrace = backtrace_of_trap(back_end);
        let frames: Vec<_> = backtrace
            .lines()
            .filter(|line| line.contains(" at "))
            .collect();
        assert_contains(frames[0], &["share", "compiled from trap.tiny:2:18"]);
        assert_contains(frames[1], &["main", "compiled from trap.tiny:7:11"]);
    }
}

#[test]
fn a_link_error_names_the_tiny_source() {
    for &back_end in BACK_ENDS {
        let text = tiny::compile("é \"a\".tiny", "fn main() {\n  print lost(1);\n}", back_end);
        let errors = tiny::build("a.tiny", text.unwrap())
            .unwrap_err()
            .to_string();
        assert_contains(&errors, &["error[undefined]", "lost", "é \"a\".tiny:2:9"]);
    }
}

#[test]
fn names_that_mean_something_in_assembly_are_safe() {
    let source = "fn r1(r0, nan) { let ret = r0 - nan; return ret; }
                  fn inf(i32) { let stack = 2; let this = i32; return r1(this, stack); }
                  fn println(n) { return n; }
                  fn main() { let inf = inf(9); print inf; return println(5); }";
    for &back_end in BACK_ENDS {
        let ran = run(&compiled("a.tiny", source, back_end), b"");
        assert_eq!(ran.text(), "7\n", "{}", back_end.target());
        assert_eq!(ran.status, 5, "{}", back_end.target());
    }
}

#[test]
fn the_debugger_steps_through_tiny_lines() {
    for &back_end in BACK_ENDS {
        let scratch = Scratch::new();
        let source = sample("recursion.tiny");
        scratch.write("a.s", tiny::compile("a.tiny", &source, back_end).unwrap());
        scratch.write("a.tiny", source);

        let commands = b"break a.tiny:18\nrun\nnext\nprint rest\n";
        let text = scratch.bcasm_with(&["debug", "a.s"], commands).text();
        assert_contains(
            &text,
            &["    19          a = b;\n(bcasm) print rest\nrest = 147"],
        );
    }
}

#[test]
fn mistakes_in_tiny_source_have_a_place() {
    let deep = format!("fn main() {{ print {}1; }}", "(".repeat(100_000));
    let cases = [
        ("fn main() { print x; }", "1:19: error: `x` is not declared"),
        ("fn main() {\n print 1 }", "2:10: error: expected `;`"),
        (
            "fn f() { print f(1); }",
            "1:16: error: `f` takes 0 arguments, not 1",
        ),
        (
            "fn main() { print main(); }",
            "1:19: error: `main` cannot be called",
        ),
        ("fn f(a, a) {}", "1:9: error: `a` is declared twice"),
        ("fn main() { print 1 ? 2; }", "1:21: error: unexpected '?'"),
        ("", "1:1: error: there is no `fn main()`"),
        (&deep, "expected less nesting"),
    ];
    for (source, message) in cases {
        assert_contains(
            &tiny::compile("a.tiny", source, BACK_ENDS[0]).unwrap_err(),
            &[message],
        );
    }
}
