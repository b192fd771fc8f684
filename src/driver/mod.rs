//! Whole jobs: from inputs to a program, an object, an archive or text. The public API is here.

mod build;
mod disassemble;
mod input;
mod load;
mod object;
mod offsets;
mod options;
mod program;
mod run;

pub(crate) use build::{Goal, build};
pub use build::{Object, archive, assemble, link, verify};
pub use disassemble::disassemble;
pub use input::Input;
pub(crate) use input::InputKind;
#[cfg(test)]
pub(crate) use object::read_object;
pub use options::Options;
pub use program::Program;
pub use run::{Outcome, RunOptions};
