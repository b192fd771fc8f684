//! What the operations do: the common cases of instructions, without the machine's stack.
//!
//! A function here whose name starts with `try_` either has the whole effect of its instructions,
//! or changes nothing and returns `None`. That includes what they pay in steps and in memory, so a
//! program reaches each limit at the same place as in the plain interpreter.

mod arithmetic;
mod calls;
mod comparisons;
mod objects;
mod sequences;

pub(super) use self::arithmetic::try_unary;
pub(super) use self::calls::{Destination, load_far, store_far, window_of};
pub(super) use self::comparisons::try_step;
use super::machine::Machine;
use super::value::Cell;
use crate::vm::{Fuel, Handle};

impl Machine<'_, '_> {
    /// Whether [`Machine::reserve`] would succeed without a collection. None may happen while
    /// operations run, since the stack is not as the collector needs it.
    #[inline(always)]
    fn can_afford(&self, bytes: usize) -> bool {
        self.heap.has_room(bytes) && Fuel::steps_for(bytes) <= self.fuel.0
    }

    /// Does what [`Machine::reserve`] does, if that can be afforded.
    #[inline(always)]
    fn try_reserve(&mut self, bytes: usize) -> Option<()> {
        let fuel_left = self.fuel.0.checked_sub(Fuel::steps_for(bytes))?;
        if !self.heap.reserve_without_collecting(bytes) {
            return None;
        }
        self.fuel.0 = fuel_left;
        Some(())
    }

    /// Puts a cell on the heap whose content takes `content_bytes`.
    #[inline(always)]
    fn try_allocate(
        &mut self,
        content_bytes: usize,
        cell: impl FnOnce() -> Cell,
    ) -> Option<Handle> {
        self.try_reserve(Cell::SIZE + content_bytes)?;
        Some(self.heap.insert_with(cell))
    }
}

/// Whether work on this many bytes or elements costs no step of its own.
#[inline(always)]
fn is_free(units: usize) -> bool {
    Fuel::steps_for(units) == 0
}
