//! One large program for each target and for each peer: functions of ten short loops, with a
//! hundred instructions in each function. They are for assembling, not for running.

mod aplang;
mod esharp;
pub mod peers;
pub mod wacc;
mod wibble;
mod wickit;

/// Makes a source with that many of something.
pub type Source = fn(usize) -> String;

pub const TARGETS: [(&str, Source); 5] = [
    ("wacc", wacc::source),
    ("wibble", wibble::source),
    ("aplang", aplang::source),
    ("esharp", esharp::source),
    ("wickit", wickit::source),
];

/// The loops of one function: each one's number, the function it calls and the constant it adds.
fn loops(function: usize, functions: usize) -> impl Iterator<Item = (usize, usize, usize)> {
    (0..10).map(move |number| {
        (
            number,
            (function * 7 + number) % functions,
            function + number,
        )
    })
}
