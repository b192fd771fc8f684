//! WACC.

mod vectors;
