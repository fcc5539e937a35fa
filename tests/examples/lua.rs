//! `lua`, against `luac5.4 -p`, and how well it recovers.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::Command;

use fastrand::Rng;

use crate::{Example, Profile, files};

fn scratch(name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}.lua"));
    std::fs::write(&path, contents).unwrap();
    path
}

#[test]
fn it_prints_a_line_for_each_file() {
    let lua = Example::build("lua", Profile::Debug);
    let good = scratch("good", b"\xef\xbb\xbf#!/bin/lua\r\nlocal s <const> = '\xff\\z\r\n  \\u{7FFFFFFF}' --[==[ \xfe ]] ]==]\r\nreturn s:f'x'{}(...)[1]");
    let bad = scratch("bad", "x = = 1\nprint(1)\nprint(2\nprint(3)\ny = 3..2\n");
    let outcome = lua.run(&[&good, &bad], "");
    assert_eq!(
        (outcome.status, outcome.stdout),
        (
            1,
            format!(
                "{}: ok\n{}:1:5: expected an expression, found `=`\n",
                good.display(),
                bad.display()
            )
        )
    );

    let errors = lua
        .run(&[Path::new("--recover"), &bad], "")
        .stdout
        .replace(&format!("{}:", bad.display()), "");
    assert_eq!(errors.lines().map(|line| &line[..4]).collect::<Vec<_>>(), ["1:5:", "4:1:", "5:5:"]);
    assert!(lua.run(&[Path::new("--ast"), &good], "").stdout.contains("Varargs"));
    assert!(lua.run(&[scratch("wide", b"\xff\xfex\0")], "").stdout.contains("UTF-16LE"));
}

#[test]
fn it_survives_long_chains_and_deep_nests() {
    let lua = Example::build("lua", Profile::Debug);
    let long =
        scratch("long", format!("x = 1{} + a{}", "+1".repeat(100_000), ".b()".repeat(100_000)));
    assert_eq!(lua.run(&[long], "").status, 0);
    let deep = scratch("deep", format!("x = {}", "{".repeat(100_000)));
    assert!(lua.run(&[deep], "").stdout.contains("nested too deeply"));
}

/// A real program, cut into tokens by a regex of the test's own.
struct Program {
    text: String,
    tokens: Vec<Range<usize>>,
}

/// The files of Debian's `lua-penlight` and `luarocks`.
fn corpus() -> Vec<PathBuf> {
    let root =
        PathBuf::from(std::env::var_os("FORETOKEN_LUA").unwrap_or("/usr/share/lua/5.1".into()));
    [files(&root.join("pl"), "lua"), files(&root.join("luarocks"), "lua")].concat()
}

fn programs(least_tokens: usize) -> Vec<Program> {
    let long = (0..5)
        .map(|level| format!(r"\[={{{level}}}\[.*?\]={{{level}}}\]"))
        .collect::<Vec<_>>()
        .join("|");
    let token = format!(
        r#"(?s)\A#[^\n]*|--(?:{long})|--[^\n]*|({long}|"(?:\\.|[^"])*"|'(?:\\.|[^'])*'|[0-9][\w.]*|\w+|\.\.\.?|[=~<>]=|::|//|<<|>>|\S)"#
    );
    let token = regex::Regex::new(&token).unwrap();
    let texts = corpus().into_iter().filter_map(|path| std::fs::read_to_string(path).ok());
    let cut = |text: String| Program {
        tokens: token
            .captures_iter(&text)
            .filter_map(|found| Some(found.get(1)?.range()))
            .collect(),
        text,
    };
    texts.map(cut).filter(|program| program.tokens.len() >= least_tokens).collect()
}

/// Some bytes, and what takes their place.
type Mutation = (Range<usize>, String);

impl Program {
    /// Deletes, inserts or replaces one of these tokens. A new token is drawn from the same program.
    fn mutation(&self, random: &mut Rng, among: Range<usize>) -> Mutation {
        let old = self.tokens[random.usize(among)].clone();
        let new =
            format!(" {} ", &self.text[self.tokens[random.usize(..self.tokens.len())].clone()]);
        [(old.clone(), " ".to_string()), (old.start..old.start, new.clone()), (old, new)]
            [random.usize(..3)]
        .clone()
    }

    /// The text after mutations that are in order, and the line of each.
    fn mutated(&self, mutations: &[Mutation]) -> (String, Vec<usize>) {
        let mut text = String::new();
        let mut lines = Vec::new();
        let mut done = 0;
        for (old, new) in mutations {
            text += &self.text[done..old.start];
            lines.push(text.split('\n').count());
            text += new;
            done = old.end;
        }
        (text + &self.text[done..], lines)
    }
}

/// Whether the syntax is right, unless luac stops at something beyond syntax.
fn luac(path: &Path) -> Option<bool> {
    let output =
        Command::new("luac5.4").arg("-p").arg(path).output().expect("luac5.4 is installed");
    let beyond_syntax = [
        "label '",
        "break outside",
        "attribute",
        "outside a vararg",
        "const variable",
        "jumps into",
    ];
    let message = String::from_utf8_lossy(&output.stderr);
    (!beyond_syntax.iter().any(|words| message.contains(words))).then_some(output.status.success())
}

#[test]
#[ignore = "needs Debian's lua5.4, lua-penlight and luarocks"]
fn it_agrees_with_luac() {
    let lua = Example::build("lua", Profile::Release);
    let programs = programs(10);
    let mut random = Rng::with_seed(1);
    assert!(corpus().len() > 100);
    for path in corpus() {
        assert_eq!(
            (lua.run(&[&path], "").status, luac(&path)),
            (0, Some(true)),
            "{}",
            path.display()
        );
    }
    let mut verdicts = [0, 0];
    for _ in 0..3000 {
        let program = &programs[random.usize(..programs.len())];
        let path = scratch(
            "agreement",
            program.mutated(&[program.mutation(&mut random, 0..program.tokens.len())]).0,
        );
        if let Some(is_valid) = luac(&path) {
            assert_eq!(lua.run(&[&path], "").status == 0, is_valid, "{}", path.display());
            verdicts[usize::from(is_valid)] += 1;
        }
    }
    assert!(verdicts[0] > 2000 && verdicts[1] > 100, "{verdicts:?}");
}

/// A mutation that luac refuses by itself.
fn breaking(program: &Program, random: &mut Rng, among: &Range<usize>, name: &str) -> Mutation {
    let mut mutations = std::iter::repeat_with(|| program.mutation(random, among.clone()));
    mutations
        .find(|mutation| {
            luac(&scratch(name, program.mutated(std::slice::from_ref(mutation)).0)) == Some(false)
        })
        .unwrap()
}

fn error_lines(lua: &Example, path: &Path) -> Vec<usize> {
    let output = lua.run(&[Path::new("--recover"), path], "").stdout;
    output
        .lines()
        .map(|line| line[path.as_os_str().len()..].split(':').nth(1).unwrap().parse().unwrap())
        .collect()
}

#[test]
#[ignore = "needs Debian's lua5.4, lua-penlight and luarocks"]
fn one_slip_gives_one_error() {
    let lua = Example::build("lua", Profile::Release);
    let programs = programs(10);
    let mut random = Rng::with_seed(2);
    let count = |_| {
        let program = &programs[random.usize(..programs.len())];
        let mutation = breaking(program, &mut random, &(0..program.tokens.len()), "one");
        error_lines(&lua, &scratch("one", program.mutated(&[mutation]).0)).len()
    };
    let counts: Vec<usize> = (0..2000).map(count).collect();
    let single = counts.iter().filter(|&&count| count == 1).count();
    let total = counts.iter().sum::<usize>();
    println!("{single} of 2000 mutations give exactly one error, and all give {total}");
    assert!(single >= 1800 && total <= 2400);
}

#[test]
#[ignore = "needs Debian's lua5.4, lua-penlight and luarocks"]
fn five_slips_are_found_in_one_pass() {
    let lua = Example::build("lua", Profile::Release);
    let programs = programs(1500);
    let mut random = Rng::with_seed(3);
    let mut found = 0;
    let mut errors = 0;
    for _ in 0..400 {
        let program = &programs[random.usize(..programs.len())];
        let tenth = program.tokens.len() / 10;
        let mutations = [0, 2, 4, 6, 8].map(|part| {
            breaking(program, &mut random, &(part * tenth..(part + 1) * tenth), "five")
        });
        let (text, mut lines) = program.mutated(&mutations);
        let reported = error_lines(&lua, &scratch("five", text));
        lines.push(usize::MAX);
        found += lines
            .windows(2)
            .filter(|pair| reported.iter().any(|line| (pair[0]..pair[1]).contains(line)))
            .count();
        errors += reported.len();
    }
    println!("{found} of 2000 mutations are found, with {errors} errors");
    assert!(found >= 1800);
}
