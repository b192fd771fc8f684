//! From source bytes to statements: loading, lexing, parsing, constants and macro expansion.
//! Nothing here knows a target.
//!
//! The language is read one line at a time, and no tree of the whole file is ever built:
//!
//! 1. `encoding` turns a file into UTF-8.
//! 2. `read_ahead` cuts it into pieces, and `batch` lexes and parses each piece, on a second core
//!    if the file is large. The lexer is in `token`, and the grammar in `grammar/line.lalrpop`.
//! 3. `expand` hands the assembler one [`Line`] after another, carrying out includes, macros,
//!    repeats and conditionals on the way.
//! 4. The assembler takes the line's [`Operands`], looks at each as an [`Expr`], and has the
//!    [`FrontEnd`] evaluate those that are values.
//!
//! This is the assembler's hot path, so it is built round the commonest line: a mnemonic and a few
//! operands of one token each. Such a line allocates nothing, since all buffers are reused, and
//! makes no tree node. Everything rarer, such as a string to check, deep nesting or an error to
//! explain, is found by one cheap test and handled out of line.

mod arithmetic;
mod batch;
mod constants;
mod encoding;
pub(crate) mod expand;
mod expr;
mod forest;
mod front;
mod includes;
mod line;
pub(crate) mod literal;
mod missed;
mod name;
mod near_miss;
mod nesting;
mod operands;
mod parse;
pub(crate) mod placeholder;
mod postfix;
mod private_names;
mod quota;
mod read_ahead;
mod scopes;
pub(crate) mod spacing;
mod syntax_error;
pub(crate) mod token;
mod tree;
mod type_marks;
mod value;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unused)]
    grammar,
    "/line.rs"
);

pub(crate) use constants::Constants;
pub(crate) use encoding::{MAX_SOURCE_BYTES, decode_source};
pub(crate) use expr::{Expr, Exprs, Form};
pub(crate) use front::{FrontEnd, OpenBlocks};
pub(crate) use includes::{FileReader, Includes};
pub(crate) use line::Line;
pub(crate) use literal::integer_literal;
pub(crate) use name::Name;
pub(crate) use operands::Operands;
pub(crate) use private_names::PRIVATE_MARK;
pub(crate) use scopes::{Scope, Scopes};
pub(crate) use value::Value;
