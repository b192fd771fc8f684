//! One function as source.

use super::Printer;
use super::operands::{Scope, write_widths};
use super::widths::jump_widths;
use crate::debug_info::ItemKind;
use crate::formats::wibble::decoded::Node;
use crate::formats::wibble::isa::Op;
use crate::formats::wibble::module::CodeObject;
use crate::formats::wibble::outline::Shape;
use crate::formats::wibble::stack_size::{Unbounded, derive};
use crate::print::LONG_LITERAL;

impl Printer<'_> {
    pub(super) fn function(&mut self, index: usize, function: CodeObject) {
        self.code.load(function.code);
        let stack_follows = match derive(function.id, &self.code, &mut self.survey) {
            Ok(derived) => derived == function.max_stack && !self.survey.is_spent(),
            Err(unbounded) => unbounded == Unbounded::Open,
        };
        if self.code.fault.is_some() {
            self.code.load_past_faults(function.code);
        }
        let mut scope = Scope::new(function, &self.code, self.debug);
        self.out
            .open(".func")
            .operand()
            .name(&self.writer.part_names[index]);
        self.frame(function, &scope);
        if !stack_follows {
            self.out.attribute("stack").int(function.max_stack);
        }
        self.spacing(&self.outline.parts[index]);
        let (arguments, variables) = scope.locals.split_at(scope.arguments);
        for (directive, names) in [(".arg", arguments), (".var", variables)] {
            if !names.is_empty() {
                self.out
                    .line(directive)
                    .operand()
                    .list(names, |out, name| _ = out.name(name));
            }
        }
        let mut jump_widths = jump_widths(&self.code, function.code)
            .into_iter()
            .peekable();
        let mut done = 0;
        for number in 0..self.code.nodes.len() {
            let node = self.code.nodes[number];
            self.out.bytes(&function.code[done..node.position as usize]);
            done = node.end();
            scope.labels.define(node.position as usize, self.out);
            let in_place = self.stands_in_place(&node, &scope);
            self.writer
                .instruction(&self.code, number, &scope, in_place, self.out);
            let mut widths = node.padded_widths();
            if let Some(jump) = jump_widths.next_if(|jump| jump.position == node.position) {
                widths[0] = jump.width;
            }
            if self.states_all_widths && matches!(node.op, Op::Ldc | Op::Jump) {
                widths[0] = node.widths[0];
            }
            write_widths(widths, self.out);
        }
        self.out.bytes(&function.code[done..]);
        scope.labels.define(function.code.len(), self.out);
        self.out.close();
    }

    /// `args=` as calls show it, and `locals=` if the count does not follow.
    fn frame(&mut self, function: CodeObject, scope: &Scope) {
        let count = i64::from(function.locals);
        let locals = self
            .code
            .nodes
            .iter()
            .filter(|node| matches!(node.op, Op::Ldl | Op::Stl));
        let used = locals
            .map(|node| node.operand())
            .filter(|local| (0..count).contains(local));
        let mut derived = used
            .max()
            .map_or(0, |highest| highest + 1)
            .max(scope.locals.len() as i64);
        if scope.locals.is_empty() {
            let is_main = self.module.main == Some(function.id.0.into());
            let args = match self.outline.arguments.get(&function.id.0.into()) {
                Some(&passed) => passed.min(count),
                // Only a computed call knows; locals that are never used are most likely these.
                None if derived < count && !is_main => count,
                None => 0,
            };
            if args > 0 {
                self.out.attribute("args").int(args);
            }
            derived = derived.max(args);
        }
        if derived != count {
            self.out.attribute("locals").int(count);
        }
    }

    /// Whether an instruction's constant is written as a literal: that must give it the right number.
    #[inline]
    fn stands_in_place(&mut self, node: &Node, scope: &Scope) -> bool {
        if !matches!(node.op, Op::Ldc | Op::Ldk) || self.survey.is_open(scope.function.id, node) {
            return false;
        }
        let Some(index) = self.outline.find(node.operand()) else {
            return false;
        };
        let part = &self.outline.parts[index];
        let is_brief = part.uses.ldc == 1 || part.bytes.len() <= LONG_LITERAL;
        let has_one_spelling = match part.shape {
            Shape::Text => part.uses.ldk == 0 && is_brief,
            Shape::Integer(_) => part.uses.ldc == 0,
            _ => false,
        };
        if has_one_spelling
            && part.spacing == 0
            && !self.module.dialect.mwrt
            && !self.needs_name[index]
        {
            let is_named = self
                .debug
                .name(ItemKind::Constant.item(part.number))
                .is_some();
            match self.literals.get(part.bytes) {
                Some(&made) if made == index => return true,
                None if index == self.next_part && !is_named => {
                    self.literals.insert(part.bytes, index);
                    self.next_part += 1;
                    return true;
                }
                _ => {}
            }
        }
        self.needs_name[index] = true;
        false
    }
}
