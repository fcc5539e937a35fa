//! `foretoken fix`, on conflicts between tokens.

use crate::fix::{fixed, fixed_by, text_of};
use crate::support::{Grammar, assert_has};

fn block(inside: &str) -> String {
    format!("grammar! {{\n    {inside}\n}}\n")
}

const TYPES: &str = r#"pub ty = N ("<" ty ">")?; pub shift = N (">>" | "<<") N;"#;
const SETTING: &str =
    r#"token KEY = r"[a-z]+"; token VALUE = r"[^\n]+"; pub line = KEY "=" VALUE;"#;
const NOTES: &str =
    r#"#[contextual] struct G; token REST = r".+"; pub line = "todo" " " REST | REST;"#;

#[test]
fn each_proved_cure_lands_in_its_place() {
    let types = |tokens: &str| format!("struct G;\n    token N = r\"[a-z]\";{tokens}\n    {TYPES}");
    let dice = |d: &str| {
        format!(
            r#"#[contextual] struct G; skip " "; token N = r"[0-9]+"; pub roll = N {d} (N | "F");"#
        )
    };
    let say = |body: &str| {
        format!(r#"#[contextual] struct G; token BODY = r"{body}"; pub line = "say " BODY ";";"#)
    };
    let tags = |more: &str| {
        format!(
            r#"struct G; token "if"; #[push(tag)] token "<"; mode tag {{ #[pop] token ">";{more} }}
            pub all = "if" "<" "if" ">";"#
        )
    };
    let tied = r#"struct G; token A = r"[a-c]"; token B = r"[b-d]"; pub pair = A B;"#;
    for (before, after, text) in [
        (
            format!("struct G;\n    {SETTING}"),
            format!("#[contextual]\n    struct G;\n    {SETTING}"),
            "a=b",
        ),
        (tied.to_string(), format!("#[contextual]\n    {tied}"), "bb"),
        (types(" // names"), types(" // names\n    #[contextual] token \">>\";"), "a<b<c>>"),
        (
            types("\n    /// Shifts.\n    token \">>\";"),
            types("\n    /// Shifts.\n    #[contextual]\n    token \">>\";"),
            "a<b<c>>",
        ),
        (
            types(r#" #[label("a shift")] token "<<" /* left */ | ">>";"#),
            types(
                r#" #[label("a shift")] token "<<" /* left */; #[label("a shift")] #[contextual] token ">>";"#,
            ),
            "a<b<c>>",
        ),
        (
            types(r#" token ">>" | "<<";"#),
            types(r#" token "<<"; #[contextual] token ">>";"#),
            "a<b<c>>",
        ),
        (dice(r#""d""#), dice(r#"r"d""#), "4dF"),
        (say(r"[^\n]+"), say(r"[^\n;]+"), "say it;"),
        (tags(""), tags(r#" token "if";"#), "if<if>"),
    ] {
        let (grammar, _) = fixed(&block(&before), 0);
        assert_eq!(text_of(&grammar), block(&after));
        assert_eq!(grammar.output(&["check"]), "G: ok\n");
        assert_eq!(grammar.output(&["parse", text]), "accepted\n");
    }
}

#[test]
fn a_cure_with_no_proof_is_a_guess() {
    let (grammar, outcome) = fixed(&block(NOTES), 1);
    assert_eq!(text_of(&grammar), block(NOTES));
    assert_has(&outcome.err, "`--guess` makes those edits too");

    let (grammar, outcome) = fixed_by(&["fix", "--guess"], &block(NOTES), 0);
    assert_has(&outcome.err, r#"`line` gets `&("todo" " " REST)`: a guess"#);
    assert_has(&grammar.output(&["parse", "todo it", "--tree"]), r#"REST "it""#);
    assert_has(&grammar.output(&["parse", "todos", "--tree"]), r#"REST "todos""#);

    let field = r#"struct G; skip " "; token N = r"[a-z]+"; #[contextual] token "map";
        pub field = "map" "<" N ">" N ";" | N N ";";"#;
    let (grammar, _) = fixed_by(&["fix", "--guess"], &block(field), 0);
    assert_eq!(text_of(&grammar), block(&field.replace("#[contextual]", "#[soft(N)]")));
}

#[test]
fn a_cure_that_loses_a_text_is_never_made() {
    let text =
        block(r#"#[contextual] struct G; skip " "; token VALUE = r".+"; pub to = "to" ":" VALUE;"#);
    let (grammar, outcome) = fixed_by(&["fix", "--guess"], &text, 0);
    assert_eq!(text_of(&grammar), text);
    assert_has(&outcome.err, "but then \"to: \" is refused");
}

#[test]
fn a_cure_leaves_no_longer_token_dead() {
    let rules = r##"token TEXT = r".+"; pub line = "#!" TEXT | "#" TEXT | TEXT;"##;
    let (grammar, _) =
        fixed_by(&["fix", "--guess"], &block(&format!("#[contextual] struct G; {rules}")), 0);
    for (text, first) in [("#!sh", "├─ #!\n"), ("#note", "├─ #\n"), ("a#", "└─ TEXT")] {
        assert_has(&grammar.output(&["parse", text, "--tree"]), first);
    }

    let by_hand = format!(r##"#[contextual] struct G; #[prefer] token "#"; {rules}"##);
    let outcome = Grammar::rust(&block(&by_hand)).run(&["check"]);
    outcome.says(0, r##""#!" is never read where "#" may stand too"##);

    let guarded = rules.replace(r##"| "#""##, r##"| &("#" TEXT) "#""##);
    let outcome =
        Grammar::rust(&block(&format!("#[contextual] struct G; {guarded}"))).run(&["check"]);
    assert_has(&outcome.err, r##"a predicate reads "#" where "#!" starts"##);
}

#[test]
fn predicates_that_settle_a_tie_are_a_guess() {
    let text = block(
        r#"struct G; token CELL = r"[$]?[A-Z][0-9]"; token NAME = r"[A-Z][A-Z0-9]*";
        pub e = NAME "(" e ")" | CELL;"#,
    );
    assert_eq!(text_of(&fixed(&text, 1).0), text);
    let (grammar, _) = fixed_by(&["fix", "--guess"], &text, 0);
    assert_eq!(grammar.output(&["parse", "F1(A1)"]), "accepted\n");
}

#[test]
fn one_run_mends_the_rules_and_then_the_tokens() {
    let (grammar, outcome) =
        fixed(&block(&format!("struct G; {SETTING} pub s = KEY \"!\" | KEY;")), 0);
    assert_has(&text_of(&grammar), "#[lookahead(2)] pub s");
    assert_has(&outcome.err, "`G` gets #[contextual]: proved to keep every input");
    assert_has(&outcome.err, "#[reserved]");
}

#[test]
fn a_cure_holds_in_every_dialect_or_is_not_made() {
    let shifts = TYPES.replace("pub shift", "#[cfg(x)] pub shift");
    let text = block(&format!(r#"struct G; token N = r"[a-z]"; #[cfg(x)] token ">>"; {shifts}"#));
    let (grammar, _) = fixed(&text, 0);
    assert_eq!(text_of(&grammar), text.replace("token \">>\"", "#[contextual] token \">>\""));

    // With `x`, a BODY that stops at `;` would lose `echo a;b`.
    let text = block(
        r#"#[contextual] struct G; token BODY = r"[^\n]+";
        pub line = "say " BODY ";" | #[cfg(x)] "echo " BODY;"#,
    );
    assert_eq!(text_of(&fixed_by(&["fix", "--guess"], &text, 1).0), text);
}

#[test]
fn a_shared_token_is_left_alone() {
    let set = r#"rules! { mod text; token BODY = r"[^\n]+"; }"#;
    let text = set.to_string()
        + &block(r#"#[contextual] struct G; use text; pub line = "say " BODY ";";"#);
    assert_eq!(text_of(&fixed(&text, 1).0), text);
}
