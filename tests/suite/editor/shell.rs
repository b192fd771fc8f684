//! `completions` and `man`.

use crate::support::*;

/// The subcommands, as `--help` lists them.
fn subcommands(scratch: &Scratch) -> Vec<String> {
    let help = scratch.bcasm(&["--help"]).success().text();
    let (_, list) = help.split_once("Commands:\n").unwrap();

    // An empty line ends the list.
    let names: Vec<_> = list
        .lines()
        .map_while(|line| line.split_whitespace().next())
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
        for name in &names {
            assert_contains(&script, &[name]);
        }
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
        let heading = format!(".SS \"bcasm {name}\"\n");
        let (_, rest) = page.split_once(&heading).expect(&name);
        let section = rest.split("\n.SS").next().unwrap();
        for option in own_options(&scratch.bcasm(&[&name, "-h"]).text()) {
            assert_contains(section, &[option]);
        }
    }
}

/// Returns the long options in a subcommand's help, without those that all subcommands have.
fn own_options(help: &str) -> Vec<&str> {
    let common = ["--message-format", "--color"];
    help.lines()
        .filter_map(|line| line.split_whitespace().next())
        .filter(|word| word.starts_with("--") && !common.contains(word))
        .map(|option| option.trim_end_matches(|c: char| !c.is_alphanumeric()))
        .collect()
}
