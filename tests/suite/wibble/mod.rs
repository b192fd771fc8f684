//! Tests of wibble.
