//! The command line: `[RACE]... [--only CONTENDER[,CONTENDER]]`.

use crate::Result;
use crate::race::FORETOKEN;

const CONTENDERS: [&str; 9] = [
    FORETOKEN,
    "serde_json",
    "winnow",
    "peg",
    "pest",
    "lalrpop",
    "logos",
    "full_moon",
    "tree-sitter",
];

/// What to run. An empty list picks everything.
#[derive(Default)]
pub struct Options {
    races: Vec<String>,
    contenders: Vec<String>,
}

impl Options {
    pub fn parse(mut arguments: impl Iterator<Item = String>, races: &[&str]) -> Result<Self> {
        let mut options = Self::default();
        while let Some(argument) = arguments.next() {
            if argument == "--only" {
                let list = arguments.next().ok_or("`--only` needs NAME[,NAME]")?;
                options.contenders.extend(pick(&list, &CONTENDERS)?);
            } else {
                options.races.extend(pick(&argument, races)?);
            }
        }
        Ok(options)
    }

    pub fn wants_race(&self, name: &str) -> bool {
        is_picked(name, &self.races)
    }

    pub fn wants_contender(&self, name: &str) -> bool {
        is_picked(name, &self.contenders)
    }
}

fn pick(list: &str, known: &[&str]) -> Result<Vec<String>> {
    match list.split(',').find(|name| !known.contains(name)) {
        Some(name) => Err(format!(
            "`{name}` is not one of {}\nusage: [RACE]... [--only CONTENDER[,CONTENDER]]",
            known.join(", ")
        )),
        None => Ok(list.split(',').map(String::from).collect()),
    }
}

fn is_picked(name: &str, picks: &[String]) -> bool {
    picks.is_empty() || picks.iter().any(|pick| pick == name)
}
