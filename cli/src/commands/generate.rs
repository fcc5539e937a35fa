//! `foretoken generate`.

use anyhow::{Context, Result};
use serde_json::Value;

use crate::arguments::Generate;
use crate::page;
use crate::sentences::Writer;
use crate::subject::Subject;

/// Where the grammar compiles, a seed gives the same sentence as the macro's
/// `generate`, but for `#[scan]` tokens.
pub fn run(arguments: &Generate) -> Result<()> {
    let subject = Subject::read(&arguments.file)?;
    subject.note_idle_code();
    let sentence: Box<dyn Fn(u64) -> Result<String>> = match subject.machine()? {
        Some(machine) => {
            let entry = machine.entry(subject.entry());
            Box::new(move |seed| Ok(entry.generate(machine.structure, seed)?))
        }
        None => {
            subject.note_ignored_attributes();
            let writer = Writer::new(&subject)?;
            Box::new(move |seed| writer.sentence(seed))
        }
    };
    for seed in (0..arguments.count).map(|index| arguments.seed.wrapping_add(index)) {
        let text = sentence(seed).with_context(|| format!("with the seed {seed}"))?;
        let line = if arguments.json { Value::from(text).to_string() } else { text };
        if !page::print(&(line + "\n"))? {
            break;
        }
    }
    Ok(())
}
