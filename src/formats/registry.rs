//! Finding a format's code by the name of its target.

use std::fmt;
use std::path::Path;
use std::sync::{LazyLock, OnceLock};

use super::{Backend, REGISTRY};
use crate::asm::{AnyAssembler, Assemblers, Vocabulary};
use crate::settings::{FormatInfo, FormatOption, Profile, Settings, TargetInfo, list_targets};

/// A bytecode format, or a profile of one: what `.target` names.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Target {
    /// The place of its format in the registry.
    index: usize,
    profile: &'static Profile,
}

impl Target {
    /// Every target.
    pub fn all() -> impl Iterator<Item = Target> {
        REGISTRY.iter().enumerate().flat_map(|(index, backend)| {
            let profiles = backend.info().profiles.iter();
            profiles.map(move |profile| Target { index, profile })
        })
    }

    /// The target that `.target NAME` chooses, in any letter case.
    pub fn from_name(name: &str) -> Option<Target> {
        Target::all().find(|target| target.name().eq_ignore_ascii_case(name))
    }

    /// Its name for `.target`.
    pub fn name(self) -> &'static str {
        self.profile.name
    }

    /// The extension of its files, without the dot.
    pub fn extension(self) -> &'static str {
        self.profile.extension
    }

    /// The target whose binaries have the extension of `path`, in any letter case.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Target> {
        Target::from_extension(path.as_ref().extension()?.to_str()?)
    }

    /// The options that are its format's own, for [`Options::switch`](crate::Options::switch).
    pub fn switches(self) -> impl Iterator<Item = FormatOption> {
        let options = self.format().options.iter().copied();
        options.filter(|option| !FormatOption::SHARED.contains(option))
    }

    /// The first profile of each format.
    pub(crate) fn formats() -> impl Iterator<Item = Target> {
        Target::all().filter(|target| target.format().profiles.first() == Some(target.profile))
    }

    pub(crate) fn from_extension(extension: &str) -> Option<Target> {
        Target::all().find(|target| target.extension().eq_ignore_ascii_case(extension))
    }

    /// The target that a job's settings name.
    pub(crate) fn of(settings: &Settings) -> Target {
        Target::all()
            .find(|target| target.info() == settings.target)
            .expect("settings are only made for targets in the registry")
    }

    /// The part of a target that shared code may see.
    pub(crate) fn info(self) -> TargetInfo {
        TargetInfo {
            format: self.format(),
            profile: self.profile,
        }
    }

    pub(crate) fn format(self) -> &'static FormatInfo {
        self.backend().info()
    }

    pub(crate) fn backend(self) -> &'static dyn Backend {
        REGISTRY[self.index]
    }

    pub(crate) fn magic(self) -> &'static [u8] {
        self.format().magic
    }

    /// Its instructions and directives. Each format's table is built once, when first needed.
    pub(crate) fn vocabulary(self) -> &'static Vocabulary {
        static BUILT: LazyLock<Vec<OnceLock<Vocabulary>>> =
            LazyLock::new(|| REGISTRY.iter().map(|_| OnceLock::new()).collect());
        BUILT[self.index].get_or_init(|| self.backend().vocabulary())
    }

    /// The names of the targets that take `option`, with commas between them.
    pub(crate) fn taking(option: FormatOption) -> String {
        let targets = Target::all().filter(|target| target.format().takes(option));
        targets.map(Target::name).collect::<Vec<_>>().join(", ")
    }

    /// A sentence that lists the targets.
    pub(crate) fn listed() -> String {
        list_targets(Target::all().map(Target::info))
    }
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl fmt::Debug for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// The assemblers of all formats, for a source to choose from with `.target`.
pub(crate) struct Registry;

impl Assemblers for Registry {
    fn targets(&self) -> Vec<TargetInfo> {
        Target::all().map(Target::info).collect()
    }

    fn vocabulary(&self, settings: &Settings) -> &'static Vocabulary {
        Target::of(settings).vocabulary()
    }

    fn assembler(&self, settings: &Settings) -> Box<dyn AnyAssembler> {
        Target::of(settings).backend().assembler(settings)
    }
}
