//! The verifier. What it accepts, the VM runs without checking any index in the code.

use super::isa::{Instruction, Kind, Op, TABLE, instructions, split_field};
use super::module::{Class, Function, Module};
use crate::analysis::Flow;
use crate::debug_info::{CodePlace, FunctionId, ItemKind};
use crate::diagnostic::{Code, RawDiagnostic, Result, plural};
use crate::formats::{Completeness, Verifier};
use crate::index::Index;

pub(super) fn verify(module: &Module, verifier: &mut Verifier) {
    if module.functions.is_empty() && verifier.completeness > Completeness::Part {
        verifier.sink.push(
            RawDiagnostic::new(Code::Entry, "the file has no function to start at")
                .at(ItemKind::Header.item(0)),
        );
    }
    for (index, class) in module.classes.iter().enumerate() {
        check_class(module, index, class, verifier);
    }
    let mut scratch = Scratch::default();
    for (id, function) in module.numbered_functions() {
        Checker {
            module,
            id,
            function,
            verifier,
        }
        .check(&mut scratch);
        if verifier.sink.is_full() {
            return;
        }
    }
}

fn out_of_range(noun: &str, number: usize, count: usize, owner: &str) -> RawDiagnostic {
    RawDiagnostic::new(
        Code::Invalid,
        format!(
            "there is no {noun} {number}: {owner} has {}",
            plural(count, noun)
        ),
    )
}

#[inline]
fn in_range(noun: &str, number: usize, count: usize, owner: &str) -> Result<()> {
    if number < count {
        Ok(())
    } else {
        Err(out_of_range(noun, number, count, owner))
    }
}

fn check_width(width: u32) -> Result<()> {
    match width {
        1 | 4 => Ok(()),
        _ => Err(RawDiagnostic::new(
            Code::Invalid,
            format!("a width must be 1 or 4, not {width}"),
        )),
    }
}

fn check_class(module: &Module, index: usize, class: &Class, verifier: &mut Verifier) {
    let mut report = |item, checked: Result<()>| {
        if !verifier.debug.open_items.contains_key(&item) {
            verifier.sink.check(checked.map_err(|error| error.at(item)));
        }
    };
    report(
        ItemKind::Class.item(index),
        in_range(
            "class",
            class.parent.index(),
            module.classes.len(),
            "the file",
        ),
    );
    for (number, field) in class.fields.iter().enumerate() {
        let end = u32::from(field.offset) + u32::from(field.width);
        let inside = || match end <= class.size.into() {
            true => Ok(()),
            false => Err(RawDiagnostic::new(
                Code::Invalid,
                format!(
                    "this field ends at byte {end}, but its class has size {}",
                    class.size
                ),
            )),
        };
        report(
            ItemKind::Field.member(index, number),
            check_width(field.width.into()).and_then(|()| inside()),
        );
    }
    for (slot, function) in class.vtable.iter().enumerate() {
        report(
            ItemKind::Method.member(index, slot),
            in_range(
                "function",
                function.index(),
                module.functions.len(),
                "the file",
            ),
        );
    }
}

/// Reused from one function to the next.
#[derive(Default)]
struct Scratch {
    /// For each byte of the code, whether an instruction starts there.
    is_start: Vec<bool>,
    /// Each jump's position and target.
    jumps: Vec<(u32, u32)>,
}

struct Checker<'a, 'v> {
    module: &'a Module,
    id: FunctionId,
    function: &'a Function,
    verifier: &'a mut Verifier<'v>,
}

impl Checker<'_, '_> {
    fn check(&mut self, scratch: &mut Scratch) {
        let code = &self.function.code[..];
        scratch.is_start.clear();
        scratch.is_start.resize(code.len(), false);
        scratch.jumps.clear();
        let mut ends_flow = false;
        for (position, instruction) in instructions(code) {
            let place = self.id.at(position);
            let Some(instruction) = instruction else {
                let message = match TABLE.get(usize::from(code[position])) {
                    Some(row) => {
                        format!("`{}` is cut short by the end of the function", row.mnemonic)
                    }
                    None => format!("there is no opcode {:#04x}", code[position]),
                };
                return self
                    .verifier
                    .sink
                    .push(RawDiagnostic::new(Code::Invalid, message).at(place));
            };
            scratch.is_start[position] = true;
            ends_flow = instruction.row.op.ends_flow();
            if let Err(error) = self.instruction(instruction, place, scratch) {
                self.verifier.sink.push(error.at(place));
            }
        }
        for &(position, target) in &scratch.jumps {
            if target as usize == code.len() {
                ends_flow = false;
            } else if scratch.is_start.get(target as usize) != Some(&true) {
                let message =
                    format!("this jump goes to position {target}, where no instruction starts");
                self.verifier.sink.push(
                    RawDiagnostic::new(Code::Invalid, message).at(self.id.at(position as usize)),
                );
            }
        }
        if !ends_flow && self.verifier.sink.wants(Code::FallsOffEnd) {
            self.warn_if_end_is_reached();
        }
    }

    #[inline]
    fn instruction(
        &self,
        instruction: Instruction,
        place: CodePlace,
        scratch: &mut Scratch,
    ) -> Result<()> {
        let Module {
            functions,
            classes,
            strings,
            ..
        } = self.module;
        let register = |number| {
            in_range(
                "register",
                number,
                self.function.regs.into(),
                "this function",
            )
        };
        for (kind, value) in instruction.operands() {
            let number = value as usize;
            match kind {
                Kind::Dest | Kind::Source => register(number)?,
                Kind::Variable => in_range(
                    "variable",
                    number,
                    self.function.vars.into(),
                    "this function",
                )?,
                Kind::Argument => self.argument(number)?,
                Kind::Width => check_width(value)?,
                Kind::Target => scratch.jumps.push((place.position, value)),
                Kind::Value | Kind::Length | Kind::Slot => {}
                _ if self.verifier.debug.open_code.contains_key(&place) => {}
                Kind::Function => {
                    in_range("function", number, functions.len(), "the file")?;
                    self.argument_count(number, instruction.arguments().len())?;
                }
                Kind::Class => in_range("class", number, classes.len(), "the file")?,
                Kind::String => in_range("string", number, strings.len(), "the file")?,
                Kind::Field => {
                    let (class, field) = split_field(value);
                    in_range("class", class, classes.len(), "the file")?;
                    in_range("field", field, classes[class].fields.len(), "the class")?;
                }
            }
        }
        if instruction.row.op == Op::Vcall && instruction.arguments().len() == 0 {
            return Err(RawDiagnostic::new(
                Code::Invalid,
                "`vcall` needs an object as its first argument",
            ));
        }
        instruction
            .arguments()
            .try_for_each(|number| register(number.into()))
    }

    fn argument(&self, number: usize) -> Result<()> {
        in_range(
            "argument",
            number,
            self.function.args.into(),
            "this function",
        )
        .map_err(|error| error.help("a function declares its arguments with `args=N` or `.arg`"))
    }

    #[inline]
    fn argument_count(&self, callee: usize, passed: usize) -> Result<()> {
        let wanted = self.module.functions[callee].args.into();
        if passed == wanted {
            return Ok(());
        }
        let callee = ItemKind::Function.item(callee);
        let message = format!(
            "{} takes {}, but this call passes {passed}",
            self.verifier.debug.describe(callee),
            plural(wanted, "argument")
        );
        Err(RawDiagnostic::new(Code::Mismatch, message).also(callee, "defined here"))
    }

    fn warn_if_end_is_reached(&mut self) {
        let code = &self.function.code[..];
        let starts: Vec<_> = instructions(code)
            .map(|(position, _)| position as u32)
            .collect();
        let mut flow = Flow::new(starts.len() + 1, ());
        while let Some((node, ())) = flow.next() {
            let Some(instruction) = starts
                .get(node)
                .and_then(|&start| Instruction::at(code, start as usize))
            else {
                continue;
            };
            let next = (!instruction.row.op.ends_flow()).then_some(node + 1);
            let target = instruction
                .target()
                .filter(|&target| target as usize <= code.len());
            for successor in next
                .into_iter()
                .chain(target.map(|target| starts.partition_point(|&start| start < target)))
            {
                flow.reach(successor, (), |_, _| false);
            }
        }
        if flow.state(starts.len()).is_some() {
            let function = ItemKind::Function.item(self.id.index());
            let message = format!(
                "{} can run past its last instruction, which traps",
                self.verifier.debug.describe(function)
            );
            self.verifier.sink.warn(
                RawDiagnostic::new(Code::FallsOffEnd, message)
                    .at(function)
                    .help("end it with `ret` or `exit`"),
            );
        }
    }
}
