//! EBNF as its standards have it, where a sign is a terminal only in quotes.
//!
//! Many a textbook grammar parses as EBNF too: `E -> E + T` would be `E+ T`. So with no
//! flag, `evidence` must find that the text was meant as EBNF. EBNF whose terminals
//! have no quotes, such as `sum -> term { + term }`, is left to the textbook's reader.

mod evidence;
mod messages;
mod syntax;
#[cfg(test)]
mod tests;

use std::ops::Range;

use evidence::Evidence;
use syntax::{Ebnf, JOINER};

use super::messages::{Result, Warnings};
use super::options::{Notation, Options};
use super::signs::{ARROWS, hexadecimal, is_empty_sign, without_number};
use super::tree::{Kind, Rule, Term, Times, all_terms, edit_terms, heads};
use super::{MAX_PARSER_DEPTH, charset};

pub fn read(text: &str, options: &Options, warnings: &mut Warnings) -> Result<Vec<Rule>> {
    let (rules, evidence) = parse(text)?;
    finish(text, rules, &evidence, options, warnings)
}

/// `None` leaves the text to the textbook's reader.
pub fn read_if_convincing(
    text: &str,
    options: &Options,
    warnings: &mut Warnings,
) -> Result<Option<Vec<Rule>>> {
    let (rules, evidence) = match parse(text) {
        Ok(parsed) => parsed,
        Err(error) if options.notation.is_empty() && evidence::is_unmistakable(text) => {
            return Err(error);
        }
        Err(_) => return Ok(None),
    };
    let is_doubted = !evidence.doubts.is_empty();
    if !evidence.is_convincing() {
        if let Some(bytes) = evidence.doubts.first().filter(|_| evidence.is_likely()) {
            warnings.push(messages::taken_as_terminals(bytes));
        }
        return Ok(None);
    }
    if is_doubted && !options.notation.is_empty() {
        return Ok(None);
    }
    evidence.doubts.iter().for_each(|bytes| warnings.push(messages::taken_as_operator(bytes)));
    finish(text, rules, &evidence, options, warnings).map(Some)
}

fn parse(text: &str) -> Result<(Vec<Rule>, Evidence)> {
    let parse_once = |prepared: &str| -> Result<_> {
        let mut parser = Ebnf::default();
        let parsed = parser.rules().max_depth(MAX_PARSER_DEPTH).parse(prepared);
        let rules = parsed.map_err(|error| messages::syntax(&error))?;
        if let Some(sign) = &parser.dangling_minus {
            return Err(messages::dangling_minus(sign));
        }
        let evidence = Evidence::gather(text, &rules, &parser);
        Ok((rules, evidence))
    };
    let mut prepared = without_margins(text);
    let (rules, evidence) = parse_once(&prepared)?;
    // Which words make one name is known only now, and `2 * one bit` must repeat them all.
    let gaps = gaps_in_long_names(text, &rules, evidence.has_commas);
    if gaps.is_empty() {
        return Ok((rules, evidence));
    }
    for gap in gaps {
        prepared.replace_range(gap.clone(), &JOINER.repeat(gap.len()));
    }
    parse_once(&prepared)
}

/// The text with blanks for the numbers before its rules, such as the `[4a]` of a standard,
/// and for the lines that start with a `#` which is no character's code.
fn without_margins(text: &str) -> String {
    let blanked = |line: &str| {
        if line.starts_with('#') && line.strip_prefix("#x").and_then(hexadecimal).is_none() {
            return " ".repeat(line.len() - 1) + "\n";
        }
        let rule = without_number(line.trim_start());
        let is_rule = rule.contains('=') || ARROWS.iter().any(|arrow| rule.contains(arrow));
        let kept = if is_rule && rule.len() < line.trim_start().len() { rule } else { line };
        " ".repeat(line.len() - kept.len()) + kept
    };
    text.split_inclusive('\n').map(blanked).collect()
}

fn finish(
    text: &str,
    mut rules: Vec<Rule>,
    evidence: &Evidence,
    options: &Options,
    warnings: &mut Warnings,
) -> Result<Vec<Rule>> {
    warnings.extend(evidence.unparted.iter().map(messages::no_terminator));
    for (term, name) in all_terms(&rules).filter_map(|term| Some((term, term.name()?))) {
        if name.starts_with('?') {
            warnings.push(messages::special_sequence(&term.bytes));
        } else if name == "r" && text[term.bytes.end..].starts_with('"') {
            warnings.push_once(messages::raw_string(&term.bytes));
        }
    }
    if options.has(Notation::W3c) || evidence.has_w3c_forms && !options.has(Notation::Iso) {
        find_classes(text, &mut rules, options, warnings)?;
    }
    underscore_long_heads(&mut rules);
    Ok(rules)
}

/// In a production, `item list` would look like two symbols, so it becomes `item_list`.
fn underscore_long_heads(rules: &mut [Rule]) {
    let mut long = heads(rules);
    long.retain(|head| head.contains(' ') && !head.starts_with('<'));
    let rename = |name: &mut String| {
        if long.contains(name) {
            *name = name.replace(' ', "_");
        }
    };
    rules.iter_mut().for_each(|rule| rename(&mut rule.name));
    edit_terms(rules, &mut |term| {
        if let Kind::Name(name) = &mut term.kind {
            rename(name);
        }
    });
}

/// `[eE]` was parsed as an option, but among the W3C's forms it is a set of characters,
/// unless a rule has that name.
fn find_classes(
    text: &str,
    rules: &mut [Rule],
    options: &Options,
    warnings: &mut Warnings,
) -> Result<()> {
    let heads = heads(rules);
    let mut failure = None;
    edit_terms(rules, &mut |term| {
        let Some(inner) = option_text(text, term) else { return };
        if !options.has(Notation::W3c) {
            let is_word = inner.chars().all(|next| next.is_alphanumeric() || "_-".contains(next));
            let is_name = heads.contains(inner) || is_empty_sign(inner);
            if !is_word || is_name {
                return;
            }
            // A longer word is more likely a name, and one in capitals is surely a token's.
            if inner.len() > 3 && inner.chars().all(|next| next.is_alphabetic() || next == '_') {
                let is_doubtful = inner.contains(char::is_lowercase);
                return warnings
                    .extend(is_doubtful.then(|| messages::taken_as_option(&term.bytes)));
            }
            warnings.push(messages::taken_as_class(&term.bytes));
        }
        match charset::parse(inner) {
            Ok(set) => term.kind = Kind::Class(set),
            Err(cause) => failure = Some(messages::bad_class(&term.bytes, cause)),
        }
    });
    failure.map_or(Ok(()), Err)
}

/// What stands between a term's square brackets.
fn option_text<'a>(text: &'a str, term: &Term) -> Option<&'a str> {
    let inner = text[term.bytes.clone()].strip_prefix('[')?.strip_suffix(']')?;
    matches!(term.kind, Kind::Group(Times::Optional, _)).then_some(inner)
}

/// The blanks between the words of ISO's names, such as `digit excluding zero`.
fn gaps_in_long_names(text: &str, rules: &[Rule], has_commas: bool) -> Vec<Range<usize>> {
    let heads = heads(rules);
    let is_word =
        |term: &&Term| term.name().is_some_and(|name| name.starts_with(char::is_alphanumeric));
    let words: Vec<&Term> = all_terms(rules).filter(is_word).collect();
    let is_one_run = |a: &&Term, b: &&Term| {
        text.get(a.bytes.end..b.bytes.start).is_some_and(|gap| gap.trim().is_empty())
    };
    let is_one_name = |run: &&[&Term]| {
        let words: Vec<&str> = run.iter().filter_map(|term| term.name()).collect();
        heads.contains(&words.join(" "))
            || has_commas && !words.iter().any(|word| heads.contains(*word))
    };
    let pairs = words.chunk_by(is_one_run).filter(is_one_name).flat_map(|run| run.windows(2));
    pairs.map(|pair| pair[0].bytes.end..pair[1].bytes.start).collect()
}
