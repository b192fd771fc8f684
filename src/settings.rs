//! Plain facts about a format, and the choices made for one job. Shared code acts on these, and so
//! needs no access to the registry of formats.

use std::fmt;

use crate::debug_info::ItemKind;
use crate::ideas::{self, Advice, Idea, Role, Wording};

/// One name that `.target` takes. Most formats have one.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Profile {
    pub name: &'static str,
    pub extension: &'static str,
}

/// An option that only some formats take. See [`Target::switches`](crate::Target::switches).
// Each format lists its own in its `FormatInfo`, from which come the help and the warning for an
// option that applies to no input. One that is not shared becomes a flag of every command that runs
// programs, and reaches the VM among its host's switches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FormatOption {
    pub(crate) name: &'static str,
    pub(crate) help: &'static str,
}

impl FormatOption {
    /// The name of its flag, without the dashes.
    pub fn name(self) -> &'static str {
        self.name
    }

    /// What it does, in one line.
    pub fn help(self) -> &'static str {
        self.help
    }

    pub(crate) const WORD_SIZE: FormatOption = FormatOption {
        name: "word-size",
        help: "The width of a word, which a binary does not record",
    };
    pub(crate) const PORTABLE: FormatOption = FormatOption {
        name: "portable",
        help: "Report what the format's upstream VM would run differently",
    };
    pub(crate) const ENTRY: FormatOption = FormatOption {
        name: "entry",
        help: "Start at another function",
    };

    /// The options whose values shared code reads.
    pub(crate) const SHARED: [FormatOption; 3] = [Self::WORD_SIZE, Self::PORTABLE, Self::ENTRY];
}

/// Facts about a format that shared code acts on.
pub(crate) struct FormatInfo {
    /// The first is taken for a binary whose extension names none of them.
    pub profiles: &'static [Profile],
    pub magic: &'static [u8],
    pub entry_rule: EntryRule,
    /// The symbol that a program starts at.
    pub entry: EntrySymbol<'static>,
    pub options: &'static [FormatOption],
    /// The exit status after a trap.
    pub trap_status: u8,
    /// Why a label is an error, in a format that has no use for one.
    pub refuses_labels: Option<&'static str>,
    /// Whether types are written with `<…>` and `?`.
    pub type_marks: bool,
    /// Whether two inputs cannot both have a `.local` name, since the linker does not rename one.
    pub local_names_clash: bool,
    /// Whether initialisers run in input order, so that archive members must come first.
    pub libraries_first: bool,
    /// Whether the format's linker decides which imports may stay open, and reports the others.
    pub judges_open_imports: bool,
    /// Whether the printer is exact by construction. If not, `dis` assembles its text to make sure.
    pub prints_exactly: bool,
    /// Whether the printer takes an object's module as it is stored, and reads its relocations.
    /// If not, it takes the result of linking the object alone.
    pub prints_objects_unlinked: bool,
    /// Whether the VM has a fast way to run, which tests compare with `--plain`.
    #[cfg(test)]
    pub has_fast_path: bool,
    /// Returns how one of its profiles writes an idea.
    pub wording: fn(Idea, &Profile) -> Wording,
    /// The kind of symbol that names a global variable, if it has those.
    pub global_kind: Option<ItemKind>,
    /// The kinds of relocation that an object of version 1 cannot hold.
    pub version_2_relocs: &'static [u8],
    /// Lists the names that need no definition, for "did you mean".
    pub built_in_names: fn() -> Vec<(ItemKind, String)>,
    /// Whether the VM gives a property of this name a meaning, so that no rename may involve it.
    pub is_built_in_property: fn(name: &[u8]) -> bool,
}

impl FormatInfo {
    /// The usual answers, for `..FormatInfo::DEFAULT`.
    pub(crate) const DEFAULT: FormatInfo = FormatInfo {
        profiles: &[],
        magic: &[],
        entry_rule: EntryRule::ByName,
        entry: EntrySymbol {
            kind: ItemKind::Function,
            name: "main",
        },
        options: &[],
        trap_status: 70,
        refuses_labels: None,
        type_marks: false,
        local_names_clash: false,
        libraries_first: false,
        judges_open_imports: false,
        prints_exactly: false,
        prints_objects_unlinked: false,
        #[cfg(test)]
        has_fast_path: true,
        wording: |_, _| Wording::Absent("this target has no such thing"),
        global_kind: None,
        version_2_relocs: &[],
        built_in_names: Vec::new,
        is_built_in_property: |_| false,
    };

    pub(crate) fn takes(&self, option: FormatOption) -> bool {
        self.options.iter().any(|own| own.name == option.name)
    }
}

/// The symbol at which a program starts.
#[derive(Clone, Copy)]
pub(crate) struct EntrySymbol<'a> {
    pub kind: ItemKind,
    pub name: &'a str,
}

/// How the inputs of one link decide on an entry point.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum EntryRule {
    /// A file finds its entry point by name, so there is no `.entry`.
    ByName,
    /// One input may have `.entry`, which goes before the usual name.
    StatedOnce(StoredKind),
    /// The first input that has `.entry` or the usual name decides.
    FirstInput(StoredKind),
}

/// How objects store a kind of relocation: the bits of `mask` hold `number`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct StoredKind {
    pub number: u8,
    pub mask: u8,
}

/// What shared code knows of a [`Target`](crate::Target): its format's facts, and its profile.
#[derive(Clone, Copy)]
pub(crate) struct TargetInfo {
    pub format: &'static FormatInfo,
    pub profile: &'static Profile,
}

impl TargetInfo {
    /// The name that `.target` takes.
    pub(crate) fn name(self) -> &'static str {
        self.profile.name
    }

    /// Returns how it writes `idea`.
    pub(crate) fn advice(self, idea: Idea) -> Advice {
        idea.row().advice(|idea| self.wording(idea))
    }

    /// Returns how it writes each thing that another assembler's `word` can mean in one of `roles`.
    pub(crate) fn translate(self, word: &[u8], roles: &[Role]) -> Vec<Advice> {
        ideas::translate(word, roles, |idea| self.wording(idea))
    }

    fn wording(self, idea: Idea) -> Wording {
        (self.format.wording)(idea, self.profile)
    }
}

impl PartialEq for TargetInfo {
    /// No two profiles have the same name, even in different formats.
    fn eq(&self, other: &Self) -> bool {
        self.profile == other.profile
    }
}

impl Eq for TargetInfo {}

impl fmt::Display for TargetInfo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl fmt::Debug for TargetInfo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Returns a sentence that lists `targets`, for an error about one that is missing or unknown.
pub(crate) fn list_targets(targets: impl IntoIterator<Item = TargetInfo>) -> String {
    let names: Vec<_> = targets.into_iter().map(TargetInfo::name).collect();
    format!("the targets are {}", names.join(", "))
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
        match bits {
            32 => Some(WordSize::Bits32),
            64 => Some(WordSize::Bits64),
            _ => None,
        }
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
    pub target: TargetInfo,
    /// The word size that was stated, if one was.
    pub word_size: Option<WordSize>,
    /// Whether to keep to what the format's upstream VM runs the same way.
    pub portable: bool,
    /// Seconds since 1970, for a header that holds a time.
    pub timestamp: u64,
}

impl Settings {
    pub(crate) fn new(target: TargetInfo) -> Self {
        Settings {
            target,
            word_size: None,
            portable: false,
            timestamp: 0,
        }
    }

    pub(crate) fn format(&self) -> &'static FormatInfo {
        self.target.format
    }

    /// The word size in force. A format that has no choice ignores one that was stated.
    pub(crate) fn word_size(&self) -> WordSize {
        match self.word_size {
            Some(stated) if self.format().takes(FormatOption::WORD_SIZE) => stated,
            _ => WordSize::default(),
        }
    }
}

impl fmt::Display for Settings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.target)?;
        if self.word_size() != WordSize::default() {
            write!(f, " word_size={}", self.word_size())?;
        }
        Ok(())
    }
}
