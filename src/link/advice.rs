//! Saying what an undefined name may mean instead, once every input is read.
//!
//! It may be a local that was read as a global or the other way round, an argument that was taken
//! for a type, another file's constant, or another language's word.

use super::{Unit, without_signature};
use crate::debug_info::{FunctionInfo, ItemKind};
use crate::diagnostic::{Missing, RawDiagnostic, Sought, is_qualified};
use crate::ideas::{Idea, Role, Wording};
use crate::settings::TargetInfo;
use crate::source::{Excerpt, Ident, Pos, SourceMap, Span};

/// What is known of a program when its undefined names are explained.
pub(crate) struct Adviser<'a> {
    pub target: TargetInfo,
    /// Without the units, only other languages' words are explained.
    pub units: &'a [Unit],
    pub sources: &'a SourceMap,
}

/// The line of a function on which a name is used.
struct Site<'a> {
    function: &'a FunctionInfo,
    statement: Span,
    /// The direction of the statement, if it is an instruction that loads or stores.
    access: Option<Access>,
    /// Whether the statement is just a mnemonic and the name, so that another can take its place.
    is_replaceable: bool,
}

#[derive(Clone, Copy)]
enum Access {
    Read,
    Write,
}

impl Access {
    fn of(mnemonic: &[u8]) -> Option<Access> {
        let means_any = |ideas: &[Idea]| ideas.iter().any(|idea| idea.row().has_word(mnemonic));
        if means_any(&[Idea::WriteLocal, Idea::WriteGlobal]) {
            Some(Access::Write)
        } else if means_any(&[Idea::LoadNumber, Idea::ReadLocal, Idea::ReadGlobal]) {
            Some(Access::Read)
        } else {
            None
        }
    }
}

impl<'a> Adviser<'a> {
    /// Adds advice to the error for `missing`, which is used at `used`.
    pub(crate) fn advise(
        &self,
        error: RawDiagnostic,
        missing: &Missing,
        used: Span,
    ) -> RawDiagnostic {
        let name = &missing.name;
        let site = self.find_site(name, used);

        if let Some(site) = &site {
            let is_local = site.function.locals.iter().any(|local| local.name == *name);
            let is_in_code = site.statement.start != site.function.span.start;
            if is_local && is_in_code && missing.sought != Sought::Local {
                let note = format!("{} is a local of this function", Ident::ticked(name));
                let ideas = [Idea::ReadLocal, Idea::WriteLocal];
                return self.advise_access(error.note(note), ideas, name, site);
            }
            if is_in_code && let Some(global) = self.find_global(missing) {
                let note = format!("{} is a global", Ident::ticked(global));
                let ideas = [Idea::ReadGlobal, Idea::WriteGlobal];
                return self.advise_access(error.note(note), ideas, global, site);
            }
        }

        if let Some(equ) = self.find_equ_elsewhere(missing, used) {
            return error.also(equ, "another file has this `.equ`").help(
                "an `.equ` is not exported: to share it, put it in a file that both `.include`",
            );
        }

        let is_foreign = !self.target.translate(name, &[Role::Type]).is_empty();
        if !is_foreign
            && let Some(site) = &site
            && let Some(word) = self.find_untyped_argument(missing, site.function)
        {
            return self.advise_typed_argument(error, name, word);
        }
        if missing.has_namesake {
            return error;
        }
        self.advise_foreign_word(error, missing, used, site.as_ref())
    }

    /// Says how `name` is read or written. `ideas` has those two, in that order.
    fn advise_access(
        &self,
        error: RawDiagnostic,
        ideas: [Idea; 2],
        name: &[u8],
        site: &Site,
    ) -> RawDiagnostic {
        let [read, write] = ideas.map(|idea| self.target.advice(idea));
        let advice = match site.access {
            Some(Access::Write) => write,
            Some(Access::Read) | None => read,
        };

        let Wording::Word(mnemonic) = advice.wording else {
            return error.advise(advice);
        };

        let line = format!("{mnemonic} {}", Ident::new(name));
        let error = error.help(format!(
            "to {}, write {}",
            advice.purpose,
            Ident::ticked(line.as_bytes())
        ));
        if !site.is_replaceable || site.access.is_none() {
            return error;
        }
        error.fix(site.statement, line)
    }

    fn advise_typed_argument(
        &self,
        error: RawDiagnostic,
        name: &[u8],
        word: Span,
    ) -> RawDiagnostic {
        let Wording::Word(ty) = self.target.advice(Idea::IntType).wording else {
            return error;
        };
        let help = format!(
            "a lone word in a signature is a type: to name an argument, write `{}: {ty}`",
            Excerpt(name)
        );
        error.help(help).fix(word.after(), format!(": {ty}"))
    }

    /// Says how the target writes what the name means elsewhere.
    fn advise_foreign_word(
        &self,
        mut error: RawDiagnostic,
        missing: &Missing,
        used: Span,
        site: Option<&Site>,
    ) -> RawDiagnostic {
        let name = without_signature(&missing.name);
        let roles: &[Role] = match missing.sought {
            Sought::Local | Sought::Constant | Sought::Item(ItemKind::Field) => &[Role::Value],
            Sought::Operator => &[Role::Statement],
            Sought::Item(ItemKind::Function | ItemKind::Method) => &[Role::Service],
            Sought::Item(ItemKind::Name) => &[Role::Service, Role::Value],
            Sought::Item(_) => &[],
        };
        if may_be_type(missing.sought) {
            error = error.translate(name, &self.target.translate(name, &[Role::Type]));
        }

        // Another language may keep its services in a module, as in `io.println`.
        let meanings = match memchr::memrchr(b'.', name) {
            Some(dot) if roles.contains(&Role::Service) => {
                self.target.translate(&name[dot + 1..], &[Role::Service])
            }
            _ => self.target.translate(name, roles),
        };

        // These are worded as whole statements, which a store or a call with arguments is not.
        let replaced = site.filter(|site| {
            let is_read = matches!(site.access, Some(Access::Read));
            site.is_replaceable && (is_read || missing.sought == Sought::Operator)
        });
        let is_called = roles == [Role::Service];
        for advice in meanings {
            error = error.advise(advice);
            let Wording::Word(statement) = advice.wording else {
                continue;
            };

            if let Some(site) = replaced {
                error = error.fix(site.statement, statement);
            } else if is_called && let Some((_, callee)) = statement.split_once(' ') {
                error = error.fix(used, callee);
            }
        }
        error
    }

    /// Finds the statement that holds `used`, if that is in a function or is its first line.
    fn find_site(&self, name: &[u8], used: Span) -> Option<Site<'a>> {
        let (start, function) = self.nearest_statement(used)?;

        // The nearest statement of a function may lie above a line that is in none.
        let statement = Span { start, end: 0 };
        let location = self.sources.locate(statement)?;
        if !location.is_on_line_of(&self.sources.locate(used)?) {
            return None;
        }

        let text = location.text_bytes().unwrap_or_default();
        let mut words = text
            .split(u8::is_ascii_whitespace)
            .filter(|word| !word.is_empty());
        let access = words.next().and_then(Access::of);
        Some(Site {
            function,
            statement,
            access,
            is_replaceable: words.eq([name]),
        })
    }

    /// Returns the start of the last statement of any function that is not after `used`.
    fn nearest_statement(&self, used: Span) -> Option<(u32, &'a FunctionInfo)> {
        let functions = || self.units.iter().flat_map(|unit| &unit.debug.functions);

        // An initialiser may have code of its own at another function's first line.
        let is_opened_there = |function: &&FunctionInfo| {
            (function.span.start..function.span.end).contains(&used.start)
        };
        if let Some(function) = functions().find(is_opened_there) {
            return Some((function.span.start, function));
        }

        let statements = functions().flat_map(|function| {
            let lines = function.lines.iter();
            lines.map(move |&(_, Pos(start))| (start, function))
        });
        statements
            .filter(|&(start, _)| start <= used.start)
            .max_by_key(|&(start, _)| start)
    }

    /// Returns the whole name of a global that was looked for as something else.
    fn find_global(&self, missing: &Missing) -> Option<&'a [u8]> {
        let kind = self.target.format.global_kind?;
        if missing.sought == Sought::Item(kind) {
            return None;
        }

        let symbols = self.units.iter().flat_map(|unit| unit.symbols.iter());
        let globals = symbols
            .filter(|(_, key, symbol)| key.kind() == kind && symbol.definition.is_some())
            .map(|(_, key, _)| key.name());
        globals
            .filter(|&global| global == &*missing.name || is_qualified(global, &missing.name))
            .min_by_key(|global| global.len())
    }

    /// Returns where a file other than that of `used` defines the name with `.equ`. Units keep no
    /// record of their constants, so this searches the text.
    fn find_equ_elsewhere(&self, missing: &Missing, used: Span) -> Option<Span> {
        let may_be_constant = matches!(
            missing.sought,
            Sought::Constant | Sought::Item(ItemKind::Name)
        );
        if !may_be_constant || self.units.len() < 2 {
            return None;
        }

        let name = &*missing.name;
        let usage = self.sources.locate(used)?;
        let inclusions = self.sources.inclusions();
        let mut others = inclusions.filter(|(file, _)| file.name != usage.file());
        others.find_map(|(file, whole)| {
            let start = whole.start + find_equ(file.text()?, name)? as u32;
            let end = start + name.len() as u32;
            Some(Span { start, end })
        })
    }

    /// Returns where the name stands alone among the parameters of `function`, as `n` does in
    /// `f(n)`. That makes it a type, although it was probably meant for an argument.
    fn find_untyped_argument(&self, missing: &Missing, function: &FunctionInfo) -> Option<Span> {
        // By custom the names of types have capitals, so such a name is simply an undefined type.
        let name = &*missing.name;
        let looks_like_argument = !name
            .iter()
            .any(|byte| byte.is_ascii_uppercase() || *byte == b'.');
        let is_doubtful =
            missing.sought == Sought::Local || (may_be_type(missing.sought) && looks_like_argument);
        if !is_doubtful {
            return None;
        }

        let header = self.sources.locate(function.span)?;
        let text = header.text_bytes()?;
        let start = memchr::memmem::find_iter(text, name).find(|&start| {
            let before = text[..start].trim_ascii_end().last();
            let after = text[start + name.len()..].trim_ascii_start().first();
            matches!(before, Some(b'(' | b',')) && matches!(after, Some(b')' | b','))
        })?;

        let start = function.span.start + start as u32;
        let end = start + name.len() as u32;
        Some(Span { start, end })
    }
}

/// Returns the offset of `name` in the first line of `text` that starts with `.equ NAME,`.
fn find_equ(text: &[u8], name: &[u8]) -> Option<usize> {
    let mut line_start = 0;
    for line in text.split(|byte| matches!(byte, b'\n' | b'\r')) {
        if let Some((directive, rest)) = line.trim_ascii_start().split_at_checked(".equ ".len())
            && directive.trim_ascii_end().eq_ignore_ascii_case(b".equ")
            && let Some(after) = rest.trim_ascii_start().strip_prefix(name)
            && after.trim_ascii_start().starts_with(b",")
        {
            return Some(line_start + line.len() - after.len() - name.len());
        }
        line_start += line.len() + 1;
    }
    None
}

fn may_be_type(sought: Sought) -> bool {
    matches!(sought, Sought::Item(ItemKind::Class | ItemKind::Name))
}
