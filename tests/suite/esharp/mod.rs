//! Tests of esharp.
