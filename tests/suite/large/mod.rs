//! Inputs that are too long, deep or repetitive to write out, and so are generated.

mod aplang;
mod esharp;
mod language;
mod wacc;
mod wibble;
mod wickit;

/// Returns `inner` inside `depth` pairs of `open` and `close`.
fn nested(depth: usize, open: &str, inner: &str, close: &str) -> String {
    open.repeat(depth) + inner + &close.repeat(depth)
}

/// Returns the text that `make` gives for each number, one after another on new lines.
fn lines_for(numbers: impl Iterator<Item = usize>, make: impl Fn(usize) -> String) -> String {
    numbers.map(|number| make(number) + "\n").collect()
}
