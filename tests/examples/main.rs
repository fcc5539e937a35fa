//! The examples, run as programs. Tests on outside data are ignored unless
//! asked for; `docs/architecture.md` says where the data comes from.

#[path = "../folders.rs"]
mod folders;
mod graphql;
mod json;
mod lua;
mod small;
mod toml;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use folders::files;

/// Tests on outside data run a release build.
#[derive(Clone, Copy)]
enum Profile {
    Debug,
    Release,
}

struct Example(PathBuf);

#[derive(Debug)]
struct Outcome {
    status: i32,
    stdout: String,
    stderr: String,
}

impl Example {
    fn build(name: &str, profile: Profile) -> Self {
        Self(match profile {
            Profile::Debug => foretoken_test_programs::example(name),
            Profile::Release => foretoken_test_programs::release_example(name),
        })
    }

    fn run(&self, arguments: &[impl AsRef<std::ffi::OsStr>], input: impl AsRef<[u8]>) -> Outcome {
        let mut command = Command::new(&self.0);
        let mut child = command
            .args(arguments)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        child.stdin.take().unwrap().write_all(input.as_ref()).unwrap();
        let output = child.wait_with_output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Outcome {
            status: output.status.code().expect("no signal"),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }

    fn read(&self, input: impl AsRef<[u8]>) -> Outcome {
        self.run(&[""; 0], input)
    }

    /// Checks that a text gives the same with a byte-order mark and with CRLF, and that UTF-16 is named.
    fn check_encodings(&self, text: &str) {
        let plain = self.read(text);
        assert_eq!(plain.status, 0, "{plain:?}");
        assert_eq!(
            self.read(format!("\u{feff}{}", text.replace('\n', "\r\n"))).stdout,
            plain.stdout
        );
        for mark in ["", "\u{feff}"] {
            let wide: Vec<u8> =
                format!("{mark}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
            assert!(self.read(wide).stderr.contains("UTF-16LE"));
        }
        assert!(self.read([text.as_bytes(), b"\xe9"].concat()).stderr.contains("not UTF-8"));
    }
}

fn data(folder: &str, extension: &str) -> Vec<PathBuf> {
    files(
        &Path::new(&std::env::var_os("FORETOKEN_DATA").expect("FORETOKEN_DATA is not set"))
            .join(folder),
        extension,
    )
}
