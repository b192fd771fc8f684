//! The host functions.

use std::time::{SystemTime, UNIX_EPOCH};

use super::heap::{Object, string_size};
use super::machine::Machine;
use super::text;
use super::trap::{Trap, TrapKind};
use crate::formats::aplang::host::Native;
use crate::formats::aplang::module::{ClassId, Kind, Module, RefId};
use crate::index::Index;

const MAX_STRING: usize = 1 << 30;

/// `<Outer.Inner>`, however long.
fn instance_text(module: &Module, class: ClassId) -> Vec<u8> {
    let outwards = std::iter::successors(Some(class), |class| module.classes[class.index()].outer);
    let mut names: Vec<_> = outwards
        .map(|class| &*module.classes[class.index()].name)
        .collect();
    names.reverse();
    [b"<", &names.join(&b'.')[..], b">"].concat()
}

fn unsigned(kind: Kind, bits: u64) -> u64 {
    bits & u64::MAX >> (64 - 8 * kind.bytes())
}

impl Machine<'_, '_> {
    /// `a` and `b` are the first two arguments, or anything if there are fewer.
    pub(super) fn call_host(
        &mut self,
        native: Native,
        method: RefId,
        [a, b]: [u64; 2],
    ) -> Result<u64, Trap> {
        let receiver = self
            .objects
            .string(a)
            .map_err(|found| TrapKind::Owner(method, found));
        match native {
            Native::Print(kind) => self.print(kind, a)?,
            Native::PrintLine(kind) => {
                self.print(kind, a)?;
                self.host.console.write(b"\n")?;
            }
            Native::EmptyLine => self.host.console.write(b"\n")?,
            Native::PutByte => self.host.console.write(&[a as u8])?,
            Native::GetByte => return Ok(self.host.console.read()?.map_or(u64::MAX, u64::from)),
            Native::Exit => return Err(Trap::Exit(a as u8)),
            Native::TimeNow => {
                return Ok(SystemTime::now()
                    .duration_since(UNIX_EPOCH)
                    .map_or(0, |time| time.as_millis() as u64));
            }
            Native::Text(kind) => return self.short_string(text::number(kind, a)),
            Native::UnsignedText(kind) => return self.short_string(unsigned(kind, a).to_string()),
            Native::Same => {
                let (Ok(first), Ok(second)) = (receiver, self.objects.string(b)) else {
                    return Ok((a == b).into());
                };
                self.fuel.spend_on_work(first.len().min(second.len()))?;
                return Ok((first == second).into());
            }
            Native::Length => return Ok(receiver?.len() as u64),
            Native::ByteAt => {
                let text = receiver?;
                let byte = usize::try_from(b).ok().and_then(|index| text.get(index));
                let byte = *byte.ok_or(TrapKind::ByteIndex)?;
                return Ok(byte.into());
            }
            Native::Concat => {
                let length =
                    receiver?.len() + self.objects.string(b).map_err(TrapKind::NotAString)?.len();
                self.admit_string(Some(length))?;
                let parts = [a, b].map(|value| self.objects.string(value).unwrap_or_default());
                return Ok(self.objects.add(Object::String(parts.concat().into())));
            }
            Native::Repeat(kind) => {
                let (length, count) = (
                    receiver?.len(),
                    usize::try_from(unsigned(kind, b)).unwrap_or(usize::MAX),
                );
                self.admit_string(length.checked_mul(count))?;
                let repeated = self.objects.string(a).unwrap_or_default().repeat(count);
                return Ok(self.objects.add(Object::String(repeated.into())));
            }
        }
        Ok(0)
    }

    /// Pays for a string before it is made. `None` is a length that overflows.
    fn admit_string(&mut self, length: Option<usize>) -> Result<(), Trap> {
        let length = length
            .filter(|&length| length <= MAX_STRING)
            .ok_or(TrapKind::StringTooLong)?;
        self.fuel.spend_on_work(length)?;
        Ok(self.reserve(string_size(length))?)
    }

    fn short_string(&mut self, text: String) -> Result<u64, Trap> {
        self.admit_string(Some(text.len()))?;
        Ok(self.objects.add(Object::String(text.into_bytes().into())))
    }

    fn print(&mut self, kind: Kind, value: u64) -> Result<(), Trap> {
        let made;
        let text: &[u8] = match self.objects.get(value) {
            _ if kind.is_integer() => return Ok(self.host.console.write_int(value as i64)?),
            _ if kind != Kind::Object => {
                return Ok(self
                    .host
                    .console
                    .write(text::number(kind, value).as_bytes())?);
            }
            None => b"null",
            Some(Object::String(text)) => text,
            Some(Object::Instance { class, .. }) => {
                made = instance_text(self.program.resolver.module, *class);
                &made
            }
        };
        self.fuel.spend_on_work(text.len())?;
        // In pieces, so that the console never holds a second copy of a huge string.
        Ok(text
            .chunks(1 << 15)
            .try_for_each(|piece| self.host.console.write(piece))?)
    }
}
