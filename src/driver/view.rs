//! A read-only view of a program's functions and instructions, the same for every format.

use std::fmt;

use super::{Instructions, Place, Program, Statement, Symbol};
use crate::binary::NotedInstruction;
use crate::collections::IndexMap;
use crate::debug_info::{CodePlace, FunctionId};

/// What a [`Program`] holds, in terms that all formats share.
///
/// ```
/// use bcasm::{Input, Options};
///
/// let source = ".target wacc\n.func main\n const r0, 7\n ret r0\n.end";
/// let program = bcasm::link(&[Input::new("seven.s", source)], &Options::new())?;
///
/// let view = program.view();
/// let main = view.functions().next().unwrap();
/// let last = main.instructions().last().unwrap();
/// assert_eq!((main.name(), last.text().as_str()), ("main", "ret r0"));
/// assert_eq!(&program.bytes()[last.offset()..][..last.bytes().len()], last.bytes());
/// # Ok::<(), bcasm::Diagnostics>(())
/// ```
pub struct View<'a> {
    program: &'a Program,
    functions: IndexMap<FunctionId, NamedCode<'a>>,
    instructions: Instructions<'a>,
    describe: Box<dyn Fn(CodePlace) -> String + 'a>,
}

struct NamedCode<'a> {
    name: String,
    code: &'a [u8],
}

impl Program {
    /// Makes a view of its functions, instructions and symbols. That takes time in proportion to
    /// the program, so keep the view while it is needed.
    pub fn view(&self) -> View<'_> {
        let functions = self.functions().into_iter();
        let functions = functions.map(|(id, name, code)| (id, NamedCode { name, code }));
        View {
            program: self,
            functions: functions.collect(),
            instructions: Instructions::new(self),
            describe: self.describer(),
        }
    }
}

impl View<'_> {
    /// Every function of the file. Where a format stores an import as a function, that has no code.
    pub fn functions(&self) -> impl Iterator<Item = Function<'_>> {
        self.functions.iter().map(|(&id, own)| Function {
            view: self,
            id,
            own,
        })
    }

    /// The function that holds `place`. A place is only a pair of numbers, so it may come from
    /// another program, such as one made from the same bytes.
    pub fn function_at(&self, place: Place) -> Option<Function<'_>> {
        let id = place.0.function;
        Some(Function {
            view: self,
            id,
            own: self.functions.get(&id)?,
        })
    }

    /// The instruction that starts at `place`.
    pub fn instruction_at(&self, place: Place) -> Option<Instruction<'_>> {
        let function = self.function_at(place)?;
        function.instruction(self.instructions.at(place.0)?)
    }

    /// The names that the program defines or leaves open, as the linker finds them in the file.
    /// Where the format stores no names, they are those of its sources or its debug file.
    pub fn symbols(&self) -> Vec<Symbol> {
        self.program.symbols()
    }
}

/// A function in a [`View`].
#[derive(Clone, Copy)]
pub struct Function<'a> {
    view: &'a View<'a>,
    id: FunctionId,
    own: &'a NamedCode<'a>,
}

impl<'a> Function<'a> {
    /// The number by which its format knows it, such as an index into a table or a pool.
    pub fn number(self) -> usize {
        self.id.index()
    }

    /// Its name, safe to print. One that has none is called as in a disassembly.
    pub fn name(self) -> &'a str {
        &self.own.name
    }

    /// The bytes of all its instructions.
    pub fn code(self) -> &'a [u8] {
        self.own.code
    }

    /// Its instructions, in order. In a program that does not verify, some may not be
    /// [valid](Instruction::is_valid).
    pub fn instructions(self) -> impl Iterator<Item = Instruction<'a>> {
        let own = self
            .view
            .instructions
            .of_function(self.id, self.code().len());
        own.iter().filter_map(move |noted| self.instruction(noted))
    }

    fn instruction(self, noted: &NotedInstruction) -> Option<Instruction<'a>> {
        Some(Instruction {
            view: self.view,
            place: Place(self.id.at(noted.position)),
            offset: self.view.instructions.offset(self.id)? + noted.position,
            bytes: self.code().get(noted.position..noted.end)?,
            is_valid: !noted.is_stray_byte,
        })
    }
}

/// An instruction in a [`View`].
#[derive(Clone, Copy)]
pub struct Instruction<'a> {
    view: &'a View<'a>,
    place: Place,
    offset: usize,
    bytes: &'a [u8],
    is_valid: bool,
}

impl<'a> Instruction<'a> {
    /// Its function, and its position there.
    pub fn place(self) -> Place {
        self.place
    }

    /// Where it starts in the file.
    pub fn offset(self) -> usize {
        self.offset
    }

    /// Its opcode and operands, as they are in the file.
    pub fn bytes(self) -> &'a [u8] {
        self.bytes
    }

    /// Whether it decodes. If not, it stands for one byte of code at which no instruction starts.
    /// The operands of a valid one may still fail to verify.
    pub fn is_valid(self) -> bool {
        self.is_valid
    }

    /// Its disassembly, as a trace shows it. One that is not valid is shown as `.byte 0xff`.
    pub fn text(self) -> String {
        if !self.is_valid {
            return format!(".byte {:#04x}", self.bytes[0]);
        }
        (self.view.describe)(self.place.0).trim().to_owned()
    }

    /// The source that it came from. A binary has none without its debug file.
    pub fn statement(self) -> Option<Statement> {
        self.view.program.statement_at(self.place)
    }
}

impl fmt::Debug for View<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.functions()).finish()
    }
}

impl fmt::Debug for Function<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "function {}: {}", self.number(), self.name())
    }
}

impl fmt::Debug for Instruction<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.place, self.text())
    }
}
