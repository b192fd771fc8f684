//! Writing a program as one source, or as many files with decoys among them.

use fastrand::Rng;

use super::program::{Kind, Program};
use super::syntax::{Name, Parameter, Source, Syntax};

/// What every decoy adds up to. No part of a program has this constant.
const DECOY_VALUE: u32 = 9999;

pub struct File {
    pub name: String,
    pub text: String,
}

impl File {
    fn new(stem: &str, number: usize, source: Source) -> Self {
        File {
            name: format!("{stem}{number}.s"),
            text: source.finish(),
        }
    }
}

/// One input on the command line.
pub enum Given {
    Source(File),
    Object(File),
    Archive(Vec<File>),
}

/// Returns the program as one source, in which all names differ.
pub fn whole(program: &Program, syntax: &Syntax) -> String {
    let names = plain_names(program, syntax);
    let mut source = Source::new(syntax);
    if program.states_entry {
        source.state_entry("start");
    }
    for (definition, name) in program.definitions.iter().zip(&names) {
        let terms = definition.terms.iter().map(|&term| &names[term]);
        source.define(name, definition.constant, terms);
    }
    source.finish()
}

/// Returns the inputs of a link that must give the same program.
pub fn cut(program: &Program, syntax: &Syntax, rng: &mut Rng) -> Vec<Given> {
    let mut cutter = Cutter {
        program,
        syntax,
        names: plain_names(program, syntax),
        is_member: (0..program.file_count).map(|_| rng.u8(..3) > 0).collect(),
        rng,
    };
    cutter.vary_names();
    cutter.command_line()
}

/// Returns an exported name for each definition. Where the format has overloads, they go in pairs.
fn plain_names(program: &Program, syntax: &Syntax) -> Vec<Name> {
    let mut names = Vec::new();
    for (index, definition) in program.definitions.iter().enumerate() {
        let kind = definition.kind;
        names.push(match kind {
            Kind::Entry if program.states_entry => Name::new(kind, "start"),
            Kind::Entry => Name::new(kind, "main"),
            Kind::Global => Name::new(kind, format!("g{index}")),
            Kind::Function if syntax.has_overloads => Name {
                parameter: Some([Parameter::Narrow, Parameter::Wide][index % 2]),
                ..Name::new(kind, format!("fun{}", index / 2))
            },
            Kind::Function => Name::new(kind, format!("fun{index}")),
        });
    }
    names
}

struct Cutter<'a> {
    program: &'a Program,
    syntax: &'a Syntax,
    /// There is one for each definition.
    names: Vec<Name>,
    /// For each file, whether it goes into an archive.
    is_member: Vec<bool>,
    rng: &'a mut Rng,
}

impl Cutter<'_> {
    /// Gives the definitions that only their own file uses names that other files have too.
    fn vary_names(&mut self) {
        for (index, definition) in self.program.definitions.iter().enumerate() {
            let mut users = self.program.files_using(index);
            if definition.kind == Kind::Entry || users.any(|file| file != definition.file) {
                self.names[index].is_read_as_property = self.rng.bool();
                continue;
            }

            let name = self.name_for_one_file(index);
            let is_taken = self
                .definitions_in(definition.file)
                .any(|other| self.names[other].text == name.text);
            if !is_taken {
                self.names[index] = name;
            }
        }
    }

    fn name_for_one_file(&mut self, index: usize) -> Name {
        let kind = self.names[index].kind;
        if kind == Kind::Function && self.syntax.has_overloads && self.rng.bool() {
            // It is exported, but each file's is another overload.
            return Name {
                parameter: Some(Parameter::LocalClass),
                ..Name::new(kind, "visit")
            };
        }

        let text = match kind {
            _ if !self.syntax.locals_may_clash => format!("own{index}"),
            Kind::Global => "state".to_owned(),
            _ => "helper".to_owned(),
        };
        Name {
            is_local: true,
            ..Name::new(kind, text)
        }
    }

    fn definitions_in(&self, file: usize) -> impl Iterator<Item = usize> {
        let definitions = &self.program.definitions;
        (0..definitions.len()).filter(move |&index| definitions[index].file == file)
    }

    fn command_line(&mut self) -> Vec<Given> {
        let mut inputs = Vec::new();
        let mut members = self.decoys_of_needed_names();
        for number in 0..self.program.file_count {
            let file = self.file(number);
            if self.is_member[number] {
                members.push(file);
            } else if self.rng.bool() {
                inputs.push(Given::Object(file));
            } else {
                inputs.push(Given::Source(file));
            }
        }

        // The first member with an entry point is taken, so the true one must precede the decoys.
        let mut rivals = self.decoys_of_the_entry_point();
        if self.has_plain_entry() {
            members.append(&mut rivals);
        }

        // Plain inputs keep their order, and archives go anywhere among them.
        self.rng.shuffle(&mut members);
        let second = members.split_off(self.rng.usize(..=members.len()));
        for archive in [members, second] {
            inputs.insert(self.rng.usize(..=inputs.len()), Given::Archive(archive));
        }
        inputs.push(Given::Archive(rivals));
        inputs
    }

    fn has_plain_entry(&self) -> bool {
        !self.is_member[self.program.entry_file()]
    }

    /// Writes one file of the program, with its functions and references in a new order.
    fn file(&mut self, number: usize) -> File {
        // Initialisers keep their order.
        let (globals, mut order): (Vec<_>, Vec<_>) = self
            .definitions_in(number)
            .partition(|&index| self.names[index].kind == Kind::Global);
        self.rng.shuffle(&mut order);
        order.extend(globals);

        let mut source = Source::new(self.syntax);
        for index in order {
            let definition = &self.program.definitions[index];
            let mut terms = definition.terms.clone();
            self.rng.shuffle(&mut terms);
            let terms = terms.iter().map(|&term| &self.names[term]);
            source.define(&self.names[index], definition.constant, terms);
        }

        let may_test_itself =
            self.syntax.has_entry && self.is_member[number] && self.has_plain_entry();
        if self.program.states_entry && number == self.program.entry_file() {
            source.state_entry("start");
        } else if may_test_itself && self.rng.u8(..4) == 0 {
            add_self_test(&mut source, &format!("test{number}"));
        }

        File::new("part", number, source)
    }

    /// Returns members that nothing needs, each with an entry point of its own.
    fn decoys_of_the_entry_point(&mut self) -> Vec<File> {
        let mut decoys = Vec::new();
        for number in 0..self.rng.usize(..=2) {
            let mut source = Source::new(self.syntax);
            if self.syntax.has_entry && self.rng.bool() {
                add_self_test(&mut source, "demo");
            } else {
                // It cannot link, so taking it shows even where it would not run.
                let missing = Name::new(Kind::Function, "missing");
                let main = Name::new(Kind::Entry, "main");
                source.define(&main, DECOY_VALUE, [&missing]);
            }
            decoys.push(File::new("tool", number, source));
        }
        decoys
    }

    /// Returns members that each repeat one function of another file. That file is linked in any
    /// case: it is a plain input, or alone defines another name that a plain input uses.
    fn decoys_of_needed_names(&mut self) -> Vec<File> {
        let mut decoys = Vec::new();
        for file in 0..self.program.file_count {
            let is_used_by_plain_input = |&index: &usize| {
                let mut users = self.program.files_using(index);
                users.any(|user| user != file && !self.is_member[user])
            };
            let needed: Vec<_> = self
                .definitions_in(file)
                .filter(is_used_by_plain_input)
                .collect();

            let is_linked_anyway = !self.is_member[file] || needed.len() > 1;
            if let Some(&index) = self.rng.choice(&needed)
                && is_linked_anyway
                && self.names[index].kind == Kind::Function
            {
                let mut source = Source::new(self.syntax);
                source.define(&self.names[index], DECOY_VALUE, []);
                decoys.push(File::new("twin", file, source));
            }
        }
        decoys
    }
}

/// Adds an entry point that must not be taken.
fn add_self_test(source: &mut Source, name: &str) {
    source.state_entry(name);
    source.define(&Name::new(Kind::Entry, name), DECOY_VALUE, []);
}
