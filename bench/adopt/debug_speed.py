#!/usr/bin/env python3
"""Prints how long parsers run in a debug build of this checkout, as a ratio to an earlier commit."""

import argparse
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

sys.dont_write_bytecode = True
import debug_time
import macro_time

# For each kind of file: the example's modules, and its entry rule.
FORMATS = {
    ".json": (["grammar", "value"], "grammar::Json.value()"),
    ".lua": (["ast", "grammar"], "grammar::Lua.chunk()"),
    ".toml": (["document", "grammar", "scalar"], "grammar::Toml::default().file()"),
}
METHODS = ["parse", "validate", "recover", "tree", "complete"]

OPERATORS = """
    pub all: usize = sums:sum+ % ";" => { sums.len() };
    sum: usize = #[left(1)] a:sum "+" b:sum => { a + b } | #[left(2)] a:sum "*" b:sum => { a ^ b }
        | n:NUM => { n.len() } | "(" sum ")";
"""
ARITHMETIC = f'foretoken::grammar! {{ struct G; skip " "; token NUM = r"[0-9]+"; {OPERATORS} }}'
EXTERN = f"""
#[derive(Clone, Copy)]
enum Tok {{ Mark(char), Number }}
foretoken::grammar! {{
    struct G;
    extern tokens Tok {{
        ";" = Tok::Mark(';'); "+" = Tok::Mark('+'); "*" = Tok::Mark('*'); "(" = Tok::Mark('('); ")" = Tok::Mark(')');
        NUM: &'static str = Tok::Number => {{ "1" }};
    }}
    {OPERATORS}
}}
fn tokens(text: &str) -> impl Iterator<Item = (Tok, std::ops::Range<usize>)> {{
    text.char_indices().map(|(at, own)| (if own == '1' {{ Tok::Number }} else {{ Tok::Mark(own) }}, at..at + 1))
}}
"""
MODES = """
foretoken::grammar! {
    struct G;
    skip " ";
    token NAME = r"[a-z]+";
    #[push(string)] token OPEN = "<";
    mode string { #[pop] token CLOSE = ">"; token TEXT = r"[^>]+"; }
    pub all: usize = items:item+ % ";" => { items.len() };
    item: usize = name:NAME OPEN text:TEXT CLOSE => { name.len() + text.len() };
}
"""
# Grammars that no example has, each with a piece of text that is repeated.
SAMPLES = {
    "arithmetic": (ARITHMETIC, "12 * (3 + 45) + 678"),
    "extern": (EXTERN, "1*(1+1)+1"),
    "modes": (MODES, "title <A few words of text>"),
}


def main_function(entry, is_extern=False):
    """It prints the seconds that each method takes on a file, which must be valid."""
    tokens = "tokens(&text)" if is_extern else "text.as_ref()"
    body = f"assert!({entry}.validate({tokens}).is_ok());"
    for method in METHODS:
        arguments = f"&text, {tokens}" if is_extern and method == "tree" else tokens
        body += (
            f"let start = std::time::Instant::now(); let _ = {entry}.{method}({arguments});"
            'println!("{}", start.elapsed().as_secs_f64());'
        )
    return f"fn main() {{ let text = std::fs::read_to_string(std::env::args_os().nth(1).unwrap()).unwrap(); {body} }}"


def write_cases(folder, earlier, inputs):
    """Gives each app's main file, and for each case its app and its input."""
    sources, cases = {}, {}
    for name, (grammar, piece) in SAMPLES.items():
        sources[name] = grammar + main_function("G.all()", is_extern=name == "extern")
        cases[name] = (name, folder / f"{name}.txt")
        cases[name][1].write_text(";".join([piece] * 3000))
    for path in inputs:
        app, (modules, entry) = path.suffix[1:], FORMATS[path.suffix]
        declarations = [f'#[path = "{earlier / "examples" / app / name}.rs"] mod {name};\n' for name in modules]
        sources[app] = "".join(declarations) + main_function(entry)
        cases[path.name] = (app, path.resolve())
    files = {app: folder / f"{app}.rs" for app in sources}
    for app, source in sources.items():
        files[app].write_text(source)
    return files, cases


def time_methods(package, app, path):
    result = subprocess.run([package / "target" / "debug" / app, path], capture_output=True, text=True)
    if result.returncode != 0:
        sys.exit(f"error: the {package.name} version cannot read `{path}`\n{result.stderr}")
    return [float(line) for line in result.stdout.split()]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit", help="such as that of the last release")
    parser.add_argument("files", nargs="*", type=Path, metavar="FILE", help=f"more inputs: {', '.join(FORMATS)}")
    arguments = parser.parse_args()
    if unknown := [path for path in arguments.files if path.suffix not in FORMATS or not path.is_file()]:
        parser.error(f"`{unknown[0]}` is not a file that ends in one of {', '.join(FORMATS)}")

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        earlier = debug_time.check_out(arguments.commit, folder / "checkout")
        files, cases = write_cases(folder, earlier, arguments.files)
        packages = debug_time.write_packages(folder, earlier, files)
        for package in packages:
            for app in files:
                debug_time.time_build(package, app)
        macro_time.print_row("", METHODS)
        for case, (app, path) in cases.items():
            pairs = [[time_methods(package, app, path) for package in packages] for _ in range(15)]
            ratios = [[now / before for before, now in zip(*pair)] for pair in pairs]
            macro_time.print_row(case, [f"{statistics.median(column):.2f}" for column in zip(*ratios)])


if __name__ == "__main__":
    main()
