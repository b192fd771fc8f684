//! The library does what the command does, and gives it as facts.

use std::collections::BTreeSet;
use std::io;
use std::ops::ControlFlow;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::time::Duration;

use bcasm::{
    Diagnostics, Dump, Function, GenerateOptions, Input, Machine, MessageFormat, Observer, Options,
    Outcome, Place, Program, RunOptions, Severity, Target, TrapKind, WarningLevel,
};

use crate::support::*;

fn counting() -> RunOptions {
    let mut options = RunOptions::default();
    options.limits.steps = Some(u64::MAX);
    options.limits.depth = Some(200);
    options
}

/// Runs a program on no input, and returns its output too.
fn run_quietly(program: &Program, options: &RunOptions) -> (Outcome, String) {
    let mut output = Vec::new();
    let outcome = program.run(&mut io::empty(), &mut output, &mut io::sink(), options);
    (outcome.unwrap(), String::from_utf8_lossy(&output).into())
}

fn generated(target: Target, seed: u64, traps: bool) -> Program {
    let mut which = GenerateOptions::default();
    which.seed = seed;
    which.size = 20;
    which.traps = traps;
    let source = bcasm::generate(target, &which, &Options::new()).unwrap();
    link(&[&source], &Options::new()).unwrap()
}

/// Notes the place of each instruction, and stops the run when it has `most`.
struct Places {
    seen: Vec<Place>,
    most: usize,
}

impl Observer for Places {
    fn step(&mut self, machine: &Machine) -> ControlFlow<()> {
        assert_eq!(machine.frames().next(), Some(machine.place()));
        assert_eq!(machine.variables(machine.depth()), []);
        if self.seen.len() == self.most {
            return ControlFlow::Break(());
        }
        self.seen.push(machine.place());
        ControlFlow::Continue(())
    }
}

fn observe(program: &Program, options: &RunOptions, most: usize) -> (Outcome, Vec<Place>) {
    let mut places = Places {
        seen: Vec::new(),
        most,
    };
    let mut input = io::empty();
    let mut output = io::sink();
    let mut errors = io::sink();
    let outcome = program.run_observed(&mut input, &mut output, &mut errors, options, &mut places);
    (outcome.unwrap(), places.seen)
}

#[test]
fn every_format_sorts_its_traps_into_the_shared_kinds() {
    for target in Target::all() {
        let mut kinds = BTreeSet::new();
        for seed in 0..32 {
            let program = generated(target, seed, true);
            let (outcome, _) = run_quietly(&program, &counting());

            // The steps are the same too, wherever in a translated block the trap is.
            let mut plain = counting();
            plain.plain = true;
            assert_eq!(run_quietly(&program, &plain).0, outcome, "{target} {seed}");

            let trap = outcome.trap_info.unwrap();
            assert!(outcome.trap.unwrap().contains(&trap.message));
            kinds.insert(format!("{:?}", trap.kind));
        }

        let kinds = Vec::from_iter(kinds).join(" ");
        let expected = match target.name() {
            "wacc" => {
                "DepthLimit DivisionByZero EndOfCode InvalidCall InvalidReference \
                       MissingMember NullReference OutOfBounds TypeMismatch"
            }
            "wibble" | "mwrt" => {
                "Arithmetic Break DepthLimit DivisionByZero InvalidArgument \
                       InvalidCall InvalidReference OperandStack OutOfBounds"
            }
            "aplang" => {
                "Arithmetic DepthLimit DivisionByZero FixedLimit NullReference \
                       OutOfBounds TypeMismatch"
            }
            "esharp" => "DepthLimit DivisionByZero TypeMismatch",
            _ => {
                "DepthLimit DivisionByZero Failure FixedLimit InvalidArgument InvalidCall \
                       MissingMember OperandStack OutOfBounds TypeMismatch"
            }
        };
        assert_eq!(kinds, expected, "{target}");
    }
}

#[test]
fn a_trap_has_its_frames_with_their_sources() {
    let source = "\
.target wacc
.macro halve register
    div register, register, r9
.endm
.func inner
    .loc \"a.c\", 7, 3
    halve r0
    ret r0
.end
.func main
    call r0, inner
    ret r0
.end
";
    let program = link(&[source], &Options::new()).unwrap();
    let (outcome, _) = run_quietly(&program, &counting());
    assert_eq!(outcome.steps, Some(2));

    let trap = outcome.trap_info.unwrap();
    assert_eq!(trap.message, "divide by zero");
    let [inner, outer] = &trap.frames[..] else {
        panic!("{trap:?}");
    };
    assert_eq!((inner.function.as_str(), inner.depth), ("inner", 0));
    assert_eq!((outer.function.as_str(), outer.depth), ("main", 1));

    let statement = inner.statement.as_ref().unwrap();
    assert_eq!(statement.to_string(), "0.s:3:5 (compiled from a.c:7:3)");
    assert_eq!(
        statement.location.text().unwrap(),
        "div register, register, r9"
    );
    assert_eq!(statement.expanded_from[0].line(), 7);
}

#[test]
fn the_steps_used_are_the_least_limit_that_suffices() {
    for target in Target::all() {
        let program = generated(target, 1, false);
        assert_eq!(run_quietly(&program, &RunOptions::default()).0.steps, None);
        let (whole, _) = run_quietly(&program, &counting());

        let mut options = counting();
        options.limits.steps = whole.steps;
        assert_eq!(run_quietly(&program, &options).0, whole, "{target}");

        options.limits.steps = whole.steps.map(|steps| steps - 1);
        let (short, _) = run_quietly(&program, &options);
        assert_eq!(short.trap_kind(), Some(TrapKind::StepLimit), "{target}");
        assert_eq!(short.steps, options.limits.steps);
    }
}

#[test]
fn an_observer_sees_instructions_of_the_view_and_can_stop_the_run() {
    for target in Target::all() {
        let program = generated(target, 2, false);
        let (outcome, places) = observe(&program, &counting(), usize::MAX);
        assert_eq!(outcome, run_quietly(&program, &counting()).0, "{target}");

        let view = program.view();
        for &place in &places {
            assert!(view.instruction_at(place).is_some(), "{target}: {place}");
        }

        let (stopped, _) = observe(&program, &counting(), 5);
        let trap = stopped.trap_info.unwrap();
        assert_eq!(trap.kind, TrapKind::Stopped, "{target}");
        assert_eq!(trap.frames[0].place, places[5], "{target}");
        assert_lacks(&stopped.trap.unwrap(), &["Memory"]);
    }
}

#[test]
fn an_observer_sees_only_instructions_that_are_paid_for() {
    for target in Target::all() {
        let program = generated(target, 2, false);
        let (stopped, _) = observe(&program, &counting(), 5);

        // The sixth instruction is counted although it is stopped, so one step fewer hides it.
        let mut options = counting();
        options.limits.steps = stopped.steps.map(|steps| steps - 1);
        let (outcome, places) = observe(&program, &options, usize::MAX);
        assert_eq!(outcome.trap_kind(), Some(TrapKind::StepLimit), "{target}");
        assert_eq!(places.len(), 5, "{target}");
    }
}

#[test]
fn a_depth_of_zero_lets_nothing_run() {
    for target in Target::all() {
        let mut options = counting();
        options.limits.depth = Some(0);
        let (outcome, output) = run_quietly(&generated(target, 2, false), &options);
        assert_eq!(outcome.trap_kind(), Some(TrapKind::DepthLimit), "{target}");
        assert_eq!(output, "", "{target}");
    }
}

#[test]
fn the_view_covers_each_function_with_its_instructions() {
    for (path, program) in examples() {
        let bare = Input::new(file_name(&program), program.bytes());
        let with_names = bare.clone().with_debug_file(program.debug_file().unwrap());
        let load = |input| bcasm::link(&[input], &Options::new()).unwrap();

        for (program, has_source) in [
            (load(bare), false),
            (load(with_names), true),
            (program, true),
        ] {
            let view = program.view();
            let mut statements = 0;
            for function in view.functions() {
                let mut code = Vec::new();
                for instruction in function.instructions() {
                    let bytes = instruction.bytes();
                    assert_eq!(instruction.place().function(), function.number());
                    assert_eq!(instruction.place().position(), code.len());
                    assert!(program.bytes()[instruction.offset()..].starts_with(bytes));
                    code.extend_from_slice(bytes);
                    statements += usize::from(instruction.statement().is_some());
                }
                assert_eq!(code, function.code(), "{path:?} {function:?}");
            }
            assert_eq!(statements > 0, has_source, "{path:?}");
        }
    }
}

/// Returns `program` with one byte changed, unverified.
fn with_byte(program: &Program, offset: usize, byte: u8) -> Program {
    let mut bytes = program.bytes().to_vec();
    bytes[offset] = byte;
    let damaged = Input::new(file_name(program), bytes);
    bcasm::link(&[damaged], &Options::new().verify(false)).unwrap()
}

#[test]
fn the_view_lists_a_byte_that_starts_no_instruction() {
    for target in Target::all() {
        let program = generated(target, 3, false);
        let view = program.view();
        let mut instructions = view.functions().flat_map(Function::instructions);
        let first = instructions.next().unwrap();
        assert!(first.is_valid(), "{target}");

        // Each format has its own bytes that are no opcode.
        let mut opcodes = (0..=u8::MAX).rev();
        let stray = opcodes.find_map(|opcode| {
            let damaged = with_byte(&program, first.offset(), opcode);
            let view = damaged.view();
            let found = view.instruction_at(first.place()).unwrap();
            (!found.is_valid()).then(|| (opcode, found.text()))
        });

        let (opcode, text) = stray.unwrap_or_else(|| panic!("{target}"));
        assert_eq!(text, format!(".byte 0x{opcode:02x}"), "{target}");
    }
}

#[test]
fn symbols_come_from_the_file_or_else_from_its_sources() {
    let expected = [
        ("wacc/shapes.s", "function main"),
        ("wibble/shapes.s", "constant Rectangle"),
        ("aplang/objects.s", "method describe(geo.Shape)"),
        ("esharp/shapes.s", "class geo.Rect"),
        ("wickit/animals.s", "name Dog"),
    ];
    for (file, wanted) in expected {
        let path = project("examples").join(file);
        let input = Input::of_file(&path, std::fs::read(&path).unwrap());
        let program = bcasm::link(&[input], &reading_files()).unwrap();

        let mut symbols = program.view().symbols();
        symbols.retain(|symbol| format!("{} {}", symbol.kind(), symbol.name()) == wanted);
        assert_eq!(symbols.len(), 1, "{file}: {:?}", program.view().symbols());
        assert!(symbols[0].is_defined());
    }
}

#[test]
fn diagnostics_are_rendered_as_the_command_renders_them() {
    let source = wacc_main("again:\nagain:\n    rte r0");
    let errors = bcasm::link(&[Input::new("a.s", source.as_str())], &Options::new()).unwrap_err();

    let duplicate = errors.iter().next().unwrap();
    let lines = |is_primary| {
        let labels = duplicate.labels().iter();
        let chosen = labels.filter(|label| label.is_primary() == is_primary);
        chosen
            .map(|label| label.location().line())
            .collect::<Vec<_>>()
    };
    assert_eq!((lines(true), lines(false)), (vec![4], vec![3]));
    assert!(errors.iter().last().unwrap().notes()[0].contains("`ret`"));

    let scratch = Scratch::new();
    scratch.write("a.s", &source);
    for (name, format) in [
        ("human", MessageFormat::Human),
        ("short", MessageFormat::Short),
        ("json", MessageFormat::Json),
    ] {
        for (when, color) in [("always", true), ("never", false)] {
            let arguments = ["a.s", "--message-format", name, "--color", when];
            let ran = finish(scratch.command("bcasm").args(arguments), b"");
            assert_eq!(ran.stderr, errors.render(format, color));
        }
    }
}

#[test]
fn a_fix_says_what_to_put_where() {
    let errors = link(&[&wacc_main("rett r0")], &Options::new()).unwrap_err();
    let [fix] = errors.iter().next().unwrap().fixes() else {
        panic!("{errors}");
    };
    assert_eq!(fix.location().line(), 3);
    assert_eq!(fix.location().text().unwrap(), "rett");
    assert_eq!(fix.replacement(), "ret");
}

/// A new private field can take one of these traits away, which would break callers.
#[test]
fn public_types_keep_their_auto_traits() {
    fn is_shared<T: Send + Sync + Unpin>() {}
    fn is_plain_data<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}

    is_shared::<(Options, Program, bcasm::Object, bcasm::ExplainedLink)>();
    is_plain_data::<(Input, Target, bcasm::WordSize, GenerateOptions)>();
    is_plain_data::<(RunOptions, Outcome, bcasm::Variable)>();
    is_plain_data::<(Diagnostics, Dump, bcasm::Symbol)>();
}

#[test]
fn warning_levels_and_switches_are_set_by_name() {
    let source =
        wacc_main("idle:\n const r0, -2\n const r1, 2\n div r0, r0, r1\n print_int r0\n ret r0");
    let at = |level| Options::new().warning("unused-label", level).unwrap();
    assert!(
        link(&[&source], &at(WarningLevel::Off))
            .unwrap()
            .warnings()
            .is_empty()
    );
    assert_eq!(
        link(&[&source], &at(WarningLevel::Warn))
            .unwrap()
            .warnings()
            .len(),
        1
    );

    for options in [
        at(WarningLevel::Error),
        at(WarningLevel::Warn).warnings_as_errors(true),
    ] {
        let errors = link(&[&source], &options).unwrap_err();
        assert_eq!(errors.iter().next().unwrap().severity(), Severity::Error);
    }
    assert!(
        Options::new()
            .warning("undefined", WarningLevel::Off)
            .is_err()
    );

    let unsigned = Options::new().switch("wacc-unsigned").unwrap();
    let program = link(&[&source], &unsigned).unwrap();
    assert_eq!(run_quietly(&program, &counting()).1, "2147483647");
    assert!(unsigned.check_used().unwrap().is_empty());
    assert!(Options::new().switch("portable").is_err());
}

/// Returns a program with a line that nests this many `levels` deep.
fn nested(levels: usize) -> String {
    let value = format!("{}1{}", "(".repeat(levels), ")".repeat(levels));
    wacc_main(&format!("const r0, {value}\nret r0"))
}

#[test]
fn without_threads_a_line_nests_forty_levels() {
    let alone = Options::new().threads(false);
    assert!(link(&[&nested(40)], &alone).is_ok());

    let errors = link(&[&nested(41)], &alone).unwrap_err();
    let error = errors.iter().next().unwrap();
    assert_eq!((error.code(), error.line()), ("limit", Some(3)));

    // The ban ended with its job.
    assert!(link(&[&nested(41)], &Options::new()).is_ok());
}

#[test]
fn the_clock_can_be_replaced() {
    let source =
        ".target aplang\n.method main()\n call timeNow()\n call println(i64)\n return\n.end\n";
    let program = link(&[source], &Options::new()).unwrap();

    let mut options = RunOptions::default();
    options.clock = Some(|| Duration::from_secs(12));
    assert_eq!(run_quietly(&program, &options).1, "12000\n");
}

#[test]
fn unbuffered_output_is_written_piece_by_piece() {
    /// Keeps each write apart.
    struct Pieces(Vec<String>);

    impl io::Write for Pieces {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.0.push(String::from_utf8_lossy(bytes).into_owned());
            Ok(bytes.len())
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    let source =
        ".target wacc\n.func main\n const r0, 7\n print_int r0\n print_int r0\n ret r0\n.end\n";
    let program = link(&[source], &Options::new()).unwrap();
    let pieces = |unbuffered: bool| {
        let mut options = RunOptions::default();
        options.unbuffered = unbuffered;
        let mut output = Pieces(Vec::new());
        let outcome = program.run(&mut io::empty(), &mut output, &mut io::sink(), &options);
        assert_eq!(outcome.unwrap().status, 0);
        output.0
    };

    assert_eq!(pieces(false), ["77"]);
    assert_eq!(pieces(true), ["7", "7"]);
}

#[test]
fn a_dump_covers_every_byte_even_of_a_damaged_file() {
    for (path, program) in examples() {
        let size = program.bytes().len() * 2 / 3;
        let cut = Input::new(file_name(&program), &program.bytes()[..size]);
        let dump = Dump::read(&cut, &Options::new());

        let fields = dump.rows().iter().filter(|row| !row.is_group());
        let covered: BTreeSet<usize> = fields.flat_map(|row| row.range()).collect();
        assert_eq!(covered.len(), size, "{path:?}");
    }
}
