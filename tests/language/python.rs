//! `#[indentation]` against Python's own `tokenize`, on its standard library.

use std::process::Command;

foretoken::grammar! {
    #[indentation]
    struct Python;

    skip r"[ \t\f]+";
    skip r"#[^\r\n]*";
    skip r"\\\r?\n";
    token WORD = r#"[^\s#'"()\[\]{}\\]+"#;
    token STRING = r#"(?sx)
        """ (\\.|[^\\])*? """ | ''' (\\.|[^\\])*? ''' | " (\\\r?.|[^\\"\n])* " | ' (\\\r?.|[^\\'\n])* '
    "#;

    /// A letter for each NEWLINE, INDENT and DEDENT, and a dot for each run of other tokens.
    pub outline: String = lines:line* => { lines.concat() };
    line: String = piece+ NEWLINE block:(INDENT outline DEDENT)? => {
        block.map_or(".N".to_string(), |block| format!(".NI{block}D"))
    };
    piece = WORD | STRING | "(" piece* ")" | "[" piece* "]" | "{" piece* "}";
}

/// Prints the same outline for each file that is UTF-8 and that Python compiles.
const JUDGE: &str = r#"
import ast, io, pathlib, re, sysconfig, tokenize as t, warnings
warnings.simplefilter("ignore")
letters = {t.NEWLINE: "N", t.INDENT: "I", t.DEDENT: "D", t.NL: "", t.COMMENT: "", t.ENDMARKER: ""}
for path in sorted(pathlib.Path(sysconfig.get_path("stdlib")).rglob("*.py")):
    if {"site-packages", "test", "tests"} & set(path.parts):
        continue
    try:
        text = path.read_bytes().decode("utf-8-sig")
        ast.parse(text)
    except (SyntaxError, ValueError):
        continue
    tokens = t.generate_tokens(io.StringIO(text).readline)
    print(re.sub(r"\.+", ".", "".join(letters.get(token.type, ".") for token in tokens)), path)
"#;

#[test]
#[ignore = "needs python3"]
fn the_lines_and_blocks_are_those_of_tokenize() {
    let output = Command::new("python3").args(["-c", JUDGE]).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let listing = String::from_utf8(output.stdout).unwrap();
    for (outline, path) in listing.lines().map(|line| line.split_once(' ').unwrap()) {
        let text = std::fs::read_to_string(path).unwrap();
        assert_eq!(Python.outline().parse(&text).as_deref(), Ok(outline), "{path}");
    }
    assert!(listing.lines().count() > 300);
    println!("{} files", listing.lines().count());
}
