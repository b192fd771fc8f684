//! Finding what `.alias` or `.private` has made of a name, as seen from where it was written.
//!
//! A name in an argument may end up in the body of an inner macro or repeat, and be used long after
//! its own call has ended. So such a body captures the meanings of those names when it is read, and
//! each of its rounds holds them again.

use std::rc::Rc;

use super::aliases::PassedAlias;
use super::arguments::Argument;
use super::budget::COST_OF_NAME;
use super::renaming::path_parts;
use super::{Expander, Source};
use crate::collections::HashSet;
use crate::source::Ident;
use crate::syntax::token::{Flag, Token};
use crate::syntax::{FrontEnd, Name, Scope, Scopes};

/// What `.alias` or `.private` has made of a name.
#[derive(Clone)]
pub(super) enum Meaning<'a> {
    Alias(Rc<Argument<'a>>),
    /// A private name, with its suffix.
    Private(&'a [u8]),
}

/// A meaning that lasts for one round of an expansion.
pub(super) enum Held<'a> {
    /// The suffix of a private name that came in an argument. It binds only the names that were
    /// written in that very scope, since every body descends from the top level.
    Handed(&'a [u8]),
    /// What a name from an argument meant when the round's body was read.
    Captured(Option<Meaning<'a>>),
}

/// A name that an argument has put into a body, and what it meant then.
pub(super) struct Capture<'a> {
    name: Ident,
    scope: Scope,
    meaning: Option<Meaning<'a>>,
}

/// Returns the scope of the place that a name belongs to. For a name that is built from an
/// argument, that is where the argument was written.
pub(super) fn home_scope(token: &Token, scopes: &Scopes) -> Scope {
    if token.has(Flag::BuiltFromName) {
        scopes.parent(token.scope).unwrap_or(Scope::TOP)
    } else {
        token.scope
    }
}

impl<'a> Expander<'a> {
    /// Whether any alias or private name is in force.
    pub(super) fn has_names(&self) -> bool {
        !self.aliases.is_empty() || !self.passed.is_empty() || self.has_private_names()
    }

    pub(super) fn has_private_names(&self) -> bool {
        !self.privates.is_empty() || !self.held.is_empty()
    }

    /// Returns the nearest meaning of `name`, as seen from `token`.
    pub(super) fn meaning(
        &self,
        name: &[u8],
        token: &Token,
        front: &FrontEnd,
    ) -> Option<Meaning<'a>> {
        let aliases = self.aliases.named(name);
        let privates = self.privates.named(name);
        let held = self.held.named(name);
        let passed = self.passed_alias(name, token);
        if aliases.is_none() && privates.is_none() && held.is_none() && passed.is_none() {
            return None;
        }

        // A body's own label hides what the function round it has declared.
        let is_own_label = token.has(Flag::PrivateLabel);
        let home = home_scope(token, &front.scopes);
        for scope in front.scopes.outwards(token.scope) {
            if scope == Scope::TOP && is_own_label {
                break;
            }

            let held = held.and_then(|held| held.get(&scope));
            if let Some(&Held::Handed(suffix)) = held
                && (scope == token.scope || scope == home)
            {
                return Some(Meaning::Private(suffix));
            }

            let alias = aliases.and_then(|aliases| aliases.get(&scope));
            if let Some(passed) = passed
                && !alias.is_some_and(|alias| passed.yields_to(alias))
            {
                return Some(Meaning::Alias(passed.operand.clone()));
            }
            if let Some(alias) = alias {
                return Some(Meaning::Alias(alias.operand.clone()));
            }
            if let Some(&suffix) = privates.and_then(|privates| privates.get(&scope)) {
                return Some(Meaning::Private(suffix));
            }
            match held {
                Some(Held::Captured(Some(Meaning::Alias(_)))) if is_own_label => {}
                Some(Held::Captured(meaning)) if token.has(Flag::Captured) => {
                    return meaning.clone();
                }
                _ => {}
            }
        }
        None
    }

    /// Returns the alias that `name` was at an open call, if `token` came in one of its arguments.
    fn passed_alias(&self, name: &[u8], token: &Token) -> Option<&PassedAlias<'a>> {
        if !token.has(Flag::Substituted) {
            return None;
        }
        self.passed.named(name)?.get(&token.scope)
    }

    /// Returns the present meaning of each name that an argument has put among `tokens`, and flags
    /// those tokens.
    pub(super) fn capture<'t>(
        &self,
        tokens: impl IntoIterator<Item = &'t mut Token<'a>>,
        front: &FrontEnd,
    ) -> Vec<Capture<'a>>
    where
        'a: 't,
    {
        let mut captures = Vec::new();
        let mut seen = HashSet::default();
        for token in tokens {
            let is_argument = token.has(Flag::Substituted);
            if !is_argument && !token.has(Flag::BuiltFromName) {
                continue;
            }

            for name in names_in(token) {
                // The body itself may make an alias of a built name, so that is left open.
                let meaning = self.meaning(&name, token, front);
                let is_fixed = is_argument || matches!(meaning, Some(Meaning::Private(_)));
                if !is_fixed {
                    continue;
                }

                *token = token.with(Flag::Captured);
                if seen.insert((name.clone(), token.scope)) {
                    captures.push(Capture {
                        name,
                        scope: token.scope,
                        meaning,
                    });
                }
            }
        }
        captures
    }

    /// Gives the round that has just begun the meanings that its body captured.
    pub(super) fn hold_captures(&mut self, front: &mut FrontEnd) {
        let innermost = self.frames.last_mut().map(|frame| &mut frame.source);
        let Some(Source::Replay(replay)) = innermost else {
            return;
        };

        for capture in &replay.template.captures {
            // A name that had no meaning needs an entry only if it has gained one.
            let name = &capture.name;
            let is_known = self.aliases.named(name).is_some()
                || self.privates.named(name).is_some()
                || self.held.named(name).is_some();
            if capture.meaning.is_none() && !is_known {
                continue;
            }

            // Each round takes the room that the one before it gave up.
            if replay.rounds_begun == 1 {
                self.spent = self.spent.saturating_add(COST_OF_NAME);
            }
            let round_scopes = &mut replay.round.scopes;
            let scope = round_scopes.child_of(capture.scope, &mut front.scopes);
            let held = Held::Captured(capture.meaning.clone());
            self.held.insert_temporary(name, scope, held);
        }
    }
}

/// Returns the names that are looked up for `token`: those of its placeholders, or its own and the
/// parts of its path.
pub(super) fn names_in(token: &Token) -> Vec<Ident> {
    let placeholders = token.placeholders();
    let mut names: Vec<_> = placeholders.map(|found| Ident::new(found.name)).collect();
    if token.kind.is_name() {
        names.push(Name::of(token).ident());
    }
    if token.kind.is_name() && token.text.contains(&b'.') {
        names.extend(path_parts(token).map(|part| Ident::new(part.name)));
    }
    names
}
