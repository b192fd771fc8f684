//! Adding one function to the graph: where each instruction takes its values, and what for.

use super::graph::{Holds, Node, Origin, Source, Use, Value};
use super::stack::{MAX_VALUES_APART, Stack};
use super::storage::{Cells, Frame, Storage};
use crate::formats::wibble::analysis::DecodedCode;
use crate::formats::wibble::host::Native;
use crate::formats::wibble::isa::{Binary, Instruction, Opcode, Unary};
use crate::formats::wibble::layout::RelocTarget;
use crate::formats::wibble::module::{FLAT_POOL_ADDRESS, FLAT_UNIT};

/// Adds the function in `chunk`, whose instructions are in `code`.
pub(super) fn add_function(storage: &mut Storage, chunk: usize, frame: Frame, code: &DecodedCode) {
    let mut walker = Walker {
        stack: Stack::new(&mut storage.graph, code.instructions.len()),
        storage,
        chunk,
        frame,
        position: 0,
    };

    let mut falls_through = true;
    for (index, instruction) in code.instructions.iter().enumerate() {
        let follows_a_skip = index > 0 && code.is_conditional(index - 1);
        if instruction.is_target || follows_a_skip {
            if falls_through {
                walker.stack.send_to(index, &mut walker.storage.graph);
            }
            walker.stack.resume_at(index, &mut walker.storage.graph);
        }

        walker.position = instruction.position;
        walker.step(instruction);

        let graph = &mut walker.storage.graph;
        if let Some(target) = instruction.target {
            walker.stack.send_to(target as usize, graph);
        } else if instruction.opcode == Opcode::If {
            walker.stack.send_to(index + 2, graph);
        }

        // A debugger goes on after `break`.
        falls_through = !instruction.opcode.ends_flow() || instruction.opcode == Opcode::Break;
        if !falls_through {
            walker.stack.end_path();
        }
    }
}

struct Walker<'s, 'a> {
    storage: &'s mut Storage<'a>,
    chunk: usize,
    frame: Frame,
    stack: Stack,
    /// The position of the current instruction.
    position: u32,
}

impl Walker<'_, '_> {
    fn step(&mut self, instruction: &Instruction) {
        let operand = instruction.operand();
        match instruction.opcode {
            Opcode::Break | Opcode::Nop | Opcode::Jump => {}
            Opcode::Dup => {
                let value = self.stack.pop();
                self.stack.push(value);
                self.stack.push(value);
            }
            Opcode::Drop => {
                self.stack.pop();
            }
            Opcode::If => self.test_for_zero(),

            Opcode::Ld | Opcode::Ldc | Opcode::Ldk => {
                let value = self.constant(instruction);
                self.stack.push(value);
            }
            Opcode::Ldl => {
                let local = self.frame.local(operand as usize);
                self.stack.push(local.map_or(Value::Unrelated, Value::Node));
            }
            Opcode::Stl => {
                if let Some(local) = self.frame.local(operand as usize) {
                    self.pop_to(local);
                }
            }
            Opcode::Ldg => {
                let global = self.storage.globals.to_read(Some(self.global(operand)));
                self.stack.push(Value::Node(global));
            }
            Opcode::Stg => self.pop_to(self.storage.globals.to_write(Some(self.global(operand)))),

            Opcode::Unary => self.unary(operand),
            Opcode::Binary => self.binary(operand),
            Opcode::Sys => {
                if let Some(native) = instruction.native() {
                    self.call_native(native);
                }
            }

            Opcode::Calln => {
                let callee = self.stack.pop();
                self.call(callee, Some(operand));
            }
            Opcode::Call => {
                let top = self.stack.pop();
                let under = self.stack.pop();
                if self.storage.dialect.is_mwrt {
                    self.call(under, top.literal());
                } else {
                    self.call(top, under.literal());
                }
            }
            Opcode::Retn => self.return_values(Some(operand)),
            Opcode::Ret => {
                let count = self.stack.pop().literal();
                self.return_values(count);
            }

            Opcode::Newnn => self.allocate(Some(instruction.operands[1])),
            Opcode::Newn | Opcode::New => {
                let count = self.stack.pop().literal();
                if instruction.opcode == Opcode::New {
                    self.stack.pop();
                }
                self.allocate(count);
            }
            Opcode::Size | Opcode::Sizen => {
                self.pop_to(Use::Object.node());
                self.push_computed();
            }
            Opcode::Ldsn => self.load_slot(Some(operand)),
            Opcode::Lds => {
                let slot = self.stack.pop().literal();
                self.load_slot(slot);
            }
            Opcode::Stsn => {
                let value = self.stack.pop();
                self.store_slot(Some(operand), value);
            }
            Opcode::Sts => {
                let value = self.stack.pop();
                let slot = self.stack.pop().literal();
                self.store_slot(slot, value);
            }
        }
    }

    /// A word that the current instruction makes.
    fn source(&self, origin: Origin, holds: Holds) -> Value {
        Value::Source(Source {
            chunk: self.chunk,
            position: self.position,
            origin,
            holds,
            is_compared: false,
        })
    }

    /// The result of a computation, which may be any word at all.
    fn computed(&self, origin: Origin) -> Value {
        self.source(
            origin,
            self.storage.unnamed_reference() | Holds::HEAP_OBJECT,
        )
    }

    fn push_computed(&mut self) {
        self.stack.push(self.computed(Origin::Computed));
    }

    fn pop_to(&mut self, node: Node) {
        let value = self.stack.pop();
        self.storage.graph.flow(value, node);
    }

    fn use_as_number(&mut self, value: Value) {
        // Most operands are plain or computed numbers, of which this use says nothing.
        let may_be_named = match value {
            Value::Source(source) => matches!(source.origin, Origin::Name(_)),
            _ => true,
        };
        if may_be_named {
            self.storage.graph.flow(value, Use::Number.node());
        }
    }

    fn target(&self) -> Option<RelocTarget> {
        self.storage.chunks[self.chunk].target_at(self.position)
    }

    /// The number that a global has in the whole program.
    fn global(&self, operand: i64) -> i64 {
        match self.target() {
            Some(RelocTarget::Global(number)) => number.into(),
            _ => operand,
        }
    }

    /// What an `ld`, `ldc` or `ldk` pushes.
    fn constant(&self, instruction: &Instruction) -> Value {
        let storage = &self.storage;
        let operand = instruction.operand();
        let target = self.target();
        if target == Some(RelocTarget::OpenImport) {
            return Value::Unrelated;
        }

        match (instruction.opcode, target.and_then(RelocTarget::chunk)) {
            (Opcode::Ld, _) => storage.word(self.chunk, self.position, operand, target),
            (Opcode::Ldk, Some(entry)) => storage.integer(self.chunk, self.position, entry),
            (Opcode::Ldc, Some(entry)) => {
                let holds = Holds::NAMED_REFERENCE | Holds::CONSTANT;
                self.source(Origin::Name(entry), holds)
            }
            (Opcode::Ldc, None) if storage.dialect.is_mwrt && operand == 0 => {
                self.source(Origin::PoolStart, Holds::POOL_START | Holds::CONSTANT)
            }
            (Opcode::Ldc, None) if storage.dialect.is_mwrt => {
                let offset = operand.saturating_mul(FLAT_UNIT as i64);
                let address = offset.saturating_add(FLAT_POOL_ADDRESS);
                storage.number(self.chunk, self.position, address)
            }
            _ => Value::Unrelated,
        }
    }

    /// A test compares with 0, which is also the place of the first entry.
    fn test_for_zero(&mut self) {
        let tested = self.stack.pop();
        let zero = self.storage.number(self.chunk, self.position, 0);
        self.compare_with_place(tested, zero);
    }

    fn unary(&mut self, operator: i64) {
        if operator == Unary::Not as i64 {
            self.test_for_zero();
        } else {
            let operand = self.stack.pop();
            self.use_as_number(operand);
        }
        self.push_computed();
    }

    fn binary(&mut self, operator: i64) {
        let right = self.stack.pop();
        let left = self.stack.pop();
        if operator == Binary::Add as i64 && self.storage.dialect.is_mwrt {
            self.add_addresses(left, right);
            return;
        }

        if operator == Binary::Eq as i64 {
            self.compare(left, right);
            self.compare(right, left);
        } else {
            self.use_as_number(left);
            self.use_as_number(right);
        }
        self.push_computed();
    }

    /// What is compared with the value of a name is used as the same sort of value.
    fn compare(&mut self, named: Value, other: Value) {
        self.compare_with_place(named, other);
        let graph = &mut self.storage.graph;
        let other = other.compared();
        graph.flow_if(named, Holds::NAMED_REFERENCE, other, Use::Object.node());
    }

    fn compare_with_place(&mut self, named: Value, other: Value) {
        let as_place = if self.storage.dialect.is_mwrt {
            Use::Offset
        } else {
            Use::Callee
        };
        let graph = &mut self.storage.graph;
        graph.flow_if(named, Holds::NAMED_PLACE, other.compared(), as_place.node());
    }

    /// In a flat pool, a sum is an address if one of its parts is.
    fn add_addresses(&mut self, left: Value, right: Value) {
        let plain_sum = self.computed(Origin::Sum);
        let past_name = self.computed(Origin::PastName);

        let graph = &mut self.storage.graph;
        let sum = graph.add_node();
        graph.flow(plain_sum, sum);
        for (base, distance) in [(left, right), (right, left)] {
            graph.flow_if(base, Holds::POOL_START, distance, Use::Offset.node());
            graph.flow_if(base, Holds::NAMED_REFERENCE, past_name, sum);
            graph.flow_if(base, Holds::NAMED_REFERENCE, base, sum);
        }
        self.stack.push(Value::Node(sum));
    }

    fn call_native(&mut self, native: Native) {
        let effect = native.effect();
        for argument in (0..effect.pops as usize).rev() {
            let value = self.stack.pop();
            if native.array_arguments().contains(&argument) {
                self.storage.graph.flow(value, Use::Object.node());
            } else {
                self.use_as_number(value);
            }
        }

        // A new byte array has no slots, so no word can be reached through it.
        for _ in 0..effect.pushes {
            if native.returns_arrays() {
                self.stack.push(Value::Unrelated);
            } else {
                self.push_computed();
            }
        }
    }

    /// Lets any value on the stack reach `node`, for an instruction that pops an unknown number.
    fn pop_any_to(&mut self, node: Node) {
        let all = self.stack.forget_order(&mut self.storage.graph);
        self.storage.graph.connect(all, node);
    }

    /// Pops `count` values into `cells`, of which the deepest goes to cell 0.
    fn pop_into(&mut self, cells: Cells, count: Option<i64>) {
        let Some(count) = self.stack.poppable(count) else {
            self.pop_any_to(cells.to_write(None));
            return;
        };
        for number in (0..count).rev() {
            self.pop_to(cells.to_write(Some(number as i64)));
        }
    }

    /// The function that `callee` is sure to be.
    fn known_function(&self, callee: Value) -> Option<Frame> {
        let function_value = if self.storage.dialect.is_mwrt {
            Holds::NAMED_REFERENCE
        } else {
            Holds::NAMED_PLACE
        };
        if let Value::Source(source) = callee
            && let Origin::Name(chunk) = source.origin
            && source.holds.has(function_value)
        {
            return self.storage.frames[chunk];
        }
        None
    }

    fn call(&mut self, callee: Value, count: Option<i64>) {
        let Some(frame) = self.known_function(callee) else {
            self.storage.graph.flow(callee, Use::Callee.node());
            self.pop_into(self.storage.computed_arguments, count);
            self.push_results(self.storage.computed_results, None);
            return;
        };

        if let Some(count) = self.stack.poppable(count) {
            for number in (0..count).rev() {
                self.pop_to(frame.local(number).unwrap_or(frame.any_argument));
            }
        } else {
            self.pop_any_to(frame.any_argument);
        }
        self.push_results(frame.results, frame.result_count);
    }

    fn push_results(&mut self, results: Node, count: Option<i64>) {
        let Some(count) = count.filter(|&count| count <= MAX_VALUES_APART as i64) else {
            let all = self.stack.forget_order(&mut self.storage.graph);
            self.storage.graph.connect(results, all);
            return;
        };
        for _ in 0..count {
            self.stack.push(Value::Node(results));
        }
    }

    fn return_values(&mut self, count: Option<i64>) {
        let Some(count) = self.stack.poppable(count) else {
            self.pop_any_to(self.frame.results);
            return;
        };
        for _ in 0..count {
            self.pop_to(self.frame.results);
        }
    }

    fn allocate(&mut self, count: Option<i64>) {
        self.pop_into(self.storage.heap_slots, count);
        self.stack.push(Value::Node(self.storage.new_object));
    }

    fn store_slot(&mut self, slot: Option<i64>, value: Value) {
        // Only a heap object can be written to, so the object names no entry.
        self.stack.pop();
        let cell = self.storage.heap_slots.to_write(slot);
        self.storage.graph.flow(value, cell);
    }

    fn load_slot(&mut self, slot: Option<i64>) {
        let object = self.stack.pop();
        self.storage.graph.flow(object, Use::Object.node());
        if let Some(entry) = self.known_entry(object) {
            let value = self.slot_of(entry, slot);
            self.stack.push(value);
            return;
        }

        let on_heap = Value::Node(self.storage.heap_slots.to_read(slot));
        let in_pool = Value::Node(self.storage.frozen_slots.to_read(slot));
        let anywhere_in_pool = Value::Node(self.storage.frozen_slots.to_read(None));

        let graph = &mut self.storage.graph;
        let loaded = graph.add_node();
        graph.flow_if(object, Holds::HEAP_OBJECT, on_heap, loaded);
        graph.flow_if(object, Holds::CONSTANT, in_pool, loaded);
        graph.flow_if(object, Holds::INNER_ADDRESS, anywhere_in_pool, loaded);
        self.stack.push(Value::Node(loaded));
    }

    /// The chunk that `object` is sure to refer to.
    fn known_entry(&self, object: Value) -> Option<usize> {
        let Value::Source(source) = object else {
            return None;
        };
        match source.origin {
            Origin::Name(chunk) if source.holds.has(Holds::NAMED_REFERENCE) => Some(chunk),
            Origin::PoolStart => self.storage.entry_at(self.chunk, 0),
            _ => None,
        }
    }

    fn slot_of(&mut self, entry: usize, slot: Option<i64>) -> Value {
        let is_data = self.storage.frames[entry].is_none();
        let value = match slot {
            _ if !is_data => None,
            Some(slot) => self.storage.slot(entry, slot as usize),
            None => Some(self.storage.any_slot(entry)),
        };
        if let Some(value) = value {
            return value;
        }

        // An item of a flat pool has no end, so this read lands in whatever follows it.
        if self.storage.dialect.is_mwrt {
            let address = self.computed(Origin::Computed);
            self.storage.graph.flow(address, Use::Object.node());
        }
        self.computed(Origin::Computed)
    }
}
