//! From source bytes to statements: loading, lexing, parsing, constants and macro expansion.
//! Nothing here knows a target.

mod arithmetic;
mod batch;
mod constants;
mod encoding;
pub(crate) mod expand;
mod expr;
mod front;
mod includes;
mod line;
pub(crate) mod literal;
mod near_miss;
mod operands;
mod read_ahead;
pub(crate) mod token;
mod tree;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unused)]
    grammar,
    "/line.rs"
);

pub(crate) use arithmetic::Value;
pub(crate) use constants::Constants;
pub(crate) use encoding::{MAX_SOURCE_BYTES, decode_source};
pub(crate) use expr::{Expr, Exprs, Form, Name};
pub(crate) use front::Front;
pub(crate) use includes::{FileReader, Includes};
pub(crate) use line::Line;
pub(crate) use operands::Operands;
