//! Bounds on a run.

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
    /// For formats that state no figure of their own.
    pub(crate) const DEFAULT_MEMORY: usize = 2 << 30;

    pub(crate) fn memory_or(&self, default: usize) -> usize {
        self.memory.map_or(default, |bytes| {
            usize::try_from(bytes).unwrap_or(usize::MAX)
        })
    }

    pub(crate) fn depth_or(&self, default: usize) -> usize {
        self.depth.map_or(default, |frames| {
            usize::try_from(frames).unwrap_or(usize::MAX)
        })
    }

    pub(crate) fn fuel(&self) -> Fuel {
        Fuel(self.steps.unwrap_or(u64::MAX))
    }
}

/// A reason to stop that every VM has. Each reports it as a trap, in its format's words if it has any.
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
    /// Takes nothing if there is too little.
    #[inline(always)]
    pub(crate) fn spend(&mut self, steps: u64) -> Result<(), Exhausted> {
        self.0 = self.0.checked_sub(steps).ok_or(Exhausted::Steps)?;
        Ok(())
    }

    /// Pays, before it is done, for work whose size the program chooses: one step for every 256
    /// bytes, elements or word operations.
    #[inline]
    pub(crate) fn spend_on_work(&mut self, units: usize) -> Result<(), Exhausted> {
        self.spend(units as u64 / 256)
    }
}
