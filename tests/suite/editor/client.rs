//! An editor, as far as the tests need one.

use std::collections::BTreeMap;
use std::io::{BufReader, Write};
use std::process::{Child, ChildStdout, Stdio};

use lsp_server::{Message, Response};
use serde_json::{Value, json};

use crate::support::*;

pub struct Client {
    pub scratch: Scratch,
    server: Child,
    output: BufReader<ChildStdout>,
    last_id: i32,
    diagnostics: BTreeMap<String, Vec<Value>>,
    pub capabilities: Value,
    /// The method of each request that the server has made.
    pub server_requests: Vec<String>,
}

/// Puts the protocol's header before a message.
pub fn frame(body: &str) -> String {
    format!("Content-Length: {}\r\n\r\n{body}", body.len())
}

/// Shows a range within one line, as in `3:4-9`.
pub fn range(range: &Value) -> String {
    let line = &range["start"]["line"];
    let start = &range["start"]["character"];
    let end = &range["end"]["character"];
    format!("{line}:{start}-{end}")
}

impl Client {
    /// Starts a server with no workspace, and tells it nothing about the client.
    pub fn start(args: &[&str]) -> Client {
        Client::launch(args).initialize(json!({}))
    }

    /// Starts a server for a client with these capabilities.
    pub fn capable_of(capabilities: Value) -> Client {
        Client::launch(&[]).initialize(json!({"capabilities": capabilities}))
    }

    /// Starts a server whose workspace has `files` on disk, each with its name before its text.
    pub fn in_workspace(args: &[&str], files: &[(&str, &str)]) -> Client {
        let client = Client::launch(args);
        for (name, text) in files {
            client.scratch.write(name, text);
        }
        let root = client.uri("");
        client.initialize(json!({"rootUri": root}))
    }

    fn initialize(mut self, params: Value) -> Client {
        self.capabilities = self.request("initialize", params)["capabilities"].take();
        self.notify("initialized", json!({}));
        self
    }

    fn launch(args: &[&str]) -> Client {
        let scratch = Scratch::new();
        let mut server = scratch
            .command(BCASM)
            .arg("lsp")
            .args(args)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let output = BufReader::new(server.stdout.take().unwrap());

        Client {
            scratch,
            server,
            output,
            last_id: 0,
            diagnostics: BTreeMap::new(),
            capabilities: Value::Null,
            server_requests: Vec::new(),
        }
    }

    /// Starts a server, and opens one document.
    pub fn with(name: &str, text: &str) -> Client {
        let mut client = Client::start(&[]);
        client.open(name, text);
        client
    }

    pub fn uri(&self, name: &str) -> String {
        let path = self.scratch.path(name).display().to_string();
        format!("file://{}", path.replace(' ', "%20").replace('é', "%C3%A9"))
    }

    fn send(&mut self, message: Value) {
        self.send_text(&message.to_string());
    }

    pub fn send_text(&mut self, body: &str) {
        let input = self.server.stdin.as_mut().unwrap();
        input.write_all(frame(body).as_bytes()).unwrap();
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({"jsonrpc": "2.0", "method": method, "params": params}));
    }

    /// Sends a request and waits for its response, keeping any diagnostics that come first.
    pub fn response(&mut self, method: &str, params: Value) -> Response {
        self.last_id += 1;
        let id = self.last_id;
        self.send(json!({"jsonrpc": "2.0", "id": id, "method": method, "params": params}));

        loop {
            let message = Message::read(&mut self.output).unwrap();
            match message.expect("the server has ended") {
                Message::Response(response) => return response,
                Message::Notification(told) if told.method.ends_with("publishDiagnostics") => {
                    let uri = told.params["uri"].as_str().unwrap().to_owned();
                    let list = told.params["diagnostics"].as_array().unwrap().clone();
                    self.diagnostics.insert(uri, list);
                }
                Message::Request(request) => self.server_requests.push(request.method),
                Message::Notification(_) => {}
            }
        }
    }

    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.response(method, params).response_result.unwrap()
    }

    pub fn open(&mut self, name: &str, text: &str) {
        let document = json!({"uri": self.uri(name), "version": 1, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
    }

    /// Returns the text of a file on disk.
    pub fn saved(&self, name: &str) -> String {
        String::from_utf8(self.scratch.read(name)).unwrap()
    }

    pub fn open_saved(&mut self, name: &str) {
        self.open(name, &self.saved(name));
    }

    /// Applies a `WorkspaceEdit` to the files on disk, which must be ASCII. Returns their names.
    pub fn apply(&self, edit: &Value) -> Vec<String> {
        let mut names = Vec::new();
        for (uri, edits) in edit["changes"].as_object().unwrap() {
            let name = uri.strip_prefix(&self.uri("")).unwrap();
            let text = self.saved(name);
            let mut lines: Vec<String> = text.split('\n').map(str::to_owned).collect();

            // Going backwards keeps the columns of the remaining edits right.
            for edit in edits.as_array().unwrap().iter().rev() {
                let number =
                    |end: &str, unit: &str| edit["range"][end][unit].as_u64().unwrap() as usize;
                let columns = number("start", "character")..number("end", "character");
                let new_text = edit["newText"].as_str().unwrap();
                lines[number("start", "line")].replace_range(columns, new_text);
            }
            self.scratch.write(name, lines.join("\n"));
            names.push(name.to_owned());
        }
        names
    }

    /// Replaces the columns `start..end` of a line.
    pub fn edit(&mut self, name: &str, line: u32, (start, end): (u32, u32), text: &str) {
        let start = json!({"line": line, "character": start});
        let end = json!({"line": line, "character": end});
        let changes = json!([{"range": {"start": start, "end": end}, "text": text}]);
        let params = json!({"textDocument": {"uri": self.uri(name)}, "contentChanges": changes});
        self.notify("textDocument/didChange", params);
    }

    pub fn close(&mut self, name: &str) {
        self.notify(
            "textDocument/didClose",
            json!({"textDocument": {"uri": self.uri(name)}}),
        );
    }

    /// Makes the request `textDocument/WHAT` about a position.
    pub fn ask(&mut self, what: &str, name: &str, line: u32, character: u32) -> Value {
        let params = json!({
            "textDocument": {"uri": self.uri(name)},
            "position": {"line": line, "character": character},
            "context": {"includeDeclaration": true},
        });
        self.request(&format!("textDocument/{what}"), params)
    }

    /// The locations in an answer, as in `a.s 3:4-9`.
    pub fn places(&mut self, what: &str, name: &str, line: u32, character: u32) -> Vec<String> {
        let answer = self.ask(what, name, line, character);
        let folder = self.uri("");

        let mut places = Vec::new();
        for location in answer.as_array().into_iter().flatten() {
            let uri = location["uri"].as_str().unwrap();
            let file = uri.strip_prefix(&folder).unwrap();
            places.push(format!("{file} {}", range(&location["range"])));
        }
        places
    }

    /// Returns the latest diagnostics of a document.
    pub fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        // The server publishes before it answers any request.
        self.response("$/nothing", Value::Null);
        self.diagnostics
            .get(&self.uri(name))
            .expect("nothing is published")
            .clone()
    }

    /// Returns the range and code of each diagnostic, as in `3:4-9 undefined`.
    pub fn errors(&mut self, name: &str) -> Vec<String> {
        let brief =
            |one: &Value| format!("{} {}", range(&one["range"]), one["code"].as_str().unwrap());
        self.diagnostics(name).iter().map(brief).collect()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}
