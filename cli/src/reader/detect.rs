//! Telling which reader a text is for, or that it is in a format that none reads.

use std::ops::Range;

use super::messages::{self, Result};
use super::options::{Notation, Options};
use super::signs::{ARROWS, quoted, run_length};
use super::textbook::{first_arrow, is_latex};

const YACC_DIRECTIVES: [&str; 9] =
    ["%%", "%{", "%token", "%start", "%left", "%right", "%nonassoc", "%precedence", "%union"];

pub enum Format {
    Yacc,
    Ebnf,
    Textbook,
    /// Only parsing it can tell.
    EbnfOrTextbook,
}

pub fn format(text: &str, extension: &str, options: &Options) -> Result<Format> {
    if options.has(Notation::Yacc) {
        return Ok(Format::Yacc);
    }
    if options.notation.is_empty() {
        let arrow = first_arrow(text);
        let has_plain_arrow = arrow.is_some_and(|arrow| ARROWS.contains(&arrow));
        let extension = if has_plain_arrow { "" } else { extension };
        if is_yacc(text, extension, arrow) {
            return Ok(Format::Yacc);
        }
        if let Some((bytes, format)) = foreign(text, extension, arrow) {
            return Err(messages::foreign_format(&bytes, format.name, format.difference));
        }
    }
    let is_stray = |character: char| character.is_control() && !character.is_whitespace();
    if let Some((offset, character)) = text.char_indices().find(|found| is_stray(found.1)) {
        return Err(messages::control_character(offset, character));
    }
    Ok(match options.allows_operators() {
        _ if options.has(Notation::Iso) || options.has(Notation::W3c) => Format::Ebnf,
        true => Format::EbnfOrTextbook,
        false => Format::Textbook,
    })
}

fn is_yacc(text: &str, extension: &str, arrow: Option<&str>) -> bool {
    let is_directive = |line: &str| {
        YACC_DIRECTIVES.iter().any(|directive| line.trim_start().starts_with(directive))
    };
    // Rules with no declarations are yacc's only if they have its actions.
    let is_action =
        |line: Line| line.bare.contains("$$") || line.bare.replace(' ', "").contains(");}");
    ["y", "yy", "ypp", "yxx", "yacc"].contains(&extension)
        || text.lines().any(is_directive) && !is_latex(text)
        || matches!(arrow, Some(":") | None) && !is_latex(text) && lines(text).any(is_action)
}

struct Foreign {
    name: &'static str,
    /// What to change to make it EBNF.
    difference: &'static str,
}

const ANTLR: Foreign = Foreign {
    name: "ANTLR",
    difference: "keep the parser rules, without labels and actions, and write `=` for `:`",
};
const PEST: Foreign = Foreign {
    name: "pest",
    difference: "drop each rule's braces and every `~`; the `|` of EBNF is not an ordered choice",
};
const PEG: Foreign = Foreign {
    name: "a parsing expression grammar (PEG)",
    difference: "write `=` for `<-` and `|` for `/`; the `|` of EBNF is not an ordered choice",
};
const ABNF: Foreign = Foreign {
    name: "ABNF",
    difference: "write `|` for `/`, `x*` for `*x`, `x+` for `1*x` and `#x41` for `%x41`",
};

/// The format, and the line that gives it away.
fn foreign(text: &str, extension: &str, arrow: Option<&str>) -> Option<(Range<usize>, Foreign)> {
    let find = |is_telling: &dyn Fn(&str) -> bool| {
        lines(text).find(|line| is_telling(line.bare.trim())).map(|line| line.bytes)
    };
    let first_line = || find(&|line| !line.is_empty()).unwrap_or(0..0);
    match extension {
        "g4" => return Some((first_line(), ANTLR)),
        "pest" => return Some((first_line(), PEST)),
        "abnf" => return Some((first_line(), ABNF)),
        _ => {}
    }
    if let Some(bytes) = find(&is_antlr_header) {
        return Some((bytes, ANTLR));
    }
    match arrow {
        Some(":") => Some((find(&is_antlr_lexer_rule)?, ANTLR)),
        Some("=") => {
            // Wirth's and ISO's rules end in a sign, and those of pest and ABNF do not.
            let is_ended = |line: &str| match line.split_once(';') {
                Some((rule, after)) => !rule.is_empty() && after.is_empty(),
                None => line.ends_with('.'),
            };
            if find(&is_ended).is_some() {
                return None;
            }
            let has_bar =
                find(&|line| line.split(';').next().is_some_and(|code| code.contains('|')));
            let pest = find(&is_pest).or_else(|| all_in_braces(text)).map(|bytes| (bytes, PEST));
            pest.or_else(|| Some((find(&is_abnf).filter(|_| has_bar.is_none())?, ABNF)))
        }
        Some(_) => None,
        None => Some((find(&is_peg)?, PEG)),
    }
}

fn is_antlr_header(line: &str) -> bool {
    let words: Vec<&str> = line.split(';').next().unwrap_or_default().split_whitespace().collect();
    let is_name = |word: &str| after_name(word) == Some("");
    line.contains(';')
        && matches!(words[..], ["grammar", name] | ["lexer" | "parser", "grammar", name] if is_name(name))
}

/// Such as `INT : [0-9]+ ;`, `fragment DIGIT : …` or `… -> skip ;`.
fn is_antlr_lexer_rule(line: &str) -> bool {
    let is_rule = |line| after_name(line).is_some_and(|rest| rest.starts_with(':'));
    let packed = line.replace(' ', "");
    line.strip_prefix("fragment ").is_some_and(is_rule)
        || packed.contains("->skip")
        || packed.contains("->channel(")
        || is_rule(line)
            && line.starts_with(char::is_uppercase)
            && line.ends_with(';')
            && ["[0-9", "[a-z", "[A-Z"].iter().any(|class| line.contains(class))
}

fn is_pest(line: &str) -> bool {
    let body = after_name(line).and_then(|rest| rest.strip_prefix('=')).map(str::trim_start);
    body.is_some_and(|body| {
        ["_{", "@{", "${", "!{"].iter().any(|opener| body.starts_with(opener))
            || body.starts_with('{') && (body.contains('~') || body.contains("ASCII_"))
    })
}

/// The first rule of several, if the body of each starts with a brace.
fn all_in_braces(text: &str) -> Option<Range<usize>> {
    let rules: Vec<(Range<usize>, bool)> = (lines(text))
        .filter_map(|line| {
            let body = after_name(line.bare.trim())?.strip_prefix('=')?;
            Some((line.bytes, body.trim_start().starts_with('{')))
        })
        .collect();
    (rules.len() > 1 && rules.iter().all(|rule| rule.1)).then(|| rules[0].0.clone())
}

fn is_peg(line: &str) -> bool {
    after_name(line).is_some_and(|rest| rest.starts_with("<-") || rest.starts_with('←'))
}

fn is_abnf(line: &str) -> bool {
    let line = line.split(';').next().unwrap_or_default();
    let is_repetition = |word: &str| {
        let is_digit = |next: char| next.is_ascii_digit();
        let item =
            word.trim_start_matches(['(', '[']).trim_start_matches(is_digit).strip_prefix('*');
        item.is_some_and(|item| {
            item.trim_start_matches(is_digit)
                .starts_with(|next: char| next.is_alphabetic() || "([\"".contains(next))
        })
    };
    ["%x", "%d", "%b", "=/ ", "\" / ", " / \""].iter().any(|sign| line.contains(sign))
        || line.split_whitespace().any(is_repetition)
}

/// What follows the name at the start of a line, and the blanks after it.
fn after_name(line: &str) -> Option<&str> {
    let length = run_length(line, |next| next.is_alphanumeric() || "_-".contains(next));
    (length > 0).then(|| line[length..].trim_start())
}

struct Line {
    bytes: Range<usize>,
    /// The line without a `//` comment, and with `""` for everything in quotes.
    bare: String,
}

fn lines(text: &str) -> impl Iterator<Item = Line> {
    text.split_inclusive('\n').scan(0, |offset, line| {
        let start = std::mem::replace(offset, *offset + line.len());
        let mut bare = String::new();
        let mut rest = line;
        while let Some(at) = rest.find(['"', '\''])
            && let Some((_, length)) = quoted(&rest[at..])
        {
            bare += &rest[..at];
            bare += "\"\"";
            rest = &rest[at + length..];
        }
        bare += rest;
        bare.truncate(bare.find("//").unwrap_or(bare.len()));
        Some(Line { bytes: start..start + line.trim_end().len(), bare })
    })
}

#[cfg(test)]
mod tests {
    use crate::reader::testing::{objects, read_with, reads};

    #[test]
    fn other_formats_are_refused_by_name() {
        for (format, text) in [
            ("ANTLR", "// sums\ngrammar Sum;\nsum\n  : INT ('+' INT)*\n  ;"),
            ("ANTLR", "sum : INT ('+' INT)* ;\nINT : [0-9]+ ;"),
            ("ANTLR", "sum : INT ;\nWS : ' ' -> skip ;"),
            ("pest", "sum = { int ~ (\"+\" ~ int)* }"),
            ("pest", "int = @{\n  ASCII_DIGIT+\n}"),
            ("pest", "op = { add | sub }\nadd = { \"+\" }"),
            ("ABNF", "sum = int *(\"+\" int) ; no blanks.\nint = 1*DIGIT"),
            ("ABNF", "bit = \"0\" / \"1\""),
            ("ABNF", "CR = %x0D"),
            ("a parsing expression grammar", "Sum <- Int ('+' Int)*"),
        ] {
            objects(text, "", &format!("this is {format}"));
        }
    }

    #[test]
    fn their_signs_do_not_mislead_in_other_notations() {
        reads("s -> a ~ b | '%x' | $$", r#"s = "a" "~" "b" | "%x" | "$$";"#);
        reads("s = { 'a' } . t = { 3*s } .", r#"s = "a"*; t = (s s s)*;"#);
        assert_eq!(read_with("s = { 'a' }\nt = { s }", "--notation iso").0, r#"s = "a"*; t = s*;"#);
    }
}
