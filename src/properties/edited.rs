//! What must hold when the disassembly of a generated program is edited.

use super::*;
use crate::generate::Choose;

/// How a case is disassembled.
#[derive(Clone, Copy, Debug)]
enum Style {
    Exact,
    Tidy,
}

const STYLES: [Style; 2] = [Style::Exact, Style::Tidy];

/// A generated program that is cut into several files.
struct Case {
    settings: Settings,
    options: Options,
    objects: Vec<Input>,
    linked: Program,
    /// What it does, and must still do after an edit.
    behaviour: Run,
    /// How many edits have been made, which keeps the names that they add apart.
    edit_count: usize,
}

impl Case {
    fn new(settings: &Settings, rng: &mut Rng) -> Case {
        let options = options(settings);
        let items = items(settings, rng);

        // The items keep their order, and a new file starts after about every sixth.
        let mut objects = Vec::new();
        for (number, file) in items.chunk_by(|_, _| !rng.one_in(6)).enumerate() {
            let source = Input::new(format!("{number}.s"), file.concat());
            let object = ok(crate::assemble(&source, &options));
            objects.push(Input::new(format!("{number}.bco"), object.bytes()));
        }

        let linked = ok(crate::link(&objects, &options));
        Case {
            settings: *settings,
            behaviour: behaviour(&linked),
            options,
            objects,
            linked,
            edit_count: 0,
        }
    }

    fn disassemble(&self, input: &Input, style: Style) -> String {
        let is_tidy = matches!(style, Style::Tidy);
        ok(crate::disassemble(
            input,
            &self.options.clone().tidy(is_tidy),
        ))
    }

    /// Returns `text` after a few edits that add instructions, literals and functions, if it
    /// has room for them.
    fn edit(&mut self, text: &str, rng: &mut Rng) -> String {
        let target = Target::of(&self.settings);
        let neutral = target.backend().neutral_edits();
        if neutral.last_locals.iter().any(|name| text.contains(name)) {
            return text.to_owned();
        }

        let is_instruction = |line: &str| {
            let mut rows = target.vocabulary().instructions.iter();
            rows.any(|row| row.mnemonic == first_word(line))
        };

        // An edit goes before one of these lines, or at the end.
        let lines: Vec<&str> = text.split_inclusive('\n').collect();
        let mut code_places = Vec::new();
        let mut nop_places = Vec::new();
        let mut top_level_places = vec![lines.len()];
        let mut follows_prefix = false;
        let mut follows_literal = false;
        for (number, &line) in lines.iter().enumerate() {
            if is_instruction(line) {
                if !follows_prefix {
                    nop_places.push(number);
                }
                if !follows_prefix && !follows_literal {
                    code_places.push(number);
                }

                let mnemonic = first_word(line);
                follows_prefix = neutral.prefixes.contains(&mnemonic);
                if mnemonic != "nop" {
                    follows_literal = neutral.literal_loads.contains(&mnemonic);
                }
            } else if starts_top_level_item(line) {
                top_level_places.push(number);
            }
        }

        let mut additions = vec![String::new(); lines.len() + 1];
        for _ in 0..rng.usize(1..6) {
            self.edit_count += 1;
            let fill_in = |text: &str| text.replace("{n}", &self.edit_count.to_string());

            let edit = rng.pick(neutral.edits);
            additions[rng.pick(&top_level_places)] += &fill_in(edit.definitions);

            let is_all_nops = edit.code.lines().all(|line| line == "nop");
            let places = if is_all_nops {
                &nop_places
            } else {
                &code_places
            };
            if !places.is_empty() {
                additions[rng.pick(places)] += &fill_in(edit.code);
            }
        }

        let mut edited = String::new();
        for (number, addition) in additions.iter().enumerate() {
            edited += addition;
            edited += lines.get(number).unwrap_or(&"");
        }
        edited
    }

    /// Asserts that `inputs`, which come from `text`, link with no message and behave as before.
    #[track_caller]
    fn assert_same(&self, inputs: &[Input], text: &str) {
        let program = match crate::link(inputs, &self.options) {
            Ok(program) => program,
            Err(errors) => panic!("{text}\n{errors}"),
        };
        assert!(
            program.warnings().is_empty(),
            "{text}\n{}",
            program.warnings()
        );
        assert_eq!(behaviour(&program), self.behaviour, "{text}");
    }

    #[track_caller]
    fn assert_same_text(&self, text: &str) {
        self.assert_same(&[Input::new("case.s", text)], text);
    }

    /// Assembles `text` as `-c` does, and asserts that there is no message.
    #[track_caller]
    fn assemble(&self, text: &str) -> Input {
        let object = match crate::assemble(&Input::new("case.s", text), &self.options) {
            Ok(object) => object,
            Err(errors) => panic!("{text}\n{errors}"),
        };
        assert!(
            object.warnings().is_empty(),
            "{text}\n{}",
            object.warnings()
        );
        Input::new("case.bco", object.bytes())
    }
}

fn first_word(line: &str) -> &str {
    line.split_whitespace().next().unwrap_or_default()
}

/// Whether a line of a disassembly is a directive outside all blocks, after the `.target` line.
fn starts_top_level_item(line: &str) -> bool {
    line.starts_with('.') && ![".end", ".target"].contains(&first_word(line))
}

#[test]
fn a_bare_binary_behaves_the_same_or_the_build_says_why() {
    let mut silent_count = 0;
    for_each_case(cases().div_ceil(2), |settings, rng| {
        let mut case = Case::new(settings, rng);
        for style in STYLES {
            let text = case.disassemble(&binary(case.linked.bytes(), settings), style);
            case.assert_same_text(&text);

            // Any other error would be one of the edit's own making.
            let edited = case.edit(&text, rng);
            let program = build(&edited, &case.options);
            if program.warnings().is_empty() {
                case.assert_same_text(&edited);
                silent_count += 1;
            }
        }
    });
    assert!(silent_count > 0);
}

#[test]
fn a_binary_with_its_debug_file_behaves_the_same() {
    for_each_case(cases().div_ceil(2), |settings, rng| {
        let mut case = Case::new(settings, rng);
        let program = &case.linked;
        let input = Input {
            debug_file: Some(program.debug_file().unwrap().into()),
            ..binary(program.bytes(), settings)
        };

        for style in STYLES {
            let text = case.disassemble(&input, style);
            case.assert_same_text(&text);

            let edited = case.edit(&text, rng);
            case.assert_same_text(&edited);
        }
    });
}

#[test]
fn objects_link_as_they_did() {
    for_each_case(cases().div_ceil(2), |settings, rng| {
        let mut case = Case::new(settings, rng);
        for style in STYLES {
            let disassemble = |object| case.disassemble(object, style);
            let texts: Vec<_> = case.objects.iter().map(disassemble).collect();
            let objects: Vec<_> = texts.iter().map(|text| case.assemble(text)).collect();
            case.assert_same(&objects, &texts.concat());

            let texts: Vec<_> = texts.iter().map(|text| case.edit(text, rng)).collect();
            let objects: Vec<_> = texts.iter().map(|text| case.assemble(text)).collect();
            case.assert_same(&objects, &texts.concat());
        }
    });
}

#[test]
fn an_archive_links_to_the_same_bytes() {
    for_each_case(cases().div_ceil(2), |settings, rng| {
        let case = Case::new(settings, rng);
        let archive = Input::new("case.bca", ok(crate::archive(&case.objects, &case.options)));
        let text = case.disassemble(&archive, Style::Exact);

        // The order of members that are linked on demand follows that of references, which the
        // text may change. So the bytes are compared with every member linked.
        let link_whole = |archive: Input| {
            let whole = Input {
                is_whole_archive: true,
                ..archive
            };
            ok(crate::link(&[whole], &case.options))
        };
        let again = case.assemble(&text);
        assert!(
            link_whole(archive).bytes() == link_whole(again).bytes(),
            "{text}"
        );
    });
}
