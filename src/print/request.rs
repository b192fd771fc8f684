//! What a format's printer is given, beside the module.

use super::{Linkage, Names};
use crate::debug_info::DebugInfo;

/// What is known about a module that is to be printed, and what sort of text is wanted.
#[derive(Clone, Copy)]
pub(crate) struct PrintRequest<'a> {
    /// It is empty for a bare binary, and need not fit the module.
    pub debug: &'a DebugInfo,
    /// Whether to leave out the overrides that only fix the layout. The text must then behave as
    /// the module does, but need not assemble to the same bytes. Only a module that verifies is
    /// printed so.
    pub is_tidy: bool,
    /// The symbols of an object, or `None` for a finished binary. The text of an object must link
    /// as the object does.
    pub linkage: Option<Linkage<'a>>,
}

impl<'a> PrintRequest<'a> {
    /// Asks for the exact text of a finished binary.
    pub(crate) fn exact(debug: &'a DebugInfo) -> Self {
        PrintRequest {
            debug,
            is_tidy: false,
            linkage: None,
        }
    }

    /// Returns a source of top-level names that never invents the name of a symbol.
    pub(crate) fn top_level_names(&self) -> Names {
        match self.linkage {
            Some(linkage) => Names::reserving(linkage.names()),
            None => Names::default(),
        }
    }
}
