//! The HTML of each tab, from the sections of the report.

use anyhow::{Result, bail};
use foretoken_cli::report::{self, Report, Section, Trace};
use foretoken_cli::{AnalyzedGrammar, Outcome, PreparedEngine};

use crate::protocol::Tab;
use crate::texts::{self, MAX_STEPS};

pub fn html(grammar: &AnalyzedGrammar, tab: Tab, text: &str) -> Result<String> {
    let sections: &[Section] = match tab {
        Tab::Tree => return tree(grammar, &texts::subject(grammar, text)?),
        Tab::Trace => {
            let parser = PreparedEngine::any(grammar)?;
            let run = parser.run(&texts::subject(grammar, text)?, MAX_STEPS);
            return Ok(Trace { run, method: parser.description() }.html());
        }
        Tab::Sets => &[Section::Sets, Section::Grammar, Section::Class],
        Tab::Table => &[Section::Table, Section::Conflicts],
        Tab::Diagrams => &[Section::Rules],
    };
    let report = Report::new(grammar, None);
    sections.iter().filter_map(|&section| report.section(section).transpose()).collect()
}

fn tree(grammar: &AnalyzedGrammar, text: &str) -> Result<String> {
    let parser = PreparedEngine::any(grammar)?;
    if !parser.recovers() && !matches!(parser.validate(text, MAX_STEPS), Outcome::Accepted) {
        bail!("the {} parser has a tree only for a text that it accepts", parser.description());
    }
    Ok(report::tree(&parser.tree(text, MAX_STEPS)))
}
