//! Finding where a body uses its parameters and its labels.

use super::body::BodyTokens;
use super::header::Declared;
use super::template::{Role, Template};
use super::{Expander, Keyword};
use crate::collections::{HashMap, HashSet};
use crate::source::{Ident, SourceMap, Span, Substitute};
use crate::syntax::token::{Flag, Kind, Token};
use crate::syntax::{Line, Name, Scope};

/// How many tokens `count(rest...)` has.
const COUNT_TOKENS: usize = 4;

/// The parameters of one macro or repeat.
pub(super) struct Parameters<'a> {
    opener: Keyword,
    /// The scope of the word that opens the body, and so of the text that was written with it.
    scope: Scope,
    /// The index of each. A token means a parameter only if it has the same scope.
    indices: HashMap<(&'a [u8], Scope), u32>,
    /// Each that an outer macro's argument has renamed, by the name under which it was written.
    /// Placeholders cannot be renamed, so they still have that.
    written: HashMap<Ident, u32>,
    names: Vec<Token<'a>>,
    /// The one that takes the remaining arguments.
    pub rest: Option<u32>,
}

impl<'a> Parameters<'a> {
    /// Starts an empty list for the `opener` that starts the statement on `header`.
    pub(super) fn new(opener: Keyword, header: &Line) -> Self {
        Parameters {
            opener,
            scope: header.head().map_or(Scope::TOP, |head| head.scope),
            indices: HashMap::default(),
            written: HashMap::default(),
            names: Vec::new(),
            rest: None,
        }
    }

    /// Returns the earlier declaration of `name`, if it has one.
    pub(super) fn declaration(&self, name: &Token) -> Option<Span> {
        Some(self.names[self.of_name(name)? as usize].span)
    }

    /// Adds a parameter, and returns its index.
    pub(super) fn add(&mut self, name: Token<'a>, sources: &SourceMap) -> u32 {
        let index = self.names.len() as u32;
        self.names.push(name);
        self.indices.insert((name.text, name.scope), index);

        if name.has(Flag::Substituted)
            && let Some(substitution) = sources.substitution_in(name.span)
        {
            self.written.insert(substitution.name.clone(), index);
        }
        index
    }

    fn of_name(&self, token: &Token) -> Option<u32> {
        if !token.kind.is_name() {
            return None;
        }
        self.indices.get(&(token.text, token.scope)).copied()
    }

    fn of_placeholder(&self, name: &[u8], scope: Scope) -> Option<u32> {
        match self.indices.get(&(name, scope)) {
            None if scope == self.scope => self.written.get(name).copied(),
            index => index.copied(),
        }
    }

    fn substitute(&self) -> Substitute {
        match self.opener {
            Keyword::Rept => Substitute::Count,
            Keyword::For => Substitute::Item,
            _ => Substitute::Argument,
        }
    }
}

/// What the first word of a statement says about the others.
#[derive(Clone, Copy, PartialEq)]
enum Head {
    Keyword(Keyword),
    /// A name comes next, as in `.func count(a, b)`, so `count` is not the built-in there.
    BeforeSignature,
    Other,
}

/// Gives the tokens of a body their roles, a line at a time.
struct Binder<'b, 'a> {
    parameters: &'b Parameters<'a>,
    template: Template<'a>,
    /// For each inner macro or repeat that is open, the parameters that it declares again.
    inner_bodies: Vec<Vec<u32>>,
    /// How many of those declare each parameter again.
    redeclarations: HashMap<u32, usize>,
    /// The places in the template at which a parameter starts a statement, in order.
    parameter_heads: Vec<usize>,
    sources: &'b mut SourceMap,
}

impl<'a> Expander<'a> {
    /// Makes the template of a macro or repeat.
    pub(super) fn bind(
        &self,
        tokens: BodyTokens<'a>,
        parameters: &Parameters<'a>,
        sources: &mut SourceMap,
    ) -> Template<'a> {
        let mut binder = Binder::new(parameters, sources);
        binder.template.labels = labels(&tokens);

        for line in tokens.split_inclusive(|token| token.kind == Kind::Newline) {
            let line = &line[..line.len() - 1];
            let head = Line::without_label(line).first();
            binder.line(line, head.map_or(Head::Other, |head| self.classify(head)));
        }
        binder.finish(tokens)
    }

    fn classify(&self, head: &Token) -> Head {
        if let Some(keyword) = self.keyword_named(head.text) {
            return Head::Keyword(keyword);
        }

        let takes_signature = self
            .target
            .is_some_and(|target| target.takes_signature(head.text));
        if takes_signature && !self.macros.contains_key(head.text) {
            Head::BeforeSignature
        } else {
            Head::Other
        }
    }
}

/// Makes the template of a parameter's default. It may use the `parameters` before that one.
pub(super) fn bind_default<'a>(
    written: &[Token<'a>],
    parameters: &Parameters<'a>,
    sources: &mut SourceMap,
) -> Template<'a> {
    let mut binder = Binder::new(parameters, sources);
    binder.assign_roles(written, &[], None);

    let mut tokens = written.to_vec();
    tokens.push(Token::added(Kind::Newline, b""));
    binder.finish(tokens)
}

/// Returns the labels that `tokens` define. One with a placeholder has no name yet.
fn labels(tokens: &[Token]) -> HashSet<(Ident, Scope)> {
    let mut labels = HashSet::default();
    for line in tokens.split(|token| token.kind == Kind::Newline) {
        if let [name, colon, ..] = line
            && colon.kind == Kind::Colon
            && !name.has_placeholder()
        {
            labels.insert((Name::of(name).ident(), name.scope));
        }
    }
    labels
}

/// Whether token number `index` of a line is the key of an attribute, as the first `args` is in
/// `call f args=args`. A key is never replaced.
pub(super) fn is_attribute_key(line: &[Token], index: usize) -> bool {
    // What follows the head is a first operand.
    let [_, .., last] = &line[..index] else {
        return false;
    };
    let next = line.get(index + 1);
    last.kind.ends_value() && next.is_some_and(|next| next.kind == Kind::Equals)
}

impl<'b, 'a> Binder<'b, 'a> {
    fn new(parameters: &'b Parameters<'a>, sources: &'b mut SourceMap) -> Self {
        Binder {
            parameters,
            template: Template::default(),
            inner_bodies: Vec::new(),
            redeclarations: HashMap::default(),
            parameter_heads: Vec::new(),
            sources,
        }
    }

    fn line(&mut self, line: &[Token<'a>], head: Head) {
        let statement = Line::without_label(line);
        let start = line.len() - statement.len();
        if let Some(first) = statement.first()
            && self.parameters.of_name(first).is_some()
        {
            self.parameter_heads.push(self.template.roles.len() + start);
        }

        let Head::Keyword(keyword) = head else {
            let signature = (head == Head::BeforeSignature).then_some(start + 1);
            self.assign_roles(line, &[], signature);
            return;
        };

        let place = |declared: &Declared| start + declared.name;
        let declared: Vec<usize> = keyword.declared(statement).iter().map(place).collect();
        self.assign_roles(line, &declared, None);

        match keyword {
            Keyword::Macro | Keyword::Rept | Keyword::For => {
                let names = declared.iter().map(|&index| &line[index]);
                let redeclared = names.filter_map(|name| self.parameters.of_name(name));
                self.open_inner_body(redeclared.collect());
            }
            Keyword::Endm | Keyword::Endr => self.close_inner_body(),
            _ => {}
        }
    }

    fn open_inner_body(&mut self, redeclared: Vec<u32>) {
        for &parameter in &redeclared {
            *self.redeclarations.entry(parameter).or_default() += 1;
        }
        self.inner_bodies.push(redeclared);
    }

    fn close_inner_body(&mut self) {
        for parameter in self.inner_bodies.pop().unwrap_or_default() {
            *self.redeclarations.entry(parameter).or_default() -= 1;
        }
    }

    fn is_redeclared(&self, parameter: u32) -> bool {
        self.redeclarations
            .get(&parameter)
            .is_some_and(|&count| count > 0)
    }

    /// Appends the roles of a line and of its end. `declared` has, in order, the places of the
    /// names that it declares for an inner body, and `signature` the place of a signature.
    fn assign_roles(&mut self, line: &[Token<'a>], declared: &[usize], signature: Option<usize>) {
        let mut index = 0;
        while let Some(token) = line.get(index) {
            if signature != Some(index)
                && let Some(rest) = self.counted(&line[index..])
            {
                self.template.roles.push(Role::Count(rest));
                self.template
                    .roles
                    .extend([Role::Dropped; COUNT_TOKENS - 1]);
                index += COUNT_TOKENS;
                continue;
            }

            let is_declared = declared.binary_search(&index).is_ok();
            let role = match self.parameters.of_name(token) {
                Some(parameter) if is_declared => self.redeclared(token, parameter),
                _ if is_attribute_key(line, index) => Role::Plain,
                Some(parameter) if self.is_redeclared(parameter) => {
                    self.redeclared(token, parameter)
                }
                Some(parameter) => {
                    self.note_use(token, parameter);
                    Role::Parameter(parameter)
                }
                None => self.other_role(token),
            };
            self.template.roles.push(role);
            index += 1;
        }
        self.template.roles.push(Role::Plain);
    }

    /// Returns the parameter, if `tokens` start with `count(rest...)`.
    fn counted(&self, tokens: &[Token]) -> Option<u32> {
        let rest = self.parameters.rest?;
        let [function, open, operand, close] = tokens.first_chunk::<COUNT_TOKENS>()?;

        let is_count = function.text.eq_ignore_ascii_case(b"count")
            && open.kind == Kind::OpenParen
            && close.kind == Kind::CloseParen
            && self.parameters.of_name(operand) == Some(rest);
        (is_count && !self.is_redeclared(rest)).then_some(rest)
    }

    /// Returns the role of a parameter's name where an inner body has declared it again.
    fn redeclared(&mut self, token: &Token, parameter: u32) -> Role {
        // Neither a counter nor a list of arguments is a name that could take its place.
        if self.parameters.opener == Keyword::Rept || self.parameters.rest == Some(parameter) {
            return Role::Plain;
        }
        self.note_use(token, parameter);
        Role::Redeclared(parameter)
    }

    /// Returns the role of a token that is no parameter.
    fn other_role(&mut self, token: &Token) -> Role {
        let mut named = Vec::new();
        for placeholder in token.placeholders() {
            let parameter = self
                .parameters
                .of_placeholder(placeholder.name, token.scope);
            named.push(parameter.filter(|&parameter| !self.is_redeclared(parameter)));
        }
        if let Some(&first) = named.iter().flatten().next() {
            self.note_use(token, first);
            self.template.placeholders.push(named);
            return Role::Filled(self.template.placeholders.len() as u32 - 1);
        }

        if token.kind.is_name() && self.template.defines_label(token) {
            Role::PrivateLabel
        } else {
            Role::Plain
        }
    }

    /// Records that `token` uses a parameter, so that an error there can say so.
    fn note_use(&mut self, token: &Token, parameter: u32) {
        let name = self.parameters.names[parameter as usize].text;
        self.sources
            .add_substitution(token.span, name, self.parameters.substitute());
        self.template.uses_parameters = true;
    }

    /// Flags the uses of each parameter that only ever starts a statement.
    fn flag_mnemonic_parameters(&self, tokens: &mut [Token<'a>]) {
        let in_placeholders = self.template.placeholders.iter().flatten().flatten();
        let mut used_as_operand: HashSet<u32> = in_placeholders.copied().collect();
        for (index, &role) in self.template.roles.iter().enumerate() {
            if let Role::Parameter(parameter) = role
                && self.parameter_heads.binary_search(&index).is_err()
            {
                used_as_operand.insert(parameter);
            }
        }

        for &index in &self.parameter_heads {
            if let Role::Parameter(parameter) = self.template.roles[index]
                && !used_as_operand.contains(&parameter)
            {
                tokens[index] = tokens[index].with(Flag::OnlyHead);
            }
        }
    }

    fn finish(self, mut tokens: Vec<Token<'a>>) -> Template<'a> {
        let has_parameter_as_head = !self.parameter_heads.is_empty();
        if has_parameter_as_head {
            self.flag_mnemonic_parameters(&mut tokens);
        }

        // The lines are not always in the order in which they were written.
        let written = tokens.iter().filter(|token| token.kind != Kind::Newline);
        let spans = written.map(|token| token.span);
        let start = spans.clone().map(|span| span.start).min();
        let end = spans.map(|span| span.end).max();

        Template {
            span: Span {
                start: start.unwrap_or(0),
                end: end.unwrap_or(0),
            },
            tokens,
            has_parameter_as_head,
            ..self.template
        }
    }
}
