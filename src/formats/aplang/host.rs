//! The methods that the VM supplies.

use std::sync::LazyLock;

use super::module::Kind;

/// The type of a host function's parameter or result. Unlike a module's types, it needs no pool.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum HostType {
    Number(Kind),
    Any,
    String,
}

/// What a host function does, with the kind of its argument where it has overloads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Native {
    Print(Kind),
    PrintLine(Kind),
    EmptyLine,
    Text(Kind),
    UnsignedText(Kind),
    PutByte,
    GetByte,
    Exit,
    Same,
    TimeNow,
    Concat,
    Repeat(Kind),
    Length,
    ByteAt,
}

/// One overload of a built-in method.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct HostFunction {
    pub name: &'static str,
    pub parameters: Vec<HostType>,
    pub result: Option<HostType>,
    pub native: Native,
}

impl HostFunction {
    /// Whether it is a method of `String`.
    pub(super) fn is_virtual(&self) -> bool {
        matches!(
            self.native,
            Native::Concat | Native::Repeat(_) | Native::Length | Native::ByteAt
        )
    }

    /// The name with its parameter types, such as `println(i32)`.
    pub(super) fn symbol(&self) -> String {
        let parameters: Vec<_> = self.parameters.iter().map(|ty| ty.name()).collect();
        format!("{}({})", self.name, parameters.join(", "))
    }
}

impl HostType {
    pub(super) fn name(self) -> &'static str {
        match self {
            HostType::Number(kind) => kind.name(),
            HostType::Any => "Any",
            HostType::String => "String",
        }
    }
}

/// Every built-in method, with one entry for each overload.
pub(super) static HOST_FUNCTIONS: LazyLock<Vec<HostFunction>> = LazyLock::new(|| {
    use HostType::{Any, Number, String};
    let i8 = Number(Kind::I8);
    let i32 = Number(Kind::I32);
    let i64 = Number(Kind::I64);

    let mut functions = Vec::new();
    let mut add = |name, parameters: &[HostType], result, native| {
        functions.push(HostFunction {
            name,
            parameters: parameters.to_vec(),
            result,
            native,
        });
    };

    let objects = [(Any, Kind::Object), (String, Kind::Object)];
    let numbers = Kind::ALL[1..].iter().map(|&kind| (Number(kind), kind));
    for (ty, kind) in objects.into_iter().chain(numbers) {
        add("print", &[ty], None, Native::Print(kind));
        add("println", &[ty], None, Native::PrintLine(kind));
        if kind != Kind::Object {
            add("str", &[ty], Some(String), Native::Text(kind));
        }
        if kind.is_integer() {
            add("ustr", &[ty], Some(String), Native::UnsignedText(kind));
            add("repeat", &[ty], Some(String), Native::Repeat(kind));
        }
    }

    add("println", &[], None, Native::EmptyLine);
    add("putByte", &[i32], None, Native::PutByte);
    add("getByte", &[], Some(i32), Native::GetByte);
    add("exit", &[i32], None, Native::Exit);
    add("same", &[Any, Any], Some(i8), Native::Same);
    add("timeNow", &[], Some(i64), Native::TimeNow);
    add("concat", &[String], Some(String), Native::Concat);
    add("length", &[], Some(i64), Native::Length);
    add("byteAt", &[i64], Some(i32), Native::ByteAt);
    functions
});
