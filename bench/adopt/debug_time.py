#!/usr/bin/env python3
"""Prints how long apps take to build in debug with this checkout, as a ratio to an earlier commit."""

import argparse
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

sys.dont_write_bytecode = True
import macro_time

EXAMPLES = {
    "calc": "calc.rs",
    "indent": "indent/main.rs",
    "json": "json/main.rs",
    "lua": "lua/main.rs",
    "query": "query.rs",
    "toml": "toml/main.rs",
}
DEPENDENCIES = """
logos = "0.16"
rustyline = { version = "17", default-features = false, features = ["derive"] }
serde_json = "1"
"""

OVER_TEXT = """
foretoken::grammar! {
    struct Sum;
    skip " ";
    pub sum: usize = terms:term+ % "+" => { terms.iter().sum() };
    term: usize = digits:r"[0-9]+" => { digits.len() } | "(" sum ")";
}
"""
OVER_TOKENS = """
enum Tok { Plus, Number(usize) }
foretoken::grammar! {
    struct Sum;
    extern tokens Tok { "+" = Tok::Plus; NUM: usize = Tok::Number(n) => { n }; }
    pub sum: usize = terms:NUM+ % "+" => { terms.iter().sum() };
}
fn tokens() -> [(Tok, std::ops::Range<usize>); 2] { [(Tok::Number(text().len()), 0..1), (Tok::Plus, 1..2)] }
"""
# Apps of a few lines, each of which calls one method. They show what a build costs at the least.
METHODS = {
    "parse": (OVER_TEXT, "parse(&text())"),
    "recover": (OVER_TEXT, "recover(&text())"),
    "tree": (OVER_TEXT, "tree(&text())"),
    "complete": (OVER_TEXT, "complete(&text())"),
    "trace": (OVER_TEXT, "trace(&text()).to_string()"),
    "generate": (OVER_TEXT, "generate(text().len() as u64)"),
    "extern_parse": (OVER_TOKENS, "parse(tokens())"),
    "extern_recover": (OVER_TOKENS, "recover(tokens())"),
}
GENERATED = ["lua_parse", "rules_100", "rules_1000"]
APPS = [*GENERATED, *EXAMPLES, *METHODS]


def write_apps(folder, earlier):
    """Gives each app's main file. The examples are the earlier commit's, so that both can build them."""
    sources = {
        "lua_parse": macro_time.lua("parse(text().as_ref()).is_ok()", earlier),
        "rules_100": macro_time.rules_with_actions(100),
        "rules_1000": macro_time.rules_with_actions(1000),
    }
    for name, (grammar, call) in METHODS.items():
        sources[name] = grammar + f'fn main() {{ println!("{{:?}}", Sum.sum().{call}); }}'
    files = {name: earlier / "examples" / file for name, file in EXAMPLES.items()}
    for name, source in sources.items():
        files[name] = folder / f"{name}.rs"
        files[name].write_text(source + macro_time.TEXT)
    return files


def write_package(folder, foretoken, files):
    folder.mkdir()
    targets = "".join(f'[[bin]]\nname = "{name}"\npath = "{file}"\n' for name, file in files.items())
    Path(folder, "Cargo.toml").write_text(
        f'[package]\nname = "app"\nedition = "2024"\n{targets}'
        f'[dependencies]\nforetoken = {{ path = "{foretoken}" }}{DEPENDENCIES}'
    )
    return folder


def write_packages(folder, earlier, files):
    return [write_package(folder / "earlier", earlier, files), write_package(folder / "current", macro_time.ROOT, files)]


def time_build(package, app):
    """The seconds to build the app from nothing, once its dependencies are built."""
    for stale in [*package.glob(f"target/debug/incremental/{app}-*"), *package.glob("target/debug/.fingerprint/app-*")]:
        shutil.rmtree(stale)
    command = ["cargo", "build", "--quiet", "--bin", app, "--target-dir", "target"]
    start = time.perf_counter()
    result = subprocess.run(command, cwd=package, env=dict(os.environ, RUSTC_WRAPPER=""), capture_output=True, text=True)
    if result.returncode != 0:
        sys.exit(f"error: cannot build `{app}` with the {package.name} version\n{result.stderr}")
    return time.perf_counter() - start


def time_pair(packages, app, is_reversed):
    """One build after the other, so that a machine whose speed drifts slows both alike. They take turns to go first."""
    seconds = {package: time_build(package, app) for package in (packages[::-1] if is_reversed else packages)}
    return [seconds[package] for package in packages]


def check_out(commit, folder):
    archive = subprocess.run(["git", "archive", commit], cwd=macro_time.ROOT, stdout=subprocess.PIPE)
    if archive.returncode != 0:
        sys.exit(f"error: cannot check out `{commit}`")
    folder.mkdir()
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
    return folder


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit", help="such as that of the last release")
    arguments = macro_time.parse_arguments(parser, APPS, runs=20)

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        earlier = check_out(arguments.commit, folder / "checkout")
        files = write_apps(folder, earlier)
        packages = write_packages(folder, earlier, files)
        for package in packages:
            time_build(package, "parse")
        macro_time.print_row("", ["earlier, s", "now, s", "ratio"])
        for app in arguments.cases or APPS:
            pairs = [time_pair(packages, app, is_reversed=run % 2 == 1) for run in range(arguments.runs)]
            columns = [*zip(*pairs), [now / before for before, now in pairs]]
            macro_time.print_row(app, [f"{statistics.median(column):.2f}" for column in columns])


if __name__ == "__main__":
    main()
