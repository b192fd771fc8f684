//! Choosing the shortest form of every jump.
//!
//! All jumps start short and only ever grow, so the process ends. A few passes over them settle
//! ordinary code. After those, a growth looks again only at jumps that it can have pushed out of
//! reach, and positions come from a Fenwick tree, so even a chain in which each jump pushes out
//! the next takes O(n log n).

use std::collections::{BTreeMap, BinaryHeap};

const PLAIN_PASSES: usize = 4;

/// One form of a jump's operand.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reach {
    pub bytes: u8,
    pub min: i64,
    pub max: i64,
}

/// How one kind of jump is encoded. Its operand is the last thing in its instruction.
#[derive(Debug)]
pub(crate) struct JumpStyle {
    /// Counted from the end of the operand, rather than from the start of the code.
    pub relative: bool,
    /// From the shortest to the longest.
    pub forms: &'static [Reach],
    /// Appends the operand in `forms[form]`. The opcode is already in `out`, and may be adjusted.
    pub write: fn(out: &mut Vec<u8>, value: i64, form: usize),
}

impl JumpStyle {
    /// The first form from `shortest` on that holds `value`.
    pub(crate) fn form_for(&self, value: i64, shortest: usize) -> Option<usize> {
        (shortest..self.forms.len())
            .find(|&form| (self.forms[form].min..=self.forms[form].max).contains(&value))
    }
}

/// A point in code whose jumps have no size yet.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Mark {
    /// How many bytes come before it, jump operands aside.
    pub fixed: u32,
    pub jumps: u32,
}

pub(super) struct Jump {
    fixed: u32,
    style: &'static JumpStyle,
    pub form: usize,
    pub target: Mark,
}

impl Jump {
    fn size(&self) -> u32 {
        self.style.forms[self.form].bytes.into()
    }

    fn can_grow(&self) -> bool {
        self.form + 1 < self.style.forms.len()
    }
}

/// Code with holes for the operands of its jumps.
#[derive(Default)]
pub(super) struct Sketch {
    pub bytes: Vec<u8>,
    pub jumps: Vec<Jump>,
    /// After [`Sketch::finish`]: the total size of the first n operands.
    sizes_before: Vec<u32>,
}

impl Sketch {
    #[inline]
    pub(super) fn here(&self) -> Mark {
        Mark {
            fixed: self.bytes.len() as u32,
            jumps: self.jumps.len() as u32,
        }
    }

    /// Adds a hole. Set its `target` before [`Sketch::finish`].
    #[inline]
    pub(super) fn jump(&mut self, style: &'static JumpStyle, form: usize) {
        self.jumps.push(Jump {
            fixed: self.bytes.len() as u32,
            style,
            form,
            target: Mark::default(),
        });
    }

    pub(super) fn clear(&mut self) {
        self.bytes.clear();
        self.jumps.clear();
    }

    /// Sizes the jumps and writes the code. A jump that no form can hold is passed to `too_far`
    /// with its distance.
    pub(super) fn finish(&mut self, mut too_far: impl FnMut(usize, i64)) -> Vec<u8> {
        if (0..PLAIN_PASSES).all(|_| self.grow_once()) {
            Sizer::new(&mut self.jumps).run();
            self.add_up_sizes();
        }
        let total = self.sizes_before[self.jumps.len()];
        let mut code = Vec::with_capacity(self.bytes.len() + total as usize);
        let mut copied = 0;
        for (index, jump) in self.jumps.iter().enumerate() {
            code.extend_from_slice(&self.bytes[copied..jump.fixed as usize]);
            copied = jump.fixed as usize;
            let base = if jump.style.relative {
                code.len() as i64 + i64::from(jump.size())
            } else {
                0
            };
            let mut value = i64::from(self.position(jump.target)) - base;
            if jump.style.form_for(value, jump.form) != Some(jump.form) {
                too_far(index, std::mem::take(&mut value));
            }
            (jump.style.write)(&mut code, value, jump.form);
        }
        code.extend_from_slice(&self.bytes[copied..]);
        code
    }

    fn add_up_sizes(&mut self) {
        self.sizes_before.clear();
        self.sizes_before.push(0);
        let mut total = 0;
        for jump in &self.jumps {
            total += jump.size();
            self.sizes_before.push(total);
        }
    }

    /// Lengthens each jump that does not fit as things stand, and returns whether there was one.
    fn grow_once(&mut self) -> bool {
        self.add_up_sizes();
        let mut has_grown = false;
        for (index, jump) in self
            .jumps
            .iter_mut()
            .enumerate()
            .filter(|(_, jump)| jump.can_grow())
        {
            let target = jump.target.fixed + self.sizes_before[jump.target.jumps as usize];
            let end = jump.fixed + self.sizes_before[index + 1];
            let value = i64::from(target) - if jump.style.relative { end.into() } else { 0 };
            if jump.style.form_for(value, jump.form) != Some(jump.form) {
                jump.form += 1;
                has_grown = true;
            }
        }
        has_grown
    }

    /// Where a mark ended up. Valid after [`Sketch::finish`].
    #[inline]
    pub(super) fn position(&self, mark: Mark) -> u32 {
        mark.fixed + self.sizes_before[mark.jumps as usize]
    }
}

struct Sizer<'a> {
    jumps: &'a mut [Jump],
    /// A Fenwick tree over the operands' sizes.
    tree: Vec<u32>,
    /// Absolute jumps that can still grow, by the limit of their form, the furthest target on top.
    absolute: BTreeMap<i64, BinaryHeap<(Mark, usize)>>,
    /// Relative jumps to look at again.
    suspects: Vec<usize>,
    is_suspect: Vec<bool>,
    /// No relative jump that can still grow spans more bytes than this.
    window: i64,
}

impl<'a> Sizer<'a> {
    fn new(jumps: &'a mut [Jump]) -> Self {
        let count = jumps.len();
        let (absolute, suspects) = Default::default();
        let mut sizer = Sizer {
            jumps,
            tree: vec![0; count + 1],
            absolute,
            suspects,
            is_suspect: vec![false; count],
            window: 0,
        };
        for index in 0..count {
            sizer.add_size(index, sizer.jumps[index].size());
            sizer.watch(index);
        }
        sizer
    }

    fn add_size(&mut self, index: usize, bytes: u32) {
        let mut node = index + 1;
        while node < self.tree.len() {
            self.tree[node] += bytes;
            node += node & node.wrapping_neg();
        }
    }

    fn position(&self, mark: Mark) -> i64 {
        let (mut node, mut position) = (mark.jumps as usize, mark.fixed);
        while node > 0 {
            position += self.tree[node];
            node &= node - 1;
        }
        position.into()
    }

    fn fits(&self, index: usize) -> bool {
        let jump = &self.jumps[index];
        let end = Mark {
            fixed: jump.fixed,
            jumps: index as u32 + 1,
        };
        let value = self.position(jump.target)
            - if jump.style.relative {
                self.position(end)
            } else {
                0
            };
        jump.style.form_for(value, jump.form) == Some(jump.form)
    }

    fn watch(&mut self, index: usize) {
        let jump = &self.jumps[index];
        let Reach { min, max, .. } = jump.style.forms[jump.form];
        if !jump.can_grow() {
            return;
        }
        if !jump.style.relative {
            self.absolute
                .entry(max)
                .or_default()
                .push((jump.target, index));
        } else if !std::mem::replace(&mut self.is_suspect[index], true) {
            self.window = self.window.max(max).max(-min);
            self.suspects.push(index);
        }
    }

    fn grow(&mut self, index: usize) {
        let before = self.jumps[index].size();
        self.jumps[index].form += 1;
        self.add_size(index, self.jumps[index].size() - before);
        self.watch(index);
        if self.window == 0 {
            return;
        }
        let (here, window) = (i64::from(self.jumps[index].fixed), self.window);
        let first = self
            .jumps
            .partition_point(|jump| i64::from(jump.fixed) < here - window);
        let last = self
            .jumps
            .partition_point(|jump| i64::from(jump.fixed) <= here + window);
        for near in first..last {
            if self.jumps[near].style.relative {
                self.watch(near);
            }
        }
    }

    fn run(mut self) {
        loop {
            if let Some(index) = self.suspects.pop() {
                self.is_suspect[index] = false;
                if !self.fits(index) {
                    self.grow(index);
                }
                continue;
            }
            let past = |(&limit, jumps): (&i64, &BinaryHeap<(Mark, usize)>)| {
                jumps
                    .peek()
                    .filter(|&&(_, index)| !self.fits(index))
                    .map(|&(_, index)| (limit, index))
            };
            let Some((limit, index)) = self.absolute.iter().find_map(past) else {
                return;
            };
            self.absolute.entry(limit).or_default().pop();
            self.grow(index);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const FORMS: &[Reach] = &[
        Reach {
            bytes: 1,
            min: -128,
            max: 127,
        },
        Reach {
            bytes: 2,
            min: -32768,
            max: 32767,
        },
    ];
    const RELATIVE: JumpStyle = JumpStyle {
        relative: true,
        forms: FORMS,
        write: |out, value, form| out.extend_from_slice(&value.to_le_bytes()[..=form]),
    };
    const ABSOLUTE: JumpStyle = JumpStyle {
        relative: false,
        ..RELATIVE
    };

    /// The obvious quadratic method.
    fn forms_by_repeated_passes(jumps: &[Jump]) -> Vec<usize> {
        let mut forms = vec![0; jumps.len()];
        loop {
            let position = |fixed: u32, count: usize| {
                i64::from(fixed) + (count + forms[..count].iter().sum::<usize>()) as i64
            };
            let too_short = |(index, jump): (usize, &Jump)| {
                let base = if jump.style.relative {
                    position(jump.fixed, index + 1)
                } else {
                    0
                };
                forms[index] == 0
                    && i8::try_from(position(jump.target.fixed, jump.target.jumps as usize) - base)
                        .is_err()
            };
            match jumps.iter().enumerate().position(too_short) {
                Some(index) => forms[index] = 1,
                None => return forms,
            }
        }
    }

    #[test]
    fn agrees_with_repeated_passes() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let mut sketch = Sketch::default();
            let mut marks = Vec::new();
            for _ in 0..60 {
                marks.push(sketch.here());
                sketch.bytes.extend(std::iter::repeat_n(0, rng.usize(1..6)));
                sketch.jump(
                    if rng.u8(..4) == 0 {
                        &ABSOLUTE
                    } else {
                        &RELATIVE
                    },
                    0,
                );
            }
            sketch
                .jumps
                .iter_mut()
                .for_each(|jump| jump.target = marks[rng.usize(..marks.len())]);
            let expected = forms_by_repeated_passes(&sketch.jumps);
            // Plain passes settle most of these, so the sizer is also tried by itself.
            if rng.bool() {
                Sizer::new(&mut sketch.jumps).run();
                assert!(
                    sketch
                        .jumps
                        .iter()
                        .map(|jump| jump.form)
                        .eq(expected.iter().copied())
                );
            }
            sketch.finish(|index, _| panic!("jump {index} is out of reach"));
            assert_eq!(
                sketch
                    .jumps
                    .iter()
                    .map(|jump| jump.form)
                    .collect::<Vec<_>>(),
                expected
            );
        }
    }
}
