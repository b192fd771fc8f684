//! The host functions as they run.

use super::heap::{Object, Objects, string_size};
use super::machine::Machine;
use super::text;
use super::trap::{Found, RunError, Trap};
use crate::formats::aplang::host::Native;
use crate::formats::aplang::module::{ClassId, Kind, Module, RefId};
use crate::index::Index;
use crate::vm::{Exhausted, Fuel};

/// The most bytes that a string may have.
const MAX_STRING: usize = 1 << 30;
/// What reading a byte gives at the end of the input, which is -1.
const END_OF_INPUT: u64 = u64::MAX;

/// How an instance prints: `<Outer.Inner>`, however long that is.
fn instance_text(module: &Module, class: ClassId) -> Vec<u8> {
    let outwards = std::iter::successors(Some(class), |class| module.classes[class.index()].outer);
    let mut names: Vec<_> = outwards
        .map(|class| &*module.classes[class.index()].name)
        .collect();
    names.reverse();
    [b"<", &names.join(&b'.')[..], b">"].concat()
}

/// Reads an integer of the given kind as unsigned.
fn unsigned(kind: Kind, bits: u64) -> u64 {
    let unused = u64::BITS - kind.number_type().bits();
    bits & (u64::MAX >> unused)
}

/// The host functions that only read the heap.
impl Objects {
    /// The bytes of the string that `method` is called on.
    #[inline]
    pub(super) fn receiver(&self, method: RefId, value: u64) -> Result<&[u8], RunError> {
        let text = self.string(value);
        text.map_err(|found| RunError::Owner(method, found))
    }

    #[inline]
    pub(super) fn byte_at(&self, method: RefId, string: u64, index: u64) -> Result<u8, RunError> {
        let text = self.receiver(method, string)?;
        let byte = usize::try_from(index)
            .ok()
            .and_then(|index| text.get(index));
        byte.copied().ok_or(RunError::ByteIndex)
    }

    /// Compares two strings by their bytes, and anything else by identity.
    #[inline]
    pub(super) fn are_same(&self, a: u64, b: u64, fuel: &mut Fuel) -> Result<bool, Exhausted> {
        let text_of = |value| self.get(value).and_then(Object::text);
        let (Some(first), Some(second)) = (text_of(a), text_of(b)) else {
            return Ok(a == b);
        };
        fuel.spend_on_work(first.len().min(second.len()))?;
        Ok(first == second)
    }
}

impl Machine<'_, '_> {
    /// Runs a host function and returns its result, or 0 if it has none. `a` and `b` are the first
    /// two arguments, counting a receiver, or anything if there are fewer.
    pub(super) fn call_host(
        &mut self,
        native: Native,
        method: RefId,
        [a, b]: [u64; 2],
    ) -> Result<u64, Trap> {
        match native {
            Native::Print(kind) => self.print(kind, a)?,
            Native::PrintLine(kind) => {
                self.print(kind, a)?;
                self.host.console.write(b"\n")?;
            }
            Native::EmptyLine => self.host.console.write(b"\n")?,
            Native::PutByte => self.host.console.write(&[a as u8])?,
            Native::GetByte => {
                let byte = self.host.console.read()?;
                return Ok(byte.map_or(END_OF_INPUT, u64::from));
            }
            Native::Exit => return Err(Trap::Exit(a as u8)),
            Native::TimeNow => return Ok((self.host.clock)().as_millis() as u64),
            Native::Text(kind) if kind.is_integer() => return self.add_integer_text(a as i64),
            Native::Text(kind) => return self.add_string(&text::number(kind, a)),
            Native::UnsignedText(kind) => return self.add_integer_text(unsigned(kind, a)),
            Native::Same => return Ok(self.objects.are_same(a, b, &mut self.fuel)?.into()),
            Native::Length => return Ok(self.objects.receiver(method, a)?.len() as u64),
            Native::ByteAt => return Ok(self.objects.byte_at(method, a, b)?.into()),
            Native::Concat => return self.concat(method, a, b),
            Native::Repeat(kind) => return self.repeat(method, a, kind, b),
        }
        Ok(0)
    }

    fn concat(&mut self, method: RefId, a: u64, b: u64) -> Result<u64, Trap> {
        let first = self.objects.receiver(method, a)?;
        let second = self.objects.string(b).map_err(RunError::NotAString)?;
        self.reserve_string(first.len() + second.len())?;

        // Reserving needs the whole heap, so the strings are looked up again.
        let first = self.objects.string(a).unwrap_or_default();
        let second = self.objects.string(b).unwrap_or_default();
        Ok(self.objects.add(Object::joined(first, second)))
    }

    fn repeat(&mut self, method: RefId, string: u64, kind: Kind, bits: u64) -> Result<u64, Trap> {
        // The count is read as unsigned, so a negative one is large, and seldom what was meant.
        let count = usize::try_from(unsigned(kind, bits)).unwrap_or(usize::MAX);
        let length = self
            .objects
            .receiver(method, string)?
            .len()
            .saturating_mul(count);
        let given = bits as i64;
        if length > MAX_STRING && given < 0 {
            return Err(RunError::NegativeCount(given).into());
        }
        self.reserve_string(length)?;

        let repeated = self.objects.receiver(method, string)?.repeat(count);
        Ok(self.objects.add(Object::LongString(repeated.into())))
    }

    /// Pays for a string in steps and memory, before it is made.
    fn reserve_string(&mut self, length: usize) -> Result<(), Trap> {
        if length > MAX_STRING {
            return Err(RunError::StringTooLong.into());
        }
        self.fuel.spend_on_work(length)?;
        Ok(self.reserve(string_size(length))?)
    }

    /// Puts `text` in the heap. It is paid for after it was made, so it must be short.
    fn add_string(&mut self, text: &str) -> Result<u64, Trap> {
        self.reserve_string(text.len())?;
        Ok(self.objects.add(Object::string(text.as_bytes())))
    }

    fn add_integer_text(&mut self, value: impl itoa::Integer) -> Result<u64, Trap> {
        self.add_string(itoa::Buffer::new().format(value))
    }

    fn print(&mut self, kind: Kind, value: u64) -> Result<(), Trap> {
        if kind == Kind::Object {
            return self.print_object(value);
        }

        let console = &mut self.host.console;
        if kind.is_integer() {
            console.write_int(value as i64)?;
        } else {
            console.write(text::number(kind, value).as_bytes())?;
        }
        Ok(())
    }

    fn print_object(&mut self, value: u64) -> Result<(), Trap> {
        let class_text;
        let text: &[u8] = match self.objects.string(value) {
            Ok(text) => text,
            Err(Found::Instance(class)) => {
                class_text = instance_text(self.program.resolver.module, class);
                &class_text
            }
            Err(_) => b"null",
        };

        self.fuel.spend_on_work(text.len())?;
        Ok(self.host.console.write(text)?)
    }
}
