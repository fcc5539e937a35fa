//! `foretoken rewrite`.

use anyhow::Result;

use crate::analyzed::AnalyzedGrammar;
use crate::page::Page;
use crate::rewrite::rewritten_lines;
use crate::source::GrammarFile;

pub fn run(file: &GrammarFile) -> Result<()> {
    let mut page = Page::new();
    rewritten_lines(&AnalyzedGrammar::read(file)?)?.lines.iter().for_each(|line| page.line(line));
    page.print()
}
