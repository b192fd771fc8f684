//! Bounds on a run, and counting steps against them.

/// How many bytes, elements or word operations of a built-in function count as one step.
const WORK_PER_STEP: u64 = 256;

/// Bounds on a run. `None` leaves the target's default.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Instructions executed; built-in functions count more for large operands. By default there
    /// is no limit.
    pub steps: Option<u64>,
    /// Bytes of heap and frames.
    pub memory: Option<u64>,
    /// Calls in progress, the entry point included.
    pub depth: Option<u64>,
}

impl Limits {
    /// The memory limit for formats that state no figure of their own.
    pub(crate) const DEFAULT_MEMORY: usize = 2 << 30;

    /// Returns the memory limit in bytes, which is `default` unless the user set one.
    pub(crate) fn memory_or(&self, default: usize) -> usize {
        self.memory.map_or(default, saturating_usize)
    }

    /// Returns the limit on calls in progress, which is `default` unless the user set one.
    pub(crate) fn depth_or(&self, default: usize) -> usize {
        self.depth.map_or(default, saturating_usize)
    }

    /// Returns the steps that a run starts with.
    pub(crate) fn fuel(&self) -> Fuel {
        Fuel(self.steps.unwrap_or(u64::MAX))
    }
}

fn saturating_usize(limit: u64) -> usize {
    usize::try_from(limit).unwrap_or(usize::MAX)
}

/// A reason to stop that every VM has. Each reports it as a trap, in its format's words if it has
/// any.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Exhausted {
    Steps,
    Memory,
    Depth,
    /// Output cannot be written, or the user left the debugger. The trap is not shown.
    Host,
}

impl Exhausted {
    pub(crate) fn message(self) -> &'static str {
        match self {
            Exhausted::Steps => "step limit is reached",
            Exhausted::Memory => "out of memory",
            Exhausted::Depth => "call stack is exhausted",
            Exhausted::Host => "the run was stopped",
        }
    }
}

/// The steps that are left. With `--max-steps N`, N instructions run and the next one traps.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fuel(pub u64);

impl Fuel {
    /// Pays for `steps` instructions. If too few steps are left, it fails and takes none.
    #[inline(always)]
    pub(crate) fn spend(&mut self, steps: u64) -> Result<(), Exhausted> {
        self.0 = self.0.checked_sub(steps).ok_or(Exhausted::Steps)?;
        Ok(())
    }

    /// Gives back steps that were paid for in advance, and will not run.
    pub(crate) fn refund(&mut self, steps: u64) {
        self.0 += steps;
    }

    /// Pays, before it is done, for work whose size the program chooses. `units` counts bytes,
    /// elements or word operations.
    #[inline]
    pub(crate) fn spend_on_work(&mut self, units: usize) -> Result<(), Exhausted> {
        self.spend(Fuel::steps_for(units))
    }

    /// The steps that this many bytes, elements or word operations cost.
    #[inline]
    pub(crate) fn steps_for(units: usize) -> u64 {
        units as u64 / WORK_PER_STEP
    }
}
