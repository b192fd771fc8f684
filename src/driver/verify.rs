//! Checking one input without writing anything.

use super::archive_text::{assemble_members, is_archive_text};
use super::{Goal, Input, InputKind, Options, build};
use crate::diagnostic::Diagnostics;
use crate::link::{Archive, Container};

/// Checks one input of any kind, as a build would, and returns its warnings. Objects and archive
/// members may have open imports.
///
/// ```
/// use bcasm::{Input, Options};
///
/// let cut_short = Input::new("cut.waccc", *b"WACC_VM\0");
/// let errors = bcasm::verify(&cut_short, &Options::new()).unwrap_err();
/// assert_eq!(errors.iter().next().unwrap().offset(), Some(8));
/// ```
pub fn verify(input: &Input, options: &Options) -> Result<Diagnostics, Diagnostics> {
    let _threads = options.threads.enter();
    let options = options.clone().verify(true);
    if is_archive_text(input, &options) {
        return Ok(assemble_members(input, &options)?.alone.warnings);
    }

    let goal = match input.kind(options.target) {
        InputKind::Container(_) => Goal::Part,
        _ if options.partial => Goal::Part,
        _ => Goal::File,
    };

    let mut all = Diagnostics::default();
    let mut has_failed = false;
    for part in parts(input, &options)? {
        let diagnostics = match build(&[part], &options, goal) {
            Ok(program) => program.warnings,
            Err(errors) => {
                has_failed = true;
                errors
            }
        };
        all.0.extend(diagnostics.0);
    }

    if has_failed { Err(all) } else { Ok(all) }
}

/// Returns the members of an archive, or else the input itself.
pub(super) fn parts(input: &Input, options: &Options) -> Result<Vec<Input>, Diagnostics> {
    if input.kind(options.target) != InputKind::Container(Container::Archive) {
        return Ok(vec![input.clone()]);
    }

    let archive = Archive::read(&input.bytes).map_err(|error| input.refuse(error))?;
    let members = archive.members.into_iter();
    Ok(members.map(|member| input.member(member)).collect())
}
