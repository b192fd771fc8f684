//! One large program for each target and for each peer: functions of ten short loops, with a
//! hundred instructions in each function. They are for assembling, not for running.

mod aplang;
mod esharp;
pub mod peers;
pub mod wacc;
mod wibble;
mod wickit;

use std::ops::Range;

/// Makes a source with that many of something.
pub type Source = fn(usize) -> String;

pub const TARGETS: [(&str, Source); 5] = [
    ("wacc", wacc::source),
    ("wibble", wibble::source),
    ("aplang", aplang::source),
    ("esharp", esharp::source),
    ("wickit", wickit::source),
];

/// One of the ten loops of a function.
struct Loop {
    /// Its number within the function.
    label: usize,
    /// The function that it calls.
    callee: usize,
    /// The constant that it adds.
    value: usize,
}

/// Returns the loops of one function in a program that has `functions` of them.
fn loops(function: usize, functions: usize) -> impl Iterator<Item = Loop> {
    (0..10).map(move |label| Loop {
        label,
        callee: (function * 7 + label) % functions,
        value: function + label,
    })
}

/// Returns the functions of each file, when a program is cut into `count` of them.
fn cut_into_files(functions: usize, count: usize) -> impl Iterator<Item = Range<usize>> {
    (0..count).map(move |file| file * functions / count..(file + 1) * functions / count)
}
