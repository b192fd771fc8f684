//! Tests of formatter.
