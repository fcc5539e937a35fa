//! Grammars as people paste them. Each gives the right sets, or a warning that names the
//! flag which does.

use serde_json::Value;

use crate::support::{Grammar, strings};

const CASES: &str = include_str!("../data/pasted.txt");

struct Case<'a> {
    name: &'a str,
    pasted: &'a str,
    fields: Vec<&'a str>,
}

impl Case<'_> {
    fn field(&self, label: &str) -> Option<&str> {
        self.fields.iter().find_map(|field| field.strip_prefix(label)).map(str::trim)
    }

    /// What is wrong with its reading, if anything.
    fn check(&self) -> Result<(), String> {
        let grammar = Grammar::new(self.pasted);
        let (mut read, warnings) = sets(&grammar, &[])?;
        match self.field("warns:").or(self.field("needs:")) {
            Some(part) if warnings.contains("warning: ") && warnings.contains(part) => {}
            None if warnings.is_empty() => {}
            _ => return Err(format!("its warnings are:\n{warnings}")),
        }
        if let Some(flags) = self.field("needs:") {
            read = sets(
                &grammar,
                &Vec::from_iter(flags.split(' ').map(|flag| flag.trim_matches('\''))),
            )?
            .0;
        }

        let meant = Grammar::new(self.field("means").unwrap());
        let (meant, _) = sets(&meant, &["--notation", "spaced"])?;
        let (_, first) = meant["first"].as_object().unwrap().iter().next().unwrap();
        assert_eq!(Some(&*strings(first).join(" ")), self.field("first:"), "{}", self.name);
        let is_helper =
            |name: &&String| ["_list", "_opt", "_group"].iter().any(|suffix| name.contains(suffix));
        for name in read["first"].as_object().unwrap().keys().filter(|name| !is_helper(name)) {
            for set in ["first", "follow"] {
                let found = &read[set][name];
                let wanted = &meant[set][name];
                if found != wanted {
                    return Err(format!("{set} of {name} is {found}, not {wanted}"));
                }
            }
        }
        Ok(())
    }
}

/// The output of `analyze --json`, and its warnings.
fn sets(grammar: &Grammar, flags: &[&str]) -> Result<(Value, String), String> {
    let outcome = grammar.run(&[&["analyze", "--json"], flags].concat());
    let sets = serde_json::from_str(&outcome.out).map_err(|_| outcome.err.clone())?;
    Ok((sets, outcome.err))
}

#[test]
fn each_gives_the_right_sets_or_names_the_flag_that_does() {
    let cases = CASES.split("\n=== ").skip(1).map(|text| {
        let mut parts = text.split("\n--- ");
        let (name, pasted) = parts.next().unwrap().split_once('\n').unwrap();
        Case { name, pasted, fields: parts.collect() }
    });
    let cases: Vec<Case<'_>> = cases.collect();
    assert!(cases.len() >= 30);
    let failure = |case: &Case<'_>| case.check().err().map(|why| format!("{}: {why}", case.name));
    let failures: Vec<String> = cases.iter().filter_map(failure).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
