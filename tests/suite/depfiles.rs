//! Depfiles, as the real make and ninja read them.

use std::fs::{self, File};
use std::time::{Duration, SystemTime};

use crate::optional::is_missing;
use crate::support::*;

/// The command takes its arguments from a file, so that only the depfile has to spell odd names.
const MAKEFILE: &str = "out.waccc:\n\tbcasm @arguments\n-include out.d\n";
const NINJA_FILE: &str = "\
rule assemble
  command = bcasm @arguments
  depfile = out.d
build out.waccc: assemble
";

/// A build of `out.waccc` from a source that includes some files.
struct Project {
    scratch: Scratch,
    tool: &'static str,
}

impl Project {
    fn new(tool: &'static str, included: &[String], options: &str) -> Self {
        let scratch = Scratch::new();
        let lines: Vec<_> = included
            .iter()
            .map(|name| format!(".include {name:?}"))
            .collect();
        let arguments = format!("m.s -o out.waccc --depfile out.d {options}");
        scratch
            .write("m.s", wacc_main(&lines.join("\n")))
            .write("arguments", arguments)
            .write("Makefile", MAKEFILE)
            .write("build.ninja", NINJA_FILE);

        let project = Project { scratch, tool };
        project.set_age("m.s", Age::Old);
        for name in included {
            project.scratch.write(name, "");
            project.set_age(name, Age::Old);
        }
        project
    }

    /// Gives a file a time far from the present, so that no test depends on the clock's grain.
    fn set_age(&self, name: &str, age: Age) {
        let day = Duration::from_secs(24 * 60 * 60);
        let time = match age {
            Age::Old => SystemTime::now() - day,
            Age::New => SystemTime::now() + day,
        };
        let file = File::options().write(true).open(self.scratch.path(name));
        file.unwrap().set_modified(time).unwrap();
    }

    fn run(&self, flags: &str) -> String {
        let script = format!("MAKEFLAGS= {} {flags}", self.tool);
        self.scratch.shell(&script).success().text()
    }

    fn is_outdated(&self) -> bool {
        self.run("-n").contains("bcasm @arguments")
    }
}

enum Age {
    Old,
    New,
}

/// Names with each punctuation mark at the start, in the middle and at the end, and other traps.
fn odd_names() -> Vec<String> {
    let marks = (' '..='~').filter(|c| !c.is_ascii_alphanumeric() && *c != '/');
    let mut names = Vec::new();
    for mark in marks {
        names.extend([format!("{mark}a"), format!("b{mark}c"), format!("d{mark}")]);
    }
    for mark in " #:$%[".chars() {
        names.push(format!("e\\{mark}f"));
    }

    let traps = [
        "define", "include", "~root", "~/g", ".PHONY", "h[1]", "i: j", "é", "k\tl", "m ",
    ];
    names.extend(traps.map(str::to_owned));
    names
}

/// Checks that `tool` follows each name that is accepted with `options`, and returns those names.
fn check_accepted_names(tool: &'static str, options: &str) -> Vec<String> {
    check_names_accepted_with("", tool, options)
}

/// Like [`check_accepted_names`], with `variables` in the environment that decides on the names.
fn check_names_accepted_with(variables: &str, tool: &'static str, options: &str) -> Vec<String> {
    let mut names = odd_names();
    names.retain(|name| {
        let project = Project::new(tool, std::slice::from_ref(name), options);
        let ran = project
            .scratch
            .shell(&format!("{variables} bcasm @arguments"));
        if ran.status != 0 {
            assert_contains(&ran.stderr, &["has no way to write the name"]);
        }
        ran.status == 0
    });

    let project = Project::new(tool, &names, options);
    if tool == "make" && options.is_empty() {
        // Make must be tried on the depfile for both, and not on one for itself alone.
        let makefile = MAKEFILE.replace("\tbcasm", "\tunset MAKELEVEL; bcasm");
        project.scratch.write("Makefile", makefile);
    } else {
        // This file would be taken for `h[1]`, if that were read as a wildcard.
        project.scratch.write("h1", "");
    }
    project.run("");
    assert!(!project.is_outdated(), "{tool} does not settle");

    for name in &names {
        project.set_age(name, Age::New);
        assert!(project.is_outdated(), "{tool} does not follow {name:?}");
        project.set_age(name, Age::Old);
    }

    // The old rule names files that are gone, which must not stop the build.
    project.scratch.write("m.s", wacc_main(""));
    project.set_age("m.s", Age::Old);
    for name in &names {
        fs::remove_file(project.scratch.path(name)).unwrap();
    }
    assert_contains(&project.run(""), &["bcasm @arguments"]);
    assert!(!project.is_outdated(), "{tool} does not settle again");
    names
}

#[track_caller]
fn assert_accepted(accepted: &[String], names: &[&str]) {
    for name in names {
        assert!(
            accepted.iter().any(|own| own == name),
            "{name:?} is refused"
        );
    }
}

#[test]
fn both_tools_follow_every_name_that_is_accepted() {
    for tool in ["make", "ninja"] {
        if tool == "ninja" && is_missing(tool) {
            continue;
        }

        let accepted = check_accepted_names(tool, "");
        let usual = [
            "b c", "b#c", "b$c", "b%c", "b:c", "b[c", "b\\c", "~root", "m ", "é", "h[1]",
        ];
        assert_accepted(&accepted, &usual);
    }
}

#[test]
fn a_build_that_make_runs_needs_no_option_for_its_names() {
    let accepted = check_names_accepted_with("MAKELEVEL=1", "make", "-W error");
    assert_accepted(&accepted, &["b'c", "b*c", "b|c", "d&", "%a", "h[1]"]);
}

#[test]
fn a_depfile_for_make_allows_more_names() {
    let accepted = check_accepted_names("make", "--depfile-for make");
    assert_accepted(&accepted, &["b'c", "b*c", "b|c", "d&", "%a", "h[1]"]);
}

#[test]
fn a_depfile_for_ninja_allows_more_names() {
    if is_missing("ninja") {
        return;
    }

    let accepted = check_accepted_names("ninja", "--depfile-for ninja");
    assert_accepted(&accepted, &["b=c", "d)", "%a", "h[1]"]);
}

#[test]
fn make_generates_the_includes_that_a_scan_lists() {
    let makefile = "\
out.waccc: m.s
\tbcasm m.s -I made -o $@ --depfile out.d
out.d: m.s
\tbcasm m.s -I made -o out.waccc --depfile $@ --depfile-only
made/%.inc:
\tmkdir -p made && echo '.equ $*, 7' > $@
include out.d
";
    let body = ".include \"A.inc\"\nconst r0, A\n.include \"B.inc\"\nconst r0, A + B\nprint_int r0";
    let scratch = Scratch::new();
    scratch
        .write("m.s", wacc_main(body))
        .write("Makefile", makefile);

    scratch.shell("MAKEFLAGS= make").success();
    assert_eq!(scratch.bcasm(&["--run", "out.waccc"]).text(), "14");
    scratch.shell("MAKEFLAGS= make -q").success();
}
