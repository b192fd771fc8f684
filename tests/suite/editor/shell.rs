//! `completions` and `man`.

use crate::support::*;

/// The subcommands, as `--help` lists them.
fn subcommands(scratch: &Scratch) -> Vec<String> {
    let help = scratch.bcasm(&["--help"]).success().text();
    let lines = help.split("Commands:\n").nth(1).unwrap().lines();
    let names = lines.map_while(|line| line.split_whitespace().next());
    let names: Vec<_> = names
        .filter(|&name| name != "help")
        .map(str::to_owned)
        .collect();
    assert!(names.len() > 10);
    names
}

#[test]
fn every_shell_has_a_script() {
    let scratch = Scratch::new();
    let names = subcommands(&scratch);
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        let script = scratch.bcasm(&["completions", shell]).success().text();
        assert_contains(
            &script,
            &names.iter().map(String::as_str).collect::<Vec<_>>(),
        );
        assert_contains(&script, &["max-steps", "bless"]);
    }
    assert_eq!(scratch.bcasm(&["completions", "other"]).status, 2);
}

#[cfg(target_os = "linux")]
#[test]
fn bash_completes_a_subcommands_option() {
    let script = "eval \"$(bcasm completions bash)\"; COMP_WORDS=(bcasm test --bl); COMP_CWORD=2
        _bcasm bcasm --bl test; echo \"${COMPREPLY[@]}\"";
    let ran = finish(Scratch::new().command("bash").args(["-c", script]), b"");
    assert_eq!(ran.success().text(), "--bless\n");
}

#[test]
fn the_manual_page_has_every_subcommand_with_its_options() {
    let scratch = Scratch::new();
    let page = scratch.bcasm(&["man"]).success().text().replace("\\-", "-");
    assert_contains(
        &page,
        &[
            ".TH bcasm 1",
            ".SH NAME",
            ".SH EXAMPLES",
            "EXIT STATUS",
            "--color",
        ],
    );
    for name in subcommands(&scratch) {
        let section = page
            .split(&format!(".SS \"bcasm {name}\"\n"))
            .nth(1)
            .expect(&name);
        let section = section.split("\n.SS").next().unwrap();
        let help = scratch.bcasm(&[&name, "-h"]).text();
        let words = help
            .lines()
            .filter_map(|line| line.split_whitespace().next());
        let common = ["--message-format", "--color"];
        for option in words.filter(|word| word.starts_with("--") && !common.contains(word)) {
            assert_contains(
                section,
                &[option.trim_end_matches(|c: char| !c.is_alphanumeric())],
            );
        }
    }
}
