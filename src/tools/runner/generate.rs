//! A random program as one source, and as a test with its expected results.

use super::{Observed, observe};
use crate::diagnostic::{Code, Diagnostics, RawDiagnostic};
use crate::driver::{self, Goal, Input, Options, RunOptions};
use crate::formats::Target;
use crate::generate::Request;
use crate::settings::Settings;

pub(crate) const DEFAULT_SIZE: u32 = 60;
/// Much larger programs would overflow the tables of some formats.
pub(crate) const MAX_SIZE: u32 = 10_000;

/// All that decides a random program, apart from its seed.
pub(crate) struct Generator {
    pub settings: Settings,
    /// About how many statements a program has.
    pub size: u32,
    /// Whether programs end in a trap.
    pub traps: bool,
}

/// A random program, and what it does on our VM.
pub(crate) struct GeneratedTest {
    /// A name for its files, without an extension.
    pub name: String,
    pub source: String,
    pub observed: Observed,
}

impl Generator {
    /// Returns the text of a program, which is always the same for one seed.
    pub(crate) fn source(&self, seed: u64) -> String {
        let settings = &self.settings;
        let request = Request {
            size: self.size as usize,
            trap: self.traps.then_some(seed),
        };
        let mut rng = fastrand::Rng::with_seed(seed);
        let generated = Target::of(settings)
            .backend()
            .generate(&mut rng, request, settings);

        let mut text = format!(".target {settings}\n");
        for item in &generated.items {
            text.extend(["\n", item.trim_matches('\n'), "\n"]);
        }
        text
    }

    /// Generates a program, and builds and runs it.
    pub(crate) fn test(&self, seed: u64) -> Result<GeneratedTest, Diagnostics> {
        let kind = if self.traps { "-trap" } else { "" };
        let name = format!("{}{kind}-{seed}", self.settings.target.name());
        let source = self.source(seed);

        let input = Input::new(format!("{name}.s"), source.as_str());
        let program = driver::build(&[input], &Options::new(), Goal::Run)?;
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
