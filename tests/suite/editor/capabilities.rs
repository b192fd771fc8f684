//! Each client gets the forms of answer that it has asked for.

use serde_json::{Value, json};

use super::client::{Client, range};
use crate::support::*;

const SOURCE: &str = "\
.target wacc
.equ ONE, 1
.func main
top: ret r0
top: ret r0
.end
";

/// Opens the source in a client with these capabilities for text documents.
fn client(text_document: Value) -> Client {
    let mut client = Client::capable_of(json!({"textDocument": text_document}));
    client.open("a.s", SOURCE);
    client
}

fn completion_item(client: &mut Client, column: u32, label: &str) -> Value {
    let answer = client.ask("completion", "a.s", 3, column);
    let mut items = answer["items"].as_array().unwrap().iter();
    items.find(|item| item["label"] == label).unwrap().clone()
}

#[test]
fn help_comes_in_the_format_that_is_preferred() {
    for (formats, expected) in [
        (json!(null), "plaintext"),
        (json!(["plaintext", "markdown"]), "plaintext"),
        (json!(["html", "markdown", "plaintext"]), "markdown"),
    ] {
        let mut client = client(json!({
            "hover": {"contentFormat": formats},
            "completion": {"completionItem": {"documentationFormat": formats}},
        }));
        let hover = client.ask("hover", "a.s", 3, 6)["contents"].take();
        assert_eq!(hover["kind"], expected);
        let is_fenced = hover["value"].as_str().unwrap().starts_with("```");
        assert_eq!(is_fenced, expected == "markdown");
        assert_eq!(
            completion_item(&mut client, 6, "ret")["documentation"],
            hover
        );
    }
}

#[test]
fn the_outline_is_flat_unless_a_tree_is_asked_for() {
    let flat = client(json!({})).ask("documentSymbol", "a.s", 0, 0);
    assert_eq!(flat[2]["name"], "top");
    assert_eq!(flat[2]["containerName"], "main");
    assert_eq!(range(&flat[2]["location"]["range"]), "3:0-3");

    let nesting = json!({"documentSymbol": {"hierarchicalDocumentSymbolSupport": true}});
    let tree = client(nesting).ask("documentSymbol", "a.s", 0, 0);
    assert_eq!(tree[1]["children"][0]["name"], "top");
}

#[test]
fn newer_kinds_go_only_to_a_client_that_lists_kinds() {
    let listing = json!({
        "documentSymbol": {"symbolKind": {"valueSet": [20]}},
        "completion": {"completionItemKind": {"valueSet": [21]}},
    });
    for (capabilities, label_kind, constant_kind) in [(json!({}), 14, 12), (listing, 20, 21)] {
        let mut client = client(capabilities);
        assert_eq!(
            client.ask("documentSymbol", "a.s", 0, 0)[2]["kind"],
            label_kind
        );
        assert_eq!(
            completion_item(&mut client, 9, "ONE")["kind"],
            constant_kind
        );
    }
}

#[test]
fn related_places_go_into_the_message_if_they_cannot_be_shown() {
    let plain = &client(json!({})).diagnostics("a.s")[0];
    assert_eq!(plain["relatedInformation"], Value::Null);
    assert_contains(plain["message"].as_str().unwrap(), &["a.s:4:1: "]);

    let relating = json!({"publishDiagnostics": {"relatedInformation": true}});
    let full = &client(relating).diagnostics("a.s")[0];
    assert_eq!(
        range(&full["relatedInformation"][0]["location"]["range"]),
        "3:0-3"
    );
    assert_lacks(full["message"].as_str().unwrap(), &["a.s:4:1"]);
}

#[test]
fn only_what_the_client_can_use_is_offered() {
    let mut bare = client(json!({}));
    bare.diagnostics("a.s");
    assert_eq!(bare.capabilities["renameProvider"], true);
    assert_eq!(bare.capabilities["codeActionProvider"], Value::Null);
    assert!(bare.server_requests.is_empty());

    let mut full = Client::capable_of(json!({
        "textDocument": {
            "rename": {"prepareSupport": true},
            "codeAction": {"codeActionLiteralSupport": {}},
        },
        "workspace": {
            "didChangeWatchedFiles": {"dynamicRegistration": true},
            "workspaceEdit": {"documentChanges": true},
        },
    }));
    full.open("a.s", ".target wacc\n.equ ONE, 1\n");
    assert_eq!(range(&full.ask("prepareRename", "a.s", 1, 6)), "1:5-8");
    assert_eq!(full.capabilities["renameProvider"]["prepareProvider"], true);
    assert_eq!(
        full.capabilities["codeActionProvider"]["codeActionKinds"][0],
        "quickfix"
    );
    assert_eq!(full.server_requests, ["client/registerCapability"]);

    let params = json!({
        "textDocument": {"uri": full.uri("a.s")},
        "position": {"line": 1, "character": 6},
        "newName": "UNIT",
    });
    let change = full.request("textDocument/rename", params)["documentChanges"][0].take();
    assert_eq!(change["textDocument"]["version"], 1);
    assert_eq!(change["edits"][0]["newText"], "UNIT");
}
