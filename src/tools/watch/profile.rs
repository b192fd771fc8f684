//! Instructions executed, by function.

use std::cmp::Reverse;

use super::Atlas;
use crate::collections::HashMap;
use crate::debug_info::FunctionId;

#[derive(Default)]
pub(crate) struct Profile {
    counts: HashMap<FunctionId, u64>,
    /// The function that is running, and its count since it last took over. Most instructions then
    /// need no look-up.
    current: (FunctionId, u64),
}

impl Profile {
    #[inline]
    pub(super) fn count(&mut self, function: FunctionId) {
        if self.current.0 != function {
            self.switch_to(function);
        }
        self.current.1 += 1;
    }

    fn switch_to(&mut self, next: FunctionId) {
        let (function, count) = std::mem::replace(&mut self.current, (next, 0));
        if count > 0 {
            *self.counts.entry(function).or_default() += count;
        }
    }

    /// A table of the functions that ran, busiest first.
    pub(crate) fn render(mut self, atlas: &Atlas) -> String {
        self.switch_to(FunctionId::default());
        let total: u64 = self.counts.values().sum();
        let mut counts: Vec<_> = self.counts.into_iter().collect();
        counts.sort_unstable_by_key(|&(function, count)| (Reverse(count), function));
        let mut text = "instructions   share  function\n".to_owned();
        for (function, count) in counts {
            let share = 100.0 * count as f64 / total as f64;
            text += &format!("{count:>12}  {share:>5.1}%  {}\n", atlas.function(function));
        }
        text + &format!("{total:>12}          in all\n")
    }
}
