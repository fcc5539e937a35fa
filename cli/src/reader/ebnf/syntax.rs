//! The syntax of EBNF in which every unquoted sign is an operator.
//!
//! One grammar takes Wirth's, ISO's and the W3C's forms, since people mix them.

use std::ops::Range;

use crate::reader::charset;
use crate::reader::signs::{block_comment, double_bar, hexadecimal, is_prime, quoted};
use crate::reader::tree::{Alternative, Kind, Rule, Term, Times, terms_in};

/// Stands for the blanks inside a name. No grammar has it, as it is a control character.
pub const JOINER: &str = "\x01";
/// The terms that `n * x` may stand for.
const MAX_COPIED_TERMS: usize = 1000;

foretoken::grammar! {
    /// It notes how the rules are laid out, which tells the dialects apart.
    #[derive(Default)]
    // The dialects overlap, and the patterns say which reading is meant, as for `[1+]`.
    #[allow(stolen_text)]
    pub struct Ebnf<'input> {
        pub arrow: &'input str,
        /// The rules that no `.` or `;` parts from the rule before them.
        pub unparted: Vec<Range<usize>>,
        pub terminators: usize,
        /// The first `-` with nothing after it. A real syntax error can look like one, so it
        /// counts only if the parse succeeds.
        pub dangling_minus: Option<Range<usize>>,
        copied_terms: usize,
    }

    skip r"[\s\u{200b}\u{2060}\u{feff}]+";
    skip r"(//|#[ \t#])[^\n]*";
    #[scan(block_comment)] skip "/*";
    #[scan(nested_comment)] skip "(*";
    // The W3C's notes on validity and well-formedness.
    skip r"\[ *(?i-u:wfc|vc) *:[^\]\n]*\]";

    #[label("a name")]
    token NAME = r"[\w∈∊]+((-|\x01+)\w+)*['’′´]*|<\w[\w '’′-]*>|%empty|\.\.\.?|…";
    #[label("a quoted terminal")] #[scan(string)]
    token STRING = r#"['"‘’“”„]"#;
    #[label("a character's code")]
    token CODE = r"#x[0-9a-fA-F]+";
    // Brackets hold characters if they start with `^`, have a range or a code, or hold only
    // signs. `[sign]` and `["-"]` are options.
    #[label("a set of characters")]
    token CLASS = r#"(?x) \[ (
          \^ ( [^\]\n] | \\\] )+
          # Perhaps some signs, then a range, a code or an escape, and then no lone letter.
        | ( [[:punct:]--[\]\["'({<\\|]] [[:punct:]--[\]\\]]* | [\x20\t] )?
          ( [[:alnum:]]-[[:alnum:]] | ( \#x | \\[xu]\{? ) [[:xdigit:]]+ | \\.
          | [0-9] [[:punct:]--[\]\\|"']] )
          ( [[:alnum:]]-[[:alnum:]] | ( \#x | \\[xu]\{? ) [[:xdigit:]]+ | \\.
          | [0-9[:punct:]\x20--[\]\\]] )*
          # Only signs, of which the first opens no group and no string.
        | [[:punct:]--[\]\["'({<\\|]] [[:punct:]--[\]\\|]]+
        | "' | '"
    ) \]"#;
    #[label("a count")]
    token COUNT = r"[0-9]+[ \t]*\*";
    #[label("a special sequence")] #[contextual]
    token SPECIAL = r"\?[^?\n]+\?";
    #[label("`=`")]
    token DEFINES = r"::?=|=|:|--?>|=>|→|⟶";
    #[label("`|`")] #[scan(single_bar)]
    token BAR = r"[|∣│｜]";
    #[label("`;` or `.`")]
    token END = r"[;.]";

    pub rules: Vec<Rule> = first:rule<long_head> rest:further_rules => {
        [first].into_iter().chain(rest).collect()
    };
    #[lookahead(2)]
    further_rules: Vec<Rule> = further_rule* _:end?;
    further_rule: Rule =
        | end rule<long_head>
        | unparted:rule<head> => { self.unparted.push(unparted.bytes.clone()); unparted };
    end = END => { self.terminators += 1 };

    rule<HEAD>: Rule = name:@spanned(HEAD) arrow:DEFINES alternatives:choice => {
        if self.arrow.is_empty() {
            self.arrow = arrow;
        }
        Rule { name: name.0, bytes: name.1, alternatives }
    };
    head: String = text:NAME => { name(text) };
    // ISO's names may have blanks, so only the end of the rule before shows where one starts.
    long_head: String = text:@text(head+) =>? {
        match text.contains('\n') {
            true => Err("this name runs over several lines; put a title in `(* *)`"),
            false => Ok(name(text)),
        }
    };

    choice: Vec<Alternative> = sequence+ % BAR;
    #[lookahead(2)]
    sequence: Alternative =
        | first:opening rest:(term | "," opening)* bytes:@span => {
            Alternative { bytes, terms: [first].into_iter().chain(rest).collect() }
        }
        | bytes:@span => { Alternative { bytes, terms: Vec::new() } };
    // A `?` after a term is a postfix sign, so a special sequence cannot stand there.
    opening: Term = term | special;
    special: Term = text:SPECIAL bytes:@span => {
        Term { bytes, kind: Kind::Name(text.to_string()) }
    };

    #[lookahead(2)]
    term: Term = kept:factor exceptions:exception* => { self.subtract(kept, exceptions) };
    #[lookahead(2)]
    exception: Exception = sign:@spanned("-") #[greedy] left_out:(factor | special)? => {
        Exception { sign: sign.1, left_out }
    };
    factor: Term =
        | operand:primary sign:("?" | "*" | "+")? bytes:@span => {
            match sign {
                Some(sign) => operand.repeated(Times::of_sign(sign), bytes.end),
                None => operand,
            }
        }
        | count:COUNT operand:primary bytes:@span =>? { self.copies(count, operand, bytes) };
    #[label("a symbol or a group")]
    primary: Term = kind:kind bytes:@span => { Term { bytes, kind } };
    kind: Kind =
        | name:head =>? {
            match charset::BARE_RANGES.contains(&&*name) {
                true => charset::parse(&name).map(Kind::Class),
                false => Ok(Kind::Name(name)),
            }
        }
        | text:STRING => { Kind::Terminal(quoted(text).unwrap_or_default().0) }
        | code:CODE =>? {
            let found = hexadecimal(&code[2..]).ok_or("this is not the code of a character");
            found.map(|(only, _)| Kind::Class(charset::between(only, only)))
        }
        | text:CLASS =>? { charset::parse(&text[1..text.len() - 1]).map(Kind::Class) }
        | "(" inner:choice ")" => { Kind::Group(Times::Once, inner) }
        | "[" inner:choice "]" => { Kind::Group(Times::Optional, inner) }
        | "{" inner:choice "}" => { Kind::Group(Times::ZeroOrMore, inner) };
}

/// A `-`, and the term after it.
struct Exception {
    sign: Range<usize>,
    left_out: Option<Term>,
}

impl Ebnf<'_> {
    fn subtract(&mut self, mut kept: Term, exceptions: Vec<Exception>) -> Term {
        for Exception { sign, left_out } in exceptions {
            match left_out {
                Some(left_out) => kept = except(kept, left_out),
                // ISO writes `{x}-`, a repetition except for the empty text.
                None if matches!(kept.kind, Kind::Group(Times::ZeroOrMore, _)) => {
                    kept = kept.repeated(Times::OneOrMore, sign.end);
                }
                None => _ = self.dangling_minus.get_or_insert(sign),
            }
        }
        kept
    }

    /// ISO's `3 * digit`.
    fn copies(&mut self, count: &str, term: Term, bytes: Range<usize>) -> Result<Term, String> {
        let count: usize = count.trim_end_matches(['*', ' ', '\t']).parse().unwrap_or(usize::MAX);
        let size = terms_in(&[term.clone().alone()]).len();
        self.copied_terms = self.copied_terms.saturating_add(count.saturating_mul(size));
        if self.copied_terms > MAX_COPIED_TERMS {
            return Err(format!("counts may stand for {MAX_COPIED_TERMS} symbols in all"));
        }
        let all = Alternative { bytes: bytes.clone(), terms: vec![term; count] };
        Ok(Term { bytes, kind: Kind::Group(Times::Once, vec![all]) })
    }
}

/// A name with one blank between each two words, and one kind of prime.
fn name(text: &str) -> String {
    let spaced = text.replace(JOINER, " ").replace(is_prime, "'");
    spaced.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// To take `"z"` from `"a"` would be pointless, so `"a" - "z"` is a range.
fn except(mut kept: Term, left_out: Term) -> Term {
    let bytes = kept.bytes.start..left_out.bytes.end;
    // `a - b - c` is `a - (b | c)`, so a long chain makes no deep tree.
    if let Kind::Except([_, all_left_out]) = &mut kept.kind {
        all_left_out.push(left_out.alone());
        return Term { bytes, ..kept };
    }
    let is_quoted = kept.name().or(left_out.name()).is_none();
    let kind = match (kept.character(), left_out.character()) {
        (Some(first), Some(last)) if is_quoted && first < last => {
            Kind::Class(charset::between(first, last))
        }
        _ => Kind::Except([vec![kept.alone()], vec![left_out.alone()]]),
    };
    Term { bytes, kind }
}

fn single_bar(text: &str) -> Result<usize, &'static str> {
    match double_bar(text) {
        Some(_) => Err("`||` could be a terminal, or an empty alternative; write `'||'` or `| |`"),
        None => Ok(text.chars().next().map_or(0, char::len_utf8)),
    }
}

fn string(text: &str) -> Result<usize, &'static str> {
    quoted(text).map(|(_, length)| length).ok_or("this quote is not closed on its line")
}

fn nested_comment(text: &str) -> Result<usize, &'static str> {
    let mut depth = 0;
    let mut offset = 0;
    loop {
        match text.as_bytes().get(offset..offset + 2).ok_or("this comment is never closed")? {
            b"*)" if depth == 1 => return Ok(offset + 2),
            b"*)" => (depth, offset) = (depth - 1, offset + 2),
            b"(*" => (depth, offset) = (depth + 1, offset + 2),
            _ => offset += 1,
        }
    }
}
