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

use document::Document;
use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use serde_json::{Value, json};

fn main() -> Result<(), Box<dyn Error>> {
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
            Message::Request(request) if connection.handle_shutdown(&request)? => break,
            Message::Request(request) => connection.sender.send(server.answer(request).into())?,
            Message::Notification(own) => {
                if let Some(diagnostics) = server.hear(&own) {
                    connection.sender.send(diagnostics.into())?;
                }
            }
            Message::Response(_) => {}
        }
    }
    drop(connection);
    Ok(threads.join()?)
}

#[derive(Default)]
struct Server {
    /// The open documents, by URI.
    texts: HashMap<String, String>,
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

    fn answer(&self, Request { id, method, params }: Request) -> Response {
        let uri = params["textDocument"]["uri"].as_str().unwrap_or_default();
        let document = self.texts.get(uri).map(|text| Document::new(text));
        let result: Option<Value> = match method.as_str() {
            "textDocument/codeAction" => {
                document.map(|own| own.quick_fixes(uri, &params["range"]).into())
            }
            "textDocument/completion" => {
                document.map(|own| own.completions(&params["position"]).into())
            }
            "textDocument/documentSymbol" => document.map(|own| symbols::outline(&own).into()),
            "textDocument/semanticTokens/full" => {
                document.map(|own| json!({ "data": colours::tokens(&own) }))
            }
            _ => {
                return Response::new_err(
                    id,
                    ErrorCode::MethodNotFound as i32,
                    format!("unknown method {method}"),
                );
            }
        };
        match result {
            Some(result) => Response::new_ok(id, result),
            None => Response::new_err(
                id,
                ErrorCode::InvalidParams as i32,
                format!("`{uri}` is not open"),
            ),
        }
    }
}
