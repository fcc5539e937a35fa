#!/usr/bin/env python3
"""Prints how long some grammars take to expand, and how long an app that calls `parse` takes to build."""

import argparse
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
TEXT = "\nfn text() -> String { std::env::args().collect() }\n"


def lua(call="parse(text().as_bytes()).is_ok()", checkout=ROOT):
    folder = checkout / "examples" / "lua"
    modules = "".join(f'#[path = "{folder / name}.rs"] mod {name};\n' for name in ["ast", "grammar"])
    return modules + f'fn main() {{ println!("{{}}", grammar::Lua.chunk().{call}); }}'


def program(grammar):
    return (
        f"foretoken::grammar! {{ struct G; skip r\"\\s+\";\n{grammar} }}\n"
        'fn main() { println!("{}", G.r0().parse(&text()).is_ok()); }'
    )


def rules_with_actions(count):
    """Typed rules over at most 300 tokens, in chains of 50, so that FIRST sets have up to 101 members."""
    letters = "abcdefghijklmnopqrstuvwxyz"
    keywords = [f'"{letters[n % 26]}{letters[n // 26]}word"' for n in range(294)]
    rules = ['token NAME = r"[a-z]+"; token NUM = r"[0-9]+";']
    for n in range(count):
        first, second = keywords[2 * n % 294], keywords[(2 * n + 1) % 294]
        last = "n:NUM => { n.len() }" if n % 50 == 49 else f"r{n + 1}"
        rules.append(
            f"{'pub' if n == 0 else ''} r{n}: usize ="
            f' {first} a:r{(7 * n + 50) % count} b:NAME? ";" => {{ a + b.map_or({n}, str::len) }}'
            f' | {second} "(" items:r{(13 * n + 500) % count}* % "," ")" => {{ items.len() }}'
            f" | {last};"
        )
    return program("\n".join(rules))


def unicode_names():
    keywords = "".join(f' | "{chr(97 + n % 26)}word{n}"' for n in range(50))
    return program(f'token NAME = r"\\p{{XID_Start}}\\p{{XID_Continue}}*"; pub r0 = NAME{keywords};')


def deep_conflict():
    doublings = "".join(f"d{n + 1} = d{n} d{n}; " for n in range(30))
    return program(f'd0 = "a"; {doublings} pub r0 = d30 "x" | d30 "y";')


CASES = {
    "lua": lua,
    "lua_recover": lambda: lua("recover(text().as_bytes()).1.len()"),
    "rules_100": lambda: rules_with_actions(100),
    "rules_1000": lambda: rules_with_actions(1000),
    "unicode_names": unicode_names,
    "deep_conflict": deep_conflict,
}
REFUSED = {"deep_conflict"}
COLUMNS = ["macro, s", "debug build, s", "release build, s"]


def cargo(folder, *arguments, succeeds=True):
    """Gives what cargo printed, and the seconds that it took."""
    # rustc reports the time of each pass only under an unstable flag. A compiler cache, or an
    # incremental build, would skip the work that is being timed.
    environment = dict(os.environ, RUSTC_BOOTSTRAP="app", CARGO_INCREMENTAL="0", RUSTC_WRAPPER="")
    start = time.perf_counter()
    result = subprocess.run(["cargo", *arguments], cwd=folder, env=environment, capture_output=True, text=True)
    if (result.returncode == 0) != succeeds:
        sys.exit(f"error: unexpected result of `cargo {' '.join(arguments)}`\n{result.stderr}")
    return result.stderr, time.perf_counter() - start


def prepare(folder):
    """Makes the app and builds its dependencies, so that later builds are of the app alone."""
    Path(folder, "src").mkdir()
    Path(folder, "src", "main.rs").write_text("fn main() {}")
    Path(folder, "Cargo.toml").write_text(
        f'[package]\nname = "app"\nedition = "2024"\n[dependencies]\nforetoken = {{ path = "{ROOT}" }}\n'
    )
    cargo(folder, "build")
    cargo(folder, "build", "--release")


def measure(folder, name):
    """One run's seconds for each column. A grammar that is refused has only the first."""
    # Writing the file again makes cargo build it again, in every profile.
    source = CASES[name]() + TEXT
    Path(folder, "src", "main.rs").write_text(source)
    passes, _ = cargo(folder, "rustc", "--profile=check", "--", "-Ztime-passes", succeeds=name not in REFUSED)
    expansion = float(re.search(r"time: +([\d.]+).*\bexpand_crate", passes)[1])
    if name in REFUSED:
        return [expansion]
    return [expansion, cargo(folder, "build")[1], cargo(folder, "build", "--release")[1]]


def print_row(name, cells):
    print(f"{name:16}" + "".join(f"{cell:>18}" for cell in cells), flush=True)


def parse_arguments(parser, cases, runs):
    """Adds the choice of cases and of the number of runs to a command line, and reads it."""
    parser.add_argument("cases", nargs="*", metavar="CASE", help=f"one of {', '.join(cases)}; all by default")
    parser.add_argument("--runs", type=int, default=runs, help="how many runs each median is of")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.cases if name not in cases]:
        parser.error(f"`{unknown[0]}` is not one of {', '.join(cases)}")
    if arguments.runs < 1:
        parser.error("`--runs` must be at least 1")
    return arguments


def main():
    parser = argparse.ArgumentParser(description=__doc__, epilog="Set CARGO_TARGET_DIR to keep the dependencies built.")
    arguments = parse_arguments(parser, CASES, runs=3)

    medians = {}
    with tempfile.TemporaryDirectory() as folder:
        prepare(folder)
        print_row("", COLUMNS)
        for name in arguments.cases or CASES:
            runs = [measure(folder, name) for _ in range(arguments.runs)]
            medians[name] = [statistics.median(column) for column in zip(*runs)]
            print_row(name, [f"{seconds:.2f}" for seconds in medians[name]])
    if {"rules_100", "rules_1000"} <= medians.keys():
        pairs = zip(medians["rules_1000"], medians["rules_100"])
        print_row("1,000 to 100", [f"{large / small:.1f}x" for large, small in pairs])


if __name__ == "__main__":
    main()
