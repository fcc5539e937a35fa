//! A language server for GraphQL: `cargo run -p graphql-lsp`. It speaks on standard input and output.
//!
//! All that it knows of the language comes from the grammar of `examples/graphql`.

#[path = "../../graphql/ast.rs"]
mod ast;
mod colours;
mod document;
#[path = "../../graphql/grammar.rs"]
mod grammar;
#[path = "../../graphql/string.rs"]
mod string;
mod symbols;

use std::collections::HashMap;
use std::error::Error;
use std::process::ExitCode;

use document::Document;
use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use serde_json::{Value, json};

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let (connection, threads) = Connection::stdio();
    connection.initialize(json!({
        // The client sends the whole text after each change.
        "textDocumentSync": 1,
        "codeActionProvider": true,
        "completionProvider": {},
        "documentSymbolProvider": true,
        "semanticTokensProvider": { "legend": { "tokenTypes": colours::LEGEND, "tokenModifiers": [] }, "full": true },
    }))?;
    let mut server = Server::default();
    for message in &connection.receiver {
        match message {
            Message::Request(request) => connection.sender.send(server.answer(request).into())?,
            Message::Notification(notification) if notification.method == "exit" => break,
            Message::Notification(_) if server.is_shut_down => {}
            Message::Notification(notification) => {
                if let Some(diagnostics) = server.hear(&notification) {
                    connection.sender.send(diagnostics.into())?;
                }
            }
            Message::Response(_) => {}
        }
    }
    drop(connection);
    threads.join()?;
    // The protocol asks for status 1 unless `shutdown` came first.
    Ok(if server.is_shut_down { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

#[derive(Default)]
struct Server {
    /// The open documents, by URI.
    texts: HashMap<String, String>,
    is_shut_down: bool,
}

impl Server {
    /// Follows the changes to a document, and gives its diagnostics.
    fn hear(&mut self, Notification { method, params }: &Notification) -> Option<Notification> {
        let uri = params["textDocument"]["uri"].as_str()?;
        let text = match method.as_str() {
            "textDocument/didOpen" => Some(params["textDocument"]["text"].as_str()?),
            "textDocument/didChange" => {
                Some(params["contentChanges"].as_array()?.last()?["text"].as_str()?)
            }
            "textDocument/didClose" => None,
            _ => return None,
        };
        match text {
            Some(text) => self.texts.insert(uri.to_string(), text.to_string()),
            None => self.texts.remove(uri),
        };
        let diagnostics = text.map(|text| Document::new(text).diagnostics()).unwrap_or_default();
        Some(Notification::new(
            "textDocument/publishDiagnostics".to_string(),
            json!({ "uri": uri, "diagnostics": diagnostics }),
        ))
    }

    fn answer(&mut self, Request { id, method, params }: Request) -> Response {
        let refuse = |code: ErrorCode, message| Response::new_err(id.clone(), code as i32, message);
        if self.is_shut_down {
            return refuse(ErrorCode::InvalidRequest, "the server is shut down".to_string());
        }
        let uri = params["textDocument"]["uri"].as_str().unwrap_or_default();
        let document = self.texts.get(uri).map(|text| Document::new(text));
        let result: Option<Value> = match method.as_str() {
            "shutdown" => {
                self.is_shut_down = true;
                Some(Value::Null)
            }
            "textDocument/codeAction" if !wants_quick_fixes(&params["context"]) => Some(json!([])),
            "textDocument/codeAction" => {
                document.map(|document| document.quick_fixes(uri, &params["range"]).into())
            }
            "textDocument/completion" => {
                document.map(|document| document.completions(&params["position"]).into())
            }
            "textDocument/documentSymbol" => {
                document.map(|document| symbols::outline(&document).into())
            }
            "textDocument/semanticTokens/full" => {
                document.map(|document| json!({ "data": colours::tokens(&document) }))
            }
            "initialize" => {
                return refuse(ErrorCode::InvalidRequest, "the server is running".to_string());
            }
            _ => return refuse(ErrorCode::MethodNotFound, format!("unknown method {method}")),
        };
        match result {
            Some(result) => Response::new_ok(id, result),
            None => refuse(ErrorCode::InvalidParams, format!("`{uri}` is not open")),
        }
    }
}

/// A client may ask for `only` some kinds of code action. The empty kind includes all others.
fn wants_quick_fixes(context: &Value) -> bool {
    let includes_them = |kind: &Value| kind == "quickfix" || kind == "";
    context["only"].as_array().is_none_or(|kinds| kinds.iter().any(includes_them))
}
