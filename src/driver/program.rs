//! A linked module with what is known about it.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use super::offsets::ByteOffsets;
use crate::collections::HashMap;
use crate::debug_info::{CodePlace, DebugInfo, FunctionId, ItemKind};
use crate::diagnostic::{DiagnosticSink, Diagnostics, Locate, Located, Place};
use crate::formats::{Completeness, Target, Verifier};
use crate::link::AnyModule;
use crate::settings::Settings;
use crate::source::{Ident, SourceMap};

/// A finished program or library, from [`link`](crate::link).
pub struct Program {
    /// The input's name, if there was only one.
    pub(crate) name: Option<String>,
    pub(crate) settings: Settings,
    /// The entry point it was linked for, if that is not the format's own.
    pub(crate) entry: Option<String>,
    pub(crate) module: AnyModule,
    pub(crate) debug: DebugInfo,
    pub(crate) sources: SourceMap,
    pub(crate) bytes: Arc<Vec<u8>>,
    pub(crate) warnings: Diagnostics,
    pub(crate) map: Option<String>,
    pub(crate) included: Vec<PathBuf>,
    /// How far it has been verified.
    pub(super) checked: Option<Completeness>,
}

impl Program {
    /// The file, in the target's format.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The target it is for.
    pub fn target(&self) -> Target {
        Target::of(&self.settings)
    }

    /// The warnings of its build.
    pub fn warnings(&self) -> &Diagnostics {
        &self.warnings
    }

    pub(super) fn check(&self, completeness: Completeness, sink: &mut DiagnosticSink) {
        let mut verifier = Verifier {
            settings: self.settings,
            completeness,
            debug: &self.debug,
            sink,
        };
        self.target().backend().verify(&*self.module, &mut verifier);
    }

    pub(super) fn resolve(&self, sink: DiagnosticSink) -> Diagnostics {
        let named = sink.in_file(self.name.as_deref());
        Diagnostics::resolve(
            named,
            &self.sources,
            &Places {
                program: self,
                offsets: ByteOffsets::new(self.bytes.clone(), self.settings),
            },
        )
    }

    /// Every function with its code, and a name that is safe to print: from debug information, else
    /// from the file, else as `dis` would make one up.
    pub(crate) fn functions(&self) -> Vec<(FunctionId, String, &[u8])> {
        let name = |id: FunctionId, own: Option<String>| {
            let known = self
                .debug
                .name(ItemKind::Function.item(id.index()))
                .map(Ident::to_string);
            own.or(known)
                .unwrap_or_else(|| self.target().backend().unnamed_function(&*self.module, id))
        };
        let functions = self
            .target()
            .backend()
            .functions(&*self.module, &self.settings);
        functions
            .into_iter()
            .map(|(id, own, code)| (id, name(id, own), code))
            .collect()
    }

    pub(crate) fn function_names(&self) -> HashMap<FunctionId, String> {
        self.functions()
            .into_iter()
            .map(|(id, name, _)| (id, name))
            .collect()
    }

    /// A function that gives any instruction as source text.
    pub(crate) fn describer(&self) -> Box<dyn Fn(CodePlace) -> String + '_> {
        self.target()
            .backend()
            .describer(&*self.module, &self.settings, &self.debug)
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Program")
            .field("target", &self.target())
            .field("size", &self.bytes.len())
            .finish_non_exhaustive()
    }
}

struct Places<'a> {
    program: &'a Program,
    offsets: ByteOffsets,
}

impl Locate for Places<'_> {
    fn locate(&self, place: Place) -> Located {
        let Program { debug, sources, .. } = self.program;
        let (span, words) = match place {
            Place::Code(code) => {
                let function = debug.describe(ItemKind::Function.item(code.function.index()));
                (
                    debug.span_at(code),
                    format!("{function}, position {}", code.position),
                )
            }
            Place::Item(item) => (debug.span(item), debug.describe(item)),
            Place::Source(_) | Place::Byte(_) => return Located::default(),
        };
        if span.and_then(|span| sources.locate(span)).is_some() {
            return Located {
                span,
                ..Located::default()
            };
        }
        let offset = self.offsets.of(place);
        Located {
            span: None,
            offset,
            words: Some(words),
        }
    }
}
