//! The built-in types and host functions, whose names the root of every program holds.

use crate::debug_info::ItemKind;
use crate::vm::NumberType;

/// The namespace that holds the host functions.
pub(super) const HOST: &str = "host";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum BuiltInType {
    Number(NumberType),
    Bool,
    Char,
    String,
    Array,
}

impl BuiltInType {
    fn all() -> impl Iterator<Item = BuiltInType> {
        let numbers = NumberType::ALL.into_iter().map(Self::Number);
        numbers.chain([Self::Bool, Self::Char, Self::String, Self::Array])
    }

    pub(super) fn named(name: &str) -> Option<Self> {
        Self::all().find(|ty| ty.name() == name)
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Number(ty) => number_name(ty),
            Self::Bool => "Bool",
            Self::Char => "Char",
            Self::String => "String",
            Self::Array => "Array",
        }
    }
}

/// What Wickit calls a number type.
pub(super) fn number_name(ty: NumberType) -> &'static str {
    match ty {
        NumberType::U8 => "UByte",
        NumberType::U16 => "UShort",
        NumberType::U32 => "UInt",
        NumberType::U64 => "ULong",
        NumberType::I8 => "Byte",
        NumberType::I16 => "Short",
        NumberType::I32 => "Int",
        NumberType::I64 => "Long",
        NumberType::F32 => "Float",
        NumberType::F64 => "Double",
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum HostFunction {
    Print,
    Println,
    Eprintln,
    ReadLine,
    ParseLong,
    Exit,
    Fail,
}

impl HostFunction {
    pub(super) const ALL: [HostFunction; 7] = [
        Self::Print,
        Self::Println,
        Self::Eprintln,
        Self::ReadLine,
        Self::ParseLong,
        Self::Exit,
        Self::Fail,
    ];

    pub(super) fn named(name: &str) -> Option<Self> {
        Self::ALL
            .into_iter()
            .find(|function| function.name() == name)
    }

    /// Its name inside the namespace [`HOST`].
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Print => "print",
            Self::Println => "println",
            Self::Eprintln => "eprintln",
            Self::ReadLine => "readLine",
            Self::ParseLong => "parseLong",
            Self::Exit => "exit",
            Self::Fail => "fail",
        }
    }

    pub(super) fn path(self) -> String {
        format!("{HOST}.{}", self.name())
    }
}

/// Every path that a program can use without declaring it.
pub(super) fn built_in_paths() -> impl Iterator<Item = String> {
    let at_root = BuiltInType::all().map(BuiltInType::name).chain([HOST]);
    let functions = HostFunction::ALL.into_iter().map(HostFunction::path);
    at_root.map(String::from).chain(functions)
}

/// The built-in paths as symbols.
pub(super) fn built_in_names() -> Vec<(ItemKind, String)> {
    built_in_paths()
        .map(|path| (ItemKind::Name, path))
        .collect()
}
