//! Naming places and showing source, with as much or as little as is known about a program.

use super::*;

/// `a.waccc` with or without its debug file.
fn binary(flags: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch
        .write("a.s", FACTORIAL)
        .shell(&format!("bcasm {flags} a.s"))
        .success();
    scratch
}

#[test]
fn every_way_to_name_a_place_agrees() {
    let names = [
        "more",
        "fact:more",
        "a.s:9",
        "./a.s:8",
        "9",
        "fact+22",
        "#0+0x16",
        "*0x60",
    ];
    for (scratch, input) in [(binary(""), "a.s"), (binary("-g"), "a.waccc")] {
        let text = session_in(
            &scratch,
            input,
            &names.map(|name| format!("b {name}")).join(";"),
        );
        let places: Vec<_> = text
            .lines()
            .map(|line| line.split_once(": ").unwrap().1)
            .collect();
        assert_eq!(places, ["fact+22 at a.s:9"; 8]);
    }
}

#[test]
fn wrong_places_are_refused() {
    let text = session(
        FACTORIAL,
        "b;b fcat;b main:more;b b.s:1;b 30;b fact+1;b fact+56;b *0;i b",
    );
    let expected = "\
error: name a place: the program is not running
error: there is no function or label `fcat`; did you mean `fact`?
error: there is no label `more`
error: there is no code from a file `b.s`; did you mean `a.s`?
error: there is no code at or after a.s:30
error: that is inside the instruction at fact+0
error: `fact` has only 56 bytes of code
error: there is no code at offset 0x0
No breakpoints.
";
    assert_eq!(text, expected);
}

#[test]
fn a_bare_binary_is_shown_as_instructions() {
    let text = session_in(&binary(""), "a.waccc", "b 9;b f0+22;r;p arg0;n;l;bt");
    let current: Vec<_> = text.lines().filter(|line| line.starts_with("=>")).collect();
    assert_contains(
        &text,
        &[
            "has no source lines",
            "arg0 = 3",
            "mul r0, r0, r1",
            "#1  main+7\n",
        ],
    );
    assert_eq!(current.len(), 3, "{text}");
    assert_contains(current[0], &["+22", "const r1, 1"]);
    assert_contains(current[2], &["+29", "sub r1, r0, r1"]);
}

#[test]
fn a_debug_file_leads_to_the_source_if_it_is_there_unchanged() {
    let scratch = binary("-g");
    scratch.shell("mkdir out && mv a.* out").success();
    let text = session_in(&scratch, "out/a.waccc", "b more;r");
    assert!(
        text.ends_with("fact+22 at a.s:9\n     9      const r1, 1\n"),
        "{text}"
    );
    scratch.write("out/a.s", format!("; edited\n{FACTORIAL}"));
    let text = session_in(&scratch, "out/a.waccc", "b more;r;list 9");
    scratch.shell("rm out/a.s").success();
    assert_eq!(text, session_in(&scratch, "out/a.waccc", "b more;r;list 9"));
    assert_contains(
        &text,
        &[
            "at a.s:9\n=> fact+22       const r1, 1\n",
            "`a.s` is missing",
        ],
    );
}

#[test]
fn list_pages_through_a_file_and_marks_the_current_line() {
    let text = session(FACTORIAL, "b more;r;list;;;list fact");
    let rows: Vec<_> = text.lines().skip(3).collect();
    assert_eq!(rows[0], "     5      jnz r0, more");
    assert_eq!(rows[4], "=>   9      const r1, 1");
    assert_eq!(
        rows[16..19],
        [
            "    21  .end",
            "error: `a.s` ends before line 22",
            "     1  .target wacc"
        ]
    );
}

#[test]
fn a_line_of_a_macro_stops_at_each_use_and_a_use_at_its_first_instruction() {
    let source = ".target wacc\n.macro twice\n add r0, r0, r1\n add r0, r0, r1\n.endm\n\
                  .func main\n const r1, 1\n twice\n twice\n ret r0\n.end";
    let text = session(source, "b 4;r;p r0;c;p r0;d;b 9;r;p r0;c");
    let values: Vec<_> = text
        .lines()
        .filter(|line| line.starts_with("r0 = "))
        .collect();
    assert_eq!(values, ["r0 = 1", "r0 = 3", "r0 = 2"]);
    assert_contains(
        &text,
        &[
            "main+14 at a.s:4, and 1 other place",
            "exited with status 0",
        ],
    );
}

#[test]
fn with_loc_a_step_is_a_line_of_the_compilers_source() {
    let source = ".target wacc\n.func main\n.loc \"p.x\", 1\n const r0, 2\n neg r0, r0\n\
                  .loc \"p.x\", 3\n const r1, 5\n add r0, r0, r1\n.loc \"p.x\", 4\n exit r0\n.end";
    let scratch = Scratch::new();
    scratch
        .write("a.s", source)
        .write("p.x", "x = -2\n\nx += 5\nexit x\n");
    let expected = "\
Breakpoint 1: main+12 at p.x:3
main+0 at p.x:1
     1  x = -2
     1  x = -2
=> main+7        neg r0, r0
Breakpoint 1, main+12 at p.x:3
     3  x += 5
     4  exit x
r0 = 3
";
    assert_eq!(
        session_in(&scratch, "a.s", "b p.x:2;start;si;c;n;p r0"),
        expected
    );
}
