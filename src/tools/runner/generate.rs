//! A random program as a test, with its expected results.

use super::{Observed, observe};
use crate::diagnostic::{Code, Diagnostics, RawDiagnostic};
use crate::driver::{self, GenerateOptions, Input, Options, RunOptions};
use crate::formats::Target;

/// A random program, and what it does on our VM.
pub(crate) struct GeneratedTest {
    /// A name for its files, without an extension.
    pub name: String,
    pub source: String,
    pub observed: Observed,
}

impl GeneratedTest {
    /// Generates a program, and builds and runs it.
    pub(crate) fn new(
        target: Target,
        which: &GenerateOptions,
        options: &Options,
    ) -> Result<Self, Diagnostics> {
        let kind = if which.traps { "-trap" } else { "" };
        let name = format!("{target}{kind}-{}", which.seed);
        let source = driver::generate(target, which, options)?;

        let input = Input::new(format!("{name}.s"), source.as_str());
        let program = driver::link(&[input], &Options::new().runnable(true))?;
        let observed = observe(&program, &[], &RunOptions::default());
        if let Some(why) = &observed.cut_short {
            let message = format!("cannot record what `{name}.s` does: {why}");
            return Err(RawDiagnostic::new(Code::Limit, message).into());
        }

        Ok(GeneratedTest {
            name,
            source,
            observed,
        })
    }
}
