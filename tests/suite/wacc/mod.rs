//! WACC.

mod classes;
mod layout;
mod running;
mod vectors;
mod verifier;
