//! The language server, shell completions and the manual page.

#[cfg(unix)]
mod client;
#[cfg(unix)]
mod completion;
#[cfg(unix)]
mod diagnostics;
#[cfg(unix)]
mod features;
#[cfg(unix)]
mod protocol;
mod shell;
