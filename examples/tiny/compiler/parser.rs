//! Tokens to a tree, with variables and argument counts checked. A function that the program does
//! not define is left to the linker.

use super::lexer::Token;
use super::tree::{Action, Expression, Function, Mistake, Operator, Place, Statement};

type Parsed<T> = Result<T, Mistake>;

const KEYWORDS: &[&str] = &["fn", "let", "if", "else", "while", "print", "return"];

/// From the loosest to the tightest.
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

/// The parser and the back ends recurse over the tree.
const MAX_DEPTH: usize = 100;

struct Parser<'a> {
    /// In reverse, so that the next is last.
    tokens: Vec<Token<'a>>,
    variables: Vec<String>,
    /// Each with how many arguments it passes.
    calls: Vec<(Place, String, usize)>,
    depth: usize,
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
    for (at, name, passed) in parser.calls {
        let callee = functions.iter().find(|function| function.name == name);
        if callee.is_some_and(Function::is_main) {
            return Err((at, "`main` cannot be called".to_owned()));
        }
        if let Some(wanted) = callee
            .map(|f| f.parameter_count)
            .filter(|&count| count != passed)
        {
            return Err((
                at,
                format!("`{name}` takes {wanted} arguments, not {passed}"),
            ));
        }
    }
    match functions
        .iter()
        .any(|f| f.is_main() && f.parameter_count == 0)
    {
        true => Ok(functions),
        false => Err((parser.tokens[0].at, "there is no `fn main()`".to_owned())),
    }
}

impl<'a> Parser<'a> {
    fn peek(&self) -> Token<'a> {
        self.tokens[self.tokens.len() - 1]
    }

    fn accept(&mut self, text: &str) -> bool {
        self.tokens.pop_if(|token| token.text == text).is_some()
    }

    fn expected<T>(&self, what: &str) -> Parsed<T> {
        Err((self.peek().at, format!("expected {what}")))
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
            return Err((at, format!("`{name}` is declared twice in this function")));
        }
        self.variables.push(name.clone());
        Ok(name)
    }

    fn declared(&self, at: Place, name: String) -> Parsed<String> {
        if self.variables.contains(&name) {
            Ok(name)
        } else {
            Err((at, format!("`{name}` is not declared")))
        }
    }

    /// What follows a `(`.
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
        let parameters = self.list(|parser| {
            let (at, name) = (parser.peek().at, parser.name()?);
            parser.declare(at, name)
        })?;
        let (mut body, end) = self.block()?;
        if !matches!(
            body.last(),
            Some(Statement {
                action: Action::Return(_),
                ..
            })
        ) {
            body.push(Statement {
                at: end,
                action: Action::Return(Expression::Number(0)),
            });
        }
        let variables = std::mem::take(&mut self.variables);
        Ok(Function {
            at,
            name,
            variables,
            parameter_count: parameters.len(),
            body,
        })
    }

    /// Also returns the place of the `}`.
    fn block(&mut self) -> Parsed<(Vec<Statement>, Place)> {
        self.expect("{")?;
        let mut statements = Vec::new();
        loop {
            let at = self.peek().at;
            if self.accept("}") {
                return Ok((statements, at));
            }
            statements.push(self.statement()?);
        }
    }

    fn statement(&mut self) -> Parsed<Statement> {
        let at = self.peek().at;
        self.descend()?;
        let action = if self.accept("if") {
            let (condition, (then, _)) = (self.expression()?, self.block()?);
            let otherwise = match self.accept("else") {
                true if self.peek().text == "if" => vec![self.statement()?],
                true => self.block()?.0,
                false => Vec::new(),
            };
            Action::If(condition, then, otherwise)
        } else if self.accept("while") {
            Action::While(self.expression()?, self.block()?.0)
        } else {
            let action = self.simple_action(at)?;
            self.expect(";")?;
            action
        };
        self.depth -= 1;
        Ok(Statement { at, action })
    }

    fn simple_action(&mut self, at: Place) -> Parsed<Action> {
        if self.accept("print") {
            return self.expression().map(Action::Print);
        }
        if self.accept("return") {
            return self.expression().map(Action::Return);
        }
        let (is_new, name) = (self.accept("let"), self.name()?);
        self.expect("=")?;
        let value = self.expression()?;
        let name = if is_new {
            self.declare(at, name)
        } else {
            self.declared(at, name)
        }?;
        Ok(Action::Assign(name, value))
    }

    fn expression(&mut self) -> Parsed<Expression> {
        self.binary(OPERATORS)
    }

    fn binary(&mut self, levels: &[&[(&str, Operator)]]) -> Parsed<Expression> {
        let Some((level, tighter)) = levels.split_first() else {
            return self.operand();
        };
        let outer_depth = self.depth;
        let mut left = self.binary(tighter)?;
        loop {
            let at = self.peek().at;
            let Some(&(_, operator)) = level.iter().find(|(symbol, _)| self.accept(symbol)) else {
                self.depth = outer_depth;
                return Ok(left);
            };
            left = Expression::Binary(at, operator, Box::new([left, self.binary(tighter)?]));
            self.descend()?;
        }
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
                self.calls.push((at, name.clone(), arguments.len()));
                Expression::Call(at, name, arguments)
            } else {
                Expression::Variable(self.declared(at, name)?)
            }
        };
        self.depth -= 1;
        Ok(operand)
    }
}
