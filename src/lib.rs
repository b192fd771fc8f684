//! An assembler, linker, disassembler, verifier and virtual machine for five bytecode formats.
//!
//! Everything works in memory. Problems come back as [`Diagnostics`], and files and streams are
//! passed in, so the library never prints, exits or opens a file by itself.
//!
//! | To | Call |
//! |---|---|
//! | build a program from sources, objects, archives and binaries | [`link`] |
//! | make an object or an archive | [`assemble`], [`archive`] |
//! | check an input | [`verify`] |
//! | turn a binary into source | [`disassemble`] |
//! | run | [`Program::run`] |

mod analysis;
mod asm;
mod binary;
#[doc(hidden)]
pub mod cli;
mod collections;
mod debug_info;
mod diagnostic;
mod driver;
mod formats;
mod generate;
mod index;
mod link;
mod print;
#[cfg(test)]
mod properties;
mod settings;
mod source;
#[cfg(test)]
mod stored_samples;
mod syntax;
mod threads;
mod tools;
mod vm;

pub use diagnostic::{Diagnostic, Diagnostics, Severity};
pub use driver::{
    Input, Object, Options, Outcome, Program, RunOptions, archive, assemble, disassemble, link,
    verify,
};
pub use formats::Target;
pub use settings::WordSize;
pub use vm::Limits;
