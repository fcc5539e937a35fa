//! rust-analyzer, running on a crate of one file that depends on Foretoken.

use std::io::BufReader;
use std::path::Path;
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;
use std::{env, fs, thread};

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use serde_json::{Value, json};

/// The longest silence. The first one includes a build of the macro.
const PATIENCE: Duration = Duration::from_secs(600);

pub(crate) struct Server {
    process: Child,
    input: ChildStdin,
    output: Receiver<Message>,
    /// Numbers both the requests and the versions of the file.
    counter: i32,
    pub(crate) file: String,
}

impl Server {
    /// Starts it, and waits until it has loaded the crate.
    pub(crate) fn start() -> Self {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("editor");
        write_crate(&folder);
        let program = env::var_os("RUST_ANALYZER").unwrap_or("rust-analyzer".into());
        let mut process = Command::new(program)
            .current_dir(&folder)
            .env_remove("CARGO_TARGET_DIR")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .expect("install rust-analyzer, or put its path in RUST_ANALYZER");
        let input = process.stdin.take().unwrap();
        let mut reader = BufReader::new(process.stdout.take().unwrap());
        let (sender, output) = mpsc::channel();
        thread::spawn(move || {
            while let Ok(Some(message)) = Message::read(&mut reader)
                && sender.send(message).is_ok()
            {}
        });
        let root = format!("file://{}", folder.display());
        let file = format!("{root}/src/lib.rs");
        let mut server = Self { process, input, output, counter: 0, file };
        server.initialize(&root);
        server
    }

    fn initialize(&mut self, root: &str) {
        let capabilities = json!({
            "experimental": { "serverStatusNotification": true },
            "textDocument": { "diagnostic": {} },
        });
        let options = json!({ "checkOnSave": false, "cachePriming": { "enable": false } });
        self.request(
            "initialize",
            json!({ "rootUri": root, "capabilities": capabilities, "initializationOptions": options }),
        );
        self.notify("initialized", json!({}));
        loop {
            if let Message::Notification(status) = self.receive()
                && status.params["quiescent"] == true
            {
                assert_ne!(status.params["health"], "error", "{}", status.params);
                break;
            }
        }
        let document = json!({ "uri": self.file, "languageId": "rust", "version": 0, "text": "" });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    /// Replaces the text of the file.
    pub(crate) fn edit(&mut self, text: &str) {
        self.counter += 1;
        let document = json!({ "uri": self.file, "version": self.counter });
        let change = json!({ "textDocument": document, "contentChanges": [{ "text": text }] });
        self.notify("textDocument/didChange", change);
    }

    /// Asks again for as long as the server drops the request because it has seen a change.
    /// A refusal gives its message.
    pub(crate) fn request(&mut self, method: &str, parameters: Value) -> Value {
        const DROPPED: [i32; 2] =
            [ErrorCode::ContentModified as i32, ErrorCode::ServerCancelled as i32];
        loop {
            self.counter += 1;
            self.send(Request::new(self.counter.into(), method.to_string(), &parameters).into());
            let response = loop {
                if let Message::Response(response) = self.receive() {
                    break response;
                }
            };
            match response.error {
                None => return response.result.unwrap_or_default(),
                Some(error) if DROPPED.contains(&error.code) => {}
                Some(error) => return json!(error.message),
            }
        }
    }

    fn notify(&mut self, method: &str, parameters: Value) {
        self.send(Notification::new(method.to_string(), parameters).into());
    }

    fn send(&mut self, message: Message) {
        message.write(&mut self.input).unwrap();
    }

    fn receive(&mut self) -> Message {
        let message = self.output.recv_timeout(PATIENCE).expect("rust-analyzer does not answer");
        if let Message::Request(request) = &message {
            self.send(Response::new_ok(request.id.clone(), ()).into());
        }
        message
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

fn write_crate(folder: &Path) {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let manifest = format!(
        "[package]\nname = \"user\"\nedition = \"2024\"\n\
         [dependencies]\nforetoken = {{ path = {root:?} }}\n\
         [profile.dev]\ndebug = false\n[workspace]\n"
    );
    fs::create_dir_all(folder.join("src")).unwrap();
    fs::write(folder.join("Cargo.toml"), manifest).unwrap();
    fs::write(folder.join("src/lib.rs"), "").unwrap();
    fs::copy(root.join("Cargo.lock"), folder.join("Cargo.lock")).unwrap();
}
