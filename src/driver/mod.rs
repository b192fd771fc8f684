//! Whole jobs: from inputs to a program, an object, an archive or text. The public API is here.

mod archive;
mod archive_text;
mod backtrace;
mod build;
mod dependencies;
mod disassemble;
mod entry;
mod format_options;
mod generate;
mod input;
mod instructions;
mod load;
mod merge;
mod object;
mod observe;
mod offsets;
mod options;
mod outcome;
mod place;
mod program;
mod run;
mod symbols;
mod verify;
mod view;

pub use archive::archive;
pub(crate) use archive_text::archive_members;
pub use build::{ExplainedLink, link, link_explained};
pub(crate) use build::{Goal, build};
pub use dependencies::included_files;
pub use disassemble::disassemble;
pub use generate::{GenerateOptions, generate};
pub use input::Input;
pub(crate) use input::InputKind;
pub(crate) use instructions::Instructions;
#[cfg(test)]
pub(crate) use object::read_object;
pub use object::{Object, assemble, assemble_all};
pub use observe::{Machine, Observer};
pub use options::Options;
pub use outcome::{Frame, Outcome, TrapInfo};
pub use place::{Place, Statement};
pub use program::Program;
pub use run::RunOptions;
pub use symbols::Symbol;
pub use verify::verify;
pub use view::{Function, Instruction, View};
