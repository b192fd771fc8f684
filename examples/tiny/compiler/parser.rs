//! Tokens to a tree, with variables and argument counts checked. A function that the program does
//! not define is left to the linker.

use super::lexer::Token;
use super::tree::{Action, Expression, Function, Mistake, Operator, Place, Statement};

type Parsed<T> = Result<T, Mistake>;

const KEYWORDS: &[&str] = &["fn", "let", "if", "else", "while", "print", "return"];

/// The levels of precedence, from the loosest to the tightest.
const OPERATORS: &[&[(&str, Operator)]] = &[
    &[
        ("==", Operator::Equal),
        ("!=", Operator::NotEqual),
        ("<", Operator::Less),
        ("<=", Operator::LessOrEqual),
        (">", Operator::Greater),
        (">=", Operator::GreaterOrEqual),
    ],
    &[("+", Operator::Add), ("-", Operator::Subtract)],
    &[
        ("*", Operator::Multiply),
        ("/", Operator::Divide),
        ("%", Operator::Remainder),
    ],
];

/// The parser and the back ends recurse over the tree, so its depth must have a limit.
const MAX_DEPTH: usize = 100;

struct Parser<'a> {
    /// The tokens still to read, in reverse, so that the next is last.
    tokens: Vec<Token<'a>>,
    /// The variables that the current function has declared so far.
    variables: Vec<String>,
    /// The calls so far. They are checked at the end, since a callee may be defined later.
    calls: Vec<Call>,
    depth: usize,
}

struct Call {
    at: Place,
    name: String,
    argument_count: usize,
}

struct Block {
    statements: Vec<Statement>,
    /// The place of the `}`.
    end: Place,
}

pub fn parse(mut tokens: Vec<Token>) -> Parsed<Vec<Function>> {
    tokens.reverse();
    let mut parser = Parser {
        tokens,
        variables: Vec::new(),
        calls: Vec::new(),
        depth: 0,
    };

    let mut functions = Vec::new();
    while !parser.peek().text.is_empty() {
        functions.push(parser.function()?);
    }

    for call in &parser.calls {
        check_call(call, &functions)?;
    }
    let is_entry = |function: &Function| function.is_main() && function.parameter_count == 0;
    if !functions.iter().any(is_entry) {
        return Err(Mistake::new(parser.peek().at, "there is no `fn main()`"));
    }
    Ok(functions)
}

fn check_call(call: &Call, functions: &[Function]) -> Parsed<()> {
    let Some(callee) = functions.iter().find(|function| function.name == call.name) else {
        return Ok(());
    };
    if callee.is_main() {
        return Err(Mistake::new(call.at, "`main` cannot be called"));
    }

    let wanted = callee.parameter_count;
    let passed = call.argument_count;
    if wanted != passed {
        let message = format!("`{}` takes {wanted} arguments, not {passed}", call.name);
        return Err(Mistake::new(call.at, message));
    }
    Ok(())
}

impl<'a> Parser<'a> {
    fn peek(&self) -> Token<'a> {
        self.tokens[self.tokens.len() - 1]
    }

    /// Takes the next token if it is `text`, and returns whether it was.
    fn accept(&mut self, text: &str) -> bool {
        self.tokens.pop_if(|token| token.text == text).is_some()
    }

    fn expected<T>(&self, what: &str) -> Parsed<T> {
        Err(Mistake::new(self.peek().at, format!("expected {what}")))
    }

    fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.accept(text) {
            Ok(())
        } else {
            self.expected(&format!("`{text}`"))
        }
    }

    fn descend(&mut self) -> Parsed<()> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            self.expected("less nesting")
        } else {
            Ok(())
        }
    }

    fn name(&mut self) -> Parsed<String> {
        let text = self.peek().text;
        if !text.starts_with(|c: char| c.is_alphabetic() || c == '_') || KEYWORDS.contains(&text) {
            return self.expected("a name");
        }
        self.tokens.pop();
        Ok(text.to_owned())
    }

    fn declare(&mut self, at: Place, name: String) -> Parsed<String> {
        if self.variables.contains(&name) {
            return Err(Mistake::new(
                at,
                format!("`{name}` is declared twice in this function"),
            ));
        }
        self.variables.push(name.clone());
        Ok(name)
    }

    fn declared(&self, at: Place, name: String) -> Parsed<String> {
        if self.variables.contains(&name) {
            Ok(name)
        } else {
            Err(Mistake::new(at, format!("`{name}` is not declared")))
        }
    }

    /// Reads what follows a `(`: items with commas between them, and the `)`.
    fn list<T>(&mut self, item: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.accept(")") {
            if !items.is_empty() {
                self.expect(",")?;
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn function(&mut self) -> Parsed<Function> {
        let at = self.peek().at;
        self.expect("fn")?;
        let name = self.name()?;
        self.expect("(")?;
        let parameters = self.list(Self::parameter)?;
        let block = self.block()?;

        // A function that reaches its end returns 0.
        let mut body = block.statements;
        let last_action = body.last().map(|statement| &statement.action);
        if !matches!(last_action, Some(Action::Return(_))) {
            body.push(Statement {
                at: block.end,
                action: Action::Return(Expression::Number(0)),
            });
        }

        Ok(Function {
            at,
            name,
            variables: std::mem::take(&mut self.variables),
            parameter_count: parameters.len(),
            body,
        })
    }

    fn parameter(&mut self) -> Parsed<String> {
        let at = self.peek().at;
        let name = self.name()?;
        self.declare(at, name)
    }

    fn block(&mut self) -> Parsed<Block> {
        self.expect("{")?;
        let mut statements = Vec::new();
        while self.peek().text != "}" {
            statements.push(self.statement()?);
        }

        let end = self.peek().at;
        self.expect("}")?;
        Ok(Block { statements, end })
    }

    fn statement(&mut self) -> Parsed<Statement> {
        let at = self.peek().at;
        self.descend()?;

        let action = if self.accept("if") {
            let condition = self.expression()?;
            let then = self.block()?.statements;
            Action::If(condition, then, self.else_branch()?)
        } else if self.accept("while") {
            let condition = self.expression()?;
            Action::While(condition, self.block()?.statements)
        } else {
            let action = self.simple_action(at)?;
            self.expect(";")?;
            action
        };

        self.depth -= 1;
        Ok(Statement { at, action })
    }

    fn else_branch(&mut self) -> Parsed<Vec<Statement>> {
        if !self.accept("else") {
            return Ok(Vec::new());
        }
        if self.peek().text == "if" {
            return Ok(vec![self.statement()?]);
        }
        Ok(self.block()?.statements)
    }

    /// Reads a statement that has no block, up to its `;`.
    fn simple_action(&mut self, at: Place) -> Parsed<Action> {
        if self.accept("print") {
            return self.expression().map(Action::Print);
        }
        if self.accept("return") {
            return self.expression().map(Action::Return);
        }

        let is_new = self.accept("let");
        let name = self.name()?;
        self.expect("=")?;
        let value = self.expression()?;

        // A new variable is declared after its value, which therefore cannot use it.
        let name = if is_new {
            self.declare(at, name)?
        } else {
            self.declared(at, name)?
        };
        Ok(Action::Assign(name, value))
    }

    fn expression(&mut self) -> Parsed<Expression> {
        self.binary(OPERATORS)
    }

    /// Reads an expression whose operators are all in `levels`.
    fn binary(&mut self, levels: &[&[(&str, Operator)]]) -> Parsed<Expression> {
        let Some((level, tighter)) = levels.split_first() else {
            return self.operand();
        };

        let outer_depth = self.depth;
        let mut left = self.binary(tighter)?;
        while let Some(&(symbol, operator)) = level.iter().find(|row| row.0 == self.peek().text) {
            let at = self.peek().at;
            self.expect(symbol)?;
            let right = self.binary(tighter)?;
            left = Expression::Binary(at, operator, Box::new([left, right]));

            // A chain of operators deepens the tree, although it is read in a loop.
            self.descend()?;
        }

        self.depth = outer_depth;
        Ok(left)
    }

    fn operand(&mut self) -> Parsed<Expression> {
        let Token { at, text } = self.peek();
        self.descend()?;
        let operand = if self.accept("-") {
            let operands = Box::new([Expression::Number(0), self.operand()?]);
            Expression::Binary(at, Operator::Subtract, operands)
        } else if self.accept("(") {
            let inner = self.expression()?;
            self.expect(")")?;
            inner
        } else if text.starts_with(|c: char| c.is_ascii_digit()) {
            let number = text
                .parse()
                .or_else(|_| self.expected("a number below 2147483648"))?;
            self.tokens.pop();
            Expression::Number(number)
        } else {
            let name = self.name().or_else(|_| self.expected("a value"))?;
            if self.accept("(") {
                let arguments = self.list(Self::expression)?;
                self.calls.push(Call {
                    at,
                    name: name.clone(),
                    argument_count: arguments.len(),
                });
                Expression::Call(at, name, arguments)
            } else {
                Expression::Variable(self.declared(at, name)?)
            }
        };
        self.depth -= 1;
        Ok(operand)
    }
}
