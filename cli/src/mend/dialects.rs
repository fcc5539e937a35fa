//! The grammars that one block can be, by the options of its `#[cfg]`s.

use std::collections::BTreeSet;

use anyhow::Result;
use foretoken_analysis::productions;

use crate::source::GrammarSource;

/// Each combination of the options is read and analysed.
pub const MAX_OPTIONS: usize = 8;

pub struct Dialect {
    /// The options that are on.
    pub options: Vec<String>,
    pub source: GrammarSource,
}

impl Dialect {
    /// A dialect with other errors than conflicts has no inputs to lose.
    pub fn has_rules(&self) -> bool {
        !self.source.has_errors() && productions(&self.source.model).is_ok()
    }
}

/// All the dialects of a block, or `None` if it has too many options. `read` reads it with some on.
pub fn all(read: impl Fn(&[String]) -> Result<GrammarSource>) -> Result<Option<Vec<Dialect>>> {
    let mut known = BTreeSet::<String>::new();
    // An option may be asked for only where another is on.
    while known.len() <= MAX_OPTIONS {
        let dialect = |bits: usize| {
            let on = known.iter().enumerate().filter(|(index, _)| bits >> index & 1 == 1);
            let options: Vec<String> = on.map(|(_, option)| option.clone()).collect();
            Ok(Dialect { source: read(&options)?, options })
        };
        let dialects = (0..1 << known.len()).map(dialect).collect::<Result<Vec<Dialect>>>()?;
        let count = known.len();
        let blocks = dialects.iter().flat_map(|dialect| &dialect.source.block);
        known.extend(blocks.flat_map(|block| block.options.clone()));
        if known.len() == count {
            return Ok(Some(dialects));
        }
    }
    Ok(None)
}
