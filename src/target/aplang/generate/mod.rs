use crate::target::Generated;
pub(super) fn generate(_: &mut fastrand::Rng, _: usize) -> Generated {
    Generated { items: Vec::new() }
}
