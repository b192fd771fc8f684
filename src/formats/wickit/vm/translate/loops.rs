//! Making one operation of the addition and the test that end a counted loop.

use super::block::Block;
use super::operands::SlotOrConstant;
use crate::formats::wickit::vm::op::{
    Binary, Comparison, Constant, Op, OpId, Slot, SmallLimit, SmallStride, Step,
};
use crate::formats::wickit::vm::value::{Tag, Value};

/// What is added to the counter.
enum Stride {
    Slot(Slot),
    Constant(SmallStride),
}

impl Block<'_> {
    /// Returns the step that does the work of the last operation and of a jump on `comparison`, if
    /// that operation advances the counter that is compared.
    pub(super) fn loop_step(&mut self, comparison: Comparison<SlotOrConstant>) -> Option<Op> {
        let Comparison {
            outcomes,
            lhs: counter,
            rhs,
        } = comparison;
        let stride = match *self.last_op()? {
            Op::Add(binary) if updates(binary, counter) => Stride::Slot(binary.rhs),
            Op::AddConst(binary) if updates(binary, counter) => small_stride(binary.rhs, 1)?,
            Op::SubConst(binary) if updates(binary, counter) => small_stride(binary.rhs, -1)?,
            _ => return None,
        };

        macro_rules! step {
            ($variant:ident, $stride:expr, $limit:expr) => {
                Op::$variant(
                    Step {
                        counter,
                        stride: $stride,
                        limit: $limit,
                        outcomes,
                    },
                    OpId::NONE,
                )
            };
        }

        Some(match (stride, rhs) {
            // A step reads its limit before it writes the counter.
            (_, SlotOrConstant::Slot(limit)) if limit == counter => return None,
            (Stride::Slot(stride), SlotOrConstant::Slot(limit)) => step!(Step, stride, limit),
            (Stride::Slot(stride), SlotOrConstant::Constant(limit)) => {
                step!(StepToConst, stride, small_limit(limit)?)
            }
            (Stride::Constant(stride), SlotOrConstant::Slot(limit)) => {
                step!(StepByConst, stride, limit)
            }
            (Stride::Constant(stride), SlotOrConstant::Constant(limit)) => {
                step!(StepByConstToConst, stride, small_limit(limit)?)
            }
        })
    }
}

fn updates<Rhs>(binary: Binary<Rhs>, counter: Slot) -> bool {
    binary.lhs == counter && binary.dest == counter
}

/// Returns the stride that is `sign` times a constant.
fn small_stride(constant: Constant, sign: i128) -> Option<Stride> {
    let value = Value::from(constant);
    if !matches!(value.tag, Tag::Int | Tag::Long) {
        return None;
    }
    Some(Stride::Constant(SmallStride {
        tag: value.tag,
        amount: (sign * value.integer()?).try_into().ok()?,
    }))
}

fn small_limit(constant: Constant) -> Option<SmallLimit> {
    let limit = Value::from(constant).integer()?;
    Some(SmallLimit(limit.try_into().ok()?))
}
