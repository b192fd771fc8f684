//! The state that reading one source builds up, whatever its target, and evaluating operands in it.

use std::path::Path;
use std::sync::Arc;

use super::includes::IncludedFile;
use super::postfix::{self, ConstantUse, Postfix};
use super::private_names::PrivateNames;
use super::quota::Quota;
use super::tree::Shape;
use super::{Constants, Expr, Includes, Name, Scopes, Value};
use crate::diagnostic::{Code, DiagnosticSink, Result};
use crate::source::{Ident, SourceMap, Span};

/// What the assembler tells the expander about the blocks that are open.
#[derive(Clone, Copy, Default)]
pub(crate) struct OpenBlocks {
    pub depth: usize,
    /// Whether the innermost holds code.
    pub is_code: bool,
}

/// The front end's state during one pass over a source.
pub(crate) struct FrontEnd {
    pub sources: SourceMap,
    pub constants: Constants,
    pub includes: Includes,
    pub sink: DiagnosticSink,
    pub scopes: Scopes,
    pub private_names: PrivateNames,
    pub blocks: OpenBlocks,
    /// The quota for the strings and binary includes that operands use.
    used: Quota,
    /// The quota for the strings that `incbin()` makes, which take room whether used or not.
    read: Quota,
}

impl FrontEnd {
    pub(crate) fn new(constants: Constants, includes: Includes, sink: DiagnosticSink) -> Self {
        FrontEnd {
            sources: SourceMap::default(),
            constants,
            includes,
            sink,
            scopes: Scopes::default(),
            private_names: PrivateNames::default(),
            blocks: OpenBlocks::default(),
            used: Quota::DATA,
            read: Quota::DATA,
        }
    }

    /// Ends a pass. Returns the state to start another with, if a constant that was missed now has
    /// a value, or a private name was declared too late. Errors in the constants go to `sink`.
    pub(crate) fn next_pass(&mut self, sink: &mut DiagnosticSink) -> Option<FrontEnd> {
        let mut constants = std::mem::take(&mut self.constants);
        let found_constant = constants.finish(sink);
        let found_declaration = self.private_names.finish();
        if !found_constant && !found_declaration {
            return None;
        }

        Some(FrontEnd {
            private_names: std::mem::take(&mut self.private_names),
            ..FrontEnd::new(
                constants.into_next_pass(),
                self.includes.clone(),
                sink.fork(),
            )
        })
    }

    /// Returns the value of the constant `name`, which is used at `span`.
    pub(super) fn constant(&mut self, name: &Ident, span: Span) -> Result<Value> {
        self.constants.skip_suggestions = self.sink.is_full();
        self.constants.load(ConstantUse {
            name,
            span,
            is_after_error: false,
        })
    }

    /// Returns the value of an operand.
    #[inline]
    pub(crate) fn evaluate(&mut self, expr: Expr) -> Result<Value> {
        // Most operands are literals, which need no postfix form.
        let value = match expr.shape() {
            Shape::Literal => Value::of_literal(expr.first_token())?,
            _ => self.compute(expr)?,
        };
        if let Value::Str(text) = &value {
            self.used.spend(text.len(), expr.span())?;
        }
        Ok(value)
    }

    fn compute(&mut self, expr: Expr) -> Result<Value> {
        let steps = self.compile(expr)?;
        self.constants.skip_suggestions = self.sink.is_full();
        self.constants.evaluate(&steps)
    }

    fn compile(&mut self, expr: Expr) -> Result<Postfix> {
        postfix::compile(expr, |path| {
            // The path must be a literal, so that evaluating it never comes back here.
            if path.shape() != Shape::Literal {
                return Err(path.expected("a file name in double quotes"));
            }
            let bytes = self.find_file(path)?.bytes;
            self.read.spend(bytes.len(), path.span())?;
            Ok(Value::Str(bytes.as_slice().into()))
        })
    }

    /// Defines the constant even if `value` is an error, so that its uses are not reported too.
    pub(super) fn define(&mut self, name: &Name, value: Result<Expr>) -> Result<()> {
        let steps = value.and_then(|value| self.compile(value));
        self.constants.define(name, steps)
    }

    /// Returns the value of an operand that must be an integer.
    #[inline]
    pub(crate) fn integer(&mut self, expr: Expr) -> Result<i128> {
        match self.evaluate(expr)? {
            Value::Int(value) => Ok(value),
            _ => Err(expr.expected("an integer")),
        }
    }

    /// Returns the value of an operand that must be a string.
    pub(crate) fn string(&mut self, expr: Expr) -> Result<Arc<[u8]>> {
        match self.evaluate(expr) {
            Ok(Value::Str(text)) => Ok(text),
            Ok(_) => Err(expr.expected("a string")),
            Err(error) if error.code() == Code::Undefined && expr.name().is_some() => {
                Err(error.help("a string goes in double quotes"))
            }
            Err(error) => Err(error),
        }
    }

    /// Reads the file that `path` names, looking first beside the file in which `path` is written.
    pub(super) fn find_file(&mut self, path: Expr) -> Result<IncludedFile> {
        let name = self.string(path)?;
        let location = self.sources.locate(path.span());
        let from = location
            .as_ref()
            .map_or(Path::new(""), |location| location.file.path());
        self.includes.find(&name, from, path.span())
    }

    /// The bytes of the file that `path` names.
    pub(crate) fn read_data(&mut self, path: Expr) -> Result<Arc<Vec<u8>>> {
        let bytes = self.find_file(path)?.bytes;
        self.used.spend(bytes.len(), path.span())?;
        Ok(bytes)
    }
}
