//! Tests of aplang.
