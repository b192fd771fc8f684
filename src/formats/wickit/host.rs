//! The names that the root of every program holds.

use crate::vm::NumberType;

pub(super) const HOST: &str = "host";

/// The number types in the order of [`NumberType::ALL`], the other types, `host`, and its functions.
pub(super) const NAMES: [&str; 22] = [
    "UByte",
    "UShort",
    "UInt",
    "ULong",
    "Byte",
    "Short",
    "Int",
    "Long",
    "Float",
    "Double",
    "Bool",
    "Char",
    "String",
    "Array",
    HOST,
    "host.print",
    "host.println",
    "host.eprintln",
    "host.readLine",
    "host.parseLong",
    "host.exit",
    "host.fail",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum BuiltInType {
    Number(NumberType),
    Bool,
    Char,
    String,
    Array,
}

impl BuiltInType {
    fn all() -> impl Iterator<Item = (BuiltInType, &'static str)> {
        let others = [Self::Bool, Self::Char, Self::String, Self::Array];
        NumberType::ALL
            .into_iter()
            .map(Self::Number)
            .chain(others)
            .zip(NAMES)
    }

    pub(super) fn named(name: &str) -> Option<Self> {
        Self::all().find(|&(_, own)| own == name).map(|(ty, _)| ty)
    }

    pub(super) fn name(self) -> &'static str {
        Self::all()
            .find(|&(ty, _)| ty == self)
            .map_or("", |(_, name)| name)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum HostFunction {
    Print,
    Println,
    Eprintln,
    ReadLine,
    ParseLong,
    Exit,
    Fail,
}

impl HostFunction {
    pub(super) const ALL: [HostFunction; 7] = {
        use HostFunction::*;
        [Print, Println, Eprintln, ReadLine, ParseLong, Exit, Fail]
    };

    pub(super) fn path(self) -> &'static str {
        NAMES[NAMES.len() - Self::ALL.len() + self as usize]
    }

    pub(super) fn name(self) -> &'static str {
        &self.path()[HOST.len() + 1..]
    }
}
