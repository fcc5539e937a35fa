//! A mixed grammar as the inside of a `grammar!`.

use super::judge::grammar::{Action, Alternative, Grammar, Item, Rule, Token};

pub fn source(grammar: &Grammar) -> String {
    without_rules(grammar) + &rules(grammar, "r")
}

/// The same with `#[bytes]`, for the UTF-8 of the same texts.
pub fn in_bytes(grammar: &Grammar) -> String {
    let mut grammar = grammar.clone();
    for pattern in grammar
        .tokens
        .iter_mut()
        .filter(|token| token.name.is_some())
        .flat_map(|token| &mut token.patterns)
    {
        let end = pattern.find("(?![").unwrap_or(pattern.len());
        *pattern = format!("(?u:{}){}", &pattern[..end], &pattern[end..]);
    }
    format!("#[bytes] {}", source(&grammar))
}

/// Both macros: a `rules!` that has the rules among others that `#[cfg]` leaves out, and a `grammar!` that uses it.
pub fn with_shared_rules(grammar: &Grammar, more: &str) -> String {
    let rules =
        rules(grammar, "r").replace("\n    | ", "\n    | #[cfg(any())] \"a\" r0 | #[cfg(all())] ");
    format!(
        "foretoken::rules! {{ mod shared; token UNUSED = r\".+\"; #[cfg(any())] r0 = (); {rules} }}
        foretoken::grammar! {{ {} use shared; {more} }}",
        without_rules(grammar)
    )
}

fn without_rules(grammar: &Grammar) -> String {
    let tokens = if grammar.is_external { extern_tokens(grammar) } else { lexer(grammar) };
    let small = flag(grammar.is_small, "#[foretoken(small)] ");
    let contextual = flag(grammar.is_contextual, "#[contextual] ");
    let views = flag(grammar.has_views, "#[foretoken(nodes = ast)] ");
    format!("{views}{small}{contextual}#[allow(unused, stolen_text)] struct G;\n{tokens}\n")
}

/// Gives TAG, in the mode `main`, a callback that finds the same end as its pattern.
pub fn with_callback(blocks: &str) -> String {
    let callback = r#"#[resumable] #[sample("[!]")] #[scan(|text, offset: &mut usize| {
        *offset += text[*offset..].find(']').ok_or("not closed")?;
        Ok(*offset + 1)
    })]"#;
    blocks.replacen("token TAG", &format!("{callback} token TAG"), 1)
}

/// Words that no text has. With so many, keywords are found by a table.
pub const KEYWORDS: &str =
    r#"token "zza" | "zzb" | "zzc" | "zzd" | "zze" | "zzf" | "zzg" | "zzh";"#;

/// The rules, each named by a prefix and its index.
pub fn rules(grammar: &Grammar, prefix: &str) -> String {
    let writer = Writer { grammar, prefix };
    grammar.rules.iter().enumerate().map(|(index, rule)| writer.rule(index, rule)).collect()
}

fn lexer(grammar: &Grammar) -> String {
    let tokens = |mode: usize| -> String {
        let declare = |token: &Token| {
            let contextual = if grammar.is_contextual {
                flag(!token.is_contextual, "#[reserved] ")
            } else {
                flag(token.is_contextual, "#[contextual] ")
            };
            let nesting =
                ["#[pop] ", "", "#[push(inner)] "][usize::try_from(token.nesting + 1).unwrap()];
            match (&token.name, &token.patterns[mode]) {
                (Some(name), pattern) => {
                    format!("{contextual}{nesting}token {name} = r\"{pattern}\"; ")
                }
                (None, text) => {
                    format!("{contextual}{nesting}{}token {text:?}; ", soft(grammar, token))
                }
            }
        };
        grammar.tokens.iter().map(declare).collect()
    };
    let inner = format!("\nmode inner {{ skip \"_\"; {} }}", tokens(1));
    format!("skip r\" +\"; {}{}", tokens(0), flag(grammar.has_modes, &inner))
}

fn extern_tokens(grammar: &Grammar) -> String {
    let declare = |(index, token): (usize, &Token)| match &token.name {
        Some(name) => format!("{name}: &str = ({index}, text) => {{ text }}; "),
        None => format!("{}{:?} = ({index}, _); ", soft(grammar, token), token.patterns[0]),
    };
    format!(
        "extern tokens (usize, &str) {{ {} }}",
        grammar.tokens.iter().enumerate().map(declare).collect::<String>()
    )
}

fn soft(grammar: &Grammar, token: &Token) -> String {
    let name = grammar.name_token().filter(|_| token.is_soft);
    name.map(|name| format!("#[soft({})] ", grammar.tokens[name].name())).unwrap_or_default()
}

fn flag(is_set: bool, text: &str) -> &str {
    if is_set { text } else { "" }
}

struct Writer<'a> {
    grammar: &'a Grammar,
    prefix: &'a str,
}

impl Writer<'_> {
    fn rule(&self, index: usize, rule: &Rule) -> String {
        let mut text =
            rule.lookahead.map(|tokens| format!("#[lookahead({tokens})] ")).unwrap_or_default();
        text += flag(rule.rewrite, "#[rewrite] ");
        text += flag(rule.has_label, &format!("#[label(\"rule {index}\")] "));
        let stops: Vec<String> =
            rule.until.iter().map(|&token| self.item(&Item::Token(token))).collect();
        let until = format!(", until = ({})", stops.join(" | "));
        let value = if rule.is_typed { "Value::stand_in(@span)" } else { "()" };
        text += flag(
            (rule.has_stand_in && rule.is_typed) || !stops.is_empty(),
            &format!("#[recover({value}{})] ", flag(!stops.is_empty(), &until)),
        );
        text += flag(rule.is_wrapped, "#[wrap(Value::at)] ");
        let visibility = flag(index == 0, "pub ");
        let parameter = flag(rule.has_parameter, "<X>");
        text += &format!(
            "{visibility}{}{index}{parameter}{} =",
            self.prefix,
            flag(rule.is_typed, ": Value")
        );
        for (number, alternative) in rule.alternatives.iter().enumerate() {
            text += &format!("\n    | {}", attributes(alternative));
            let name = self.grammar.node_name(index, number);
            text += flag(name.starts_with('N'), &format!("#[name({name})] "));
            text += &match self.grammar.action(rule, alternative) {
                Action::None => self.items(&alternative.items, ""),
                action => self.with_action(alternative, action, &format!("r{index}.{number}")),
            };
        }
        text + ";\n"
    }

    fn with_action(&self, alternative: &Alternative, action: Action, name: &str) -> String {
        let mut items = String::new();
        let mut printed = String::new();
        let written =
            alternative.items.iter().map(|item| self.item(item)).chain(["@span".to_string()]);
        for (index, item) in written.enumerate() {
            items += flag(alternative.binds(index), &format!("v{index}:"));
            items += &format!("{item} ");
            printed += flag(alternative.binds(index), &format!(" {{v{index}:?}}"));
        }
        let (arrow, make) =
            if action == Action::Fallible { ("=>?", "checked") } else { ("=>", "new") };
        format!("{items}{arrow} {{ Value::{make}(format_args!(\"({name}{printed})\")) }}")
    }

    fn items(&self, items: &[Item], binding: &str) -> String {
        let items: Vec<String> =
            items.iter().map(|item| format!("{binding}{}", self.item(item))).collect();
        if items.is_empty() { "()".to_string() } else { items.join(" ") }
    }

    fn item(&self, item: &Item) -> String {
        let repeated = |item: &Item, greedy: bool| match item {
            Item::Optional { .. } | Item::List { .. } | Item::Predicate(..) => {
                format!("{}({})", flag(greedy, "#[greedy] "), self.item(item))
            }
            _ => format!("{}{}", flag(greedy, "#[greedy] "), self.item(item)),
        };
        match item {
            Item::Token(token) => {
                let token = &self.grammar.tokens[*token];
                token.name.clone().unwrap_or_else(|| format!("{:?}", token.patterns[0]))
            }
            Item::Rule(rule, None) => format!("{}{rule}", self.prefix),
            Item::Rule(rule, Some(argument)) => {
                format!("{}{rule}<{} >", self.prefix, self.item(argument))
            }
            Item::Parameter | Item::Argument(_) => "X".to_string(),
            Item::Optional { item, greedy } => repeated(item, *greedy) + "?",
            Item::List { item, counts, separator, greedy } => {
                let separator = separator.map(|(token, may_trail)| {
                    format!(" %{} {}", flag(may_trail, "%"), self.item(&Item::Token(token)))
                });
                let counts = match *counts {
                    (0, None) => "*".to_string(),
                    (1, None) => "+".to_string(),
                    (least, None) => format!("{{{least},}}"),
                    (least, Some(most)) if least == most => format!("{{{least}}}"),
                    (least, Some(most)) => format!("{{{least},{most}}}"),
                };
                repeated(item, *greedy) + &counts + &separator.unwrap_or_default()
            }
            Item::Choice(alternatives) => {
                let written = alternatives.iter().map(|alternative| {
                    attributes(alternative) + &self.items(&alternative.items, "_:")
                });
                let capture = if self.grammar.is_external { "spanned" } else { "text" };
                format!("@{capture}({})", written.collect::<Vec<_>>().join(" | "))
            }
            Item::Predicate(is_positive, items) => {
                format!("{}({})", if *is_positive { '&' } else { '!' }, self.items(items, ""))
            }
            Item::End => "EOF".to_string(),
            Item::Sequence(items) => format!("({})", self.items(items, "")),
        }
    }
}

fn attributes(alternative: &Alternative) -> String {
    let operator = alternative
        .operator
        .map(|operator| format!("#[{:?}({})] ", operator.fixity, operator.level).to_lowercase());
    operator.unwrap_or_default() + flag(alternative.prefer, "#[prefer] ")
}
