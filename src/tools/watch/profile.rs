//! Counts the instructions that each function executes.

use std::cmp::Reverse;

use super::LineTable;
use crate::collections::HashMap;
use crate::debug_info::FunctionId;

#[derive(Default)]
pub(crate) struct Profile {
    counts: HashMap<FunctionId, u64>,
    running: FunctionId,
    /// The count of `running` since it last took over. Most instructions thus need no look-up.
    running_count: u64,
}

impl Profile {
    /// Counts one instruction of `function`.
    #[inline]
    pub(super) fn count(&mut self, function: FunctionId) {
        if self.running != function {
            self.flush();
            self.running = function;
        }
        self.running_count += 1;
    }

    fn flush(&mut self) {
        if self.running_count > 0 {
            *self.counts.entry(self.running).or_default() += self.running_count;
            self.running_count = 0;
        }
    }

    /// Returns a table of the functions that ran, busiest first.
    pub(crate) fn render(mut self, line_table: &LineTable) -> String {
        self.flush();
        let total: u64 = self.counts.values().sum();
        let mut counts: Vec<_> = self.counts.into_iter().collect();
        counts.sort_unstable_by_key(|&(function, count)| (Reverse(count), function));

        let mut text = "instructions   share  function\n".to_owned();
        for (function, count) in counts {
            let share = 100.0 * count as f64 / total as f64;
            let name = line_table.function_name(function);
            text += &format!("{count:>12}  {share:>5.1}%  {name}\n");
        }
        text += &format!("{total:>12}          in all\n");
        text
    }
}
