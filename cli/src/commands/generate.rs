//! `foretoken generate`.

use anyhow::{Context, Result};
use serde_json::Value;

use crate::analyzed::AnalyzedGrammar;
use crate::arguments::Generate;
use crate::page;
use crate::sentences::Sentences;

pub fn run(arguments: &Generate) -> Result<()> {
    let grammar = AnalyzedGrammar::read(&arguments.file)?;
    let sentences = Sentences::new(&grammar)?;
    for seed in (0..arguments.count).map(|index| arguments.seed.wrapping_add(index)) {
        let line = if arguments.json {
            sentences.text(seed).map(|text| Value::from(text).to_string().into_bytes())
        } else {
            sentences.bytes(seed)
        };
        let mut line = line.with_context(|| format!("with the seed {seed}"))?;
        line.push(b'\n');
        if !page::print(&line)? {
            break;
        }
    }
    Ok(())
}
