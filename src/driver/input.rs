//! One input, and telling what it is.

use std::path::Path;
use std::sync::Arc;

use crate::formats::Target;
use crate::link::Container;

/// A source, object, archive or binary, in memory. Its content tells which.
#[derive(Clone, Debug)]
pub struct Input {
    pub(crate) name: String,
    pub(crate) bytes: Arc<Vec<u8>>,
    /// What `-g` wrote beside it.
    pub(crate) debug_file: Option<Arc<Vec<u8>>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum InputKind {
    Source,
    Binary(Target),
    Ours(Container),
}

impl Input {
    /// `name` is shown in diagnostics, and `.include` looks beside it.
    pub fn new(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Input {
            name: name.into(),
            bytes: Arc::new(bytes.into()),
            debug_file: None,
        }
    }

    fn extension(&self) -> &str {
        Path::new(&self.name)
            .extension()
            .and_then(|extension| extension.to_str())
            .unwrap_or_default()
    }

    /// `asked` is the user's choice of target. A file that has lost its magic is still taken for
    /// what its extension says, so that the error is about that.
    pub(crate) fn kind(&self, asked: Option<Target>) -> InputKind {
        let named = Target::from_extension(self.extension());
        let candidates = || asked.into_iter().chain(named).chain(Target::all());
        if let Some(target) = candidates().find(|target| self.bytes.starts_with(target.magic())) {
            return InputKind::Binary(target);
        }
        if let Some(container) = Container::recognize(&self.bytes, self.extension()) {
            return InputKind::Ours(container);
        }
        let cut_short =
            |target: &Target| !self.bytes.is_empty() && target.magic().starts_with(&self.bytes);
        let damaged = named.or_else(|| {
            candidates()
                .find(cut_short)
                .filter(|_| self.extension() != "s")
        });
        damaged.map_or(InputKind::Source, InputKind::Binary)
    }
}
