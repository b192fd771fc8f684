//! A random graph of functions and globals, each of which is a constant plus some earlier ones.

use fastrand::Rng;

use super::syntax::Syntax;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Function,
    /// A global whose value an initialiser computes.
    Global,
    /// The function that the program starts at, which prints its sum.
    Entry,
}

pub struct Definition {
    pub kind: Kind,
    pub constant: u32,
    /// The earlier definitions that it adds to its constant.
    pub terms: Vec<usize>,
    /// The file that holds it when the program is cut.
    pub file: usize,
}

pub struct Program {
    /// The entry point is the last.
    pub definitions: Vec<Definition>,
    pub file_count: usize,
    /// Whether `.entry` names the entry point, which is otherwise `main`.
    pub states_entry: bool,
}

impl Program {
    pub fn generate(syntax: &Syntax, rng: &mut Rng) -> Program {
        let mut program = Program {
            definitions: Vec::new(),
            file_count: rng.usize(2..=5),
            states_entry: syntax.has_entry && rng.bool(),
        };

        for _ in 0..rng.usize(3..10) {
            let is_global = syntax.globals.is_some() && rng.u8(..5) < 2;
            let kind = if is_global {
                Kind::Global
            } else {
                Kind::Function
            };
            program.add(kind, rng.usize(0..=2), rng);
        }
        program.add(Kind::Entry, rng.usize(3..=6), rng);

        program.order_initialisers(syntax);
        program
    }

    fn add(&mut self, kind: Kind, term_count: usize, rng: &mut Rng) {
        let terms = rng.choose_multiple(0..self.definitions.len(), term_count);
        self.definitions.push(Definition {
            kind,
            constant: rng.u32(1..1000),
            terms,
            file: rng.usize(..self.file_count),
        });
    }

    /// Moves definitions between files, so that running the files' initialisers in the order of
    /// their numbers is right. Other references still go in every direction.
    fn order_initialisers(&mut self, syntax: &Syntax) {
        let Some(globals) = &syntax.globals else {
            return;
        };

        let mut runs_early = vec![false; self.definitions.len()];
        for (index, definition) in self.definitions.iter().enumerate().rev() {
            if definition.kind == Kind::Global || runs_early[index] {
                for &term in &definition.terms {
                    runs_early[term] = true;
                }
            }
        }

        let mut ordered = Vec::new();
        for (definition, runs_early) in self.definitions.iter_mut().zip(runs_early) {
            if definition.kind == Kind::Global || (runs_early && globals.include_functions) {
                ordered.push(definition);
            }
        }
        let mut files: Vec<_> = ordered.iter().map(|definition| definition.file).collect();
        files.sort_unstable();
        for (definition, file) in ordered.into_iter().zip(files) {
            definition.file = file;
        }
    }

    pub fn entry_file(&self) -> usize {
        self.definitions[self.definitions.len() - 1].file
    }

    /// Returns the files whose definitions use definition number `index`.
    pub fn files_using(&self, index: usize) -> impl Iterator<Item = usize> {
        let all = self.definitions.iter();
        all.filter(move |user| user.terms.contains(&index))
            .map(|user| user.file)
    }

    /// Returns the number that the program must print.
    pub fn value(&self) -> u32 {
        let mut values: Vec<u32> = Vec::new();
        for definition in &self.definitions {
            let terms: u32 = definition.terms.iter().map(|&term| values[term]).sum();
            values.push(definition.constant + terms);
        }
        values[values.len() - 1]
    }
}
