//! The completion scripts, in the real zsh and fish.

use crate::optional::is_missing;
use crate::support::*;

/// The start of a line, and the only word that its last can be completed to.
const COMPLETIONS: &[(&str, &str)] = &[
    // The first word is a subcommand, a file or an option.
    ("bcasm round", "roundtrip"),
    ("bcasm ru", "run"),
    ("bcasm oth", "other.s"),
    ("bcasm --no-v", "--no-verify"),
    ("bcasm --color never veri", "verify"),
    // After a file or an option of the default command, `roundtrip` is no longer a candidate.
    ("bcasm a.s oth", "other.s"),
    ("bcasm a.s r", "rest.s"),
    ("bcasm --gc r", "rest.s"),
    ("bcasm a.s other.s --listi", "--listing"),
    ("bcasm a.s test --g", "--gc"),
    // A subcommand has its own options, before and after its files.
    ("bcasm test --ju", "--junit"),
    ("bcasm test a.s other.s --bl", "--bless"),
    ("bcasm --color=never test --bl", "--bless"),
    ("bcasm run a.s --tra", "--trace"),
    ("bcasm dis oth", "other.s"),
    ("bcasm completions fi", "fish"),
    ("bcasm help du", "dump"),
    // The values of options.
    ("bcasm --target wa", "wacc"),
    ("bcasm a.s --target=es", "--target=esharp"),
    ("bcasm gen --target wic", "wickit"),
    ("bcasm verify --color n", "never"),
    ("bcasm a.s -o oth", "other.s"),
    ("bcasm a.s -I a", "assets/"),
    ("bcasm a.s -W no-falls", "no-falls-off-end"),
];

/// Returns a folder with files to complete, and with the script for `shell` as `script`.
fn folder_for(shell: &str, script: &str) -> Scratch {
    let scratch = Scratch::new();
    let make_files = "mkdir assets functions && touch a.s other.s rest.s";
    let commands = format!("{make_files} && bcasm completions {shell} > functions/{script}");
    scratch.shell(&commands).success();
    scratch
}

#[test]
fn zsh_completes() {
    if is_missing("zsh") {
        return;
    }

    let scratch = folder_for("zsh", "_bcasm");
    let mut zsh = scratch.command("timeout");
    zsh.args(["120", "zsh", "-f"])
        .arg(project("tests/suite/editor/complete.zsh"))
        .args(COMPLETIONS.iter().map(|(line, _)| line));
    let completed = finish(&mut zsh, b"").success().text();

    assert_eq!(completed.lines().count(), COMPLETIONS.len());
    for (got, (line, word)) in completed.lines().zip(COMPLETIONS) {
        let (start, _) = line.rsplit_once(' ').unwrap();
        let got = got.trim_end_matches([' ', '=']);
        assert_eq!(got, format!("{start} {word}"));
    }
}

#[test]
fn fish_completes() {
    if is_missing("fish") {
        return;
    }

    let scratch = folder_for("fish", "bcasm.fish");
    let script = "source functions/bcasm.fish
        for line in $argv
            echo (complete -C $line | string split -f 1 \\t)
        end";
    let mut fish = scratch.command("fish");
    fish.args(["--no-config", "-c", script, "--"])
        .args(COMPLETIONS.iter().map(|(line, _)| line))
        .env("HOME", scratch.path("assets"));
    let ran = finish(&mut fish, b"").success();
    assert_eq!(ran.stderr, "");

    let offered = ran.text();
    assert_eq!(offered.lines().count(), COMPLETIONS.len());
    for (words, (line, word)) in offered.lines().zip(COMPLETIONS) {
        // Fish also lists looser matches, which it uses only if no word starts as typed.
        let (_, typed) = line.rsplit_once(' ').unwrap();
        let mut words: Vec<&str> = words.split(' ').collect();
        words.retain(|candidate| candidate.starts_with(typed));
        assert_eq!(words, [*word], "{line}");
    }
}
