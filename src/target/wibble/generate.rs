//! Random programs.

use crate::target::{Generated, Settings};

pub(super) fn generate(rng: &mut fastrand::Rng, size: usize, _: &Settings) -> Generated {
    let terms: String =
        (0..size).map(|_| format!("    ld {}\n    binary add\n", rng.i16(..))).collect();
    Generated { items: vec![format!(".func main\n    ld 0\n{terms}    retn 1\n.end\n")] }
}
