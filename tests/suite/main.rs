//! Every integration test, in one binary so that it links once.

mod support;

mod aplang;
mod architecture;
mod cli;
mod compiler;
mod debugger;
mod docs;
mod dump;
mod editor;
mod esharp;
mod faults;
mod findings;
mod formatter;
mod language;
mod linker;
mod runner;
mod wacc;
mod wibble;
mod wickit;
