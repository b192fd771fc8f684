//! The trace, the profile and the debugger agree with each other, on every example and so on every VM.

use std::collections::BTreeMap;
use std::fs;

use crate::support::*;

/// Keeps traces short.
const LIMIT: &str = "--max-steps=500";

/// Returns a folder for each example. It holds the source as `a.s`, and a binary with no debug
/// file, whose name is returned too.
fn programs() -> Vec<(Scratch, String)> {
    let mut programs = Vec::new();
    for (path, program) in examples() {
        let stem = path.file_stem().unwrap().display();
        let binary = format!("{stem}.{}", program.target().extension());
        let scratch = Scratch::new();
        scratch
            .write("a.s", fs::read(&path).unwrap())
            .write(&binary, program.bytes());
        if let Ok(library) = fs::read(path.with_file_name("macros.inc")) {
            scratch.write("macros.inc", library);
        }
        programs.push((scratch, binary));
    }
    programs
}

/// Returns what the debugger says, errors included.
#[track_caller]
fn debug(scratch: &Scratch, arguments: &str, commands: &str) -> String {
    scratch.write("commands", commands);
    let line = format!("bcasm debug {arguments} < commands 2>&1");
    scratch.shell(&line).success().text()
}

/// Returns the `function+position` that starts a line of a trace. A name may hold spaces.
fn traced_place(line: &str) -> Option<&str> {
    line.match_indices(' ')
        .map(|(end, _)| &line[..end])
        .find(|place| {
            place
                .rsplit_once('+')
                .is_some_and(|(_, position)| position.parse::<u32>().is_ok())
        })
}

fn counts_in_trace(trace: &str) -> BTreeMap<&str, u64> {
    let mut counts = BTreeMap::new();
    for place in trace.lines().filter_map(traced_place) {
        let (function, _position) = place.rsplit_once('+').unwrap();
        *counts.entry(function).or_insert(0) += 1;
    }
    counts
}

fn counts_in_profile(profile: &str) -> BTreeMap<&str, u64> {
    let mut counts = BTreeMap::new();
    for row in profile.lines() {
        if let Some((numbers, function)) = row.trim().split_once("%  ") {
            let count = numbers.split(' ').next().unwrap();
            counts.insert(function, count.parse().unwrap());
        }
    }
    counts
}

#[test]
fn the_trace_and_the_profile_agree_and_leave_the_run_alone() {
    for (scratch, binary) in programs() {
        for input in ["a.s", &binary] {
            let alone = scratch.bcasm(&["--run", input, LIMIT]);
            let watched = scratch.bcasm(&["--run", input, LIMIT, "--trace", "--profile"]);
            assert_eq!(alone.status, watched.status, "{binary}");
            assert_eq!(alone.text(), watched.text(), "{binary}");

            let (trace, profile) = watched.stderr.split_once("instructions   share").unwrap();
            assert_eq!(
                counts_in_trace(trace),
                counts_in_profile(profile),
                "{binary}"
            );

            // Every VM shows changed values, and lines where it knows them.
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
            assert_steps_visit(&scratch, input, &places[..places.len().min(40)]);
            assert_breakpoint_stops_at_each_visit(&scratch, input, &places);
        }
    }
}

#[track_caller]
fn assert_steps_visit(scratch: &Scratch, input: &str, places: &[&str]) {
    let look_and_step = "bt 1\nprint\nlist\nstepi\n".repeat(places.len());
    let text = debug(scratch, input, &format!("start\n{look_and_step}"));

    let visited: Vec<_> = text
        .lines()
        .filter_map(|line| line.strip_prefix("#0  "))
        .map(|frame| frame.split(" at ").next().unwrap())
        .collect();
    assert_eq!(visited, places, "{input}");
    assert_lacks(&text, &["error: "]);
}

#[track_caller]
fn assert_breakpoint_stops_at_each_visit(scratch: &Scratch, input: &str, places: &[&str]) {
    let place = places[places.len() / 2];
    let visits = places.iter().filter(|&&other| other == place).count();

    let commands = format!("break {place}\nrun\n{}", "continue\n".repeat(visits));
    let text = debug(scratch, &format!("{input} {LIMIT}"), &commands);
    let stops = text.matches(&format!("Breakpoint 1, {place}")).count();
    assert_eq!(stops, visits, "{text}");
}

#[test]
fn a_limit_stops_in_the_debugger_on_every_vm() {
    for (scratch, _) in programs() {
        let text = debug(&scratch, "a.s --max-steps 1", "run\nbt\ncontinue\n");
        assert_contains(&text, &["Trap: ", "\n#0  ", "The trap ended the program"]);
        assert_lacks(&text, &["error: the program is not running"]);
    }
}
