//! The dump.
