//! Making an archive.

use std::sync::Arc;

use super::archive_text::is_archive_text;
use super::object::read_object;
use super::{Input, InputKind, Options, assemble};
use crate::diagnostic::{Code, Diagnostics, RawDiagnostic};
use crate::link::{Archive, Container};

/// Bundles objects into an archive, whose members [`link`](crate::link()) takes only when they are
/// needed. A source is assembled first, and an archive gives its members.
pub fn archive(inputs: &[Input], options: &Options) -> Result<Vec<u8>, Diagnostics> {
    let _threads = options.threads.enter();
    let mut archive = Archive::default();
    let mut first_member = None;

    for input in inputs {
        let already_checked = archive.members.len();
        add_members(&mut archive, input, options)?;

        // The first member decides the target of all.
        for member in &archive.members[already_checked..] {
            let object = Arc::new(member.object.clone());
            let (unit, _) = read_object(&object).map_err(|error| input.refuse(error))?;
            let target = unit.settings.target;
            let (wanted, decided_by) = *first_member.get_or_insert((target, &input.name));
            if target != wanted {
                let message = format!(
                    "mixed targets: `{}` is for `{target}`, but `{decided_by}` is for `{wanted}`",
                    input.name
                );
                return Err(input.refuse(RawDiagnostic::new(Code::Target, message)));
            }
        }
    }

    Ok(archive.write()?)
}

/// Appends the objects that one input stands for.
fn add_members(archive: &mut Archive, input: &Input, options: &Options) -> Result<(), Diagnostics> {
    match input.kind(options.target) {
        InputKind::Source if is_archive_text(input, options) => {
            let file = Arc::new(assemble(input, options)?.bytes);
            archive.members.extend(Archive::read(&file)?.members);
        }
        InputKind::Source => {
            let object = assemble(input, options)?;
            archive.add(&input.name, object.bytes);
        }
        InputKind::Container(Container::Object) => archive.add(&input.name, input.bytes.to_vec()),
        InputKind::Container(Container::Archive) => {
            let other = Archive::read(&input.bytes).map_err(|error| input.refuse(error))?;
            archive.members.extend(other.members);
        }
        InputKind::Container(Container::Debug) | InputKind::Binary(_) => {
            let error = RawDiagnostic::new(Code::Unsupported, "an archive holds objects")
                .help("make one from a source with `-c`");
            return Err(input.refuse(error));
        }
    }
    Ok(())
}
