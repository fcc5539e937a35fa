//! The grammar under study, with the macro's verdicts on it.

use std::cell::OnceCell;

use anyhow::{Result, anyhow, bail};
use foretoken_analysis::bnf::Role;
use foretoken_analysis::conflict::Detail;
use foretoken_analysis::diagnostic::Diagnostic;
use foretoken_analysis::model::{Alternative, Grammar, ItemKind, Pattern, Rule, visit_items};
use foretoken_analysis::predict::Decision;
use foretoken_analysis::terminals::TerminalId;
use foretoken_analysis::{Analysis, Productions, analyze_with, productions};
use foretoken_core::__private::Loaded;
use foretoken_core::format::{AllTables, Id};

use crate::cfg::{Cfg, Numbering};
use crate::source::{GrammarFile, GrammarSource};
use crate::{page, reader};

/// A grammar whose names are all defined. It may have conflicts.
pub struct AnalyzedGrammar {
    pub source: GrammarSource,
    /// The productions of the macro's table: after `#[rewrite]`, and with an
    /// operator's right operand followed by further operators.
    pub table_cfg: Cfg,
    /// The productions with no attribute applied, for the methods that know none.
    pub plain_cfg: Cfg,
    /// What `plain_cfg` was made from.
    pub plain: Productions,
    /// By nonterminal of `table_cfg`: which production the macro takes.
    pub decisions: Vec<Decision>,
    /// Whether every decision is settled, by one token or by an attribute.
    pub is_deterministic: bool,
    analysis: OnceCell<Analysis>,
}

impl AnalyzedGrammar {
    pub fn read(arguments: &GrammarFile) -> Result<Self> {
        let source = GrammarSource::only(GrammarSource::read_all(arguments)?)?;
        source.emit(&source.diagnostics);
        Self::new(source)
    }

    pub fn new(source: GrammarSource) -> Result<Self> {
        if source.has_errors() {
            bail!("cannot read the grammar in {}", source.file.name);
        }
        let lower = |model: &Grammar| {
            productions(model).map_err(|errors| {
                source.emit(&errors);
                anyhow!("the grammar in {} has errors", source.file.name)
            })
        };
        let mut written = source.model.clone();
        written.rewrite = false;
        written.rules.iter_mut().for_each(|rule| rule.rewrite = false);
        let mut table = lower(&source.model)?;
        let plain = lower(&written)?;
        table.bnf.show_resumed_operators();

        let own_rules = source.with_groups.as_ref().unwrap_or(&source.model).rules.len();
        let numbering = match source.block {
            Some(_) => Numbering::ByRule,
            None => Numbering::AsWritten { own_rules },
        };
        let cfg = |lowered: &Productions| {
            let mut cfg =
                Cfg::new(&source.model, source.start, &lowered.terminals, &lowered.bnf, numbering);
            if source.block.is_none() {
                annotate(&mut cfg, lowered, &source, own_rules);
            }
            cfg
        };
        Ok(Self {
            table_cfg: cfg(&table),
            plain_cfg: cfg(&plain),
            plain,
            decisions: table.decisions,
            is_deterministic: table.is_deterministic,
            source,
            analysis: OnceCell::new(),
        })
    }

    /// The grammar with EBNF's groups in place of helper rules, so that lists are loops.
    pub fn into_written(self) -> Result<Self> {
        if self.source.with_groups.is_none() {
            return Ok(self);
        }
        let model = self.source.written_model();
        Self::new(GrammarSource { model, with_groups: None, ..self.source })
    }

    pub fn model(&self) -> &Grammar {
        &self.source.model
    }

    pub fn is_rust(&self) -> bool {
        self.source.block.is_some()
    }

    /// The macro's whole analysis. `extern` tokens get a lexer that reads their names.
    pub fn analysis(&self) -> &Analysis {
        self.analysis.get_or_init(|| analyze_with(&self.runnable_model(), Detail::Each))
    }

    pub fn errors(&self) -> impl Iterator<Item = &Diagnostic> {
        self.analysis().diagnostics.iter().filter(|diagnostic| diagnostic.is_error())
    }

    /// The tables that the macro would emit, or `None` if the grammar has conflicts.
    /// After an error, it is for the caller to show the diagnostics.
    pub fn machine(&self) -> Result<Option<Loaded>> {
        if self.is_deterministic && self.errors().next().is_some() {
            bail!("the grammar has errors");
        }
        Ok(self.analysis().compiled.as_ref().map(|compiled| load(compiled.tables.clone())))
    }

    /// The start rule's place among the entry rules.
    pub fn entry(&self) -> usize {
        self.model().rules[..self.source.start].iter().filter(|rule| rule.is_entry).count()
    }

    pub fn runnable_model(&self) -> Grammar {
        let mut model = self.model().clone();
        if std::mem::take(&mut model.is_external) {
            for token in &mut model.tokens {
                let name = token.name.clone();
                let spelt = name.map(|name| Pattern {
                    text: name.text,
                    is_regex: false,
                    is_bytes: false,
                    span: name.span,
                });
                token.pattern = token.pattern.take().or(spelt);
                token.value = None;
            }
            let patterns = model.tokens.iter().filter_map(|token| token.pattern.as_ref());
            model.tokens.push(reader::blanks(patterns.map(|pattern| pattern.text.as_str())));
            model.allow.regex_like_literal = true;
        }
        model
    }

    pub fn rewrites(&self) -> bool {
        self.model().rewrite || self.model().rules.iter().any(|rule| rule.rewrite)
    }

    /// Whether a rule has `&item`, `!item`, `EOF` or `rule@level`.
    pub fn has_predicates(&self) -> bool {
        self.model().rules.iter().any(has_predicates) || self.model().uses_end_of_input()
    }

    /// Whether the grammar has an attribute or a predicate that settles conflicts.
    pub fn has_attributes(&self) -> bool {
        self.rewrites()
            || self
                .model()
                .rules
                .iter()
                .any(|rule| rule.lookahead.is_some() || has_preferences(rule))
    }

    /// Prints a note that the output ignores attributes, if the grammar has any.
    pub fn note_ignored_attributes(&self) {
        let rules = &self.model().rules;
        if self.has_predicates() {
            self.source
                .note("predicates and levels play no part here: each predicate is taken to hold");
        }
        if rules
            .iter()
            .flat_map(|rule| &rule.alternatives)
            .any(|alternative| alternative.operator.is_some())
        {
            self.source.note(
                "attributes play no part here, so all operators have one level and group to the right",
            );
        } else if self.has_attributes() {
            self.source.note("attributes play no part here: this is about the plain productions");
        }
    }

    /// Prints a note on any Rust code that could make the compiled parser refuse or accept other texts.
    pub fn note_code_not_run(&self) {
        let model = self.model();
        let is_fallible =
            |alternative: &Alternative| alternative.action.is_some_and(|action| action.is_fallible);
        if model.rules.iter().flat_map(|rule| &rule.alternatives).any(is_fallible) {
            self.source.note(
                "actions do not run here, so a `=>?` action may refuse a text that is accepted here",
            );
        }
        if model.tokens.iter().any(|token| token.scan.is_some()) {
            self.source.note(
                "#[scan] callbacks do not run here, so such a token ends where its pattern does",
            );
        }
        if model.is_external {
            self.source.note(
                "the `extern` lexer does not run here, so a token is written as its name or its string",
            );
        }
    }
}

/// The workbench gives a grammar of bytes a text, with one character for each byte.
pub fn load(mut all: AllTables) -> Loaded {
    all.tables.lexer.is_bytes = false;
    Loaded::new(all)
}

/// Adds what only the file's reader knows: yacc's precedence, and what each helper rule stands for.
fn annotate(cfg: &mut Cfg, lowered: &Productions, source: &GrammarSource, own_rules: usize) {
    let breaks = source.file.text.match_indices('\n').map(|(offset, _)| offset + 1);
    let line_starts: Vec<usize> = [0].into_iter().chain(breaks).collect();
    for (id, nonterminal) in
        cfg.nonterminals.iter_mut().enumerate().filter(|entry| entry.1.role == Role::Rule)
    {
        let bytes = source.bytes(source.model.rules[nonterminal.rule].name.span);
        if nonterminal.rule.index() >= own_rules {
            let words: Vec<&str> = source.file.text[bytes].split_whitespace().collect();
            let group = page::printable(&words.join(" "));
            let is_tail = group.ends_with(['+', '-']) && cfg.sets.nullable[id];
            nonterminal.meaning =
                Some(if is_tail { format!("the rest of {group}") } else { group });
        } else if source.yacc.is_some() && nonterminal.name.starts_with(reader::yacc::ACTION_PREFIX)
        {
            let line = line_starts.partition_point(|&start| start <= bytes.start);
            nonterminal.meaning = Some(format!("the action on line {line}"));
        }
    }
    for (id, (name, terminal)) in cfg.terminals.iter_mut().zip(&lowered.terminals.all).enumerate() {
        let declared = source.yacc.as_ref().zip(terminal.literal.as_ref());
        let precedence = declared.and_then(|(yacc, text)| yacc.terminal_precedence.get(text));
        cfg.terminal_precedence.extend(precedence.map(|&level| (TerminalId::new(id), level)));
        // The only regular expressions in these notations are sets of characters.
        if let Some(class) = name.strip_prefix("r\"").filter(|_| terminal.literal.is_none()) {
            *name = class.trim_end_matches('"').to_string();
        }
    }
    if let Some(yacc) = &source.yacc {
        for production in &mut cfg.productions {
            production.precedence = yacc.production_precedence.get(&production.origin).copied();
        }
    }
}

/// Whether a rule has operators, `#[prefer]`, `#[greedy]` or predicates.
pub fn has_preferences(rule: &Rule) -> bool {
    let decides =
        |alternative: &Alternative| alternative.operator.is_some() || alternative.prefer.is_some();
    let mut found = rule.alternatives.iter().any(decides) || has_predicates(rule);
    visit_items(&rule.alternatives, &mut |item| match &item.kind {
        ItemKind::Repeat(repeat) => found |= repeat.greedy.is_some(),
        ItemKind::Group(_, alternatives) => found |= alternatives.iter().any(decides),
        _ => {}
    });
    found
}

fn has_predicates(rule: &Rule) -> bool {
    let mut found = false;
    visit_items(&rule.alternatives, &mut |item| {
        found |= matches!(item.kind, ItemKind::Predicate(..) | ItemKind::Above(..))
    });
    found
}
