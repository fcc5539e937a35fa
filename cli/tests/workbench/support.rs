//! Running the binary, and the grammars that several tests share.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use serde_json::Value;
use tempfile::TempDir;

pub const SUMS: &str = "E -> T E'\nE' -> + T E' | ε\nT -> ( E ) | id\n";
pub const LEFT_RECURSIVE: &str = "E -> E + id | id\n";
pub const DANGLING_ELSE: &str = "S -> if S R | go\nR -> else S | ε\n";
pub const EBNF: &str = r#"
list  = "[", [ item, { ",", item } ], "]" ;
item  = list | digit, { digit } | ( "yes" | "no" ), [ "!" ] ;
digit = "0" .. "9" ;
"#;
/// It has each kind of precedence, an action inside an alternative, and recovery from errors.
pub const CALCULATOR: &str = r#"
%{ #include <math.h> %}
%token NUM
%nonassoc '<'
%left '+' '-'
%left '*'
%precedence NEGATE
%right '^' '!'
%%
lines : %empty | lines line ;
line  : sum '\n' { show($1); } | error '\n' { yyerrok; } ;
sum   : NUM | '(' { depth++; } sum ')' | '-' sum %prec NEGATE | sum '!'
      | sum '<' sum | sum '+' sum | sum '-' sum | sum '*' sum | sum '^' sum ;
"#;
/// Names that would be markup or code if they were not escaped.
pub const AWKWARD: &str = r#"
<b> -> '</script><img>' fn | '"' self | '\\N' '&lt;' | '*/' '\n' '{}' | '[a-z]+' | '$' 'ε'
fn -> '<!--' | ε
self -> 'é' | "'"
"#;

/// A grammar in a file of its own.
pub struct Grammar {
    folder: TempDir,
    pub path: PathBuf,
}

pub struct Outcome {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Grammar {
    pub fn new(text: &str) -> Self {
        Self::named("sample.txt", text.as_bytes())
    }

    pub fn rust(text: &str) -> Self {
        Self::named("sample.rs", text.as_bytes())
    }

    pub fn named(name: &str, bytes: &[u8]) -> Self {
        let folder = TempDir::new().unwrap();
        let path = folder.path().join(name);
        fs::write(&path, bytes).unwrap();
        Self { folder, path }
    }

    pub fn folder(&self) -> &Path {
        self.folder.path()
    }

    /// The file goes after the first of `arguments`.
    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_foretoken"));
        command.current_dir(self.folder()).env_remove("CLICOLOR_FORCE");
        command.arg(arguments[0]).arg(self.path.file_name().unwrap()).args(&arguments[1..]);
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Outcome {
        feed(&mut self.command(arguments), "")
    }

    /// The output of a command that must succeed.
    #[track_caller]
    pub fn output(&self, arguments: &[&str]) -> String {
        let Outcome { code, out, err } = self.run(arguments);
        assert_eq!(code, 0, "{arguments:?}\n{err}");
        out
    }
}

impl Outcome {
    #[track_caller]
    pub fn says(&self, code: i32, message: &str) {
        assert!(self.code == code && self.err.contains(message), "{}: {}", self.code, self.err);
    }
}

pub fn feed(command: &mut Command, input: &str) -> Outcome {
    let piped = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = piped.spawn().unwrap();
    // A command that needs no input may be gone already.
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    let Output { status, stdout, stderr } = child.wait_with_output().unwrap();
    let [out, err] = [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Outcome { code: status.code().unwrap_or_else(|| panic!("{status}: {err}")), out, err }
}

#[track_caller]
pub fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "no {part:?} in:\n{text}");
}

fn workspace() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// Each classroom grammar, with its answers.
pub fn textbook() -> Vec<(Grammar, Value)> {
    let text = fs::read_to_string(workspace().join("tests/data/textbook.json")).unwrap();
    let cases: Vec<Value> = serde_json::from_str(&text).unwrap();
    assert_eq!(cases.len(), 23);
    cases
        .into_iter()
        .map(|case| (Grammar::new(&strings(&case["grammar"]).join("\n")), case))
        .collect()
}

pub fn strings(array: &Value) -> Vec<&str> {
    array.as_array().unwrap().iter().map(|item| item.as_str().unwrap()).collect()
}

/// A case's inputs, each with its answers.
pub fn inputs(case: &Value) -> impl Iterator<Item = (&str, &Value)> {
    case["inputs"].as_array().unwrap().iter().map(|input| (input["input"].as_str().unwrap(), input))
}
