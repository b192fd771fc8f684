//! The `.layout` block, in which a source says where the parts of its file go.

use super::vocabulary::Handler;
use super::{Context, Directive, Opens, TOP};
use crate::binary::Placement;
use crate::diagnostic::Result;
use crate::syntax::Operands;

/// Collects `.place` lines and gaps. A target reads the operands that name a part.
pub(crate) struct LayoutBlock<Part>(pub Vec<Placement<Part>>);

impl<Part> Default for LayoutBlock<Part> {
    fn default() -> Self {
        LayoutBlock(Vec::new())
    }
}

const LAYOUT: &str = ".layout";

impl<A> Directive<A> {
    /// The `.layout` directive, which is the same for every target that has it.
    pub(crate) const LAYOUT: Self = Directive::new(LAYOUT, "", &[TOP], |_, _, _| Ok(()))
        .opens(Opens::Data)
        .help("Lists parts of the file in order, with `.byte` for gaps. Other parts follow.");

    /// Returns the `.place` directive, with the target's words for its operands.
    pub(crate) const fn place(operands: &'static str, run: Handler<A>) -> Self {
        Directive::new(".place", operands, &[LAYOUT], run)
            .keys(&["overlap"])
            .help("Puts a part next, or `overlap` bytes before the end of what is placed.")
    }
}

impl<Part> LayoutBlock<Part> {
    /// Adds a part, once the operands that name it are taken.
    pub(crate) fn place(
        &mut self,
        part: Part,
        operands: &mut Operands,
        cx: &mut Context,
    ) -> Result<()> {
        let overlap = match operands.attribute("overlap") {
            Some(bytes) => cx.int_in(bytes, 0..=u32::MAX, "an overlap")?,
            None => 0,
        };
        self.0.push(Placement::Part {
            part,
            overlap: overlap as usize,
        });
        Ok(())
    }

    /// Adds bytes that belong to no part.
    pub(crate) fn gap(&mut self, bytes: &[u8]) {
        self.0.push(Placement::Gap(bytes.to_vec()));
    }
}
