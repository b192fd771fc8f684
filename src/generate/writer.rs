//! The text of one generated function.

/// Writes a function's lines, names its labels, and keeps a bound on the steps that it takes.
pub(crate) struct CodeWriter {
    text: String,
    labels: usize,
    /// A bound on the steps that the code so far takes, calls included.
    cost: usize,
    /// How often the next line can run, given the loops that it is in.
    repeats: usize,
}

/// Appends an instruction to a [`CodeWriter`]. The other arguments are those of `format!`.
macro_rules! emit {
    ($writer:expr, $($text:tt)*) => {{
        // The text comes first, since making it may borrow whatever holds the writer.
        let line = format!($($text)*);
        $writer.line(&line);
    }};
}
pub(crate) use emit;

impl CodeWriter {
    pub(crate) fn new() -> Self {
        CodeWriter {
            text: String::new(),
            labels: 0,
            cost: 0,
            repeats: 1,
        }
    }

    /// Appends an indented line, which counts as one step each time it runs.
    pub(crate) fn line(&mut self, line: &str) {
        self.text.extend(["    ", line, "\n"]);
        self.add_cost(1);
    }

    pub(crate) fn lines(&mut self, lines: &[&str]) {
        for line in lines {
            self.line(line);
        }
    }

    /// Returns a label that this function has not used yet.
    pub(crate) fn new_label(&mut self) -> String {
        self.labels += 1;
        format!("L{}", self.labels)
    }

    pub(crate) fn define_label(&mut self, label: &str) {
        self.text.extend([label, ":\n"]);
    }

    /// Makes the lines that follow count `times` as much, until [`CodeWriter::leave_loop`].
    pub(crate) fn enter_loop(&mut self, times: usize) {
        self.repeats *= times;
    }

    pub(crate) fn leave_loop(&mut self, times: usize) {
        self.repeats /= times;
    }

    /// Counts `steps` more for each time that the current line runs, as for a call.
    pub(crate) fn add_cost(&mut self, steps: usize) {
        self.cost = self.cost_with(steps);
    }

    /// What the cost would be after [`CodeWriter::add_cost`].
    pub(crate) fn cost_with(&self, steps: usize) -> usize {
        self.cost + steps * self.repeats
    }

    pub(crate) fn cost(&self) -> usize {
        self.cost
    }

    /// Returns the text, and starts on another function.
    pub(crate) fn finish(&mut self) -> String {
        std::mem::replace(self, CodeWriter::new()).text
    }
}
