//! A parser for WebAssembly. `run.js` writes a text into its memory, and calls these functions.

use std::sync::Mutex;

foretoken::grammar! {
    struct Sums;

    skip r"\s+";
    token NUM = r"[0-9]+";
    token STRING = r#""[^"]*""#;

    pub sum: i32 =
        | #[left(1)] a:sum "+" b:sum => { a + b }
        | #[left(2)] a:sum "*" b:sum => { a * b }
        | digits:NUM                 =>? { digits.parse() }
        | text:STRING                =>? { i32::try_from(text.chars().count() - 2) }
        | "(" sum ")";
}

static TEXT: Mutex<Vec<u8>> = Mutex::new(Vec::new());

/// Makes room for a text, and returns its address.
#[unsafe(no_mangle)]
pub extern "C" fn reserve(length: usize) -> *mut u8 {
    let mut text = TEXT.lock().unwrap();
    text.resize(length, 0);
    text.as_mut_ptr()
}

fn text() -> String {
    String::from_utf8(TEXT.lock().unwrap().clone()).unwrap()
}

/// The value of the text, or minus the column of its error.
#[unsafe(no_mangle)]
pub extern "C" fn value() -> i32 {
    Sums.sum().parse(&text()).unwrap_or_else(|error| -i32::try_from(error.column()).unwrap())
}

/// How many errors recovery finds in the text.
#[unsafe(no_mangle)]
pub extern "C" fn errors() -> usize {
    Sums.sum().recover(&text()).1.len()
}
