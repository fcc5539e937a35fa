//! The rules of the protocol that an editor seldom exercises.

use std::io::Cursor;
use std::process::{Command, Stdio};

use lsp_server::Message;
use serde_json::{Value, json};

struct Session {
    status: Option<i32>,
    /// The responses after the one to `initialize`.
    responses: Vec<Value>,
}

fn run(messages: &[Value]) -> Session {
    let mut server = Command::new(env!("CARGO_BIN_EXE_graphql-lsp"))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let greeting = [request("initialize", json!({})), json!({ "method": "initialized" })];
    let mut input = server.stdin.take().unwrap();
    for message in greeting.iter().chain(messages).chain([&json!({ "method": "exit" })]) {
        serde_json::from_value::<Message>(message.clone()).unwrap().write(&mut input).unwrap();
    }
    let output = server.wait_with_output().unwrap();
    let mut written = Cursor::new(output.stdout);
    let responses = std::iter::from_fn(|| Message::read(&mut written).unwrap())
        .filter(|message| matches!(message, Message::Response(_)))
        .map(|message| serde_json::to_value(message).unwrap());
    Session { status: output.status.code(), responses: responses.skip(1).collect() }
}

fn request(method: &str, mut params: Value) -> Value {
    params["textDocument"] = json!({ "uri": "file:///ships" });
    json!({ "id": 1, "method": method, "params": params })
}

/// How many items the server gives for a request about a text.
fn count(text: &str, method: &str, params: Value) -> usize {
    let document = json!({ "textDocument": { "uri": "file:///ships", "text": text } });
    let open = json!({ "method": "textDocument/didOpen", "params": document });
    run(&[open, request(method, params)]).responses[0]["result"].as_array().unwrap().len()
}

#[test]
fn the_status_says_whether_shutdown_came_first() {
    assert_eq!(run(&[]).status, Some(1));
    assert_eq!(run(&[request("shutdown", json!({}))]).status, Some(0));
}

#[test]
fn a_request_after_shutdown_is_invalid() {
    let methods = ["shutdown", "textDocument/completion", "shutdown"];
    let session = run(&methods.map(|method| request(method, json!({}))));
    let codes: Vec<_> =
        session.responses.iter().map(|response| &response["error"]["code"]).collect();
    assert_eq!(codes, [&Value::Null, &json!(-32600), &json!(-32600)]);
    assert_eq!(session.status, Some(0));
}

#[test]
fn only_the_wanted_kinds_of_action_come_back() {
    let actions = |only: Value| {
        let start = json!({ "line": 0, "character": 0 });
        let params =
            json!({ "range": { "start": start, "end": start }, "context": { "only": only } });
        count("type Ship { name: String", "textDocument/codeAction", params)
    };
    assert_eq!(actions(Value::Null), 1);
    assert_eq!(actions(json!(["source", "quickfix"])), 1);
    assert_eq!(actions(json!(["refactor", "quickfix.imports"])), 0);
}

#[test]
fn nothing_is_offered_in_a_description_or_a_comment() {
    let offers = |marked: &str| {
        let (before, after) = marked.split_once('|').unwrap();
        let line = before.matches('\n').count();
        let character = before.rsplit('\n').next().unwrap().len();
        let params = json!({ "position": { "line": line, "character": character } });
        count(&format!("{before}{after}"), "textDocument/completion", params)
    };
    for marked in [
        r#""""Its |""" scalar A"#,
        "\"\"\"\nIts\nty|\n\"\"\" scalar A",
        "type { \"\"\"Its\n|",
        r#""Its |" scalar A"#,
        r#"type { ] "Its t|" scalar A"#,
        "# Its |",
        "type { ] # Its t|",
    ] {
        assert_eq!(offers(marked), 0, "{marked}");
    }
    assert_eq!(offers(r#""""Its type""" ty|"#), 1);
}
