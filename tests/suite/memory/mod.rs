//! A run takes at most twice `--max-memory`. Each source in this folder uses memory without end,
//! in a way that wastes as much as it can.

use std::fs;
use std::path::Path;
use std::process::Stdio;
use std::time::Duration;

use crate::support::*;

const LIMIT_KIB: usize = 8 << 10;

/// What the manual allows besides, for a small program.
const ALLOWANCE_KIB: usize = 3 << 10;

/// Returns the most memory that a process has had so far, without its code, unless it has ended.
fn peak_kib(process: u32) -> Option<usize> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let field = |name: &str| -> Option<usize> {
        let line = status.lines().find(|line| line.starts_with(name))?;
        line.split_whitespace().nth(1)?.parse().ok()
    };
    Some(field("VmHWM:")?.saturating_sub(field("RssFile:")?))
}

fn assert_stays_within_twice_the_limit(source: &Path) {
    let scratch = Scratch::new();
    let mut child = scratch
        .command("bcasm")
        .args(["--run", "--max-depth", "1000000000", "--max-memory"])
        .arg(format!("{LIMIT_KIB}K"))
        .arg(source)
        .stdout(Stdio::null())
        .stderr(fs::File::create(scratch.path("errors")).unwrap())
        .spawn()
        .unwrap();

    // The kernel keeps the peak, so the last reading has it.
    let mut peak = 0;
    while let Some(reading) = peak_kib(child.id()) {
        peak = reading;
        std::thread::sleep(Duration::from_millis(1));
    }
    child.wait().unwrap();

    let name = source.display();
    let errors = String::from_utf8(scratch.read("errors")).unwrap();
    let is_out_of_memory = errors.contains("out of memory") || errors.contains("OutOfMemory");
    assert!(is_out_of_memory, "{name}: {errors}");
    assert!(peak <= 2 * LIMIT_KIB + ALLOWANCE_KIB, "{name}: {peak} KiB");
}

#[test]
fn a_run_takes_at_most_twice_its_limit() {
    let sources = files("tests/suite/memory", "s");
    assert!(!sources.is_empty());
    for source in sources {
        assert_stays_within_twice_the_limit(&source);
    }
}
