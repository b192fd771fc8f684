//! The fixes of diagnostics, as code actions.

use serde_json::{Value, json};

use super::client::Client;

const TYPOS: &str = "\
.target wacc
.func main
again:
    jmp agian
    rte r0
.end
";

/// Returns the actions for a cursor at the start of a line of `a.s`.
fn actions(client: &mut Client, line: u32, only: Value) -> Vec<Value> {
    let cursor = json!({"line": line, "character": 0});
    let params = json!({
        "textDocument": {"uri": client.uri("a.s")},
        "range": {"start": cursor, "end": cursor},
        "context": {"diagnostics": [], "only": only},
    });
    let answer = client.request("textDocument/codeAction", params);
    answer.as_array().unwrap().clone()
}

#[test]
fn each_fix_mends_the_error_on_its_line() {
    let mut client = Client::in_workspace(&[], &[("a.s", TYPOS)]);
    client.open_saved("a.s");
    assert!(actions(&mut client, 2, Value::Null).is_empty());
    assert!(actions(&mut client, 3, json!(["refactor"])).is_empty());

    for (line, title) in [
        (3, "Change `agian` to `again`"),
        (4, "Change `rte` to `ret`"),
    ] {
        let offered = actions(&mut client, line, json!(["quickfix"]));
        assert_eq!(offered.len(), 1);
        assert_eq!(offered[0]["title"], title);
        assert_eq!(offered[0]["diagnostics"][0]["range"]["start"]["line"], line);
        client.apply(&offered[0]["edit"]);
    }

    client.open_saved("a.s");
    assert!(client.errors("a.s").is_empty());
}

#[test]
fn a_fix_in_an_archive_member_is_at_its_line_of_the_file() {
    let text = format!(".member \"x\"\n.target wacc\n.member \"y\"\n{TYPOS}");
    let mut client = Client::in_workspace(&[], &[("a.s", &text)]);
    client.open_saved("a.s");

    let offered = actions(&mut client, 7, Value::Null);
    client.apply(&offered[0]["edit"]);
    assert_eq!(client.saved("a.s"), text.replace("rte", "ret"));
}
