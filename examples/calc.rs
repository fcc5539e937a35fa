//! A calculator: `cargo run --example calc -- "2 * (3 + 4)"`.
//!
//! With no argument it is a REPL. It colours what is typed, Tab completes, and an unfinished line goes on.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::process::ExitCode;

use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::history::DefaultHistory;
use rustyline::{Context, Editor};

const PLAIN: &str = "\x1b[0m";
const RED: &str = "\x1b[31m";
const YELLOW: &str = "\x1b[33m";
const MAGENTA: &str = "\x1b[35m";
const CYAN: &str = "\x1b[36m";

foretoken::grammar! {
    /// Arithmetic, with variables that last from one line to the next.
    #[derive(Default)]
    struct Calc {
        variables: BTreeMap<String, f64>,
    }

    skip r"\s+";
    #[label("a number")]
    token NUM = r"[0-9]+(\.[0-9]+)?";
    #[label("a name")]
    token NAME = r"[\p{XID_Start}_]\p{XID_Continue}*";

    #[lookahead(2)]
    pub line: f64 =
        | name:NAME "=" value:expr => { self.assign(name, value) }
        | expr;

    #[label("an expression")]
    expr: f64 =
        | #[left(1)]   a:expr "+" b:expr => { a + b }
        | #[left(1)]   a:expr "-" b:expr => { a - b }
        | #[left(2)]   a:expr "*" b:expr => { a * b }
        | #[left(2)]   a:expr "/" b:expr => { a / b }
        | #[prefix(3)] "-" a:expr        => { -a }
        | #[right(4)]  a:expr "^" b:expr => { a.powf(b) }
        | "sqrt" "(" a:expr ")"          => { a.sqrt() }
        | digits:NUM                     =>? { digits.parse() }
        | name:NAME                      =>? { self.look_up(name) }
        | "(" expr ")";
}

impl Calc {
    fn assign(&mut self, name: &str, value: f64) -> f64 {
        self.variables.insert(name.to_string(), value);
        value
    }

    fn look_up(&self, name: &str) -> Result<f64, String> {
        self.variables.get(name).copied().ok_or_else(|| format!("`{name}` has no value"))
    }

    /// Prints the value or the error, and returns whether it was a value.
    fn print(&mut self, text: &str) -> bool {
        let result = self.line().parse(text);
        match &result {
            Ok(value) => println!("{value}"),
            Err(error) => eprintln!("{}", error.render(text)),
        }
        result.is_ok()
    }
}

#[derive(Default, rustyline::Helper, rustyline::Hinter, rustyline::Validator)]
struct Repl {
    calc: Calc,
    /// The lines so far of an unfinished input.
    text: String,
}

impl Completer for Repl {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let text = format!("{}{}", self.text, &line[..cursor]);
        let completion = Calc::default().line().complete(&text);
        let typed = &text[completion.span()];
        let mut candidates = Vec::new();
        for terminal in completion.terminals() {
            candidates.extend(terminal.literal().map(String::from));
            if terminal.name() == "NAME" {
                candidates.extend(
                    self.calc.variables.keys().filter(|name| name.starts_with(typed)).cloned(),
                );
            }
        }
        Ok((cursor - typed.len(), candidates))
    }
}

impl Highlighter for Repl {
    fn highlight<'line>(&self, line: &'line str, _cursor: usize) -> Cow<'line, str> {
        let text = format!("{}{line}", self.text);
        let tree = Calc::default().line().tree(&text);
        let paint = |token: foretoken::Node<'_, '_, CalcKind>| {
            let style = match token.kind() {
                _ if token.is_error() || token.parent().is_some_and(|parent| parent.is_error()) => {
                    RED
                }
                CalcKind::NUM => CYAN,
                CalcKind::NAME => YELLOW,
                CalcKind::SqrtKeyword => MAGENTA,
                _ => PLAIN,
            };
            // The earlier lines are on the screen already.
            let shown = &text[token.span().start.max(self.text.len())..token.span().end];
            format!("{style}{shown}{PLAIN}")
        };
        tree.tokens().filter(|token| token.span().end > self.text.len()).map(paint).collect()
    }

    /// Any key can change the colour of the whole line.
    fn highlight_char(&self, _line: &str, _cursor: usize, _kind: CmdKind) -> bool {
        true
    }
}

fn repl() -> rustyline::Result<()> {
    let mut editor = Editor::<Repl, DefaultHistory>::new()?;
    editor.set_helper(Some(Repl::default()));
    loop {
        let is_fresh = editor.helper().is_some_and(|repl| repl.text.is_empty());
        let line = editor.readline(if is_fresh { "> " } else { ". " });
        if let Ok(line) = &line {
            editor.add_history_entry(line)?;
        }
        let Repl { calc, text } = editor.helper_mut().expect("the helper is set");
        match line {
            Ok(line) if is_fresh && line.trim().is_empty() => {}
            Ok(line) => {
                text.push_str(&line);
                if calc.line().validate(text).is_err_and(|error| error.is_incomplete()) {
                    text.push('\n');
                } else {
                    calc.print(&std::mem::take(text));
                }
            }
            Err(ReadlineError::Interrupted) => text.clear(),
            Err(ReadlineError::Eof) => {
                if !is_fresh {
                    calc.print(text.trim_end());
                }
                return Ok(());
            }
            Err(error) => return Err(error),
        }
    }
}

fn main() -> ExitCode {
    let words: Vec<String> =
        std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned()).collect();
    let succeeded = if words.is_empty() {
        repl().inspect_err(|error| eprintln!("error: {error}")).is_ok()
    } else {
        Calc::default().print(&words.join(" "))
    };
    if succeeded { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
