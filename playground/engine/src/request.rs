//! What the page sends.

use std::io;
use std::path::Path;

use bcasm::{Input, Options, Target};
use serde::Deserialize;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct RunRequest {
    pub files: Files,
    pub input: String,
    pub max_steps: Option<u64>,
    pub max_memory: u64,
}

#[derive(Clone, Deserialize)]
struct SourceFile {
    name: String,
    text: String,
}

impl SourceFile {
    fn is_only_included(&self) -> bool {
        self.name.to_ascii_lowercase().ends_with(".inc")
    }

    fn to_input(&self) -> Input {
        Input::new(&self.name, self.text.as_bytes())
    }
}

/// The files of a project. They stand in for the file system.
#[derive(Clone, Deserialize)]
pub(crate) struct Files(Vec<SourceFile>);

impl Files {
    /// Returns the files that are to be linked.
    pub(crate) fn inputs(&self) -> Vec<Input> {
        self.linked().map(SourceFile::to_input).collect()
    }

    pub(crate) fn input(&self, name: &str) -> Option<Input> {
        self.find(Path::new(name)).map(SourceFile::to_input)
    }

    /// Returns `options` with these files as those that a source can include.
    pub(crate) fn readable_in(&self, options: Options) -> Options {
        let files = self.clone();
        options.file_reader(move |path| match files.find(path) {
            Some(file) => Ok(file.text.clone().into_bytes()),
            None => Err(io::ErrorKind::NotFound.into()),
        })
    }

    /// Returns the name that the command gives a binary: the first input's, with a new extension.
    pub(crate) fn output_name(&self, target: Target) -> String {
        let first = self.linked().next().map_or("program", |file| &file.name);
        let path = Path::new(first).with_extension(target.extension());
        path.to_string_lossy().into_owned()
    }

    fn linked(&self) -> impl Iterator<Item = &SourceFile> {
        self.0.iter().filter(|file| !file.is_only_included())
    }

    fn find(&self, path: &Path) -> Option<&SourceFile> {
        self.0.iter().find(|file| Path::new(&file.name) == path)
    }
}
