//! The language server, shell completions and the manual page.

mod shell;
