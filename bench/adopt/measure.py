#!/usr/bin/env python3
"""Prints what each parser adds to a small JSON app: clean debug build time and binary size.

Cargo builds a dependency on a path incrementally, which takes longer, and one from git or a registry not.
The peers come from a registry, so Foretoken is timed both ways. From git, it is what was last committed.
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

WORKSPACE = Path(__file__).resolve().parent
ROOT = WORKSPACE.parents[1]
BASELINE = "json-baseline"
FORETOKEN = "json-foretoken"
SMALL = "json-foretoken-small"
FROM_GIT = "json-foretoken-git"
PEST = "json-pest"
PROFILES = ["release", "tiny"]
ROUNDS = 9
VALID = r'{"a": [0, -1.5e3, true, false, null], "b\n": "\u00e9\ud83d\ude00", "c": { }}'
INVALID = '{"a": [1, ]}'


def main():
    cargo("fetch")
    apps = list_apps()
    with tempfile.TemporaryDirectory() as folder:
        growths = [measure_growth(apps, profile, Path(folder)) for profile in PROFILES]
        from_git = (FORETOKEN, copy_with_git_dependency(Path(folder, "git")))
        builds = {app: (app, WORKSPACE) for app in apps} | {FROM_GIT: from_git}
        # Interleaved, so that a machine whose speed drifts slows all the apps alike.
        rounds = [{name: time_clean_build(*build) for name, build in builds.items()} for _ in range(ROUNDS)]
    print_table(rounds, growths)


def measure_growth(apps, profile, folder):
    """The KiB that each app, and the small form of Foretoken's, has more than the baseline."""
    small = build(FORETOKEN, profile, folder, "--features", "small").replace(folder / SMALL)
    binaries = {app: build(app, profile, folder) for app in apps} | {SMALL: small}
    check_agreement([binary for app, binary in binaries.items() if app != BASELINE], folder)
    sizes = {app: binary.stat().st_size for app, binary in binaries.items()}
    return {app: (size - sizes[BASELINE]) / 1024 for app, size in sizes.items()}


def copy_with_git_dependency(folder):
    # The apps take their grammars from the benchmark, so they need the whole tree.
    subprocess.run(["git", "clone", "--quiet", ROOT, folder], check=True)
    workspace = folder / WORKSPACE.relative_to(ROOT)
    manifest = workspace / "foretoken" / "Cargo.toml"
    manifest.write_text(manifest.read_text().replace('path = "../../.."', f'git = "{ROOT.as_uri()}"'))
    cargo("fetch", workspace=workspace)
    return workspace


def cargo(*arguments, workspace=WORKSPACE):
    # A compiler cache would make a clean build anything but clean.
    environment = {**os.environ, "RUSTC_WRAPPER": ""}
    command = ["cargo", "--quiet", *arguments]
    finished = subprocess.run(command, cwd=workspace, env=environment, stdout=subprocess.PIPE)
    if finished.returncode != 0:
        sys.exit(f"error: `{' '.join(command)}` failed")
    return finished.stdout


def list_apps():
    metadata = json.loads(cargo("metadata", "--no-deps", "--format-version=1"))
    return sorted(package["name"] for package in metadata["packages"])


def build(app, profile, target, *arguments):
    cargo("build", "--frozen", "--profile", profile, "--package", app, "--target-dir", str(target), *arguments)
    return Path(target, profile, app + (".exe" if os.name == "nt" else ""))


def time_clean_build(app, workspace):
    with tempfile.TemporaryDirectory() as target:
        start = time.perf_counter()
        cargo("build", "--frozen", "--package", app, "--target-dir", target, workspace=workspace)
        return time.perf_counter() - start


def check_agreement(binaries, folder):
    def outputs(text):
        sample = folder / "sample.json"
        sample.write_text(text)
        return {binary.stem: subprocess.check_output([binary, sample]) for binary in binaries}

    valid, invalid = outputs(VALID), outputs(INVALID)
    if len(set(valid.values())) != 1:
        sys.exit(f"error: the apps disagree on valid JSON: {valid}")
    if not all(output.startswith(b"error") for output in invalid.values()):
        sys.exit(f"error: an app accepts invalid JSON: {invalid}")


def print_table(rounds, growths):
    def print_row(name, cells):
        print(f"{name:<22}" + "".join(f"{cell:>20}" for cell in cells))

    print_row("", ["debug build, s"] + [f"{profile}, KiB" for profile in PROFILES])
    for app in sorted({*rounds[0], *growths[0]}):
        seconds = f"{statistics.median(times[app] for times in rounds):.2f}" if app in rounds[0] else ""
        print_row(app, [seconds] + [f"{growth[app]:.1f}" for growth in growths if app in growth])
    for way, app in [("from git", FROM_GIT), ("by path", FORETOKEN)]:
        ratios = [times[app] / times[PEST] for times in rounds]
        print(f"{way}, to pest: {statistics.median(ratios):.2f}x ({min(ratios):.2f} to {max(ratios):.2f})")


if __name__ == "__main__":
    main()
