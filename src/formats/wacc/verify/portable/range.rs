//! Interval arithmetic on signed words.

/// The values that a bound jumps to when it keeps growing around a loop. Each is the last for which
/// some ordinary arithmetic cannot overflow: a small product, a square, a sum, and a step of one.
const UPPER_THRESHOLDS: [i32; 4] = [255, 46_340, i32::MAX / 2, i32::MAX - 1];

/// The same for a bound that keeps falling.
const LOWER_THRESHOLDS: [i32; 2] = [1, 0];

/// The numbers from `min` to `max`. It is never empty.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Range {
    pub min: i32,
    pub max: i32,
}

impl Range {
    pub(super) const ANY: Range = Range::new(i32::MIN, i32::MAX);
    pub(super) const ZERO: Range = Range::exactly(0);
    pub(super) const BOOLEAN: Range = Range::new(0, 1);
    pub(super) const BYTE: Range = Range::new(0, 255);
    pub(super) const NOT_NEGATIVE: Range = Range::new(0, i32::MAX);
    pub(super) const POSITIVE: Range = Range::new(1, i32::MAX);

    const fn new(min: i32, max: i32) -> Self {
        Range { min, max }
    }

    pub(super) const fn exactly(number: i32) -> Self {
        Range::new(number, number)
    }

    /// The number that it holds, if it holds only one.
    pub(super) fn constant(self) -> Option<i32> {
        (self.min == self.max).then_some(self.min)
    }

    pub(super) fn may_be_negative(self) -> bool {
        self.min < 0
    }

    /// The least range that holds both.
    pub(super) fn union(self, other: Range) -> Range {
        Range::new(self.min.min(other.min), self.max.max(other.max))
    }

    /// Like [`Range::union`], but a bound that moves goes on to a threshold. So a loop is followed
    /// a few times, and not once for each of its turns.
    pub(super) fn widen(self, other: Range) -> Range {
        let mut wider = self;
        if other.min < self.min {
            let threshold = LOWER_THRESHOLDS.into_iter().find(|&min| min <= other.min);
            wider.min = threshold.unwrap_or(i32::MIN);
        }
        if other.max > self.max {
            let threshold = UPPER_THRESHOLDS.into_iter().find(|&max| max >= other.max);
            wider.max = threshold.unwrap_or(i32::MAX);
        }
        wider
    }

    /// The part that lies from `min` to `max`, if any does.
    pub(super) fn within(self, min: i64, max: i64) -> Option<Range> {
        let min = min.max(self.min.into());
        let max = max.min(self.max.into());
        (min <= max).then_some(Range::new(min as i32, max as i32))
    }

    /// The part that differs from some number in `other`, if any does. A range has no holes, so
    /// only an end can be cut off.
    pub(super) fn unequal_to(self, other: Range) -> Option<Range> {
        match other.constant() {
            Some(number) if number == self.min => self.within(i64::from(number) + 1, i64::MAX),
            Some(number) if number == self.max => self.within(i64::MIN, i64::from(number) - 1),
            _ => Some(self),
        }
    }

    /// The wrapped results of `operator`, whose extremes must lie at the ends of its operands, as
    /// those of `+`, `-` and `*` do.
    pub(super) fn combine(self, other: Range, operator: fn(i64, i64) -> i64) -> Range {
        let mut min = i64::MAX;
        let mut max = i64::MIN;
        for left in [self.min, self.max] {
            for right in [other.min, other.max] {
                let result = operator(left.into(), right.into());
                min = min.min(result);
                max = max.max(result);
            }
        }

        match (i32::try_from(min), i32::try_from(max)) {
            (Ok(min), Ok(max)) => Range::new(min, max),
            _ if min == max => Range::exactly(min as i32),
            _ => Range::ANY,
        }
    }

    pub(super) fn quotient(self, divisor: Range) -> Range {
        if self.may_be_negative() || divisor.may_be_negative() {
            return Range::ANY;
        }
        Range::new(0, self.max)
    }

    pub(super) fn remainder(self, divisor: Range) -> Range {
        if self.may_be_negative() || divisor.may_be_negative() {
            return Range::ANY;
        }
        Range::new(0, self.max.min(divisor.max))
    }
}
