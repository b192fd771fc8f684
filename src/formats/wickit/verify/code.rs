//! Checks on a function's instructions and on the depth of its stack.

use std::fmt;

use super::{Checker, invalid};
use crate::analysis::Flow;
use crate::diagnostic::{Code, RawDiagnostic, Result, plural};
use crate::formats::wickit::host::BuiltInType;
use crate::formats::wickit::isa::{Instruction, Op, Operand, TABLE, instructions};
use crate::formats::wickit::module::{ConstId, Kind};
use crate::formats::wickit::scopes::Named;
use crate::index::Index;

pub(in super::super) const WHOLE_STACK: &str = "a call takes the whole operand stack, from the \
    bottom up, and leaves at most its result: keep other values in locals across it";

/// The depths that the stack may have. A callee may or may not return a value, so there can be two.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Depths {
    least: u32,
    most: u32,
}

impl fmt::Display for Depths {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.least < self.most {
            write!(f, "{} or ", self.least)?;
        }
        f.write_str(&plural(self.most as usize, "value"))
    }
}

/// What is known before an instruction.
#[derive(Clone, Copy)]
struct State {
    depths: Depths,
    /// The last call since the stack was empty, to explain errors.
    last_call: Option<u32>,
}

/// Reused from one function to the next.
#[derive(Default)]
struct Scratch {
    decoded: Vec<(u32, Instruction)>,
    /// The numbers of the instructions that start a block, in order.
    leaders: Vec<usize>,
}

impl Scratch {
    fn number_at(&self, position: u32) -> Option<usize> {
        self.decoded
            .binary_search_by_key(&position, |&(start, _)| start)
            .ok()
    }

    fn block_at(&self, position: u32) -> usize {
        self.leaders
            .partition_point(|&leader| self.decoded[leader].0 < position)
    }
}

impl Checker<'_, '_> {
    pub(super) fn functions(&mut self) {
        let module = self.module;
        let mut roles = vec![None; module.slots()];
        let constructors = module
            .declarations
            .iter()
            .map(|own| (own.body, "a constructor"));
        for (id, role) in constructors.chain([(module.initialiser, "the initialiser")]) {
            roles
                .get_mut(id.index())
                .into_iter()
                .for_each(|slot| *slot = Some(role));
        }
        let mut scratch = Scratch::default();
        for (id, code) in module.functions() {
            if self.is_full() {
                return;
            }
            if self.instructions(id, code, roles[id.index()], &mut scratch) {
                let checked = check_stack(id, &scratch);
                self.verifier.sink.check(checked);
            }
        }
    }

    /// Fills `scratch`, and returns whether the flow of control can be followed. `role` is what the
    /// function is, if that may return no value.
    fn instructions(
        &mut self,
        id: ConstId,
        code: &[u8],
        role: Option<&str>,
        scratch: &mut Scratch,
    ) -> bool {
        let at = |position: usize| id.function().at(position);
        if code.is_empty() {
            self.report(
                at(0),
                Err(invalid("a function cannot be empty").help("end it with `return`")),
            );
            return false;
        }
        scratch.decoded.clear();
        for (position, instruction) in instructions(code) {
            let Some(instruction) = instruction else {
                let message = match TABLE.get(usize::from(code[position])) {
                    Some(row) => {
                        format!("`{}` is cut short by the end of the function", row.mnemonic)
                    }
                    None => format!("there is no opcode {:#04x}", code[position]),
                };
                self.report(at(position), Err(invalid(message)));
                return false;
            };
            scratch.decoded.push((position as u32, instruction));
            let checked = match role {
                Some(role) if instruction.row.op == Op::VReturn => {
                    Err(invalid(format!("{role} cannot return a value")).help("use `return`"))
                }
                _ => self.operand(instruction),
            };
            self.report(at(position), checked);
        }
        let mut sound = true;
        scratch.leaders.clear();
        scratch.leaders.push(0);
        for &(position, instruction) in &scratch.decoded {
            let Some(target) = instruction.target() else {
                continue;
            };
            match scratch.number_at(target) {
                Some(leader) => scratch.leaders.push(leader),
                None => {
                    let message =
                        format!("this jump goes to position {target}, where no instruction starts");
                    self.report(at(position as usize), Err(invalid(message)));
                    sound = false;
                }
            }
        }
        scratch.leaders.sort_unstable();
        scratch.leaders.dedup();
        sound
    }

    #[inline]
    fn operand(&self, instruction: Instruction) -> Result<()> {
        let Some((id, sort)) = instruction.constant() else {
            return Ok(());
        };
        self.index(id, sort)?;
        let kind = |id| self.module[id].kind;
        match instruction.row.operand {
            Operand::Value => {
                let need = "`const` needs a static property, a host function or a scope";
                self.path(id, need, |named| match named {
                    Named::Declared(id) => kind(id) == Kind::Static || kind(id).is_scope(),
                    other => !matches!(other, Named::Type(_)),
                })
            }
            Operand::Constructor => {
                let need = "`invokecon` needs a template, a constructor or `Array`";
                self.path(id, need, |named| match named {
                    Named::Declared(id) => {
                        kind(id).is_template() || kind(id).has_body() || kind(id) == Kind::Switch
                    }
                    other => other == Named::Type(BuiltInType::Array),
                })
            }
            _ => Ok(()),
        }
    }
}

/// Where paths meet, only the depths that all of them allow remain.
fn check_stack(id: ConstId, scratch: &Scratch) -> Result<()> {
    let Scratch { decoded, leaders } = scratch;
    let at = |position: u32| id.function().at(position as usize);
    let explain = |error: RawDiagnostic, state: State| match state.last_call {
        Some(call) => error
            .also(at(call), "this call takes the whole stack")
            .note(WHOLE_STACK),
        None => error,
    };
    let start = State {
        depths: Depths { least: 0, most: 0 },
        last_call: None,
    };
    let mut flow = Flow::new(leaders.len(), start);
    while let Some((block, mut state)) = flow.next() {
        let end = leaders.get(block + 1).copied().unwrap_or(decoded.len());
        for (number, &(position, instruction)) in
            (leaders[block]..).zip(&decoded[leaders[block]..end])
        {
            state = step(state, position, instruction)
                .map_err(|error| explain(error.at(at(position)), state))?;
            let mut reach = |block: usize| {
                let mut known = None;
                flow.reach(block, state, |own, incoming| {
                    let least = own.depths.least.max(incoming.depths.least);
                    let both = Depths {
                        least,
                        most: own.depths.most.min(incoming.depths.most),
                    };
                    known = (both.least > both.most).then_some(own.depths);
                    std::mem::replace(&mut own.depths, both) != both
                });
                let Some(known) = known else { return Ok(()) };
                let message = format!(
                    "the stack goes on from here with {}, but another path arrives with {known}",
                    state.depths
                );
                let error = RawDiagnostic::new(Code::Stack, message).at(at(position));
                Err(explain(
                    error.also(at(decoded[leaders[block]].0), "the paths meet here"),
                    state,
                ))
            };
            if let Some(target) = instruction.target() {
                reach(scratch.block_at(target))?;
            }
            if instruction.row.op.ends_flow() {
                break;
            } else if number + 1 == decoded.len() {
                let error = invalid("the function runs past its last instruction");
                return Err(error
                    .at(at(position))
                    .help("end it with `return` or `vreturn`"));
            } else if number + 1 == end {
                reach(block + 1)?;
            }
        }
    }
    Ok(())
}

#[inline]
fn step(
    State { depths, last_call }: State,
    position: u32,
    instruction: Instruction,
) -> Result<State> {
    let row = instruction.row;
    let (pops, pushes) = (u32::from(row.pops), u32::from(row.pushes));
    if depths.most < pops {
        let wanted = plural(pops as usize, "value");
        let message = format!(
            "`{}` needs {wanted}, but the stack has {depths}",
            row.mnemonic
        );
        return Err(RawDiagnostic::new(Code::Stack, message));
    }
    Ok(if row.op.is_call() {
        let depths = Depths {
            least: (row.op == Op::InvokeCon).into(),
            most: 1,
        };
        State {
            depths,
            last_call: Some(position),
        }
    } else {
        let least = depths.least.max(pops) - pops + pushes;
        let depths = Depths {
            least,
            most: depths.most - pops + pushes,
        };
        State {
            depths,
            last_call: last_call.filter(|_| depths.most > 0),
        }
    })
}
