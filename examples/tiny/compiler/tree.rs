//! A parsed program. Every value is a 32-bit integer, and any but 0 is true.

/// A place in the source. Lines and columns count from 1.
#[derive(Clone, Copy, PartialEq)]
pub struct Place {
    pub line: usize,
    pub column: usize,
}

/// An error in the source.
pub struct Mistake {
    pub at: Place,
    pub message: String,
}

impl Mistake {
    pub fn new(at: Place, message: impl Into<String>) -> Self {
        Mistake {
            at,
            message: message.into(),
        }
    }
}

pub struct Function {
    pub at: Place,
    pub name: String,
    /// The parameters, then the others, which start as 0.
    pub variables: Vec<String>,
    pub parameter_count: usize,
    /// The statements, of which the last is always a `Return`.
    pub body: Vec<Statement>,
}

impl Function {
    /// Whether the program starts here. The result of that function is the exit status.
    pub fn is_main(&self) -> bool {
        self.name == "main"
    }

    pub fn parameters(&self) -> &[String] {
        &self.variables[..self.parameter_count]
    }

    pub fn locals(&self) -> &[String] {
        &self.variables[self.parameter_count..]
    }
}

pub struct Statement {
    pub at: Place,
    pub action: Action,
}

pub enum Action {
    Assign(String, Expression),
    Print(Expression),
    Return(Expression),
    /// The condition, the statements for when it holds, and those for when it does not.
    If(Expression, Vec<Statement>, Vec<Statement>),
    While(Expression, Vec<Statement>),
}

pub enum Expression {
    Number(i32),
    Variable(String),
    Binary(Place, Operator, Box<[Expression; 2]>),
    Call(Place, String, Vec<Expression>),
}

/// A comparison gives 1 or 0.
#[derive(Clone, Copy, PartialEq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}
