//! Every integration test, in one binary so that it links once.

mod support;

mod aplang;
mod compiler;
mod debugger;
mod docs;
mod dump;
mod editor;
mod esharp;
mod formatter;
mod runner;
mod wacc;
mod wibble;
mod wickit;
