//! Comparisons, and the other conditions of jumps.

use std::cmp::Ordering;
use std::hint::cold_path;

use super::is_free;
use crate::formats::wickit::vm::builtins::TRUTHY;
use crate::formats::wickit::vm::machine::Machine;
use crate::formats::wickit::vm::numbers::{self, Number};
use crate::formats::wickit::vm::op::{Comparison, Source, Step, Window};
use crate::formats::wickit::vm::outcomes::Outcomes;
use crate::formats::wickit::vm::value::{Tag, Value};

/// Advances the counter of a loop, and returns whether the comparison after that holds.
#[inline(always)]
pub(in super::super) fn try_step(
    step: &Step<impl Source, impl Source>,
    window: &mut Window,
) -> Option<bool> {
    let counter = step.counter.read(window);
    let stride = step.stride.read(window);
    let limit = step.limit.read(window);
    if !counter.tag.absorbs(stride.tag) || !limit.tag.fits_long() {
        cold_path();
        return None;
    }

    // A sum that fits an `Int` is the same for both types.
    let sum = counter.bits.wrapping_add(stride.bits) as i64;
    i32::try_from(sum).ok()?;
    window[usize::from(step.counter)].bits = sum as u64;
    Some(step.outcomes.holds_for(sum, limit.bits as i64))
}

impl Machine<'_, '_> {
    /// Whether a comparison holds.
    #[inline(never)]
    pub(in super::super) fn try_compare(
        &self,
        comparison: &Comparison<impl Source>,
        window: &Window,
    ) -> Option<bool> {
        let lhs = comparison.lhs.read(window);
        let rhs = comparison.rhs.read(window);
        let outcomes = comparison.outcomes;

        if lhs.tag == Tag::Double && rhs.tag == Tag::Double {
            let order = f64::from_bits(lhs.bits).partial_cmp(&f64::from_bits(rhs.bits));
            return Some(outcomes.contains(order));
        }
        if lhs.tag.both_fit_long(rhs.tag) || lhs.tag == Tag::Char && rhs.tag == Tag::Char {
            return Some(outcomes.holds_for(lhs.bits as i64, rhs.bits as i64));
        }
        self.try_compare_others(outcomes, lhs, rhs)
    }

    #[inline(never)]
    fn try_compare_others(&self, outcomes: Outcomes, lhs: Value, rhs: Value) -> Option<bool> {
        let order = if let (Some(left), Some(right)) = (Number::of(lhs), Number::of(rhs)) {
            numbers::order(left, right)
        } else if lhs.tag == Tag::String && rhs.tag == Tag::String {
            Some(self.try_order_strings(lhs, rhs)?)
        } else if outcomes.is_equality() && lhs.built_in_type().is_some() {
            (lhs == rhs).then_some(Ordering::Equal)
        } else {
            return None;
        };
        Some(outcomes.contains(order))
    }

    #[inline(never)]
    fn try_order_strings(&self, lhs: Value, rhs: Value) -> Option<Ordering> {
        let left = self.string(lhs)?;
        let right = self.string(rhs)?;
        is_free(left.len().min(right.len())).then(|| left.cmp(right))
    }

    /// Does the test of `refequ`.
    #[inline(always)]
    pub(in super::super) fn try_is_same(&self, lhs: Value, rhs: Value) -> Option<bool> {
        match (lhs.tag, rhs.tag) {
            (Tag::String, Tag::String) => Some(self.try_order_strings(lhs, rhs)?.is_eq()),
            (Tag::Bound, Tag::Bound) => None,
            _ => Some(lhs == rhs),
        }
    }

    #[inline(always)]
    pub(in super::super) fn try_is_truthy(&self, value: Value) -> Option<bool> {
        match value.tag {
            Tag::Bool => Some(value.bits != 0),
            Tag::Null => Some(false),
            Tag::Object if self.object(value)?.overrides(TRUTHY) => None,
            _ => Some(true),
        }
    }
}
