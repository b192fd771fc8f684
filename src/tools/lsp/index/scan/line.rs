//! Finds what one line defines, opens, closes and uses.

use lsp_types::Range;

use super::statement::{FIRST_OPERAND, Statement};
use super::{Block, HeadingId, PendingName, Scanner, Sort, name_of, without_ellipsis};
use crate::asm::{Defines, DirectiveInfo, IN_CODE, Opens, TOP, Word};
use crate::formats::Target;
use crate::source::Ident;
use crate::syntax::Line;
use crate::syntax::expand::Keyword;
use crate::syntax::token::{Kind, Token};
use crate::tools::lsp::index::symbols::{Body, Viewpoint};
use crate::tools::lsp::index::{Heading, Role, ScopeId, Site, SymbolKind};
use crate::tools::lsp::position::{range_on_line, utf16_length};

/// Blocks nested deeper than the assembler allows are not told apart.
const MAX_BLOCKS: usize = 600;

impl Block {
    fn is_macro_or_repeat(&self) -> bool {
        self.directive.is_none()
    }

    fn is_repeat(&self) -> bool {
        self.is_macro_or_repeat() && self.heading.is_none()
    }

    /// Whether instructions can stand in it. Macros and repeats count as code.
    fn holds_code(&self) -> bool {
        self.directive
            .is_none_or(|directive| directive.opens == Opens::Code)
    }

    /// Whether `directive` can stand in it. Anything can stand in a macro or repeat.
    fn allows(&self, directive: &DirectiveInfo) -> bool {
        let Some(opener) = self.directive else {
            return true;
        };
        directive.within.contains(&opener.name)
            || (opener.opens == Opens::Code && directive.within.contains(&IN_CODE))
    }
}

impl Scanner {
    /// Scans one line of `file`. `ranges` has the place of each token.
    pub(super) fn line(&mut self, file: usize, line: &Line, ranges: &[Range]) {
        let Some(last_range) = ranges.last() else {
            return;
        };
        if line.label().is_some()
            && let Some(mut label) = Statement::new(file, &line.tokens[..1], &ranges[..1])
        {
            self.define(&mut label, 0, SymbolKind::Label, self.scope());

            // A label that a parameter names is a use of that parameter.
            self.mark_names(&label, self.viewpoint(), &[]);
        }

        let word = line.head().and_then(|head| self.vocabulary.find(head.text));
        if let Some(Word::Directive(row)) = word {
            self.close_unended_blocks(&self.vocabulary.directives[row]);
        }
        self.extend_open_blocks(file, *last_range);

        let start = line.tokens.len() - line.statement().len();
        let Some(mut statement) = Statement::new(file, line.statement(), &ranges[start..]) else {
            return;
        };
        match word {
            Some(Word::Keyword(keyword)) => self.keyword(keyword, &mut statement),
            Some(Word::Directive(row)) => {
                self.directive(self.vocabulary.directives[row], &mut statement);
            }
            Some(Word::Instruction(_)) | None => {}
        }
        self.mark_the_rest(&statement, word);
    }

    /// Closes the blocks whose `.end` is evidently missing, because `next` opens a block that
    /// cannot stand in them.
    fn close_unended_blocks(&mut self, next: &DirectiveInfo) {
        if next.opens == Opens::Nothing {
            return;
        }
        while self.blocks.last().is_some_and(|block| !block.allows(next)) {
            self.blocks.pop();
        }
    }

    /// Makes each open block reach to its last token so far, in case it is never closed.
    fn extend_open_blocks(&mut self, file: usize, last_token: Range) {
        for heading in self.blocks.iter().filter_map(|block| block.heading) {
            if heading.file == file {
                self.files[file].outline[heading.index].whole.end = last_token.end;
            }
        }
    }

    /// Defines the name at `at`, if that token is one. It returns the definition's entry in the
    /// outline, if it gets one.
    fn define(
        &mut self,
        statement: &mut Statement,
        at: usize,
        kind: SymbolKind,
        scope: ScopeId,
    ) -> Option<HeadingId> {
        let name = statement.name(at)?;
        // In a macro, `.func name` defines whatever the parameter `name` stands for.
        if kind != SymbolKind::Parameter && self.is_macro_parameter(&name) {
            return None;
        }

        let file = statement.file;
        let range = statement.ranges[at];
        let site = Site { file, range };
        let scope = match self.private_scope(&name) {
            Some(private) => private,
            None => self.symbols.home(scope, &name),
        };
        let symbol = self.symbols.define(name, kind, scope, self.unit, site);
        statement.marked[at] = true;
        self.mark(file, range, Role::Definition(symbol));

        if matches!(kind, SymbolKind::Parameter | SymbolKind::Variable) {
            return None;
        }
        let outline = &mut self.files[file].outline;
        let index = outline.len();
        outline.push(Heading {
            symbol,
            name: range,
            whole: statement.extent,
        });
        Some(HeadingId { file, index })
    }

    /// Returns the scope of the open macro or repeat that has made `name` private, if one has.
    fn private_scope(&self, name: &Ident) -> Option<ScopeId> {
        if self.private_names.is_empty() {
            return None;
        }
        let mut scopes = self.blocks.iter().rev().map(|block| block.scope);
        scopes.find(|&scope| self.private_names.contains(&(scope, name.clone())))
    }

    fn is_macro_parameter(&self, name: &[u8]) -> bool {
        if !self.blocks.iter().any(Block::is_macro_or_repeat) {
            return false;
        }
        let found = self.symbols.find(name, self.viewpoint());
        found.is_some_and(|symbol| self.symbols[symbol].kind == SymbolKind::Parameter)
    }

    /// Returns the viewpoint of an operand on the current line that takes no label.
    fn viewpoint(&self) -> Viewpoint {
        Viewpoint {
            scope: self.scope(),
            unit: self.unit,
            wants_label: false,
        }
    }

    pub(super) fn open(&mut self, block: Block) {
        if self.blocks.len() < MAX_BLOCKS {
            self.blocks.push(block);
        }
    }

    fn keyword(&mut self, keyword: Keyword, statement: &mut Statement) {
        let top_level = ScopeId::default();
        let count = statement.tokens.len();

        match keyword {
            Keyword::Equ => {
                self.define(statement, FIRST_OPERAND, SymbolKind::Constant, top_level);
            }
            Keyword::Macro => {
                let heading = self.define(statement, FIRST_OPERAND, SymbolKind::Macro, top_level);
                self.open_macro_or_repeat(keyword, statement, heading);
            }
            Keyword::Rept | Keyword::For => self.open_macro_or_repeat(keyword, statement, None),
            Keyword::Alias => {
                self.define(statement, FIRST_OPERAND, SymbolKind::Variable, self.scope());
            }
            Keyword::Private => {
                let body = self.blocks.iter().rfind(|block| block.is_macro_or_repeat());
                if let Some(&Block { scope, .. }) = body {
                    let names = (FIRST_OPERAND..count).filter_map(|at| statement.name(at));
                    self.private_names.extend(names.map(|name| (scope, name)));
                }
            }
            Keyword::Endm | Keyword::Endr => {
                if let Some(opener) = self.blocks.iter().rposition(Block::is_macro_or_repeat) {
                    self.blocks.truncate(opener);
                }
            }
            Keyword::End => {
                self.blocks.pop_if(|block| !block.is_macro_or_repeat());
            }
            Keyword::Local => {
                for name in (FIRST_OPERAND..count).filter_map(|at| statement.name(at)) {
                    self.symbols.hide(self.unit, name);
                }
            }
            Keyword::Import => {
                let names = (FIRST_OPERAND..count).filter_map(|at| statement.name(at));
                self.imports.extend(names);
            }
            Keyword::Target if self.stated_target.is_none() => {
                let name = statement.name(FIRST_OPERAND).unwrap_or_default();
                self.stated_target = Target::from_name(&String::from_utf8_lossy(&name));
            }
            Keyword::Include => {
                let line = statement.extent.start.line;
                if let Some(included) = self.include(statement.file, line, statement.tokens) {
                    let range = statement.ranges[FIRST_OPERAND];
                    statement.marked[FIRST_OPERAND] = true;
                    self.mark(statement.file, range, Role::Include(included));
                }
            }
            _ => {}
        }
    }

    /// Opens the block of a statement that starts with `keyword`, and defines its parameters.
    fn open_macro_or_repeat(
        &mut self,
        keyword: Keyword,
        statement: &mut Statement,
        heading: Option<HeadingId>,
    ) {
        let body = if keyword == Keyword::Macro {
            Body::Macro
        } else {
            Body::Repeat
        };
        let scope = self.symbols.open_body(self.scope(), body);
        for parameter in keyword.declared(statement.tokens) {
            self.define(statement, parameter.name, SymbolKind::Parameter, scope);
        }
        self.may_expand = true;

        self.open(Block {
            directive: None,
            scope,
            heading,
        });
    }

    fn directive(&mut self, info: DirectiveInfo, statement: &mut Statement) {
        let (kind, scope) = self.classify_definition(&info);

        let mut name = None;
        let mut heading = None;
        if info.defines != Defines::Nothing {
            name = statement.name(FIRST_OPERAND);
            heading = self.define(statement, FIRST_OPERAND, kind, scope);
        }
        if info.declares_function
            && let Some(name) = &name
        {
            self.imports.insert(name.clone());
        }
        if info.defines == Defines::EachName {
            for (at, depth) in statement.depths() {
                if depth == 0 && statement.kind(at) == Some(Kind::Comma) {
                    self.define(statement, at + 1, kind, scope);
                }
            }
        }

        if info.opens == Opens::Nothing {
            return;
        }
        let inner_scope = self.open_scope_of(&info, name, scope);
        if info.opens == Opens::Code {
            self.define_parameters(&info, statement, inner_scope);
        } else {
            self.record_parents(statement, inner_scope);
        }
        self.open(Block {
            directive: Some(info),
            scope: inner_scope,
            heading,
        });
    }

    /// Takes each further name on the first line of a class for a parent.
    fn record_parents(&mut self, statement: &Statement, class: ScopeId) {
        for at in FIRST_OPERAND + 1..statement.tokens.len() {
            if !statement.is_key(at)
                && let Some(name) = statement.name(at)
            {
                self.symbols.add_parent(class, name);
            }
        }
    }

    /// Returns the scope for the block of a directive, which defines `name` in `scope` if it has
    /// one.
    pub(super) fn open_scope_of(
        &mut self,
        info: &DirectiveInfo,
        name: Option<Ident>,
        scope: ScopeId,
    ) -> ScopeId {
        match name {
            _ if info.opens == Opens::Code => self.symbols.open_scope(self.scope(), None),
            Some(_) => self.symbols.open_scope(scope, name),
            None => self.scope(),
        }
    }

    /// Returns what kind of thing a directive on the current line defines, and in which scope.
    pub(super) fn classify_definition(&self, info: &DirectiveInfo) -> (SymbolKind, ScopeId) {
        // What could stand at the top level is not private to the function that it stands in.
        let is_local = info.opens == Opens::Nothing
            && self.blocks.last().is_some_and(Block::holds_code)
            && info.within.contains(&IN_CODE)
            && !info.within.contains(&TOP);
        if is_local {
            // A repeat has no names of its own but its labels.
            let function = self.blocks.iter().rfind(|block| !block.is_repeat());
            let scope = function.map_or(self.scope(), |block| block.scope);
            return (SymbolKind::Variable, scope);
        }

        let owner = self.blocks.iter().rfind(|block| !block.holds_code());
        let scope = owner.map(|block| block.scope).unwrap_or_default();
        let kind = match info.opens {
            Opens::Code => SymbolKind::Function,
            Opens::Block | Opens::Data => SymbolKind::Type,
            Opens::Nothing if scope == ScopeId::default() => SymbolKind::Global,
            Opens::Nothing => SymbolKind::Member,
        };
        (kind, scope)
    }

    /// Defines the names in a function's signature.
    fn define_parameters(
        &mut self,
        info: &DirectiveInfo,
        statement: &mut Statement,
        scope: ScopeId,
    ) {
        let mut in_signature = false;
        for (at, depth) in statement.depths() {
            let previous = statement.kind(at - 1);
            if depth == 0 {
                in_signature = false;
            } else if depth == 1 && previous == Some(Kind::OpenParen) {
                in_signature = true;
            }

            let has_type = statement.kind(at + 1) == Some(Kind::Colon);
            let starts_parameter = matches!(previous, Some(Kind::OpenParen | Kind::Comma));
            let is_name = has_type || (info.bare_parameters_are_names && starts_parameter);
            if in_signature && depth == 1 && is_name {
                self.define(statement, at, SymbolKind::Parameter, scope);
            }

            // The result's type can have parentheses too, but they hold no parameters.
            if previous == Some(Kind::Arrow) && depth <= 1 && !in_signature {
                break;
            }
        }
    }

    /// Gives a role to each token that has none yet. Names wait until all definitions are known.
    fn mark_the_rest(&mut self, statement: &Statement, word: Option<Word>) {
        let mut from = self.viewpoint();
        let mut leading: &[Sort] = &[Sort::Head];
        if let Some(Word::Instruction(row)) = word {
            let info = &self.vocabulary.instructions[row];
            from.wants_label = info.takes_label;
            if info.takes_property {
                leading = &[Sort::Head, Sort::Property];
            }
        }
        self.mark_names(statement, from, leading);
    }

    /// Marks the tokens of a statement or a label. `leading` says what its first tokens are, and
    /// any others are operands.
    fn mark_names(&mut self, statement: &Statement, from: Viewpoint, leading: &[Sort]) {
        let file = statement.file;
        for (at, token) in statement.tokens.iter().enumerate() {
            if statement.marked[at] {
                continue;
            }

            let range = statement.ranges[at];
            match token.kind {
                _ if token.has_placeholder() => self.mark_placeholders(token, file, range, from),
                Kind::Literal => self.mark(file, range, Role::Number),
                Kind::Text => self.mark(file, range, Role::String),
                Kind::Word if statement.is_key(at) => self.mark(file, range, Role::Key),
                kind if kind.is_name() => self.pending.push(PendingName {
                    file,
                    range,
                    name: name_of(token),
                    quoted: (kind == Kind::Quoted).then(|| Ident::new(token.text)),
                    sort: leading.get(at).copied().unwrap_or(Sort::Operand),
                    from,
                }),
                _ => {}
            }
        }
    }

    /// Marks the name in each placeholder of the token at `range`, and the rest of a string.
    fn mark_placeholders(&mut self, token: &Token, file: usize, range: Range, from: Viewpoint) {
        const OPENING: usize = r"\{".len();
        self.may_expand = true;

        let columns = |start, end| range_on_line(range.start.line, start, end);
        let mut column = range.start.character;

        // In ``Point.`\{field}` ``, the owner is a name like any other.
        if token.kind == Kind::Quoted
            && let Some(backtick) = memchr::memchr(b'`', token.text)
            && let Some(owner @ [_, ..]) = token.text[..backtick].strip_suffix(b".")
        {
            self.pending.push(PendingName {
                file,
                range: columns(column, column + utf16_length(owner)),
                name: Ident::new(owner),
                quoted: None,
                sort: Sort::Operand,
                from,
            });
        }

        let mut passed = 0;
        for placeholder in token.placeholders() {
            let name_start = placeholder.bytes.start + OPENING;
            let start = column + utf16_length(&token.text[passed..name_start]);
            if token.is_string() {
                self.mark(file, columns(column, start), Role::String);
            }

            let name = without_ellipsis(placeholder.name);
            column = start + utf16_length(name);
            passed = name_start + name.len();
            self.pending.push(PendingName {
                file,
                range: columns(start, column),
                name: Ident::new(name),
                quoted: Some(Ident::new(name)),
                sort: Sort::Operand,
                from,
            });
        }

        if token.is_string() {
            self.mark(file, columns(column, range.end.character), Role::String);
        }
    }
}
