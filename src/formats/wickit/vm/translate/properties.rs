//! Choosing the operations that make objects, use their properties and test their types.

use super::block::Block;
use super::lookahead;
use super::operands::Operand;
use crate::formats::wickit::module::ConstId;
use crate::formats::wickit::vm::builtins::BuiltIn;
use crate::formats::wickit::vm::load::Member;
use crate::formats::wickit::vm::op::{Op, Slot};
use crate::formats::wickit::vm::value::Key;

impl Block<'_> {
    pub(super) fn new_object(&mut self) {
        self.flush();
        self.push_result(|dest| Op::New { dest });
    }

    pub(super) fn get_property(&mut self, key: Key) {
        if let Some(member) = self.member_of(self.top(), key) {
            self.stack.pop();
            self.stack.push(match member {
                Member::Static(id) => Operand::Static(id),
                Member::Fixed(value) => Operand::Constant(value),
            });
            return;
        }

        // Nothing can change the property before the call, so the call can read it.
        let is_callee = self.stack.len() == 1 && lookahead::only_invokes(self.program, self.pc);
        if is_callee {
            self.method = Some(key);
            return;
        }

        let is_length = self.program.built_in(key) == Some(BuiltIn::Length);
        let owner = self.pop_checked_owner();
        let key = key.into();
        self.push_result(|dest| {
            if is_length {
                Op::Length { dest, owner, key }
            } else {
                Op::Get { dest, owner, key }
            }
        });
    }

    pub(super) fn set_property(&mut self, key: Key) {
        self.flush_below(2);
        let source = self.pop_slot();

        if let Some(Member::Static(id)) = self.member_of(self.top(), key) {
            self.stack.pop();
            self.emit(Op::StoreStatic { source, id });
            return;
        }

        let owner = self.pop_checked_owner();
        let key = key.into();
        self.emit(Op::Set { owner, source, key });
    }

    /// Pops the owner for an operation that is emitted next, and that stops at `null`.
    fn pop_checked_owner(&mut self) -> Slot {
        self.since_entry.has_this |= self.top() == Operand::This;
        self.pop_owner()
    }

    /// What `owner` holds under `key`, if it is known to be a scope.
    fn member_of(&self, owner: Operand, key: Key) -> Option<Member> {
        let Operand::Constant(scope) = owner else {
            return None;
        };
        self.program.members.get(&(scope, key)).copied()
    }

    pub(super) fn satisfies(&mut self, ty: ConstId) {
        // A type test has a lasting effect, since it pays for its work.
        self.flush_below(1);
        let source = self.pop_slot();
        self.push_result(|dest| Op::Satisfies { dest, source, ty });
    }

    pub(super) fn check_type(&mut self, ty: ConstId) {
        self.flush_below(1);
        let source = self.pop_slot();
        self.emit(Op::CheckType { source, ty });
        self.stack.push(Operand::Slot(source));
        self.set_checkpoint(Some(source));
    }
}
