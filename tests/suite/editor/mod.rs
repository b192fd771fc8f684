//! The language server, shell completions and the manual page.

#[cfg(unix)]
mod capabilities;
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
#[cfg(unix)]
mod quick_fixes;
#[cfg(unix)]
mod rename;
mod shell;
#[cfg(unix)]
mod workspace;
