//! Choosing a target, and the settings that go with it.

use std::fmt;
use std::sync::{LazyLock, OnceLock};

use super::{Backend, Profile, REGISTRY};
use crate::asm::Vocabulary;

/// A bytecode format, or a profile of one: what `.target` names.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Target {
    /// Its place in the registry.
    format: usize,
    profile: &'static Profile,
}

impl Target {
    /// Every target.
    pub fn all() -> impl Iterator<Item = Target> {
        let of_format = |(format, backend): (usize, &&dyn Backend)| {
            backend
                .traits()
                .profiles
                .iter()
                .map(move |profile| Target { format, profile })
        };
        REGISTRY.iter().enumerate().flat_map(of_format)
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

    /// The first profile of each format.
    pub(crate) fn formats() -> impl Iterator<Item = Target> {
        Target::all()
            .filter(|target| target.backend().traits().profiles.first() == Some(target.profile))
    }

    pub(crate) fn from_extension(extension: &str) -> Option<Target> {
        Target::all().find(|target| target.extension().eq_ignore_ascii_case(extension))
    }

    pub(crate) fn backend(self) -> &'static dyn Backend {
        REGISTRY[self.format]
    }

    pub(crate) fn magic(self) -> &'static [u8] {
        self.backend().traits().magic
    }

    pub(crate) fn vocabulary(self) -> &'static Vocabulary {
        static BUILT: LazyLock<Vec<OnceLock<Vocabulary>>> =
            LazyLock::new(|| REGISTRY.iter().map(|_| OnceLock::new()).collect());
        BUILT[self.format].get_or_init(|| self.backend().vocabulary())
    }

    /// A sentence that lists the targets.
    pub(crate) fn listed() -> String {
        format!(
            "the targets are {}",
            Target::all()
                .map(Target::name)
                .collect::<Vec<_>>()
                .join(", ")
        )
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

/// The width of a machine word, for a format whose files do not record it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum WordSize {
    /// 32 bits.
    Bits32,
    /// 64 bits.
    #[default]
    Bits64,
}

impl WordSize {
    pub(crate) fn from_bits(bits: u32) -> Option<WordSize> {
        [WordSize::Bits32, WordSize::Bits64]
            .into_iter()
            .find(|size| size.bits() == bits)
    }

    pub(crate) fn bits(self) -> u32 {
        match self {
            WordSize::Bits32 => 32,
            WordSize::Bits64 => 64,
        }
    }
}

impl fmt::Display for WordSize {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.bits().fmt(f)
    }
}

/// The choices that a format's code may need. `Display` gives the operands of `.target`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Settings {
    pub target: Target,
    /// As stated, if it was.
    pub word_size: Option<WordSize>,
    /// Keep to what the format's upstream VM runs the same way.
    pub portable: bool,
    /// Seconds since 1970, for a header that holds a time.
    pub timestamp: u64,
}

impl Settings {
    pub(crate) fn new(target: Target) -> Self {
        Settings {
            target,
            word_size: None,
            portable: false,
            timestamp: 0,
        }
    }

    /// The default, for a format that has no choice.
    pub(crate) fn word_size(&self) -> WordSize {
        self.word_size
            .filter(|_| self.target.backend().traits().has_word_size)
            .unwrap_or_default()
    }
}

impl fmt::Display for Settings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.word_size() {
            size if size == WordSize::default() => write!(f, "{}", self.target),
            size => write!(f, "{} word_size={size}", self.target),
        }
    }
}
