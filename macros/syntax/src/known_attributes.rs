//! Foretoken's attributes, and where each may stand.

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Place {
    Struct,
    Set,
    Token,
    Skip,
    ExternToken,
    Rule,
    Alternative,
    GroupAlternative,
    Item,
    Other,
}

/// One of Foretoken's attributes.
pub(crate) struct Known {
    pub(crate) name: &'static str,
    /// As in a message.
    pub(crate) example: &'static str,
    pub(crate) places: &'static [Place],
    pub(crate) belongs_on: &'static str,
}

const fn known(
    name: &'static str,
    example: &'static str,
    (places, belongs_on): (&'static [Place], &'static str),
) -> Known {
    Known { name, example, places, belongs_on }
}

const LEXICAL: (&[Place], &str) = (&[Place::Token, Place::Skip], "a `token` or `skip` declaration");
const OPERATOR: (&[Place], &str) =
    (&[Place::Alternative], "an alternative of a rule, after its `|`");
const RULE: (&[Place], &str) = (&[Place::Rule], "a rule");

pub(crate) static KNOWN: [Known; 28] = [
    known(
        "foretoken",
        "#[foretoken(crate = path, kind = Name, nodes = module, small)]",
        (&[Place::Struct, Place::Set], "the struct"),
    ),
    known("rewrite", "#[rewrite]", (&[Place::Struct, Place::Rule], "a rule or the struct")),
    known(
        "ignore_case",
        "#[ignore_case]",
        (&[Place::Struct, Place::Token, Place::Skip], "a `token`, a `skip` or the struct"),
    ),
    known(
        "label",
        "#[label(\"a number\")]",
        (
            &[Place::Token, Place::Skip, Place::ExternToken, Place::Rule],
            "a `token`, a `skip` or a rule",
        ),
    ),
    known(
        "contextual",
        "#[contextual]",
        (
            &[Place::Struct, Place::Token],
            "a `token` declaration or the struct; a skip has no context, since the parser never accepts one",
        ),
    ),
    known("bytes", "#[bytes]", (&[Place::Struct], "the struct")),
    known("indentation", "#[indentation]", (&[Place::Struct], "the struct")),
    known("lines", "#[lines]", (&[Place::Struct], "the struct")),
    known("reserved", "#[reserved]", (&[Place::Token], "a `token` declaration")),
    known("soft", "#[soft(NAME)]", (&[Place::Token, Place::ExternToken], "a `token` declaration")),
    known("priority", "#[priority(1)]", LEXICAL),
    known("scan", "#[scan(function)]", LEXICAL),
    known("resumable", "#[resumable]", LEXICAL),
    known("sample", "#[sample(\"/* text */\")]", LEXICAL),
    known("push", "#[push(mode)]", LEXICAL),
    known("pop", "#[pop]", LEXICAL),
    known(
        "lookahead",
        "#[lookahead(2)], with 1 to 4 tokens",
        (&[Place::Struct, Place::Rule], "a rule or the struct"),
    ),
    known("recover", "#[recover(value)] or #[recover(value, until = (\";\" | \"}\"))]", RULE),
    known("wrap", "#[wrap(function)]", RULE),
    known(
        "flat",
        "#[flat]",
        (&[Place::Rule, Place::Alternative], "a rule or an alternative of one"),
    ),
    known("name", "#[name(Binary)]", OPERATOR),
    known("left", "#[left(1)]", OPERATOR),
    known("right", "#[right(1)]", OPERATOR),
    known("nonassoc", "#[nonassoc(1)]", OPERATOR),
    known("prefix", "#[prefix(1)]", OPERATOR),
    known("postfix", "#[postfix(1)]", OPERATOR),
    known(
        "prefer",
        "#[prefer]",
        (
            &[Place::Alternative, Place::GroupAlternative, Place::Token, Place::Skip],
            "an alternative, after its `|`, or a `token` or `skip` declaration",
        ),
    ),
    // Before an alternative's first item, it is read with the alternative's attributes.
    known(
        "greedy",
        "#[greedy]",
        (
            &[Place::Item, Place::Alternative, Place::GroupAlternative],
            "an item with `?`, `*` or `+`",
        ),
    ),
];

/// The places of one of Rust's own attributes. The struct takes every one.
pub(crate) fn places_of_builtin(name: &str) -> Option<(&'static [Place], &'static str)> {
    Some(match name {
        "allow" => (
            &[Place::Rule, Place::Token, Place::Skip, Place::ExternToken],
            "a rule, a `token`, a `skip` or the struct",
        ),
        "expect" | "warn" | "deny" | "forbid" | "deprecated" => {
            (&[Place::Rule], "a rule or the struct")
        }
        "derive" | "repr" | "non_exhaustive" | "must_use" => (&[], "the struct"),
        // Where it belongs, it has been taken out before this is asked.
        "cfg" => (&[], "a declaration, or at the start of an alternative, after its `|`"),
        _ => return None,
    })
}
