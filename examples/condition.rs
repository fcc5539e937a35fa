//! A condition on the command line, as for the shell's `test`, over `extern tokens`:
//! `cargo run --example condition -- 3 -lt 5 -a ! '(' yes = no ')'`.
//!
//! The shell has already cut the line into words, so there is no text to lex.

use std::process::ExitCode;

foretoken::grammar! {
    struct Condition;

    extern tokens &'input str {
        "(" = "(";
        ")" = ")";
        "!" = "!";
        // An operator is also a fine word to compare, as in `-a = -a`.
        #[soft(WORD)] "-a" = "-a";
        #[soft(WORD)] "-o" = "-o";
        #[soft(WORD)] "-z" = "-z";
        #[soft(WORD)] "=" = "=";
        #[soft(WORD)] "-lt" = "-lt";
        #[label("a word")]
        WORD: &'input str = word => { word };
    }

    pub condition: bool =
        | #[left(1)]   a:condition "-o" b:condition => { a || b }
        | #[left(2)]   a:condition "-a" b:condition => { a && b }
        | #[prefix(3)] "!" inner:condition          => { !inner }
        | "(" condition ")"
        | comparison;

    #[lookahead(2)]
    comparison: bool =
        | "-z" word:WORD          => { word.is_empty() }
        | a:WORD "=" b:WORD       => { a == b }
        | a:number "-lt" b:number => { a < b };

    number: i64 = word:WORD =>? { word.parse().map_err(|_| format!("`{word}` is no number")) };
}

fn main() -> ExitCode {
    let words: Vec<String> =
        std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned()).collect();
    // Each word's span is its place in the line that an error shows.
    let mut offset = 0;
    let tokens = words.iter().map(|word| {
        offset += word.len() + 1;
        (word.as_str(), offset - word.len() - 1..offset - 1)
    });
    match Condition.condition().parse(tokens) {
        Ok(holds) => {
            println!("{holds}");
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("{}", error.render(&words.join(" ")));
            ExitCode::FAILURE
        }
    }
}
