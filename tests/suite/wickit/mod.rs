//! Tests of wickit.
