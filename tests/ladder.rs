//! In each crate, a top-level module uses only those before it in the list at the top of `lib.rs`.
//! Between crates, the slow ones do not use each other.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use regex::Regex;

const CRATES: [&str; 8] = [
    "cli",
    "core",
    "macros/analysis",
    "macros/codegen",
    "macros/ir",
    "macros/model",
    "macros/syntax",
    "playground",
];

fn captures(regex: &Regex, text: &str) -> Vec<String> {
    regex.captures_iter(text).map(|found| found[1].to_string()).collect()
}

/// A regex that is built only once, since that takes longer than to search a file.
macro_rules! regex {
    ($pattern:literal) => {{
        static REGEX: LazyLock<Regex> = LazyLock::new(|| Regex::new($pattern).unwrap());
        &*REGEX
    }};
}

/// The files of a module, each with how many `super::` lead from it to the crate's root.
fn files(module: &Path, depth: usize) -> Vec<(PathBuf, usize)> {
    let Ok(folder) = fs::read_dir(module) else {
        return vec![(module.with_extension("rs"), depth)];
    };
    let inner = |path: PathBuf| match path.extension() {
        _ if path.ends_with("mod.rs") => vec![(path, depth)],
        Some(extension) if extension != "rs" => Vec::new(),
        _ => files(&path, depth + 1),
    };
    folder.flat_map(|entry| inner(entry.unwrap().path())).collect()
}

/// The names at the crate's root that some code refers to.
fn used_names(code: &str, depth: usize) -> BTreeSet<String> {
    let without_comments: Vec<&str> =
        code.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
    let code = without_comments.join("\n");
    // In a module of unit tests, `super` is only the file itself.
    let outside_tests = code.split("#[cfg(test)]\nmod tests {").next().unwrap_or_default();
    let code = format!("{code}\n{}", outside_tests.replace(&"super::".repeat(depth), "crate::"));

    let mut names: BTreeSet<String> =
        captures(regex!(r"(?:^|[^$\w])crate::(\w+)"), &code).into_iter().collect();
    let inner_list = regex!(r"\{[^{}]*\}");
    for list in captures(regex!(r"\bcrate::\{([^;]*)\};"), &code) {
        let outer = inner_list.replace_all(&list, "");
        names.extend(captures(regex!(r"(?:^|,)\s*(\w+)"), &outer));
    }
    names
}

#[test]
fn each_module_uses_only_those_before_it() {
    for name in CRATES {
        let source = Path::new("..").join(name).join("src");
        let root = fs::read_to_string(source.join("lib.rs")).unwrap();
        let ladder = captures(regex!(r"(?m)^//! \d+\. `(\w+)`"), &root);
        let declared: BTreeSet<_> =
            captures(regex!(r"(?m)^(?:pub )?mod (\w+);"), &root).into_iter().collect();
        assert_eq!(declared, ladder.iter().cloned().collect(), "the list in {name}/src/lib.rs");

        for (rung, module) in ladder.iter().enumerate() {
            for (file, depth) in files(&source.join(module), 1) {
                for used in used_names(&fs::read_to_string(&file).unwrap(), depth) {
                    assert!(ladder[..=rung].contains(&used), "{} uses `{used}`", file.display());
                }
            }
        }
    }
}

/// The crates that must be built before one of the macro's, by name.
fn waits_for(name: &str) -> BTreeSet<String> {
    let manifest = fs::read_to_string(format!("../macros/{name}/Cargo.toml")).unwrap();
    let table = captures(regex!(r"(?m)^\[dependencies\]\n((?:\w.*\n)*)"), &manifest).concat();
    let mut all = BTreeSet::new();
    for dependency in captures(regex!(r"(?m)^([\w-]+)"), &table) {
        if let Some(inner) = dependency.strip_prefix("foretoken-").filter(|inner| *inner != "core")
        {
            all.extend(waits_for(inner));
        }
        all.insert(dependency);
    }
    all
}

/// A user's clean build would otherwise leave a core idle.
#[test]
fn the_analysis_builds_beside_the_reader_and_the_code_generator() {
    let analysis =
        ["foretoken-core", "foretoken-ir", "foretoken-model", "regex-syntax", "unicode-width"];
    assert_eq!(waits_for("analysis"), analysis.map(String::from).into());
    let codegen = waits_for("codegen");
    assert!(codegen.contains("foretoken-syntax") && !codegen.contains("foretoken-analysis"));
}

#[test]
fn every_way_to_name_another_module_is_seen() {
    let code = "use crate::a::X;\nuse crate::{b::{Y, Z}, c};\nuse super::super::d;\nuse super::own;\n\
        // crate::comment\nfn f() { crate::e::g(); }";
    assert!(used_names(code, 2).iter().eq(["a", "b", "c", "d", "e"]));
}
