//! Random programs.

use crate::target::Generated;

pub(super) fn generate(rng: &mut fastrand::Rng, size: usize, _portable: bool) -> Generated {
    let mut text = ".func main\n".to_owned();
    for _ in 0..size {
        text += &format!("    const r0, {}\n    println_int r0\n", rng.i32(..));
    }
    Generated { items: vec![text + "    ret r0\n.end\n"] }
}
