//! Large inputs are shared among the cores, which must not change a byte or a message.

use bcasm::{Diagnostics, Input, MessageFormat, Options, Target};

use crate::support::ok;

/// With this many functions of [`PADDING`] bytes, a module is large enough to be shared.
const FUNCTIONS: usize = 150;
const PADDING: usize = 1000;

/// Returns what `job` gives, which must be the same with and without threads.
fn same_either_way<T: PartialEq>(job: impl Fn(&Options) -> T) -> T {
    let alone = job(&Options::new().threads(false));
    assert!(job(&Options::new()) == alone, "threads changed the result");
    alone
}

fn messages(diagnostics: &Diagnostics) -> String {
    diagnostics.render(MessageFormat::Short, false)
}

/// Returns the bytes and the warnings of a link, or its errors.
fn link(inputs: &[Input]) -> Result<(Vec<u8>, String), String> {
    same_either_way(|options| match bcasm::link(inputs, options) {
        Ok(program) => Ok((program.bytes().to_vec(), messages(program.warnings()))),
        Err(errors) => Err(messages(&errors)),
    })
}

/// Returns the start of each message, up to its first colon or its second.
fn places(messages: &str, colons: usize) -> Vec<String> {
    let place = |line: &str| line.split(':').take(colons).collect::<Vec<_>>().join(":");
    messages.lines().map(place).collect()
}

/// Returns WACC files that call each other. Only the first states its target. `last_line` gives the
/// end of each file's function.
fn many_sources(last_line: impl Fn(usize) -> &'static str) -> Vec<Input> {
    let first = ".target wacc\n.func main\ncall r0, f0\nret r0\n.end\n";
    let comment = "x".repeat(PADDING);

    let mut inputs = vec![Input::new("main.s", first)];
    for number in 0..FUNCTIONS {
        let callee = (number + 1) % FUNCTIONS;
        let end = last_line(number);
        let text = format!(".func f{number} ; {comment}\ncall r0, f{callee}\n{end}\n.end\n");
        inputs.push(Input::new(format!("{number}.s"), text));
    }
    inputs
}

#[test]
fn many_sources_report_in_their_order() {
    let expected = ["0.s", "40.s", "80.s", "120.s"];

    let misspelt = many_sources(|number| if number % 40 == 0 { "rte r0" } else { "ret r0" });
    assert_eq!(places(&link(&misspelt).unwrap_err(), 1), expected);

    let unfinished = many_sources(|number| if number % 40 == 0 { "" } else { "ret r0" });
    let (_, warnings) = link(&unfinished).unwrap();
    assert_eq!(places(&warnings, 1), expected);
}

#[test]
fn many_objects_link_as_their_sources_do() {
    let sources = many_sources(|_| "ret r0");
    let objects = same_either_way(|options| {
        let options = options.clone().target(Target::from_name("wacc").unwrap());
        let assembled = bcasm::assemble_all(&sources, &options).into_iter();
        let bytes = assembled.map(|object| ok(object).bytes().to_vec());
        bytes.collect::<Vec<_>>()
    });

    let objects = objects.into_iter().map(|bytes| Input::new("x.bco", bytes));
    let objects: Vec<_> = objects.collect();
    assert_eq!(link(&objects).unwrap(), link(&sources).unwrap());
}

/// How to write a large program for one target.
struct Large {
    target: &'static str,
    /// What stands round every ten functions. `@` is a number.
    group: [&'static str; 2],
    /// The first line of a function. `@` is a number.
    head: &'static str,
    /// Code that is repeated, with the number of bytes that it makes.
    filler: (&'static str, usize),
    /// A line that assembles, and does not verify.
    fault: &'static str,
    tail: &'static str,
    main: &'static str,
}

const LARGE: [Large; 4] = [
    Large {
        target: "wacc",
        group: ["", ""],
        head: ".func f@",
        filler: ("const r0, 7", 7),
        fault: "call r0, #9999",
        tail: "ret r0",
        main: ".func main\nconst r0, 0\nret r0\n.end",
    },
    Large {
        target: "wibble",
        group: [".const text@, \"@\"", ""],
        head: ".func f@",
        filler: ("ld 7 bytes=10\ndrop", 12),
        fault: "ldc #9999",
        tail: "retn 0",
        main: ".func main\nretn 0\n.end",
    },
    Large {
        target: "aplang",
        group: [".class Outer@\n.class Inner", ".end\n.end"],
        head: ".method f@()",
        filler: ("const r1, 1.5", 10),
        fault: "load r9",
        tail: "return",
        main: ".method main()\n.end",
    },
    Large {
        target: "wickit",
        group: [".namespace outer@\n.namespace inner", ".end\n.end"],
        head: ".func f@(n: Int)",
        filler: ("goto next wide", 3),
        fault: "const #9999",
        tail: "next: return",
        main: ".func main()\nreturn\n.end",
    },
];

impl Large {
    /// Returns the source, with a fault in each function that `is_faulty` picks.
    fn source(&self, is_faulty: impl Fn(usize) -> bool) -> String {
        let numbered = |text: &str, number: usize| text.replace('@', &number.to_string());
        let (filler, size) = self.filler;
        let filler = format!("{filler}\n").repeat(PADDING / size);

        let mut lines = vec![format!(".target {}", self.target)];
        for first in (0..FUNCTIONS).step_by(10) {
            lines.push(numbered(self.group[0], first));
            for number in first..first + 10 {
                lines.push(numbered(self.head, number));
                if is_faulty(number) {
                    lines.push(self.fault.to_owned());
                }
                lines.push(format!("{filler}{}\n.end", self.tail));
            }
            lines.push(self.group[1].to_owned());
        }
        lines.push(self.main.to_owned());
        lines.join("\n")
    }
}

#[test]
fn a_large_module_reports_its_faults_in_their_order() {
    for large in &LARGE {
        let source = large.source(|number| number % 40 == 5);
        let numbered_lines = (1..).zip(source.lines());
        let faults = numbered_lines.filter(|&(_, line)| line == large.fault);
        let expected: Vec<_> = faults.map(|(line, _)| format!("big.s:{line}")).collect();
        assert_eq!(expected.len(), 4);

        let errors = link(&[Input::new("big.s", source)]).unwrap_err();
        assert_eq!(places(&errors, 2), expected, "{}", large.target);
    }
}

#[test]
fn a_large_module_comes_back_through_its_text() {
    for large in &LARGE {
        let source = Input::new("big.s", large.source(|_| false));
        let program = ok(bcasm::link(&[source], &Options::new()));
        assert!(program.bytes().len() > 128 << 10, "{}", large.target);

        let binary = Input::new("big", program.bytes());
        let text = same_either_way(|options| ok(bcasm::disassemble(&binary, options)));
        let rebuilt = ok(bcasm::link(&[Input::new("dis.s", text)], &Options::new()));
        assert!(rebuilt.bytes() == program.bytes(), "{}", large.target);
    }
}
