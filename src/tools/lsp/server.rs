//! Answering requests and following the client's documents.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use serde::Deserialize;
use serde_json::{Value, json};

use super::index::Index;
use super::position::{Position, Range};
use super::workspace::{Document, Workspace};
use super::{completion, diagnostics, highlight, hover, navigation, uri};
use crate::driver::Input;
use crate::tools::formatter;

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Starting,
    Serving,
    ShutDown,
}

/// A program as it was last built. Its index is replaced whenever one of its files changes.
struct Checked {
    index: Rc<Index>,
    diagnostics: Vec<(PathBuf, Value)>,
}

pub(super) struct Server<'a> {
    pub output: &'a mut dyn Write,
    workspace: Workspace,
    phase: Phase,
    checked: Vec<Checked>,
    /// What the client now shows, by URI.
    published: BTreeMap<String, Vec<Value>>,
    /// The URIs of the documents that have changed since then. `None` if nothing at all has.
    changed: Option<BTreeSet<String>>,
}

type Refusal = (ErrorCode, String);

#[derive(Deserialize)]
struct Change {
    range: Option<Range>,
    text: String,
}

fn field<'a, T: Deserialize<'a>>(params: &'a Value, pointer: &str) -> Result<T, Refusal> {
    T::deserialize(params.pointer(pointer).unwrap_or(&Value::Null))
        .map_err(|error| (ErrorCode::InvalidParams, format!("{pointer}: {error}")))
}

fn capabilities() -> Value {
    const INCREMENTAL: u32 = 2;
    json!({
        "capabilities": {
            "positionEncoding": "utf-16",
            "textDocumentSync": {"openClose": true, "change": INCREMENTAL, "save": true},
            "definitionProvider": true,
            "referencesProvider": true,
            "hoverProvider": true,
            "completionProvider": {"triggerCharacters": ["."]},
            "documentSymbolProvider": true,
            "documentFormattingProvider": true,
            "semanticTokensProvider": {"legend": highlight::legend(), "full": true},
        },
        "serverInfo": {"name": env!("CARGO_PKG_NAME"), "version": env!("CARGO_PKG_VERSION")},
    })
}

impl<'a> Server<'a> {
    pub(super) fn new(workspace: Workspace, output: &'a mut dyn Write) -> Self {
        let (checked, published) = Default::default();
        Server {
            output,
            workspace,
            phase: Phase::Starting,
            checked,
            published,
            changed: None,
        }
    }

    pub(super) fn is_shut_down(&self) -> bool {
        self.phase == Phase::ShutDown
    }

    pub(super) fn handle(&mut self, message: Message) -> io::Result<()> {
        match message {
            Message::Request(Request { id, method, params }) => {
                self.publish()?;
                let response = match self.request(&method, &params) {
                    Ok(result) => Response::new_ok(id, result),
                    Err((code, message)) => Response::new_err(id, code as i32, message),
                };
                Message::from(response).write(&mut self.output)
            }
            Message::Notification(Notification { method, params })
                if self.phase == Phase::Serving =>
            {
                let is_typing = method == "textDocument/didChange";
                if !is_typing {
                    self.publish()?;
                }
                if let Err((_, why)) = self.notification(&method, &params) {
                    const WARNING: u32 = 2;
                    let message = format!("{method} is ignored: {why}");
                    self.notify(
                        "window/logMessage",
                        json!({"type": WARNING, "message": message}),
                    )?;
                }
                if is_typing { Ok(()) } else { self.publish() }
            }
            _ => Ok(()),
        }
    }

    fn notify(&mut self, method: &str, params: Value) -> io::Result<()> {
        Message::from(Notification {
            method: method.to_owned(),
            params,
        })
        .write(&mut self.output)
    }

    fn request(&mut self, method: &str, params: &Value) -> Result<Value, Refusal> {
        let refuse = |code, why: &str| Err((code, why.to_owned()));
        match (self.phase, method) {
            (Phase::Starting, "initialize") => {
                self.phase = Phase::Serving;
                Ok(capabilities())
            }
            (Phase::Starting, _) => {
                refuse(ErrorCode::ServerNotInitialized, "send `initialize` first")
            }
            (Phase::ShutDown, _) => refuse(ErrorCode::InvalidRequest, "the server is shut down"),
            (_, "initialize") => refuse(
                ErrorCode::InvalidRequest,
                "the server is initialized already",
            ),
            (_, "shutdown") => {
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            _ => self.query(method, params).map(Option::unwrap_or_default),
        }
    }

    /// `None` if there is nothing to say.
    fn query(&mut self, method: &str, params: &Value) -> Result<Option<Value>, Refusal> {
        let path = || field(params, "/textDocument/uri").map(uri::to_path);
        let position = || field::<Position>(params, "/position");
        let mut answer =
            |query: &dyn Fn(&Index, &super::index::File, &Workspace) -> Option<Value>| {
                let path = path()?;
                let index = self.workspace.program(&path);
                Ok(index
                    .file(&path)
                    .and_then(|file| query(&index, file, &self.workspace)))
            };
        match method.strip_prefix("textDocument/").unwrap_or_default() {
            "definition" => {
                let at = position()?;
                answer(&|index, file, workspace| navigation::definition(index, file, at, workspace))
            }
            "references" => {
                let (at, all) = (position()?, params["context"]["includeDeclaration"] == true);
                answer(&|index, file, workspace| {
                    navigation::references(index, file, at, all, workspace)
                })
            }
            "hover" => {
                let at = position()?;
                answer(&|index, file, _| hover::hover(index, file, at))
            }
            "completion" => {
                let at = position()?;
                answer(&|index, file, _| completion::completion(index, file, at))
            }
            "documentSymbol" => answer(&|index, file, _| Some(navigation::outline(index, file))),
            "semanticTokens/full" => answer(&|index, file, _| Some(highlight::tokens(index, file))),
            "formatting" => Ok(self.format(&path()?)),
            _ => Err((
                ErrorCode::MethodNotFound,
                format!("unknown method {method}"),
            )),
        }
    }

    fn format(&self, path: &Path) -> Option<Value> {
        let old = &self.workspace.documents.get(path)?.text;
        let input = Input::new(path.to_string_lossy(), old.as_bytes());
        let new =
            String::from_utf8(formatter::format(&input, &self.workspace.options()).ok()?).ok()?;
        let range = Range {
            start: Position::default(),
            end: Position::end_of(old),
        };
        Some(
            (new != **old)
                .then(|| json!({"range": range, "newText": new}))
                .into_iter()
                .collect(),
        )
    }

    fn notification(&mut self, method: &str, params: &Value) -> Result<(), Refusal> {
        let uri = || field::<&str>(params, "/textDocument/uri");
        let version = params["textDocument"]["version"].as_i64();
        let documents = &mut self.workspace.documents;
        match method {
            "textDocument/didOpen" => {
                let text = Arc::new(field(params, "/textDocument/text")?);
                documents.insert(
                    uri::to_path(uri()?),
                    Document {
                        uri: uri()?.into(),
                        version,
                        text,
                    },
                );
            }
            "textDocument/didChange" => {
                let path = uri::to_path(uri()?);
                let not_open = || {
                    (
                        ErrorCode::InvalidParams,
                        "the document is not open".to_owned(),
                    )
                };
                let document = documents.get_mut(&path).ok_or_else(not_open)?;
                for change in field::<Vec<Change>>(params, "/contentChanges")? {
                    change.apply(Arc::make_mut(&mut document.text));
                }
                document.version = version;
                self.changed
                    .get_or_insert_default()
                    .insert(document.uri.clone());
                self.workspace.forget(&path);
                return Ok(());
            }
            "textDocument/didClose" => drop(documents.remove(&uri::to_path(uri()?))),
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => {}
            _ => return Ok(()),
        }
        self.workspace.forget_all();
        self.changed
            .get_or_insert_default()
            .extend(uri().map(str::to_owned));
        Ok(())
    }

    /// Builds the programs that have changed, and tells the client what differs.
    pub(super) fn publish(&mut self) -> io::Result<()> {
        let Some(mut changed) = self.changed.take() else {
            return Ok(());
        };
        let mut old = std::mem::take(&mut self.checked);
        for path in self.workspace.documents.keys().cloned().collect::<Vec<_>>() {
            let index = self.workspace.program(&path);
            let is_same = |checked: &Checked| Rc::ptr_eq(&checked.index, &index);
            if !self.checked.iter().any(is_same) {
                self.checked.push(match old.iter().position(is_same) {
                    Some(at) => old.swap_remove(at),
                    None => Checked {
                        diagnostics: diagnostics::check(&index.inputs, &self.workspace),
                        index,
                    },
                });
            }
        }
        let mut now: BTreeMap<String, Vec<Value>> = BTreeMap::new();
        for (path, diagnostic) in self.checked.iter().flat_map(|checked| &checked.diagnostics) {
            let list = now.entry(self.workspace.uri(path)).or_default();
            // A file may be part of several programs.
            if !list.contains(diagnostic) {
                list.push(diagnostic.clone());
            }
        }
        let uris = now.keys().chain(self.published.keys());
        changed.extend(
            uris.filter(|&uri| now.get(uri) != self.published.get(uri))
                .cloned(),
        );
        for uri in changed {
            let list = now.get(&uri).map(Vec::as_slice).unwrap_or_default();
            let mut params = json!({"uri": uri, "diagnostics": list});
            let document = self.workspace.documents.get(&uri::to_path(&uri));
            if let Some(version) = document.and_then(|document| document.version) {
                params["version"] = version.into();
            }
            self.notify("textDocument/publishDiagnostics", params)?;
        }
        self.published = now;
        Ok(())
    }
}

impl Change {
    fn apply(self, text: &mut String) {
        let Some(range) = self.range else {
            return *text = self.text;
        };
        let (start, end) = (range.start.offset_in(text), range.end.offset_in(text));
        text.replace_range(start..end.max(start), &self.text);
    }
}
