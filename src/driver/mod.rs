//! Whole jobs: from inputs to a program, an object, an archive or text. The public API is here.

mod archive;
mod archive_text;
mod backtrace;
mod build;
mod dependencies;
mod disassemble;
mod entry;
mod format_options;
mod input;
mod load;
mod merge;
mod object;
mod offsets;
mod options;
mod program;
mod run;
mod verify;

pub use archive::archive;
pub use build::link;
pub(crate) use build::{Goal, build, build_explained};
pub(crate) use dependencies::included_files;
pub use disassemble::disassemble;
pub use input::Input;
pub(crate) use input::InputKind;
#[cfg(test)]
pub(crate) use object::read_object;
pub use object::{Object, assemble};
pub use options::Options;
pub use program::Program;
pub use run::{Outcome, RunOptions};
pub use verify::verify;
