//! The LR(0) automaton of real yacc files, against the one in Bison's own report.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::{Grammar, feed};

/// A state is its kernel: the number of each item's production, and the place of its dot.
type States = BTreeSet<BTreeSet<(usize, usize)>>;

fn yacc_files(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let within = |path: PathBuf| match path.extension() {
        _ if path.is_dir() => yacc_files(&path),
        Some(extension) if extension == "y" || extension == "yy" => vec![path],
        _ => Vec::new(),
    };
    paths.flat_map(within).collect()
}

/// `None` if Bison refuses the file, or renumbers its rules because some are useless.
fn bison_states(grammar: &Grammar) -> Option<States> {
    let mut bison = Command::new("bison");
    bison.current_dir(grammar.folder()).env("LC_ALL", "C.UTF-8");
    // Bison would drop the states that only a shift which precedence has removed leads to.
    bison.args(["--force-define=lr.keep-unreachable-state=true", "--force-define=lr.type=lalr"]);
    bison.args(["--report=state", "--report-file=report"]).arg(&grammar.path);
    feed(&mut bison, "");
    let report = fs::read_to_string(grammar.folder().join("report")).ok()?;
    let item = |line: &str| {
        let (number, rest) = line.trim_start().split_once(' ')?;
        let body = rest.trim_start().split_once(' ')?.1;
        Some((number.parse().ok()?, symbols(body).position(|symbol| symbol == "•")?))
    };
    // The report shows an empty production of the closure, and has a state after the end of input.
    let kernel = |state: &str| {
        let items = state.lines().filter(|line| !line.contains("ε •")).filter_map(item);
        items.collect::<BTreeSet<_>>()
    };
    let mut states: States = report.split("\nState ").skip(1).map(kernel).collect();
    states.retain(|kernel| !kernel.is_empty() && !kernel.contains(&(0, 2)));
    (!report.contains("useless in grammar")).then_some(states)
}

fn own_states(grammar: &Grammar) -> States {
    let output = grammar.output(&["lr"]);
    let (productions, rest) = output.split_once("LR(0) item sets").unwrap();
    let productions = productions.split("\n\n").next().unwrap();
    let item = |text: &str| {
        let words: Vec<&str> = symbols(text).collect();
        let plain: Vec<&str> = words.iter().copied().filter(|word| *word != "•").collect();
        (plain.join(" "), words.iter().position(|word| *word == "•").unwrap() - 2)
    };
    let numbered: Vec<String> = (unwrapped(productions.lines().skip(1)).iter())
        .map(|line| symbols(line).skip(1).collect::<Vec<_>>().join(" "))
        .collect();
    let kernel = |state: &str| {
        let lines = state.lines().skip(1);
        let lines =
            lines.take_while(|line| !line.starts_with("    +") && !line.starts_with("      on "));
        let items = unwrapped(lines).into_iter().map(|line| item(&line));
        let number = |text| numbered.iter().position(|line| *line == text).map_or(0, |id| id + 1);
        items.map(|(text, dot)| (number(text), dot)).collect()
    };
    rest.split("\n\n").next().unwrap().split("\n  state ").skip(1).map(kernel).collect()
}

/// Joins each line that has no arrow to the one before.
fn unwrapped<'a>(lines: impl Iterator<Item = &'a str>) -> Vec<String> {
    let mut joined: Vec<String> = Vec::new();
    for line in lines {
        match joined.last_mut() {
            Some(last) if !line.contains(" → ") => *last += line,
            _ => joined.push(line.to_string()),
        }
    }
    joined
}

/// The words of a production. A terminal in quotes is one word, whatever it holds.
fn symbols(text: &str) -> impl Iterator<Item = &str> {
    let mut rest = text;
    std::iter::from_fn(move || {
        rest = rest.trim_start();
        let closer = rest.chars().next().filter(|first| "\"'".contains(*first));
        let is_end = |&(at, next): &(usize, char)| {
            next == ' ' && closer.is_none_or(|closer| at > 2 && rest[..at].ends_with(closer))
        };
        let (word, after) =
            rest.split_at(rest.char_indices().find(is_end).map_or(rest.len(), |found| found.0));
        rest = after;
        (!word.is_empty()).then_some(word)
    })
}

#[test]
#[ignore = "needs Debian's `bison`, with its examples"]
fn the_lr0_states_are_those_of_bison() {
    let folder =
        std::env::var_os("FORETOKEN_YACC").unwrap_or("/usr/share/doc/bison/examples".into());
    let mut compared = 0;
    for path in yacc_files(Path::new(&folder)) {
        let name = path.file_name().unwrap().to_str().unwrap();
        let grammar = Grammar::named(name, &fs::read(&path).unwrap());
        let Some(wanted) = bison_states(&grammar) else {
            println!("{}: not compared", path.display());
            continue;
        };
        let found = own_states(&grammar);
        let differing: Vec<_> = found.symmetric_difference(&wanted).take(4).collect();
        assert!(differing.is_empty(), "{}: {differing:?}", path.display());
        println!("{}: {} states", path.display(), found.len());
        compared += 1;
    }
    assert!(compared >= 5, "only {compared} files were compared");
}
