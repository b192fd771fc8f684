//! Choosing the operations for calls, constructors and returns.

use super::block::{Block, Flow};
use super::operands::{Operand, SlotOrConstant};
use crate::formats::wickit::module::{ConstId, DeclId, DeclKind};
use crate::formats::wickit::vm::builtins::BuiltIn;
use crate::formats::wickit::vm::constructors::{Construction, argument_types};
use crate::formats::wickit::vm::op::{CallSite, NewOrigin, Op};
use crate::formats::wickit::vm::value::{Callee, Key, Tag};
use crate::index::Index;

impl Block<'_> {
    pub(super) fn invoke(&mut self) -> Flow {
        if let Some(key) = self.method.take() {
            return self.invoke_method(key);
        }
        if let Operand::Constant(value) = self.stack[0]
            && let Callee::BuiltIn(_) = value.callee()
        {
            return self.interpret();
        }

        let site = self.pass_arguments();
        let call = match self.top() {
            Operand::Static(id) => Op::CallStatic { site, id },
            _ => Op::Call {
                callee: self.pop_owner(),
                site,
            },
        };
        self.end_with(call)
    }

    fn invoke_method(&mut self, key: Key) -> Flow {
        if let Some(built_in) = self.program.built_in(key)
            && !self.program.code.may_be_overridden[key.index()]
            && built_in.arity() == self.argument_count()
            && self.call_built_in(built_in)
        {
            return Flow::Continues;
        }

        let site = self.pass_arguments();
        let owner = self.pop_owner();
        let key = key.into();
        self.end_with(Op::CallMethod { owner, site, key })
    }

    /// Emits the operation of a built-in function, and returns whether it has one.
    fn call_built_in(&mut self, built_in: BuiltIn) -> bool {
        match built_in {
            BuiltIn::SetElement => self.set_element(),
            BuiltIn::Push => {
                let source = self.pop_slot();
                let array = self.pop_owner();
                self.emit(Op::Push { array, source });
            }
            BuiltIn::Pop => {
                let array = self.pop_owner();
                self.push_result(|dest| Op::Pop { dest, array });
            }
            BuiltIn::Substring => {
                let to = self.pop_slot();
                let from = self.pop_slot();
                let string = self.pop_owner();
                self.push_result(|dest| Op::Substring {
                    dest,
                    string,
                    from,
                    to,
                });
            }
            BuiltIn::ToString => {
                let source = self.pop_owner();
                self.push_result(|dest| Op::ToString { dest, source });
            }
            BuiltIn::Convert(ty) => self.convert(Tag::of_number(ty)),
            BuiltIn::ToChar => self.convert(Tag::Char),
            _ => return false,
        }
        true
    }

    fn set_element(&mut self) {
        let value = self.pop_slot_or_constant();
        let index = self.pop_slot();
        let array = self.pop_owner();
        self.emit(match value {
            SlotOrConstant::Slot(source) => Op::SetElement {
                array,
                index,
                source,
            },
            SlotOrConstant::Constant(value) => Op::SetElementConst {
                array,
                index,
                value,
            },
        });
    }

    fn convert(&mut self, to: Tag) {
        let source = self.pop_owner();
        self.push_result(|dest| Op::Convert { dest, source, to });
    }

    pub(super) fn construct(&mut self, path: ConstId) -> Flow {
        // The only path that verifies here without a declaration is `Array`.
        let Some(named) = self.program.paths.declaration(path) else {
            let count = self.pass_arguments().arguments;
            self.flush();
            let object = self.layout.operand_slot(0);
            self.emit(Op::MakeArray { object, count });
            return Flow::Continues;
        };

        let construction = Construction::of(self.program, named);
        let origin = self.new_origin(construction.template);
        match construction.constructor {
            Some(constructor) => self.call_constructor(constructor, origin),
            None => self.construct_without_code(origin),
        }
    }

    fn new_origin(&self, template: Option<DeclId>) -> NewOrigin {
        match template {
            None => NewOrigin::None,
            Some(id) if self.program.module[id].kind == DeclKind::PartialTemplate => {
                NewOrigin::PartialTemplate(id)
            }
            Some(id) => NewOrigin::Template(id),
        }
    }

    fn call_constructor(&mut self, constructor: DeclId, origin: NewOrigin) -> Flow {
        let module = self.program.module;
        let is_switch = module[constructor].kind == DeclKind::Switch;
        if is_switch || argument_types(module, constructor).len() != self.argument_count() {
            return self.interpret();
        }

        self.flush();
        let site = self.pass_arguments();
        let body = module[constructor].body.0 as u16;
        self.end_with(Op::Construct { site, body, origin })
    }

    fn construct_without_code(&mut self, origin: NewOrigin) -> Flow {
        match origin {
            NewOrigin::Template(template) if self.argument_count() == 0 => {
                self.flush();
                let object = self.layout.operand_slot(0);
                self.emit(Op::AddOrigin { object, template });
                Flow::Continues
            }
            _ => self.interpret(),
        }
    }

    fn argument_count(&self) -> usize {
        self.stack.len() - 1
    }

    /// Flushes and pops the arguments of the current instruction, which leaves its callee.
    fn pass_arguments(&mut self) -> CallSite {
        let site = CallSite {
            arguments: self.argument_count() as u8,
            pc: self.pc - 1,
        };
        self.flush_positions(1..self.stack.len());
        self.stack.truncate(1);
        site
    }

    pub(super) fn return_nothing(&mut self) -> Flow {
        // What is left on the stack is dropped, but a `this` among it may still have to trap.
        self.flush();
        self.end_with(Op::Return)
    }

    pub(super) fn return_value(&mut self) -> Flow {
        self.flush_below(1);
        let result = self.pop_slot();
        self.end_with(Op::ReturnValue(result))
    }

    fn end_with(&mut self, op: Op) -> Flow {
        self.emit(op);
        Flow::Ends
    }
}
