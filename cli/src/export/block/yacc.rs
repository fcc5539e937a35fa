//! What a yacc grammar needs to become a macro call: a lexer, and operators for its precedence.

use std::collections::{BTreeMap, BTreeSet};

use foretoken_analysis::model::{Grammar, Item, ItemKind, Name, Pattern, Rule, Span, Token};

use super::{Remarks, edit_items, operators, rename};
use crate::export::identifiers;
use crate::reader::blanks;
use crate::reader::yacc::{ACTION_PREFIX, Declarations, ERROR_TOKEN};

/// The lexer is in another file, so a token's name is all there is to go by.
const USUAL_PATTERNS: [(&str, &str); 5] = [
    ("NUM NUMBER", r"[0-9]+(\.[0-9]+)?"),
    ("INT_CONST INT_LITERAL INTEGER_LITERAL INTLIT INTEGER INT DIGIT", r"[0-9]+"),
    ("FLOAT_CONST FLOAT_LITERAL FLOATLIT FLOAT REAL", r"[0-9]+\.[0-9]+"),
    ("ID IDENT IDENTIFIER NAME VAR VARIABLE", r"[A-Za-z_][A-Za-z0-9_]*"),
    ("STR STRING STRING_LITERAL", r#""([^"\\\n]|\\.)*""#),
];
#[rustfmt::skip]
const USUAL_LITERALS: [(&str, &str); 24] = [
    ("EOL NEWLINE NL", "\n"), ("PLUS ADD", "+"), ("MINUS SUB", "-"), ("TIMES STAR MUL MULT MULTIPLY", "*"),
    ("DIVIDE SLASH DIV", "/"), ("POWER POW CARET", "^"), ("PERCENT", "%"),
    ("LPAREN LPAR LP LEFT", "("), ("RPAREN RPAR RP RIGHT", ")"), ("LBRACE", "{"), ("RBRACE", "}"),
    ("LBRACKET", "["), ("RBRACKET", "]"), ("COMMA", ","), ("SEMICOLON SEMI", ";"), ("COLON", ":"),
    ("DOT", "."), ("ASSIGN EQUALS", "="), ("EQ", "=="), ("NE NEQ", "!="), ("LT", "<"), ("LE LEQ", "<="),
    ("GT", ">"), ("GE GEQ", ">="),
];

pub fn adapt(model: &mut Grammar, declarations: &Declarations, remarks: &mut Remarks) {
    remarks.add("yacc's actions are left out");
    drop_actions(model);
    if let Some(rules) = without_recovery(&model.rules) {
        remarks.add("the alternatives with `error` are left out, as `.recover(text)` needs none");
        model.rules = rules;
    }
    operators::mark(model, declarations, remarks);
    rename(model);
    declare_tokens(model, declarations, remarks);
}

fn drop_actions(model: &mut Grammar) {
    let is_action = |name: &Name| name.text.starts_with(ACTION_PREFIX);
    model.rules.retain(|rule| rule.is_entry || !is_action(&rule.name));
    for alternative in model.rules.iter_mut().flat_map(|rule| &mut rule.alternatives) {
        alternative
            .items
            .retain(|item| !matches!(&item.kind, ItemKind::Name(name, _) if is_action(name)));
    }
}

/// The rules without the alternatives that hold `error`. A rule that has only those goes too,
/// and with it the alternatives that use it. `None` if nothing would go, or the start would.
fn without_recovery(all: &[Rule]) -> Option<Vec<Rule>> {
    let mut rules = all.to_vec();
    let mut dropped = BTreeSet::new();
    loop {
        let is_lost = |item: &Item| match &item.kind {
            ItemKind::Pattern(token) => token.text == ERROR_TOKEN,
            _ => dropped.contains(&item.to_string()),
        };
        for rule in &mut rules {
            rule.alternatives.retain(|alternative| !alternative.items.iter().any(is_lost));
        }
        let emptied: Vec<Rule> =
            rules.extract_if(.., |rule| rule.alternatives.is_empty()).collect();
        if emptied.is_empty() {
            break;
        }
        dropped.extend(emptied.into_iter().map(|rule| rule.name.text));
    }
    let size = |rules: &[Rule]| rules.iter().map(|rule| rule.alternatives.len()).sum::<usize>();
    (size(&rules) < size(all) && rules.iter().any(|rule| rule.is_entry)).then_some(rules)
}

/// A token whose alias is its own text, as in `PLUS "+"`, stays a string in the rules.
fn declare_tokens(model: &mut Grammar, declarations: &Declarations, remarks: &mut Remarks) {
    let mut texts = Vec::new();
    let mut taken = BTreeSet::new();
    edit_items(model, &mut |item| match &item.kind {
        ItemKind::Pattern(token) if taken.insert(token.text.clone()) => {
            texts.push(token.text.clone())
        }
        _ => {}
    });
    let named: Vec<(&String, &String)> = (texts.iter())
        .filter_map(|text| Some((text, declarations.token_names.get(text)?)))
        .filter(|(text, name)| !is_spelt_out(text, name))
        .collect();

    let mut tokens = Vec::new();
    let mut names = BTreeMap::new();
    let identifiers = identifiers::constant_case(named.iter().map(|(_, name)| name.as_str()));
    let has_number =
        named.iter().any(|(_, name)| usual_pattern(name) == Some((USUAL_PATTERNS[0].1, true)));
    for ((text, name), identifier) in named.into_iter().zip(identifiers) {
        // Beside a token for numbers, `INT` and `FLOAT` are more likely the names of types.
        let is_type = has_number && ["INT", "INTEGER", "FLOAT", "REAL"].contains(&&**name);
        let usual = usual_pattern(name).filter(|_| !is_type);
        let keyword = without_prefix(name).to_lowercase();
        let mut guesses = usual.into_iter().chain([(&*keyword, false)]);
        let (pattern, is_regex) =
            guesses.find(|(guess, _)| taken.insert(guess.to_string())).unwrap_or((text, false));
        let span = Span::default();
        tokens.push(Token {
            name: Some(Name { text: identifier.clone(), span }),
            pattern: Some(Pattern { text: pattern.to_string(), is_regex, is_bytes: false, span }),
            ..Token::default()
        });
        names.insert(text, identifier);
    }
    edit_items(model, &mut |item| {
        if let ItemKind::Pattern(token) = &item.kind
            && let Some(name) = names.get(&token.text)
        {
            item.kind = ItemKind::Name(Name { text: name.clone(), span: item.span }, Vec::new());
        }
    });
    if !tokens.is_empty() {
        remarks.add(
            "the lexer is not in a yacc file, so the tokens' patterns are guessed from their names",
        );
    }
    let literals = texts.iter().filter(|text| !names.contains_key(text)).map(String::as_str);
    let patterns = tokens.iter().filter_map(|token| Some(&*token.pattern.as_ref()?.text));
    model.tokens = vec![blanks(literals.chain(patterns))];
    model.tokens.append(&mut tokens);
}

/// Whether a token's alias is its text, as in `PLUS "+"`. That of `NUM "number"` is not.
fn is_spelt_out(alias: &str, name: &str) -> bool {
    let is_class = usual_pattern(name).is_some_and(|(text, is_regex)| is_regex || text == "\n");
    alias != name && !alias.contains(' ') && !(is_class && alias.contains(char::is_alphabetic))
}

/// A pattern, and whether it is a regular expression.
fn usual_pattern(name: &str) -> Option<(&'static str, bool)> {
    let name = without_prefix(name).to_uppercase();
    let find = |table: &[(&str, &'static str)]| {
        table
            .iter()
            .find(|(names, _)| names.split(' ').any(|listed| listed == name))
            .map(|entry| entry.1)
    };
    find(&USUAL_PATTERNS)
        .map(|text| (text, true))
        .or(find(&USUAL_LITERALS).map(|text| (text, false)))
}

fn without_prefix(name: &str) -> &str {
    let stems = ["T_", "TOK_", "TOKEN_", "TK_", "KW_"].map(|prefix| name.strip_prefix(prefix));
    stems.into_iter().flatten().find(|stem| !stem.is_empty()).unwrap_or(name)
}
