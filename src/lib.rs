//! An assembler, linker, disassembler, verifier and virtual machine for five bytecode formats.
//!
//! ```
//! use bcasm::{Input, Options, RunOptions, TrapKind};
//!
//! let source = "
//!     .target wacc
//!     .func main
//!         read_int r0
//!         const r1, 100
//!         div r1, r1, r0
//!         println_int r1
//!         ret r1
//!     .end
//! ";
//! let program = bcasm::link(&[Input::new("divide.s", source)], &Options::new())?;
//! assert!(program.bytes().starts_with(b"WACC_VM"));
//!
//! let mut options = RunOptions::default();
//! options.limits.steps = Some(1_000);
//! let mut errors = std::io::stderr();
//!
//! let mut output = Vec::new();
//! let outcome = program.run(&mut "4".as_bytes(), &mut output, &mut errors, &options)?;
//! assert_eq!(output, b"25\n");
//! assert_eq!(outcome.steps, Some(5));
//!
//! let outcome = program.run(&mut "0".as_bytes(), &mut output, &mut errors, &options)?;
//! let trap = outcome.trap_info.unwrap();
//! assert_eq!(trap.kind, TrapKind::DivisionByZero);
//! assert_eq!(trap.frames[0].statement.as_ref().unwrap().location.line(), 6);
//! # Ok::<(), bcasm::Diagnostics>(())
//! ```
//!
//! Everything works in memory. Problems come back as [`Diagnostics`], and files and streams are
//! passed in, so the library never prints or exits. The only files that it opens by itself are
//! those in which the system lists its cores and limits; see [`Options::threads`].
//!
//! | To | Call |
//! |---|---|
//! | build a program from sources, objects, archives and binaries | [`link()`] |
//! | make an object or an archive | [`assemble`], [`archive`] |
//! | get the map, the debug file or the included files | the methods of [`Program`] |
//! | check an input | [`verify`] |
//! | show errors as the command does | [`Diagnostics::render`] |
//! | run, or follow a run instruction by instruction | [`Program::run`], [`Observer`] |
//! | list functions, instructions and symbols | [`Program::view`] |
//! | turn a binary into source, or explain its bytes | [`disassemble`], [`Dump`] |
//! | lay out a source | [`format_source`] |
//! | make a random program | [`generate()`] |
//!
//! There are no builders, and no types for one format: to make a program, write its text.
//!
//! The default feature `cli` is the `bcasm` command and its tools. A program that only calls the
//! library can leave it out, with `default-features = false`. The rest builds for WebAssembly too.

// What only the command uses is left unused without it. The full build finds real dead code.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod analysis;
mod asm;
mod binary;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod collections;
mod debug_info;
mod diagnostic;
mod driver;
mod formats;
mod generate;
mod ideas;
mod index;
mod link;
mod print;
#[cfg(all(test, feature = "cli"))]
mod properties;
mod settings;
mod source;
mod stored;
#[cfg(test)]
mod stored_samples;
mod syntax;
mod threads;
mod tools;
mod vm;

pub use diagnostic::{Diagnostic, Diagnostics, Fix, Label, MessageFormat, Severity, WarningLevel};
pub use driver::{
    ExplainedLink, Frame, Function, GenerateOptions, Input, Instruction, Machine, Object, Observer,
    Options, Outcome, Place, Program, RunOptions, Statement, Symbol, TrapInfo, View, archive,
    assemble, assemble_all, disassemble, generate, included_files, link, link_explained, verify,
};
pub use formats::Target;
pub use settings::{FormatOption, WordSize};
pub use source::{CompiledFrom, Location};
pub use tools::dump::{Dump, DumpRow};
pub use tools::formatter::format_source;
pub use vm::{Limits, TrapKind, Variable};
