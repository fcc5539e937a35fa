//! Reading and printing, for the examples that take files.

#![allow(dead_code, reason = "each example uses its own part")]

use std::fmt::Display;
use std::io::{self, Read, Write};
use std::path::Path;
use std::process::ExitCode;

/// The bytes of a file, or of standard input. UTF-16 and UTF-32 are refused by name.
pub fn read_bytes(path: Option<&Path>) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    match path {
        Some(path) => {
            bytes = std::fs::read(path)
                .map_err(|error| format!("cannot read {}: {error}", path.display()))?
        }
        None => drop(
            io::stdin()
                .read_to_end(&mut bytes)
                .map_err(|error| format!("cannot read the input: {error}"))?,
        ),
    }
    // With no byte-order mark, the zeros around the first ASCII characters tell.
    let encoding = match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] | [1..=127, 0, 0, 0, ..] => "UTF-32LE",
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=127, ..] => "UTF-32BE",
        [0xff, 0xfe, ..] | [1..=127, 0, 1..=127, 0, ..] | [1..=127, 0] => "UTF-16LE",
        [0xfe, 0xff, ..] | [0, 1..=127, 0, 1..=127, ..] | [0, 1..=127] => "UTF-16BE",
        _ => return Ok(bytes),
    };
    Err(format!("the input is {encoding}, which this format does not allow; save it as UTF-8"))
}

/// The text of a UTF-8 file, or of standard input.
pub fn read_text(path: Option<&Path>) -> Result<String, String> {
    String::from_utf8(read_bytes(path)?).map_err(|error| {
        let (valid, rest) = error.as_bytes().split_at(error.utf8_error().valid_up_to());
        let line = 1 + valid.iter().filter(|&&byte| byte == b'\n').count();
        format!("line {line} is not UTF-8: it has the byte {:#04X}, as in a legacy encoding such as Windows-1252; save it as UTF-8", rest[0])
    })
}

/// Like `println!`, but a closed pipe ends the program quietly.
pub fn print(line: impl Display) {
    if io::stdout().write_all(format!("{line}\n").as_bytes()).is_err() {
        std::process::exit(1);
    }
}

/// Runs a program on the file that the one argument names, or on standard input.
pub fn run(program: impl FnOnce(&str) -> Result<(), String>) -> ExitCode {
    let paths: Vec<_> = std::env::args_os().skip(1).collect();
    if paths.len() > 1 {
        eprintln!("error: give one file, or none to read standard input");
        return ExitCode::from(2);
    }
    let text = read_text(paths.first().map(Path::new)).map_err(|error| format!("error: {error}"));
    match text.and_then(|text| program(&text)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            eprintln!("{message}");
            ExitCode::FAILURE
        }
    }
}
