//! Defining macros, and calling them.

use std::ops::RangeInclusive;
use std::rc::Rc;

use super::arguments::{self, Argument, BeforeParenthesis};
use super::binding::{Parameters, bind_default};
use super::body::BodyTokens;
use super::budget::COST_OF_EXPANSION;
use super::header::{self, ELLIPSIS, check_bare_name};
use super::replay::{Replay, Rounds};
use super::round::Round;
use super::template::Template;
use super::{Expander, Keyword, Source};
use crate::diagnostic::{Code, RawDiagnostic, Result, plural};
use crate::source::{Ident, Span};
use crate::syntax::token::Token;
use crate::syntax::{FrontEnd, Line};

/// A macro that has been defined.
pub(super) struct Macro<'a> {
    name: Token<'a>,
    body: Rc<Template<'a>>,
    /// For each parameter that takes one argument, its default if it has one.
    defaults: Vec<Option<Template<'a>>>,
    /// Whether a last parameter takes the remaining arguments.
    has_rest: bool,
    /// How many arguments a call may have.
    arity: RangeInclusive<usize>,
}

impl<'a> Expander<'a> {
    /// Carries out `.macro`, whose line is `header`.
    pub(super) fn define_macro(&mut self, header: &Line<'a>, front: &mut FrontEnd) -> Result<()> {
        // The body is read first, so that it is not assembled if the header is wrong.
        let body = self.read_body(Keyword::Macro, header.span(), front)?;
        let defined = self.make_macro(header, body, front)?;

        let name = defined.name.text;
        let span = defined.name.span;
        if Keyword::named(name).is_some_and(|keyword| !keyword.yields_to_macro()) {
            let name = Ident::ticked(name);
            let message = format!("{name} is a directive and cannot be a macro");
            return Err(RawDiagnostic::new(Code::Duplicate, message).at(span));
        }
        if let Some(first) = self.macros.get(name) {
            let first = first.name.span;
            return Err(RawDiagnostic::duplicate("macro", name, span, first));
        }

        self.explain_early_uses(&defined.name, front);
        self.macros.insert(name, Rc::new(defined));
        Ok(())
    }

    /// Makes a macro from its `.macro` line and its body.
    fn make_macro(
        &self,
        header: &Line<'a>,
        body: BodyTokens<'a>,
        front: &mut FrontEnd,
    ) -> Result<Macro<'a>> {
        let statement = header.statement();
        let Some(name) = header::macro_name(statement) else {
            return Err(Keyword::Macro.needs("a name", statement));
        };
        let name = statement[name];
        check_bare_name(&name)?;

        let mut parameters = Parameters::new(Keyword::Macro, header);
        let mut defaults = Vec::new();
        let all_declared = Keyword::Macro.declared(statement);
        for (index, declared) in all_declared.iter().enumerate() {
            let word = statement[declared.name];
            check_parameter(&word, &parameters)?;

            let written = declared.default.clone().map(|range| &statement[range]);
            let default = written.map(|text| bind_default(text, &parameters, &mut front.sources));
            let parameter = parameters.add(word, &front.sources);

            let wants_rest = word.text.ends_with(ELLIPSIS);
            if wants_rest && default.is_some() {
                let message = "a parameter that takes the remaining arguments has no default";
                return Err(RawDiagnostic::new(Code::Operand, message).at(word.span));
            }
            if wants_rest && index + 1 == all_declared.len() {
                parameters.rest = Some(parameter);
                continue;
            }
            if wants_rest {
                front.sink.warn(early_ellipsis(&word));
            }
            defaults.push(default);
        }

        let has_rest = parameters.rest.is_some();
        let last_required = defaults.iter().rposition(Option::is_none);
        let fewest = last_required.map_or(0, |index| index + 1);
        let most = if has_rest { usize::MAX } else { defaults.len() };

        // An outer macro's argument may stand in a default too.
        let mut template = self.bind(body, &parameters, &mut front.sources);
        let parts = defaults.iter_mut().flatten().chain([&mut template]);
        let captures = self.capture(parts.flat_map(|part| &mut part.tokens), front);
        template.captures = captures;

        Ok(Macro {
            name,
            body: Rc::new(template),
            defaults,
            has_rest,
            arity: fewest..=most,
        })
    }

    /// Notes that the error at `head` calls it unknown, in case a later line makes it a macro.
    pub(crate) fn note_unknown(&mut self, head: &Token<'a>) {
        let uses = self.unknown_heads.entry(head.text).or_default();
        uses.push(head.span);
    }

    /// Replaces the errors of the lines that used the macro `name` before it was defined.
    fn explain_early_uses(&mut self, name: &Token, front: &mut FrontEnd) {
        for used in self.unknown_heads.remove(name.text).unwrap_or_default() {
            let ticked = Ident::ticked(name.text);
            let message = format!("macro {ticked} is used above its definition");
            let error = RawDiagnostic::new(Code::UnknownMnemonic, message)
                .at(used)
                .also(name.span, "defined here")
                .help("move the definition above the first use");
            front.sink.replace(error);
        }
    }

    /// Starts the expansion of the macro that `line` calls.
    pub(super) fn call_macro(
        &mut self,
        called: Rc<Macro<'a>>,
        line: &Line<'a>,
        front: &mut FrontEnd,
    ) -> Result<()> {
        let at = line.span();
        let written = called.split_arguments(&line.statement()[1..], at)?;

        let name = Ident::new(called.name.text);
        let is_same = |source: &Source| match source {
            Source::Replay(open) => open.is_of(&called.body),
            Source::File(_) => false,
        };
        self.check_recursion(at, is_same, || format!("macro {}", Ident::ticked(&name)))?;

        let mut round = self.match_arguments(&called, &written, at, front)?;
        let cost = called.body.cost(&round.arguments);
        self.spend(cost.saturating_add(COST_OF_EXPANSION), at)?;

        let start = front
            .sources
            .add_expansion(called.body.span, at, Some(name))?;
        round.place(&called.body, start);
        let replay = Replay::new(called.body.clone(), round, Rounds::Call);
        self.push_frame(Source::Replay(replay), at)?;
        self.pass_aliases(&line.statement()[1..], front);
        Ok(())
    }

    /// Returns a round in which each parameter has its argument. One that is missing or empty takes
    /// its default.
    fn match_arguments(
        &mut self,
        called: &Macro<'a>,
        written: &[&[Token<'a>]],
        at: Span,
        front: &mut FrontEnd,
    ) -> Result<Round<'a>> {
        let mut round = Round::new(self.store);
        for (index, default) in called.defaults.iter().enumerate() {
            let given = written.get(index).copied().unwrap_or_default();
            let argument = match default {
                Some(default) if given.is_empty() => {
                    self.spend(default.cost(&round.arguments), at)?;

                    // Like its other names, those in its placeholders are looked up in the lines
                    // that use it, where the body's private names and aliases are known.
                    let mut tokens = Vec::new();
                    round.expand_line(default, 0, &mut front.scopes, &mut tokens);
                    Argument::one(&tokens)
                }
                _ => Argument::one(given),
            };
            round.arguments.push(argument);
        }

        if called.has_rest {
            let rest = written.get(called.defaults.len()..).unwrap_or_default();
            round.arguments.push(Argument::list(rest));
        }
        Ok(round)
    }
}

impl<'a> Macro<'a> {
    /// Splits the tokens after the macro's name into as many arguments as it may have.
    fn split_arguments<'t>(
        &self,
        tokens: &'t [Token<'a>],
        call: Span,
    ) -> Result<Vec<&'t [Token<'a>]>> {
        let written = arguments::split(tokens, BeforeParenthesis::Signature);
        if self.arity.contains(&written.len()) {
            return Ok(written);
        }
        let as_comparisons = arguments::split(tokens, BeforeParenthesis::Comparison);
        if self.arity.contains(&as_comparisons.len()) {
            return Ok(as_comparisons);
        }

        let fewest = *self.arity.start();
        let wanted = match *self.arity.end() {
            _ if self.has_rest => format!("at least {}", plural(fewest, "argument")),
            most if most == fewest => plural(most, "argument"),
            most => format!("{fewest} to {most} arguments"),
        };
        let name = Ident::ticked(self.name.text);
        let message = format!("macro {name} takes {wanted}, but has {}", written.len());
        Err(RawDiagnostic::new(Code::Operand, message)
            .at(call)
            .also(self.name.span, "defined here"))
    }
}

/// Fails unless `word` can be declared after the `earlier` parameters.
fn check_parameter(word: &Token, earlier: &Parameters) -> Result<()> {
    check_bare_name(word)?;
    let Some(first) = earlier.declaration(word) else {
        return Ok(());
    };
    Err(RawDiagnostic::duplicate(
        "parameter",
        word.text,
        word.span,
        first,
    ))
}

/// Makes the warning for a parameter such as `rest...` that is not the last. Dots may be part of
/// any name, so it is an ordinary parameter.
fn early_ellipsis(word: &Token) -> RawDiagnostic {
    let message = "only the last parameter can take the remaining arguments";
    RawDiagnostic::new(Code::Ignored, message)
        .at(word.span)
        .label("this takes one argument")
}
