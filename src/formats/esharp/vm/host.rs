//! The host functions as they run.

use super::machine::Machine;
use super::trap::{RunError, Trap};
use super::value::{Value, number_text};
use crate::formats::esharp::host::Native;

impl Machine<'_, '_> {
    /// Calls a host function, which makes no frame, on the value on top.
    pub(super) fn call_native(&mut self, native: Native) -> Result<(), Trap> {
        let argument = self.top();
        match native {
            Native::Print => self.print(argument)?,
            Native::Println => {
                self.print(argument)?;
                self.host.console.write(b"\n")?;
            }
            Native::Putc => {
                let (_, byte) = argument.expect_number();
                self.host.console.write(&[byte as u8])?;
            }
        }

        // The argument goes last, so that the debugger still shows it after a trap.
        self.stack.pop();
        Ok(())
    }

    fn print(&mut self, value: Value) -> Result<(), Trap> {
        let console = &mut self.host.console;
        match value {
            Value::Number(number, bits) => console.write(number_text(number, bits).as_bytes())?,
            Value::Constant(index, ty) => {
                let text = self.module.text(index).ok_or(RunError::Unprintable(ty))?;
                self.fuel.spend_on_work(text.len())?;
                console.write(text)?;
            }
        }
        Ok(())
    }
}
