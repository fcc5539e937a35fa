//! `foretoken generate`.

use anyhow::{Context, Result};
use serde_json::Value;

use crate::analyzed::AnalyzedGrammar;
use crate::arguments::Generate;
use crate::sentences::SentenceGenerator;
use crate::{advice, page};

/// Where the grammar compiles, a seed gives the same sentence as the macro's
/// `generate`, but for `#[scan]` tokens.
pub fn run(arguments: &Generate) -> Result<()> {
    let grammar = AnalyzedGrammar::read(&arguments.file)?;
    grammar.note_code_not_run();
    let machine =
        grammar.machine().inspect_err(|_| grammar.source.emit(&advice::errors(&grammar)))?;
    let sentence: Box<dyn Fn(u64) -> Result<String>> = match machine {
        Some(machine) => {
            let entry = machine.entry(grammar.entry());
            Box::new(move |seed| Ok(entry.generate(machine.structure, seed)?))
        }
        None => {
            grammar.note_ignored_attributes();
            let generator = SentenceGenerator::new(&grammar)?;
            Box::new(move |seed| generator.sentence(seed))
        }
    };
    for seed in (0..arguments.count).map(|index| arguments.seed.wrapping_add(index)) {
        let text = sentence(seed).with_context(|| format!("with the seed {seed}"))?;
        let mut line = match () {
            () if arguments.json => Value::from(text).to_string().into_bytes(),
            () if grammar.model().is_bytes => text.chars().flat_map(u8::try_from).collect(),
            () => text.into_bytes(),
        };
        line.push(b'\n');
        if !page::print(&line)? {
            break;
        }
    }
    Ok(())
}
