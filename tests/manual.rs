//! The compiler's messages in the manual are the real ones. Its Rust runs as doctests.

use std::fs;

fn texts(folder: &str, extension: &str) -> Vec<String> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths
        .filter(|path| path.extension().is_some_and(|own| own == extension))
        .map(|path| fs::read_to_string(path).unwrap())
        .collect()
}

#[test]
fn each_quoted_message_comes_from_a_ui_test() {
    let (outputs, pages) =
        (texts("tests/ui", "stderr"), [texts(".", "md"), texts("docs", "md")].concat());
    let blocks = pages
        .iter()
        .flat_map(|page| page.split("```text\n").skip(1))
        .filter_map(|rest| rest.split("```").next());
    let messages: Vec<&str> = blocks.filter(|block| block.starts_with("error")).collect();
    assert!(messages.len() >= 10);
    for message in messages {
        assert!(outputs.iter().any(|output| output.contains(message)), "{message}");
    }
}
