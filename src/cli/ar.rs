//! `ar`, which makes an archive through the library's public items.

use std::path::PathBuf;

use clap::Args;

use super::build::output_path;
use super::files::{self, read_inputs};
use super::flags::SourceFlags;
use super::lists;
use super::outputs::{Outputs, Role};
use super::terminal::{Status, Terminal};
use crate::link::Container;

#[derive(Args)]
pub(super) struct Archive {
    /// Objects, sources to assemble, archives to take members from, or .link lists of them
    #[arg(required = true, value_name = "FILE")]
    inputs: Vec<PathBuf>,
    /// Where to write [default: the first input, with the extension .bca]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    source: SourceFlags,
}

impl Archive {
    pub(super) fn run(self, terminal: &Terminal) -> Status {
        // With no `-o`, an archive that comes first is missing or would be overwritten.
        let advice = self.advice_on_output();
        if let Some(advice) = &advice
            && !self.inputs[0].exists()
            && let Err(error) = files::read_input(&self.inputs[0])
        {
            return Err(error.help(advice).into());
        }

        let inputs = read_inputs(&lists::expand(&self.inputs)?.inputs)?;
        let options = self.source.options()?;
        let bytes = crate::archive(&inputs, &options)?;
        terminal.check_format_options(&options)?;

        let extension = Container::Archive.extension();
        let path = output_path(self.output.as_ref(), &self.inputs[0], extension);
        let mut outputs = Outputs::default();
        let mut role = Role::from("-o");
        if let Some(advice) = advice {
            role.advice = advice;
        }
        outputs.binary(role, &path, bytes)?;
        outputs.commit()?;
        Ok(0)
    }

    /// Returns the command to use, if the output is named first as the system's `ar` takes it.
    fn advice_on_output(&self) -> Option<String> {
        if self.output.is_some() {
            return None;
        }

        // That `ar` takes letters such as `rcs` before its archive.
        let is_letters = |path: &PathBuf| {
            let text = path.as_os_str().as_encoded_bytes();
            text.iter().all(u8::is_ascii_alphabetic) && !path.exists()
        };
        let paths = match &self.inputs[..] {
            [first, rest @ ..] if is_letters(first) => rest,
            all => all,
        };

        let (archive, members) = paths.split_first()?;
        if archive.extension()? != Container::Archive.extension() || members.is_empty() {
            return None;
        }
        let members: Vec<_> = members.iter().map(|path| path.to_string_lossy()).collect();
        Some(format!(
            "the archive to write follows `-o`: `bcasm ar -o {} {}`",
            archive.display(),
            members.join(" ")
        ))
    }
}
