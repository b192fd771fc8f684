//! Running, stepping and looking.

use super::*;

#[test]
fn a_breakpoint_stops_each_time_until_it_is_deleted() {
    let expected = "\
Breakpoint 1: fact+0 at a.s:4
Breakpoint 1, fact+0 at a.s:4
     4      ldarg r0, n
n = 3
Breakpoint 1, fact+0 at a.s:4
     4      ldarg r0, n
n = 2
1   fact+0 at a.s:4 (hit 2 times)
No breakpoints.
6
The program exited with status 6.
";
    assert_eq!(
        session(FACTORIAL, "b fact;r;p n;c;p n;i b;d 1;info break;c"),
        expected
    );
    assert_eq!(
        session(FACTORIAL, "tbreak fact;r;c")
            .matches("Breakpoint 1,")
            .count(),
        1
    );
}

#[test]
fn step_enters_calls_and_next_passes_over_them() {
    let start = "main+0 at a.s:16\n    16      const r0, 3\n    17      call r1, fact, r0\n";
    let entered = format!("{start}fact+0 at a.s:4\n     4      ldarg r0, n\n");
    assert_eq!(session(FACTORIAL, "start;s;s"), entered);
    assert_eq!(session(FACTORIAL, "start;step 2"), entered);
    let passed = format!("{start}    18      newpair r2, r0, r1\nr1 = 6\n");
    assert_eq!(session(FACTORIAL, "start;n;n;p r1"), passed);
    assert_eq!(
        session(FACTORIAL, "start;n;;p r1"),
        passed,
        "an empty line repeats"
    );
    assert_contains(
        &session(FACTORIAL, "b 6;start;n 2"),
        &["Breakpoint 1, fact+12"],
    );
}

#[test]
fn next_and_finish_keep_to_their_own_frame_of_a_recursion() {
    let text = session(FACTORIAL, "tbreak 11;run;next;p n;p r1");
    assert!(
        text.ends_with("    12      mul r0, r0, r1\nn = 3\nr1 = 2\n"),
        "{text}"
    );
    let text = session(FACTORIAL, "tbreak 6;run;up 3;finish;bt");
    assert!(
        text.ends_with("Returned r1 = 6\n#0  main+17 at a.s:18\n"),
        "{text}"
    );
}

#[test]
fn frames_can_be_listed_and_selected() {
    let text = session(
        FACTORIAL,
        "b 6;r;bt;bt 1;up;p n;;frame 3;p n;down 2;p n;frame 5;down 2",
    );
    let calls = "\
#0  fact+12 at a.s:6
#1  fact+36 at a.s:11
#2  fact+36 at a.s:11
#3  fact+36 at a.s:11
#4  main+7 at a.s:17
#0  fact+12 at a.s:6
... 4 more
";
    let values: Vec<_> = text
        .lines()
        .filter(|line| line.starts_with("n = "))
        .collect();
    assert_eq!(values, ["n = 1", "n = 1", "n = 3", "n = 1"]);
    assert_contains(
        &text,
        &[calls, "outermost frame is #4", "innermost frame is #0"],
    );
}

#[test]
fn a_deep_backtrace_shows_its_ends() {
    let endless = ".target wacc\n.func main\n call r0, main\n ret r0\n.end";
    let text = session_in(
        Scratch::new().write("a.s", endless),
        "a.s --max-depth 1000",
        "r;bt",
    );
    assert_contains(
        &text,
        &[
            "call stack is exhausted",
            "#19 main+0",
            "... 960 more\n#980 main+0",
        ],
    );
}

#[test]
fn print_shows_values_groups_and_heap_objects() {
    let text = session(
        FACTORIAL,
        "b 19;r;p;p $R1;p *r2;p @1;p locals;p stack;p globals;p @2;p r9",
    );
    let expected = "\
r0 = 3\nr1 = 6\nr2 = 1\nr1 = 6\n@1 = pair (3, 6)\n@1 = pair (3, 6)
No locals.\nThe stack is empty.\nNo globals.\nerror: there is no heap object @2
error: there is no value `r9`";
    assert_contains(&text, &[expected]);
    let text = session(FACTORIAL, "b more;r;info locals;info registers");
    assert!(
        text.ends_with("const r1, 1\nn = 3\nr0 = 3\nr1 = 0\n"),
        "{text}"
    );
}

#[test]
fn a_trap_stops_with_the_frames_intact() {
    let text = session(TRAPS, "run;bt;p r0;step;step");
    let expected = "\
ratio+7 at a.s:4
     4      div r0, r0, r1
#0  ratio+7 at a.s:4
#1  main+0 at a.s:8
r0 = 7
The trap ended the program, with status 255.
error: the program is not running: use `run` or `start`
";
    assert!(
        text.starts_with("Trap: divide by zero") && text.ends_with(expected),
        "{text}"
    );
}

#[test]
fn run_starts_again_and_input_comes_from_a_file() {
    let scratch = Scratch::new();
    scratch.write(
        "a.s",
        ".target wacc\n.func main\n read_int r0\n exit r0\n.end",
    );
    scratch.write("seven", "7").write("nine", "9");
    let text = session_in(
        &scratch,
        "a.s --stdin seven",
        "start;n;run;run < nine;run;run < none",
    );
    let statuses: Vec<_> = text
        .lines()
        .filter_map(|line| line.split("status ").nth(1))
        .collect();
    assert_eq!(statuses, ["7.", "9.", "9."]);
    assert_contains(&text, &["error: cannot read `none`"]);
}

#[test]
fn quit_and_the_end_of_commands_abandon_the_run() {
    let start = "main+0 at a.s:16\n    16      const r0, 3\n";
    assert_eq!(session(FACTORIAL, "start;q;c"), start);
    assert_eq!(session(FACTORIAL, "# a comment;start"), start);
}

#[test]
fn mistakes_are_explained_and_the_session_goes_on() {
    let text = session(
        FACTORIAL,
        "brake;st;n;delete 4;start;n x;c 2;finish;run 1;help b;p r0",
    );
    let expected = [
        "there is no command `brake`; did you mean `break`?",
        "which command: start, step, stepi?",
        "the program is not running",
        "there is no breakpoint 4",
        "expected a number, found `x`",
        "`continue` takes nothing after it",
        "the outermost frame has no caller",
        "takes no arguments",
        "break, b [PLACE]",
        "r0 = 0",
    ];
    assert_contains(&text, &expected);
}

#[test]
fn an_input_that_cannot_run_is_refused() {
    let scratch = Scratch::new();
    let ran = scratch
        .write("a.s", TRAPS.replace("r0, ratio", "r0, other"))
        .bcasm(&["debug", "a.s"]);
    assert_eq!(ran.status, 1);
    assert_contains(&ran.stderr, &["undefined function `other`"]);
    assert_eq!(scratch.bcasm(&["debug", "-"]).status, 2);
}
