//! What the back ends share: control flow, labels and `.loc`.

use std::fmt::Display;

use super::tree::{Action, Expression, Function, Place, Statement};

/// The code that differs between targets. Names are written in backticks, so that none is taken for
/// a register or a number.
pub trait BackEnd {
    fn target(&self) -> &'static str;
    /// The `.target` line, and what else comes before the functions.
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
    /// The place that the next instruction belongs to, and the last that a `.loc` stated.
    place: Place,
    stated: Option<Place>,
    labels: usize,
    pub function: &'a Function,
}

impl Assembly<'_> {
    /// A directive at the top level.
    pub fn top(&mut self, line: impl Display) {
        self.text += &format!("{line}\n");
    }

    /// An instruction or directive in a function.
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

    fn state_place(&mut self, indent: &str) {
        let Place { line, column } = self.place;
        match self.stated.replace(self.place) {
            None => self.text += &format!("{indent}.loc {}, {line}, {column}\n", self.file),
            Some(stated) if stated == self.place => {}
            Some(_) => self.text += &format!("{indent}.loc {line}, {column}\n"),
        }
    }

    pub fn new_label(&mut self, stem: &str) -> String {
        self.labels += 1;
        format!("{stem}.{}", self.labels)
    }

    pub fn label(&mut self, label: &str) {
        self.top(format_args!("{label}:"));
    }

    /// A directive such as `.var` with `names`, if there are any.
    pub fn declare(&mut self, directive: &str, names: &[String]) {
        if !names.is_empty() {
            self.line(format_args!("{directive} `{}`", names.join("`, `")));
        }
    }
}

pub fn program(path: &str, functions: &[Function], back_end: &dyn BackEnd) -> String {
    let escaped = |byte: u8| match byte {
        b' '..=b'~' if byte != b'"' && byte != b'\\' => char::from(byte).to_string(),
        _ => format!("\\x{byte:02x}"),
    };
    let file = format!("\"{}\"", path.bytes().map(escaped).collect::<String>());
    let (text, function) = (String::new(), &functions[0]);
    let mut out = Assembly {
        text,
        file,
        place: function.at,
        stated: None,
        labels: 0,
        function,
    };
    back_end.begin_program(&mut out);
    for function in functions {
        // Labels belong to their function.
        (out.function, out.labels) = (function, 0);
        out.top("");
        out.at(function.at).state_place("");
        back_end.begin_function(&mut out);
        block(&mut out, &function.body, back_end);
        out.top(".end");
    }
    out.text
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
                let (other, end) = (out.new_label("else"), out.new_label("end"));
                back_end.jump_unless(out, condition, &other);
                block(out, then, back_end);
                back_end.jump(out, &end);
                out.label(&other);
                block(out, otherwise, back_end);
                out.label(&end);
            }
            Action::While(condition, body) => {
                let (again, end) = (out.new_label("while"), out.new_label("end"));
                out.label(&again);
                back_end.jump_unless(out, condition, &end);
                block(out, body, back_end);
                back_end.jump(out.at(*at), &again);
                out.label(&end);
            }
        }
    }
}
