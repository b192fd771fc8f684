//! The hooks of every VM, on the examples.

use std::collections::BTreeMap;

use super::*;

/// A folder for each example, which is `a.s` there and also the bare binary named.
fn programs() -> impl Iterator<Item = (Scratch, String)> {
    crate::dump::examples().into_iter().map(|(path, program)| {
        let stem = path.file_stem().unwrap().display();
        let (scratch, binary) = (
            Scratch::new(),
            format!("{stem}.{}", program.target().extension()),
        );
        scratch
            .write("a.s", std::fs::read(&path).unwrap())
            .write(&binary, program.bytes());
        (scratch, binary)
    })
}

/// Keeps traces short.
const LIMIT: &str = "--max-steps=500";

/// The `function+position` that starts a line of a trace.
fn traced_place(line: &str) -> Option<&str> {
    line.match_indices(' ')
        .map(|(end, _)| &line[..end])
        .find(|place| {
            place
                .rsplit_once('+')
                .is_some_and(|(_, position)| position.parse::<u32>().is_ok())
        })
}

#[test]
fn the_trace_and_the_profile_agree_and_leave_the_run_alone() {
    for (scratch, binary) in programs() {
        for input in ["a.s", &binary] {
            let alone = scratch.bcasm(&["--run", input, LIMIT]);
            let watched = scratch.bcasm(&["--run", input, LIMIT, "--trace", "--profile"]);
            assert_eq!(
                (alone.status, alone.text()),
                (watched.status, watched.text()),
                "{binary}"
            );
            let (trace, profile) = watched.stderr.split_once("instructions   share").unwrap();
            let mut traced = BTreeMap::new();
            for place in trace.lines().filter_map(traced_place) {
                *traced.entry(place.rsplit_once('+').unwrap().0).or_insert(0) += 1;
            }
            let rows = profile
                .lines()
                .filter_map(|line| line.trim().split_once("%  "));
            let count = |columns: &str| columns.split(' ').next().unwrap().parse().unwrap();
            let counted: BTreeMap<_, u64> = rows.map(|(left, name)| (name, count(left))).collect();
            assert_eq!(traced, counted, "{binary}");
            assert_contains(trace, &[" ; "]);
            assert_eq!(trace.contains(" a.s:"), input == "a.s", "{binary}");
        }
    }
}

#[test]
fn stepping_and_breakpoints_follow_the_trace() {
    for (scratch, binary) in programs() {
        for input in ["a.s", &binary] {
            let trace = scratch.bcasm(&["--run", input, LIMIT, "--trace"]).stderr;
            let places: Vec<_> = trace.lines().filter_map(traced_place).collect();
            let steps = places.len().min(40);
            let text = session_in(
                &scratch,
                input,
                &format!("start{}", ";bt 1;p;l;si".repeat(steps)),
            );
            let frames = text.lines().filter_map(|line| line.strip_prefix("#0  "));
            let stepped: Vec<_> = frames
                .map(|frame| frame.split(" at a.s").next().unwrap())
                .collect();
            assert_eq!(stepped, places[..steps], "{binary}");
            assert!(!text.contains("error: "), "{binary}: {text}");

            let place = places[places.len() / 2];
            let visits = places.iter().filter(|&&other| other == place).count();
            let text = session_in(
                &scratch,
                &format!("{input} {LIMIT}"),
                &format!("b {place};r{}", ";c".repeat(visits)),
            );
            assert_eq!(
                text.matches(&format!("Breakpoint 1, {place}")).count(),
                visits,
                "{text}"
            );
        }
    }
}

#[test]
fn a_limit_stops_in_the_debugger_on_every_vm() {
    for (scratch, binary) in programs() {
        let text = session_in(&scratch, "a.s --max-steps 1", "r;bt;c");
        assert_contains(&text, &["Trap: ", "\n#0  ", "The trap ended the program"]);
        assert!(
            !text.contains("error: the program is not running"),
            "{binary}"
        );
    }
}

#[test]
fn a_break_instruction_stops_and_the_program_goes_on() {
    let source = ".target wibble\n.func main stack=2\n ld 4\n break\n ld 5\n retn 2\n.end";
    let end = "4\n5\nThe program exited with status 0.\n";
    let stop = "Break instruction, main+2 at a.s:4\n     4   break\nstack0 = 4\n";
    assert_eq!(session(source, "r;p stack;c"), format!("{stop}{end}"));
    assert!(session(source, "start;s;s;c").ends_with(&format!("   break\n     5   ld 5\n{end}")));
    assert_eq!(
        Scratch::new()
            .write("a.s", source)
            .bcasm(&["--run", "--trace", "a.s"])
            .status,
        70
    );
}

#[test]
fn the_line_that_opens_a_function_means_its_first_instruction() {
    let source = ".target wickit\n\n.func main()\n return\n.end";
    assert_eq!(session(source, "b 3"), "Breakpoint 1: main+0 at a.s:4\n");
}
