//! `gen`, `test` and `roundtrip`.

#[cfg(unix)]
mod external;
mod generate;
mod own_vm;
