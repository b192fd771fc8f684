//! Listing the files that sources include, before all of them have been generated.

use std::path::PathBuf;

use super::archive_text::{is_archive_text, split};
use super::object::read_object;
use super::verify::parts;
use super::{Input, InputKind, Options};
use crate::asm;
use crate::collections::IndexSet;
use crate::diagnostic::{DiagnosticSink, Diagnostics, NoBinary};
use crate::settings::TargetInfo;

/// Returns the files that the sources among `inputs` include. One that does not exist is listed
/// too, and is read as empty, so that a build system can generate it first.
pub fn included_files(inputs: &[Input], options: &Options) -> Result<Vec<PathBuf>, Diagnostics> {
    let _threads = options.threads.enter();
    let mut hints = options.hints();
    hints.includes.allow_missing();

    let mut included = IndexSet::default();
    let mut any_missing = false;
    for input in &with_members_apart(inputs, options)? {
        let target = match input.kind(options.target) {
            InputKind::Source => {
                let sink = DiagnosticSink::default();
                let assembled = asm::assemble(input.as_source(), &hints, &sink);
                included.extend(assembled.includes.paths().cloned());

                // Any error may come from the lack of a file, and is then left for the build.
                any_missing |= assembled.includes.any_missing();
                if assembled.sink.failed() && !any_missing {
                    let sink = assembled.sink.in_file(Some(&input.name));
                    return Err(Diagnostics::resolve(sink, &assembled.sources, &NoBinary));
                }
                assembled.unit.map(|unit| unit.settings.target)
            }
            InputKind::Binary(target) => Some(target.info()),
            InputKind::Container(_) => stored_target(input, options)?,
        };

        // As in a build, a later source with no `.target` takes this one.
        hints.fallback = target.or(hints.fallback);
    }
    Ok(included.into_iter().collect())
}

/// Returns `inputs`, with the source of each member in place of the text of an archive.
fn with_members_apart(inputs: &[Input], options: &Options) -> Result<Vec<Input>, Diagnostics> {
    let mut apart = Vec::new();
    for input in inputs {
        if is_archive_text(input, options) {
            apart.extend(split(input)?.iter().map(|member| member.source(input)));
        } else {
            apart.push(input.clone());
        }
    }
    Ok(apart)
}

/// Returns the target of an object, or of the first member of an archive.
fn stored_target(input: &Input, options: &Options) -> Result<Option<TargetInfo>, Diagnostics> {
    let objects = parts(input, options)?;
    let Some(object) = objects.first() else {
        return Ok(None);
    };
    let (unit, _) = read_object(&object.bytes).map_err(|error| object.refuse(error))?;
    Ok(Some(unit.settings.target))
}
