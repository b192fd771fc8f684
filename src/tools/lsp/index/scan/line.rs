//! What one line defines, opens, closes and uses.

use super::{Block, Pending, Scanner};
use crate::asm::{Defines, DirectiveInfo, IN_CODE, Opens, TOP, Word};
use crate::formats::Target;
use crate::source::Ident;
use crate::syntax::expand::Keyword;
use crate::syntax::token::{Kind, Token};
use crate::syntax::{Line, Name};
use crate::tools::lsp::index::symbols::Viewpoint;
use crate::tools::lsp::index::{Heading, Role, ScopeId, Site, SymbolKind};
use crate::tools::lsp::position::Range;

/// Blocks nested deeper than the assembler allows are not told apart.
const MAX_BLOCKS: usize = 600;

/// The head and operands of a line, and which of them have been given a role.
struct Statement<'a> {
    file: usize,
    tokens: &'a [Token<'a>],
    ranges: &'a [Range],
    marked: Vec<bool>,
}

impl Statement<'_> {
    fn name(&self, at: usize) -> Option<Ident> {
        self.tokens
            .get(at)
            .filter(|token| token.kind.is_name())
            .map(|token| Name::of(token).ident())
    }

    fn kind(&self, at: usize) -> Option<Kind> {
        self.tokens.get(at).map(|token| token.kind)
    }

    /// The operands, each with the number of brackets around it.
    fn depths(&self) -> Vec<(usize, usize)> {
        let mut depth = 0usize;
        let step = |(at, token): (usize, &Token)| {
            let angles = |mark| token.text.iter().take_while(|&&byte| byte == mark).count();
            let (opens, closes) = match token.kind {
                Kind::Ordering | Kind::Shift => (angles(b'<'), angles(b'>')),
                kind => (kind.opens().into(), kind.closes().into()),
            };
            depth = (depth + opens).saturating_sub(closes);
            (at, depth)
        };
        self.tokens.iter().enumerate().skip(1).map(step).collect()
    }
}

impl Block {
    /// Macros and repeats count as code.
    fn holds_code(&self) -> bool {
        self.directive
            .is_none_or(|directive| directive.opens == Opens::Code)
    }
}

impl Scanner {
    /// `ranges` has the place of each token.
    pub(super) fn line(&mut self, file: usize, line: &Line, ranges: &[Range]) {
        let Some(last) = ranges.last() else { return };
        let mut whole = Statement {
            file,
            tokens: &line.tokens,
            ranges,
            marked: vec![false; ranges.len()],
        };
        if line.label().is_some() {
            self.define(&mut whole, 0, SymbolKind::Label, self.scope(), ranges[0]);
        }
        let start = line.tokens.len() - line.statement().len();
        let marked = whole.marked.split_off(start);
        let mut statement = Statement {
            file,
            tokens: line.statement(),
            ranges: &ranges[start..],
            marked,
        };
        let word = line.head().and_then(|head| self.vocabulary.find(head.text));
        // A block reaches to its last line so far, in case it is never closed.
        self.stretch_innermost(file, *last, word);
        let extent = Range {
            start: statement.ranges.first().unwrap_or(last).start,
            end: last.end,
        };
        match word {
            Some(Word::Keyword(keyword)) => self.keyword(keyword, &mut statement, extent),
            Some(Word::Directive(row)) => {
                self.directive(self.vocabulary.directives[row], &mut statement, extent)
            }
            _ => {}
        }
        self.mark_the_rest(&statement, word);
    }

    /// First closes the blocks whose `.end` is evidently missing.
    fn stretch_innermost(&mut self, file: usize, to: Range, word: Option<Word>) {
        if let Some(Word::Directive(row)) = word {
            let info = self.vocabulary.directives[row];
            let is_no_home = |block: &mut Block| {
                block.directive.is_some_and(|open| {
                    !(info.within.contains(&open.name)
                        || open.opens == Opens::Code && info.within.contains(&IN_CODE))
                })
            };
            while info.opens != Opens::Nothing && self.blocks.pop_if(is_no_home).is_some() {}
        }
        for (own_file, heading) in self.blocks.iter().filter_map(|block| block.heading) {
            if own_file == file {
                self.files[file].outline[heading].whole.end = to.end;
            }
        }
    }

    /// Returns the definition's place in the outline, if it has one.
    fn define(
        &mut self,
        statement: &mut Statement,
        at: usize,
        kind: SymbolKind,
        scope: ScopeId,
        whole: Range,
    ) -> Option<(usize, usize)> {
        let name = statement.name(at)?;
        // In a macro, `.func name` defines whatever the parameter `name` stands for.
        let from = Viewpoint {
            scope: self.scope(),
            unit: self.unit,
            wants_label: false,
        };
        if kind != SymbolKind::Parameter
            && self.blocks.iter().any(|block| block.directive.is_none())
            && self
                .symbols
                .find(&name, from)
                .is_some_and(|symbol| self.symbols[symbol].kind == SymbolKind::Parameter)
        {
            return None;
        }
        let (file, range) = (statement.file, statement.ranges[at]);
        let scope = self.symbols.home(scope, &name);
        let symbol = self
            .symbols
            .define(name, kind, scope, self.unit, Site { file, range });
        statement.marked[at] = true;
        self.mark(file, range, Role::Definition(symbol));
        if matches!(kind, SymbolKind::Parameter | SymbolKind::Variable) {
            return None;
        }
        self.files[file].outline.push(Heading {
            symbol,
            name: range,
            whole,
        });
        Some((file, self.files[file].outline.len() - 1))
    }

    fn open(&mut self, block: Block) {
        if self.blocks.len() < MAX_BLOCKS {
            self.blocks.push(block);
        }
    }

    fn keyword(&mut self, keyword: Keyword, statement: &mut Statement, extent: Range) {
        let top = ScopeId::default();
        match keyword {
            Keyword::Equ => drop(self.define(statement, 1, SymbolKind::Constant, top, extent)),
            Keyword::Macro | Keyword::Rept => {
                let scope = self.symbols.open_scope(self.scope(), None);
                let count = statement.tokens.len();
                let (heading, first_parameter) = match keyword {
                    Keyword::Macro => {
                        (self.define(statement, 1, SymbolKind::Macro, top, extent), 2)
                    }
                    _ if count > 3 && statement.kind(count - 2) == Some(Kind::Comma) => {
                        (None, count - 1)
                    }
                    _ => (None, count),
                };
                for at in first_parameter..count {
                    self.define(statement, at, SymbolKind::Parameter, scope, extent);
                }
                self.open(Block {
                    directive: None,
                    scope,
                    heading,
                });
            }
            Keyword::Endm | Keyword::Endr => {
                let opener = self
                    .blocks
                    .iter()
                    .rposition(|block| block.directive.is_none());
                self.blocks.truncate(opener.unwrap_or(self.blocks.len()));
            }
            Keyword::End => drop(self.blocks.pop_if(|block| block.directive.is_some())),
            Keyword::Local => {
                for name in (1..statement.tokens.len()).filter_map(|at| statement.name(at)) {
                    self.symbols.hide(self.unit, name);
                }
            }
            Keyword::Target => {
                let name = statement.name(1).unwrap_or_default();
                let target = Target::from_name(&String::from_utf8_lossy(&name));
                self.stated_target = self.stated_target.or(target);
            }
            Keyword::Include => {
                if let Some(included) = self.include(statement.file, statement.tokens) {
                    statement.marked[1] = true;
                    self.mark(statement.file, statement.ranges[1], Role::Include(included));
                }
            }
            _ => {}
        }
    }

    fn directive(&mut self, info: DirectiveInfo, statement: &mut Statement, extent: Range) {
        // What could stand at the top level is not private to the function it stands in.
        let is_local = info.opens == Opens::Nothing
            && self.blocks.last().is_some_and(Block::holds_code)
            && !info.within.contains(&TOP)
            && info.within.contains(&IN_CODE);
        let home = self
            .blocks
            .iter()
            .rfind(|block| is_local || !block.holds_code());
        let scope = home.map(|block| block.scope).unwrap_or_default();
        let kind = match info.opens {
            Opens::Code => SymbolKind::Function,
            Opens::Block | Opens::Data => SymbolKind::Type,
            Opens::Nothing if is_local => SymbolKind::Variable,
            Opens::Nothing if scope == ScopeId::default() => SymbolKind::Global,
            Opens::Nothing => SymbolKind::Member,
        };
        // A repeat has no names of its own but its labels.
        let function = self
            .blocks
            .iter()
            .rfind(|block| block.directive.is_some() || block.heading.is_some());
        let scope = function
            .filter(|_| is_local)
            .map_or(scope, |block| block.scope);
        let mut heading = None;
        if info.defines != Defines::Nothing {
            heading = self.define(statement, 1, kind, scope, extent);
            let takes_many =
                info.opens == Opens::Nothing && (is_local || info.defines == Defines::EachName);
            for (at, depth) in statement.depths() {
                if takes_many && depth == 0 && statement.kind(at) == Some(Kind::Comma) {
                    self.define(statement, at + 1, kind, scope, extent);
                }
            }
        }
        let inner = match (
            info.opens,
            statement
                .name(1)
                .filter(|_| info.defines != Defines::Nothing),
        ) {
            (Opens::Nothing, _) => return,
            (Opens::Code, _) => self.symbols.open_scope(self.scope(), None),
            (_, Some(name)) => self.symbols.open_scope(scope, Some(name)),
            (_, None) => self.scope(),
        };
        let names_come_first = info.bare_parameters_are_names;
        let mut in_signature = false;
        for (at, depth) in statement.depths() {
            let before = statement.kind(at - 1);
            in_signature =
                depth > 0 && (in_signature || depth == 1 && before == Some(Kind::OpenParen));
            let is_name = statement.kind(at + 1) == Some(Kind::Colon)
                || names_come_first && matches!(before, Some(Kind::OpenParen | Kind::Comma));
            if info.opens == Opens::Code && in_signature && depth == 1 && is_name {
                self.define(statement, at, SymbolKind::Parameter, inner, extent);
            }
            if before == Some(Kind::Arrow) && depth <= 1 && !in_signature {
                break;
            }
        }
        self.open(Block {
            directive: Some(info),
            scope: inner,
            heading,
        });
    }

    fn mark_the_rest(&mut self, statement: &Statement, word: Option<Word>) {
        let Statement {
            file,
            tokens,
            ranges,
            marked,
        } = statement;
        let wants_label = match word {
            Some(Word::Instruction(row)) => self.vocabulary.instructions[row].takes_label,
            _ => false,
        };
        let from = Viewpoint {
            scope: self.scope(),
            unit: self.unit,
            wants_label,
        };
        for (at, (token, &range)) in tokens.iter().zip(*ranges).enumerate() {
            let touches_equals = || {
                tokens.get(at + 1).is_some_and(|next| {
                    next.kind == Kind::Equals && next.span.start == token.span.end
                })
            };
            let role = match token.kind {
                _ if marked[at] => continue,
                Kind::Literal => Role::Number,
                Kind::Text => Role::String,
                Kind::Word if at > 0 && touches_equals() => Role::Key,
                kind if kind.is_name() => {
                    let (name, quoted) = (Name::of(token).ident(), kind == Kind::Quoted);
                    let is_head = at == 0;
                    self.pending.push(Pending {
                        file: *file,
                        range,
                        name,
                        quoted,
                        is_head,
                        from,
                    });
                    continue;
                }
                _ => continue,
            };
            self.mark(*file, range, role);
        }
    }
}
