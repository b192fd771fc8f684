//! Following a run from outside, instruction by instruction.

use std::fmt;
use std::ops::ControlFlow;

use super::Place;
use crate::vm::{Exhausted, Inspect, Variable, VmObserver};

/// Follows a run of [`Program::run_observed`](crate::Program::run_observed).
///
/// ```
/// use std::ops::ControlFlow;
/// use bcasm::{Input, Machine, Observer, Options, RunOptions};
///
/// /// Notes what `r0` holds before each instruction.
/// struct Values(Vec<String>);
///
/// impl Observer for Values {
///     fn step(&mut self, machine: &Machine) -> ControlFlow<()> {
///         self.0.push(machine.variables(0)[0].value().to_owned());
///         ControlFlow::Continue(())
///     }
/// }
///
/// let source = ".target wacc\n.func main\n const r0, 6\n mul r0, r0, r0\n ret r0\n.end";
/// let program = bcasm::link(&[Input::new("square.s", source)], &Options::new())?;
///
/// let mut values = Values(Vec::new());
/// let mut input = std::io::empty();
/// let mut output = std::io::sink();
/// let mut errors = std::io::sink();
/// program.run_observed(&mut input, &mut output, &mut errors, &RunOptions::default(), &mut values)?;
/// assert_eq!(values.0, ["0", "6", "36"]);
/// # Ok::<(), bcasm::Diagnostics>(())
/// ```
pub trait Observer {
    /// Called before each instruction, once its step is counted. `Break` ends the run before the
    /// instruction runs, with a trap of the kind [`Stopped`](crate::TrapKind::Stopped).
    fn step(&mut self, machine: &Machine<'_>) -> ControlFlow<()>;

    /// Called at a trap of any kind, with the machine still as it was. It is not called if no call
    /// is in progress, as when a limit is reached while the program is loaded.
    fn trapped(&mut self, _machine: &Machine<'_>) {}
}

/// A VM between two instructions. Frames count from 0, which is the innermost.
pub struct Machine<'a>(pub(crate) &'a dyn Inspect);

impl Machine<'_> {
    /// The instruction that is about to run, or the [place](crate::Frame::place) of a trap.
    pub fn place(&self) -> Place {
        Place(self.0.place(0))
    }

    /// The number of calls in progress, which is at least 1.
    pub fn depth(&self) -> usize {
        self.0.depth()
    }

    /// The instruction in progress in each frame. For a caller, that is its call.
    pub fn frames(&self) -> impl Iterator<Item = Place> {
        (0..self.depth()).map(|frame| Place(self.0.place(frame)))
    }

    /// The registers, locals and operand stack of a frame, or none if there is no such frame.
    pub fn variables(&self, frame: usize) -> Vec<Variable> {
        if frame >= self.depth() {
            return Vec::new();
        }
        self.0.variables(frame)
    }

    /// The globals, or the static properties.
    pub fn globals(&self) -> Vec<Variable> {
        self.0.globals()
    }

    /// What the heap object with this [number](Variable::object) is and holds, as the debugger
    /// shows it.
    pub fn object(&self, number: u64) -> Option<String> {
        self.0.object(number)
    }
}

impl fmt::Debug for Machine<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Machine")
            .field("place", &self.place())
            .finish_non_exhaustive()
    }
}

/// Lets a VM call a user's observer.
pub(super) struct Adapter<'a>(pub &'a mut dyn Observer);

impl VmObserver for Adapter<'_> {
    fn step(&mut self, machine: &dyn Inspect) -> Result<(), Exhausted> {
        match self.0.step(&Machine(machine)) {
            ControlFlow::Continue(()) => Ok(()),
            ControlFlow::Break(()) => Err(Exhausted::Host),
        }
    }

    fn trapped(&mut self, machine: &dyn Inspect, _report: &str) {
        self.0.trapped(&Machine(machine));
    }
}
