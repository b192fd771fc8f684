//! Finds the names that only expanding a source shows: those that macros and repeats define.
//!
//! Such a name is taken to be defined where its text is written, which is usually an argument.

use super::expansion::{Action, Defined, Expansion, SeenLine, kind_of};
use super::{Block, FIRST_POSITION, Scanner};
use crate::asm::Opens;
use crate::source::{Ident, Span};
use crate::syntax::expand::Keyword;
use crate::syntax::token::{Kind, Lexer};
use crate::syntax::{Name, PRIVATE_MARK};
use crate::tools::lsp::index::symbols::Viewpoint;
use crate::tools::lsp::index::{Heading, ScopeId, Site, SymbolKind};
use crate::tools::lsp::position::{range_on_line, utf16_length};

/// The text of a name is looked for only this far into a line.
const MAX_COLUMN: usize = 1000;

/// A token of a line that led to a definition.
struct Written {
    site: Site,
    /// The name, or the content of the string, that it spells.
    text: Ident,
}

impl Scanner {
    /// Expands the unit that has just been scanned, and defines the names that this shows.
    pub(super) fn define_expanded_names(&mut self) {
        let Some(expansion) = self.expansion() else {
            return;
        };
        for line in &expansion.lines {
            self.expanded_line(line, &expansion);
        }
        self.blocks.clear();
    }

    fn expanded_line(&mut self, line: &SeenLine, expansion: &Expansion) {
        let (kind, scope) = match line.action {
            Action::Keyword(Keyword::End) => {
                self.blocks.pop();
                return;
            }
            // A label or an alias belongs to the scope in which its name is written.
            Action::Label => (SymbolKind::Label, None),
            Action::Keyword(keyword) => match kind_of(keyword) {
                Some(kind @ SymbolKind::Variable) => (kind, None),
                Some(kind) => (kind, Some(ScopeId::default())),
                None => return,
            },
            Action::Directive(info) => {
                let (kind, scope) = self.classify_definition(&info);
                (kind, Some(scope))
            }
        };

        let is_expanded = expansion.sources.is_expanded(line.span);
        for defined in &line.names {
            if defined.is_computed || (is_expanded && scope.is_some()) {
                self.define_expanded(defined, kind, scope, expansion);
            }
        }

        if let Action::Directive(info) = line.action
            && info.opens != Opens::Nothing
        {
            // The block of a line that is written out already has its scope: that of the next line.
            let written = self.sites(line.span, expansion).into_iter().next();
            let scope = match written.filter(|_| !is_expanded) {
                Some(Written { site, .. }) => {
                    self.files[site.file].scopes[site.range.start.line as usize + 1]
                }
                None => {
                    let name = line.names.first().map(|defined| defined.name.clone());
                    self.open_scope_of(&info, name, scope.unwrap_or_default())
                }
            };
            self.open(Block {
                directive: Some(info),
                scope,
                heading: None,
            });
        }
    }

    /// Defines a name in `scope`, or else in the scope where it is written.
    fn define_expanded(
        &mut self,
        defined: &Defined,
        kind: SymbolKind,
        scope: Option<ScopeId>,
        expansion: &Expansion,
    ) {
        // Nothing outside its body can name a private name.
        let name = &defined.name;
        if name.contains(&(PRIVATE_MARK as u8)) {
            return;
        }
        let Some(written) = self.find_written(defined, expansion) else {
            return;
        };

        let site = written.site;
        let start = site.range.start;
        let scope = scope.unwrap_or(self.files[site.file].scopes[start.line as usize]);
        let scope = self.symbols.home(scope, name);

        // A name that a body spells out is already known, unless its scope depends on the use.
        let from = Viewpoint {
            scope,
            unit: self.unit,
            wants_label: false,
        };
        let is_known = !defined.is_computed && self.symbols.find(name, from).is_some();
        let place = (site.file, start);
        if is_known || !self.expanded_names.insert((place, name.clone())) {
            return;
        }

        let symbol = self
            .symbols
            .define(name.clone(), kind, scope, self.unit, site);
        if !defined.is_computed {
            return;
        }
        if written.text == *name {
            self.defining_arguments.entry(place).or_insert(symbol);
        }
        if kind != SymbolKind::Variable {
            self.files[site.file].outline.push(Heading {
                symbol,
                name: site.range,
                whole: site.range,
            });
        }
    }

    /// Returns the token that stands for a definition: the argument that is the name, or else one
    /// that is part of it, or else the name in the defining line.
    fn find_written(&self, defined: &Defined, expansion: &Expansion) -> Option<Written> {
        let sources = &expansion.sources;
        let mut arguments = Vec::new();
        let uses = sources.macro_uses(defined.span);
        let mut inner = defined.span;
        for (outer, _) in sources.chain(defined.span) {
            if defined.is_computed && sources.is_expanded(inner) {
                arguments.push((outer, uses.iter().any(|used| used.call == outer)));
            }
            inner = outer;
        }

        // The outermost use is the one that the user wrote.
        let mut candidates: Vec<Written> = Vec::new();
        for &(span, is_call) in arguments.iter().rev() {
            let name_of_macro = usize::from(is_call);
            candidates.extend(self.sites(span, expansion).into_iter().skip(name_of_macro));
        }

        let is_whole = |written: &Written| written.text == defined.name;
        let is_part = |written: &Written| {
            !written.text.is_empty() && memchr::memmem::find(&defined.name, &written.text).is_some()
        };
        let whole = candidates.iter().position(is_whole);
        match whole.or_else(|| candidates.iter().position(is_part)) {
            Some(index) => Some(candidates.swap_remove(index)),
            None => self.sites(defined.span, expansion).into_iter().next(),
        }
    }

    /// Returns the names and literals that are written at `span`.
    fn sites(&self, span: Span, expansion: &Expansion) -> Vec<Written> {
        let Some(location) = expansion.sources.locate(span) else {
            return Vec::new();
        };
        let Some((path, line_number)) = expansion.line_of(&location) else {
            return Vec::new();
        };
        let Some(&file) = self.file_numbers.get(&path) else {
            return Vec::new();
        };

        // A file that has changed since it was scanned may have more lines.
        if line_number as usize + 1 >= self.files[file].scopes.len() {
            return Vec::new();
        }

        let line = location.file.line_text(location.line).unwrap_or_default();
        let line = &line[..line.len().min(MAX_COLUMN)];
        let mut found = Vec::new();
        for token in Lexer::new(line, FIRST_POSITION) {
            let bytes = token.span.offsets_from(FIRST_POSITION);
            let text = match token.kind {
                _ if !location.bytes.contains(&bytes.start) => continue,
                Kind::Text => Ident::new(&token.text[1..token.text.len() - 1]),
                Kind::Literal => Ident::new(token.text),
                kind if kind.is_name() => Name::of(&token).ident(),
                _ => continue,
            };

            let column = |offset: usize| utf16_length(&line[..offset]);
            let range = range_on_line(line_number, column(bytes.start), column(bytes.end));
            let site = Site { file, range };
            found.push(Written { site, text });
        }
        found
    }
}
