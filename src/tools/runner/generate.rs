//! A random program as one source.

use crate::formats::Target;
use crate::settings::Settings;

pub(crate) const DEFAULT_SIZE: u32 = 60;
/// Much larger programs would overflow the tables of some formats.
pub(crate) const MAX_SIZE: u32 = 10_000;

/// Returns a random program of about `size` statements. The same arguments give the same text.
pub(crate) fn generate(settings: &Settings, seed: u64, size: u32) -> String {
    let mut rng = fastrand::Rng::with_seed(seed);
    let generated = Target::of(settings)
        .backend()
        .generate(&mut rng, size as usize, settings);

    let mut text = format!(".target {settings}\n");
    for item in &generated.items {
        text.extend(["\n", item.trim_matches('\n'), "\n"]);
    }
    text
}
