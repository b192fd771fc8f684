//! `gen`, `test` and `roundtrip`.

#[cfg(unix)]
mod external;
mod generate;
mod generated_traps;
mod own_vm;
