//! The tests that are programs, in one binary so that it links once. A test that is only an input,
//! a command and a result belongs in `tests/cases/`.

#[path = "../harness/optional.rs"]
mod optional;
mod support;

mod aplang_instructions;
mod architecture;
mod benchmarks;
mod builds;
mod compiler;
mod damaged;
mod debugger;
mod depfiles;
mod docs;
mod dump;
mod editor;
mod encodings;
mod findings;
mod formatter;
#[cfg(unix)]
mod interrupts;
mod large;
mod library;
mod limits;
mod linker;
#[cfg(target_os = "linux")]
mod memory;
mod portable;
mod readable;
mod runner;
mod step_limits;
mod threads;
