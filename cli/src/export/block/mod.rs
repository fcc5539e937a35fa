//! A `grammar!` block that compiles.

mod operators;
mod yacc;

use std::collections::BTreeMap;

use anyhow::{Result, bail};
use foretoken_analysis::conflict::{Detail, Edit, Fix, Verdict, apply};
use foretoken_analysis::diagnostic::Diagnostic;
use foretoken_analysis::model::{Alternative, Grammar, Item, ItemKind, Rule};
use foretoken_analysis::{analyze, analyze_with};

use super::identifiers;
use crate::advice;
use crate::analyzed::AnalyzedGrammar;

const LINE_WIDTH: usize = 90;

pub fn write(grammar: &AnalyzedGrammar) -> Result<String> {
    let Some(block) = &grammar.source.block else {
        let mut model = grammar.source.written_model();
        let mut remarks = Remarks::default();
        match &grammar.source.yacc {
            Some(declarations) => yacc::adapt(&mut model, declarations, &mut remarks),
            None => rename(&mut model),
        }
        mend(&mut model, grammar, &mut remarks)?;
        remarks.0.iter().for_each(|remark| grammar.source.note(remark));
        return Ok(print(&model, &remarks));
    };
    if grammar.errors().next().is_some() {
        grammar.source.emit(grammar.errors());
        bail!("the block does not compile as it is");
    }
    grammar.source.note("the block is copied as it is, so it needs the Rust items that it names");
    let text = &grammar.source.file.text[block.bytes.start + 1..block.bytes.end - 1];
    Ok(format!("foretoken::grammar! {{{text}}}\n"))
}

/// The notes that are printed above the block, each once.
#[derive(Default)]
struct Remarks(Vec<String>);

impl Remarks {
    fn add(&mut self, remark: impl Into<String>) {
        let remark = remark.into();
        if !self.0.contains(&remark) {
            self.0.push(remark);
        }
    }
}

/// Edits every item of a model that a reader made, after the items inside it.
fn edit_items(model: &mut Grammar, edit: &mut dyn FnMut(&mut Item)) {
    fn in_choice(choice: &mut [Alternative], edit: &mut dyn FnMut(&mut Item)) {
        choice
            .iter_mut()
            .flat_map(|alternative| &mut alternative.items)
            .for_each(|item| in_item(item, edit));
    }
    fn in_item(item: &mut Item, edit: &mut dyn FnMut(&mut Item)) {
        match &mut item.kind {
            ItemKind::Group(_, choice) => in_choice(choice, edit),
            ItemKind::Repeat(repeat) => in_item(&mut repeat.item, edit),
            _ => {}
        }
        edit(item);
    }
    model.rules.iter_mut().for_each(|rule| in_choice(&mut rule.alternatives, edit));
}

/// Makes Rust identifiers of the names of the grammar and its rules.
fn rename(model: &mut Grammar) {
    let old = || model.rules.iter().map(|rule| rule.name.text.as_str());
    let names: BTreeMap<String, String> =
        old().map(String::from).zip(identifiers::snake_case(old())).collect();
    model.name.text = identifiers::type_name(&model.name.text);
    model.rules.iter_mut().for_each(|rule| rule.name.text = names[&rule.name.text].clone());
    edit_items(model, &mut |item| {
        if let ItemKind::Name(name, _) = &mut item.kind {
            name.text = names[&name.text].clone();
        }
    });
}

/// Applies the fixes that the macro would suggest.
fn mend(model: &mut Grammar, grammar: &AnalyzedGrammar, remarks: &mut Remarks) -> Result<()> {
    let plan = analyze_with(model, Detail::Each).plan;
    *model = apply(model, &plan.edits());
    plan.advice
        .iter()
        .flat_map(|advice| &advice.planned)
        .flat_map(remarks_on)
        .for_each(|remark| remarks.add(remark));
    let diagnostics = analyze_with(model, Detail::Each).diagnostics;
    if !diagnostics.iter().any(Diagnostic::is_error) {
        model.allow.unused = !diagnostics.is_empty();
        return Ok(());
    }
    // The conflicts of a yacc grammar as it was read include those that precedence settles.
    let errors = match grammar.source.yacc {
        Some(_) => diagnostics,
        None => advice::errors(grammar),
    };
    grammar.source.emit(errors.iter().filter(|diagnostic| diagnostic.is_error()));
    bail!(
        "no known fix makes the grammar compile\nhelp: try it on the output of `foretoken rewrite`"
    )
}

fn remarks_on(fix: &Fix) -> impl Iterator<Item = &'static str> {
    fix.edits.iter().filter_map(|edit| match edit {
        Edit::Operator(..) => Some("the levels and the grouping of the operators are a guess"),
        Edit::Replace(..) if fix.loss().is_none() => {
            Some("some rules are reshaped; the language is the same")
        }
        _ => match fix.verdict {
            Verdict::Proved => None,
            Verdict::ProvedChoice => {
                Some("a conflict is settled by picking one reading; the language is the same")
            }
            Verdict::Guess => Some(
                "a conflict is settled by picking one reading; no sentence was found that this loses",
            ),
            Verdict::Loses(_) => {
                Some("a conflict is settled by picking one reading, which changes the language")
            }
        },
    })
}

fn print(model: &Grammar, Remarks(remarks): &Remarks) -> String {
    let mut lines: Vec<String> =
        remarks.iter().map(|remark| format!("// Note: {remark}.")).collect();
    lines.push(format!("/// Recognises the sentences of `{}`.", start(model)));
    let mut strict = model.clone();
    strict.allow.regex_like_literal = false;
    strict.allow.unused = true;
    if !analyze(&strict).diagnostics.is_empty() {
        lines.push("#[allow(regex_like_literal)]".to_string());
    }
    lines.extend(model.allow.unused.then(|| "#[allow(unused)]".to_string()));
    lines.extend([format!("pub struct {};", model.name.text), String::new()]);
    lines.extend(model.tokens.iter().filter_map(|token| {
        match (&token.name, token.pattern.as_ref()?) {
            (Some(name), pattern) => Some(format!("token {} = {pattern};", name.text)),
            (None, pattern) => Some(format!("skip {pattern};")),
        }
    }));
    lines.extend((!model.tokens.is_empty()).then(String::new));
    lines.extend(model.rules.iter().flat_map(rule_lines));
    let indented = |line: &String| format!("    {line}").trim_end().to_string() + "\n";
    format!("foretoken::grammar! {{\n{}}}\n", lines.iter().map(indented).collect::<String>())
}

fn start(model: &Grammar) -> &str {
    model.rules.iter().find(|rule| rule.is_entry).map_or("", |rule| &rule.name.text)
}

fn rule_lines(rule: &Rule) -> Vec<String> {
    let mut lines = Vec::from_iter(rule.rewrite.then(|| "#[rewrite]".to_string()));
    lines.extend(rule.lookahead.map(|k| format!("#[lookahead({k})]")));
    let visibility = if rule.is_entry { "pub " } else { "" };
    let short = format!("{visibility}{rule}");
    let text = if short.len() <= LINE_WIDTH { short } else { format!("{visibility}{rule:#}") };
    lines.extend(text.lines().map(String::from));
    lines
}
