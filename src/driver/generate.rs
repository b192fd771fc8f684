//! Making a random program.

use super::Options;
use crate::diagnostic::{Code, Diagnostics, RawDiagnostic};
use crate::formats::Target;
use crate::generate::Request;

/// Which random program [`generate`] makes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct GenerateOptions {
    /// In one release of bcasm, the same seed gives the same program.
    pub seed: u64,
    /// About how many statements it has, up to [`GenerateOptions::MAX_SIZE`].
    pub size: u32,
    /// Whether it ends in a trap. Consecutive seeds go through every kind.
    pub traps: bool,
}

impl GenerateOptions {
    /// The largest size. Much larger programs would overflow the tables of some formats.
    pub const MAX_SIZE: u32 = 10_000;
}

impl Default for GenerateOptions {
    fn default() -> Self {
        GenerateOptions {
            seed: 0,
            size: 60,
            traps: false,
        }
    }
}

/// Returns the source of a random program that verifies, and prints what it computes. Of `options`
/// it heeds the word size and portability.
///
/// ```
/// use bcasm::{GenerateOptions, Input, Options, Target};
///
/// let options = Options::new();
/// for target in Target::all() {
///     let source = bcasm::generate(target, &GenerateOptions::default(), &options)?;
///     bcasm::link(&[Input::new("random.s", source)], &options)?;
/// }
/// # Ok::<(), bcasm::Diagnostics>(())
/// ```
pub fn generate(
    target: Target,
    which: &GenerateOptions,
    options: &Options,
) -> Result<String, Diagnostics> {
    let _threads = options.threads.enter();
    let most = GenerateOptions::MAX_SIZE;
    if which.size > most {
        let message = format!("a generated program may have at most {most} statements");
        return Err(RawDiagnostic::new(Code::Limit, message).into());
    }
    options.targets_seen.add(target);

    let settings = options.settings(target);
    let request = Request {
        size: which.size as usize,
        trap: which.traps.then_some(which.seed),
    };
    let mut rng = fastrand::Rng::with_seed(which.seed);
    let generated = target.backend().generate(&mut rng, request, &settings);

    let mut text = format!(".target {settings}\n");
    for item in &generated.items {
        text.extend(["\n", item.trim_matches('\n'), "\n"]);
    }
    Ok(text)
}
