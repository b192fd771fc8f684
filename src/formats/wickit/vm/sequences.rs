//! The built-in operations on strings and arrays.
//!
//! Each is reached only through a property of its receiver, so that has the right type.

use std::cmp::Ordering;

use super::machine::{Machine, growth_for_push};
use super::trap::{Result, RunError};
use super::value::Value;
use crate::vm::Exhausted;

impl Machine<'_, '_> {
    /// The length of an array or a string.
    #[inline]
    pub(super) fn length(&self, value: Value) -> Option<usize> {
        match self.elements(value) {
            Some(elements) => Some(elements.len()),
            None => Some(self.string(value)?.len()),
        }
    }

    #[inline]
    pub(super) fn elements_mut(&mut self, array: Value) -> Option<&mut Vec<Value>> {
        self.object_mut(array)?.elements.as_mut()
    }

    /// Returns `index`, which may have any integer type, if it is below `length`.
    fn checked_index(&self, index: Value, length: usize) -> Result<usize> {
        let Some(index) = index.integer() else {
            return Err(RunError::IndexNotInteger {
                found: self.noun(index),
            }
            .into());
        };
        match usize::try_from(index) {
            Ok(index) if index < length => Ok(index),
            _ => Err(RunError::IndexOutOfRange { index, length }.into()),
        }
    }

    /// Applies `[]` to an array or a string.
    pub(super) fn element(&self, owner: Value, index: Value) -> Result<Value> {
        if let Some(elements) = self.elements(owner) {
            return Ok(elements[self.checked_index(index, elements.len())?]);
        }
        let units = self.string(owner).unwrap_or_default();
        Ok(Value::char(units[self.checked_index(index, units.len())?]))
    }

    pub(super) fn set_element(&mut self, array: Value, index: Value, value: Value) -> Result<()> {
        let index = self.checked_index(index, self.length(array).unwrap_or(0))?;
        if let Some(elements) = self.elements_mut(array) {
            elements[index] = value;
        }
        Ok(())
    }

    pub(super) fn push_element(&mut self, array: Value, value: Value) -> Result<()> {
        let Some(elements) = self.elements(array) else {
            return Ok(());
        };

        // An array's `length` property is an `Int`.
        let growth = growth_for_push(elements);
        i32::try_from(elements.len() + growth).map_err(|_| Exhausted::Memory)?;
        self.reserve(growth * size_of::<Value>())?;

        if let Some(elements) = self.elements_mut(array) {
            elements.reserve_exact(growth);
            elements.push(value);
        }
        Ok(())
    }

    pub(super) fn pop_element(&mut self, array: Value) -> Result<Value> {
        let last = self.elements_mut(array).and_then(Vec::pop);
        last.ok_or_else(|| RunError::PopFromEmptyArray.into())
    }

    /// Returns `string` with the text form of `suffix` after it.
    pub(super) fn concatenate(&mut self, string: Value, suffix: Value) -> Result<Value> {
        let length = self.text(string).len() + self.text(suffix).len();
        self.new_string(length, |machine, out| {
            out.extend_from_slice(&machine.text(string));
            out.extend_from_slice(&machine.text(suffix));
        })
    }

    /// Compares two strings unit by unit.
    pub(super) fn compare_strings(&mut self, lhs: Value, rhs: Value) -> Result<Ordering> {
        let compared = self.text(lhs).len().min(self.text(rhs).len());
        self.fuel.spend_on_work(compared)?;
        Ok(self.string(lhs).cmp(&self.string(rhs)))
    }

    pub(super) fn substring(&mut self, string: Value, from: Value, to: Value) -> Result<Value> {
        let from = self.substring_bound(from)?;
        let to = self.substring_bound(to)?;
        let length = self.text(string).len();
        if from < 0 || from > to || to > length as i128 {
            return Err(RunError::SubstringOutOfRange { from, to, length }.into());
        }

        let range = from as usize..to as usize;
        self.new_string(range.len(), |machine, out| {
            out.extend_from_slice(&machine.text(string)[range]);
        })
    }

    fn substring_bound(&self, bound: Value) -> Result<i128> {
        bound
            .integer()
            .ok_or_else(|| self.wrong_argument("substring", "an integer", bound))
    }
}
