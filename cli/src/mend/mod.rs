//! What `foretoken fix` makes of a text. It reads no file, and writes none.
//!
//! | module | job |
//! |---|---|
//! | `dialects`, `draft` | the grammars that the text is so far |
//! | `rules`, `patch` | the fixes for conflicts between alternatives, and their edits to the text |
//! | `tokens`, `declarations` | the same for conflicts between tokens |

mod declarations;
mod dialects;
mod draft;
mod patch;
mod rules;
mod tokens;

use std::collections::BTreeSet;
use std::rc::Rc;

use anyhow::{Result, ensure};
use dialects::MAX_OPTIONS;
use draft::{Draft, is_same};
use foretoken_analysis::conflict::Standard;
use foretoken_analysis::diagnostic::Diagnostic;
use rules::Mending;

use crate::files::File;
use crate::snippet::Message;
use crate::source::{GrammarFile, GrammarSource, Host};

/// Without the part of a plan that is left out, the next plan may have more to make, and a round
/// makes only one cure for tokens. Going on is what leaves nothing for a second run.
const MAX_ROUNDS: usize = 100;

/// A text with its fixes.
pub struct Fixed {
    pub text: String,
    pub cautions: Vec<Caution>,
    /// For each block, what was left alone in it, and why.
    pub notes: Vec<Vec<String>>,
}

/// A warning about an edit that its author should check.
pub struct Caution {
    pub message: Message,
    /// The text as it was before that edit.
    pub file: Rc<File>,
}

impl Caution {
    fn new(source: &GrammarSource, warning: &Diagnostic) -> Self {
        Self { message: source.message(warning), file: source.file.clone() }
    }
}

/// Makes the fixes that meet a standard, in each block of a Rust file.
pub fn fix(file: File, arguments: &GrammarFile, host: &Host, standard: Standard) -> Result<Fixed> {
    let draft = Draft { file, arguments, host };
    let sources = draft.read(&arguments.build.cfg)?;
    ensure!(
        sources[0].block.is_some(),
        "{} is not Rust, so it has no attributes to add\nhelp: try `foretoken rewrite`, or `foretoken export --to macro`",
        draft.file.name
    );
    let mut fixer = Fixer { draft, standard, cautions: Vec::new() };
    let notes = (0..sources.len()).map(|block| fixer.fix_block(block)).collect::<Result<_>>()?;
    Ok(Fixed { text: fixer.draft.file.text, cautions: fixer.cautions, notes })
}

struct Fixer<'a> {
    draft: Draft<'a>,
    standard: Standard,
    cautions: Vec<Caution>,
}

impl Fixer<'_> {
    /// Returns the notes on what is left alone.
    fn fix_block(&mut self, block: usize) -> Result<Vec<String>> {
        let mut left_alone = BTreeSet::new();
        for _ in 0..MAX_ROUNDS {
            let Some(dialects) = self.draft.dialects(block)? else {
                return Ok(vec![format!(
                    "the block is left alone, as a fix cannot be checked with more than {MAX_OPTIONS} #[cfg] options"
                )]);
            };
            let mending = Mending::new(dialects, self.standard);
            let has_changed = self.mend_rules(block, &mending)? || self.cure_tokens(block)?;
            left_alone = mending.left_alone;
            if !has_changed {
                break;
            }
        }
        let note = |name| {
            format!("`{name}` is left alone, as no fix for it holds in every #[cfg] dialect")
        };
        Ok(left_alone.into_iter().map(note).collect())
    }

    /// Returns whether there was anything to make.
    fn mend_rules(&mut self, block: usize, mending: &Mending) -> Result<bool> {
        let splices: BTreeSet<_> =
            mending.dialects.iter().flat_map(|mended| &mended.splices).collect();
        if splices.is_empty() {
            return Ok(false);
        }
        self.draft = self.draft.with(splices);
        // The dialects mostly make the same fixes.
        let mut told = BTreeSet::new();
        for mended in &mending.dialects {
            ensure!(
                is_same(
                    &self.draft.read_block(block, &mended.dialect.options)?.model,
                    &mended.fixed
                ),
                "the edits do not fit the layout of {}, so it is left as it is\nhelp: `foretoken check` shows them",
                self.draft.file.name
            );
            let is_new = |Caution { message, .. }: &Caution| {
                told.insert((message.span.start, message.title.clone()))
            };
            self.cautions.extend(mended.cautions().filter(is_new));
        }
        Ok(true)
    }

    /// Returns whether there was anything to make.
    fn cure_tokens(&mut self, block: usize) -> Result<bool> {
        let Some(cured) = tokens::cure(&self.draft, block, self.standard)? else {
            return Ok(false);
        };
        self.draft = cured.draft;
        self.cautions.extend(cured.caution);
        Ok(true)
    }
}
