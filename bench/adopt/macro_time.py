#!/usr/bin/env python3
"""Prints how long `grammar!`, built unoptimised as cargo builds it, takes to expand some grammars."""

import os
import re
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
RUNS = 5


def lua():
    folder = ROOT / "examples" / "lua"
    modules = "".join(f'#[path = "{folder / name}.rs"] mod {name};\n' for name in ["ast", "grammar"])
    return modules + "fn main() { println!(\"{}\", grammar::Lua.chunk().parse(&text()).is_ok()); }"


def program(grammar):
    return (
        f"foretoken::grammar! {{ struct G; skip r\"\\s+\";\n{grammar} }}\n"
        'fn main() { println!("{}", G.r0().parse(&text()).is_ok()); }'
    )


def large():
    """1,000 typed rules over 300 tokens, in chains of 50, so that FIRST sets have up to 101 members."""
    letters = "abcdefghijklmnopqrstuvwxyz"
    keywords = [f'"{letters[n % 26]}{letters[n // 26]}word"' for n in range(294)]
    rules = ['token NAME = r"[a-z]+"; token NUM = r"[0-9]+";']
    for n in range(1000):
        first, second = keywords[2 * n % 294], keywords[(2 * n + 1) % 294]
        last = "n:NUM => { n.len() }" if n % 50 == 49 else f"r{n + 1}"
        rules.append(
            f"{'pub' if n == 0 else ''} r{n}: usize ="
            f' {first} a:r{(7 * n + 50) % 1000} b:NAME? ";" => {{ a + b.map_or({n}, str::len) }}'
            f' | {second} "(" items:r{(13 * n + 500) % 1000}* % "," ")" => {{ items.len() }}'
            f" | {last};"
        )
    return program("\n".join(rules))


def unicode_names():
    keywords = "".join(f' | "{chr(97 + n % 26)}word{n}"' for n in range(50))
    return program(f'token NAME = r"\\p{{XID_Start}}\\p{{XID_Continue}}*"; pub r0 = NAME{keywords};')


def deep_conflict():
    doublings = "".join(f"d{n + 1} = d{n} d{n}; " for n in range(30))
    return program(f'd0 = "a"; {doublings} pub r0 = d30 "x" | d30 "y";')


def cargo(folder, *arguments):
    # rustc reports the time of each pass only under an unstable flag.
    environment = dict(os.environ, RUSTC_BOOTSTRAP="app", CARGO_INCREMENTAL="0")
    start = time.perf_counter()
    result = subprocess.run(["cargo", *arguments], cwd=folder, env=environment, capture_output=True, text=True)
    return result, time.perf_counter() - start


def main():
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "src", "main.rs")
        source.parent.mkdir()
        Path(folder, "Cargo.toml").write_text(
            f'[package]\nname = "app"\nedition = "2024"\n[dependencies]\nforetoken = {{ path = "{ROOT}" }}\n'
        )
        source.write_text("fn main() {}")
        cargo(folder, "build", "--release")
        print(f"{'':16} {'macro, s':>9} {'release build of the app, s':>28}")
        for case in [lua, large, unicode_names, deep_conflict]:
            expansions = []
            for _ in range(RUNS):
                source.write_text(case() + "\nfn text() -> String { std::env::args().collect() }\n")
                result, _ = cargo(folder, "rustc", "--profile=check", "--", "-Ztime-passes")
                assert (result.returncode == 0) == (case != deep_conflict), result.stderr
                expansions.append(float(re.search(r"time: +([\d.]+).*\bexpand_crate", result.stderr)[1]))
            build = "" if case == deep_conflict else f"{cargo(folder, 'build', '--release')[1]:.1f}"
            print(f"{case.__name__:16} {statistics.median(expansions):9.2f} {build:>28}")


if __name__ == "__main__":
    main()
