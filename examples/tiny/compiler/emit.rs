//! What the back ends share: control flow, labels and `.loc`.

use std::fmt::Display;

use super::tree::{Action, Expression, Function, Place, Statement};

/// The code that differs between targets. Names are written in backticks, so that none is taken for
/// a register or a number.
pub trait BackEnd {
    fn target(&self) -> &'static str;
    /// Writes the `.target` line, and what else comes before the functions.
    fn begin_program(&self, out: &mut Assembly);
    fn begin_function(&self, out: &mut Assembly);
    fn assign(&self, out: &mut Assembly, variable: &str, value: &Expression);
    fn print(&self, out: &mut Assembly, value: &Expression);
    fn give_back(&self, out: &mut Assembly, value: &Expression);
    fn jump(&self, out: &mut Assembly, label: &str);
    fn jump_unless(&self, out: &mut Assembly, condition: &Expression, label: &str);
}

/// The text so far.
pub struct Assembly<'a> {
    text: String,
    /// The source file's name, as a string literal.
    file: String,
    /// The place that the next instruction belongs to.
    place: Place,
    /// The place that the last `.loc` stated.
    stated: Option<Place>,
    /// How many labels the current function has.
    labels: usize,
    pub function: &'a Function,
}

impl Assembly<'_> {
    /// Writes a directive at the top level.
    pub fn top(&mut self, line: impl Display) {
        self.text += &format!("{line}\n");
    }

    /// Writes an instruction or directive in a function.
    pub fn line(&mut self, line: impl Display) {
        self.state_place("    ");
        self.text += &format!("    {line}\n");
    }

    /// Gives the lines that follow to `place`. Call it after an operator's operands and before the
    /// operator, so that a trap points at the operator.
    pub fn at(&mut self, place: Place) -> &mut Self {
        self.place = place;
        self
    }

    /// Writes a `.loc` if the place has changed. Only the first needs to name the file.
    fn state_place(&mut self, indent: &str) {
        let Place { line, column } = self.place;
        match self.stated {
            None => self.text += &format!("{indent}.loc {}, {line}, {column}\n", self.file),
            Some(stated) if stated == self.place => {}
            Some(_) => self.text += &format!("{indent}.loc {line}, {column}\n"),
        }
        self.stated = Some(self.place);
    }

    pub fn new_label(&mut self, stem: &str) -> String {
        self.labels += 1;
        format!("{stem}.{}", self.labels)
    }

    pub fn label(&mut self, label: &str) {
        self.top(format_args!("{label}:"));
    }

    /// Writes a directive such as `.var` with `names`, if there are any.
    pub fn declare(&mut self, directive: &str, names: &[String]) {
        if !names.is_empty() {
            self.line(format_args!("{directive} `{}`", names.join("`, `")));
        }
    }
}

/// Returns the assembly for `functions`, of which there is at least one.
pub fn program(path: &str, functions: &[Function], back_end: &dyn BackEnd) -> String {
    let mut out = Assembly {
        text: String::new(),
        file: string_literal(path),
        place: functions[0].at,
        stated: None,
        labels: 0,
        function: &functions[0],
    };
    back_end.begin_program(&mut out);

    for function in functions {
        out.function = function;
        // Labels belong to their function, so their numbers can start again.
        out.labels = 0;

        out.top("");
        out.at(function.at).state_place("");
        back_end.begin_function(&mut out);
        block(&mut out, &function.body, back_end);
        out.top(".end");
    }
    out.text
}

fn string_literal(text: &str) -> String {
    let escaped = |byte: u8| match byte {
        b' '..=b'~' if byte != b'"' && byte != b'\\' => char::from(byte).to_string(),
        _ => format!("\\x{byte:02x}"),
    };
    let content: String = text.bytes().map(escaped).collect();
    format!("\"{content}\"")
}

fn block(out: &mut Assembly, statements: &[Statement], back_end: &dyn BackEnd) {
    for Statement { at, action } in statements {
        out.at(*at);
        match action {
            Action::Assign(variable, value) => back_end.assign(out, variable, value),
            Action::Print(value) => back_end.print(out, value),
            Action::Return(value) => back_end.give_back(out, value),
            Action::If(condition, then, otherwise) if otherwise.is_empty() => {
                let end = out.new_label("end");
                back_end.jump_unless(out, condition, &end);
                block(out, then, back_end);
                out.label(&end);
            }
            Action::If(condition, then, otherwise) => {
                let other = out.new_label("else");
                let end = out.new_label("end");
                back_end.jump_unless(out, condition, &other);
                block(out, then, back_end);
                back_end.jump(out, &end);
                out.label(&other);
                block(out, otherwise, back_end);
                out.label(&end);
            }
            Action::While(condition, body) => {
                let again = out.new_label("while");
                let end = out.new_label("end");
                out.label(&again);
                back_end.jump_unless(out, condition, &end);
                block(out, body, back_end);
                back_end.jump(out.at(*at), &again);
                out.label(&end);
            }
        }
    }
}
