//! What a parse error says when another token has taken the text of an expected one.

use foretoken::grammar;

use crate::message;

grammar! {
    #[allow(stolen_text)]
    struct Moves;
    skip " ";
    token NAME = r"[a-z]+";
    token INT = r"-?[0-9]+";
    token NUM = r"-?[0-9]+(\.[0-9]+)?";
    token "to";
    #[push(inner)] token "{";
    mode inner {
        token WORD = r"[a-z]+";
        #[pop] token "}";
    }
    pub command = "go" NAME | "scale" NUM | INT "-" INT | "{" "to" WORD "}" | "in" "<" "<=";
}

#[test]
fn it_names_the_token_that_took_the_text() {
    let error = |text| message(Moves.command().parse(text));
    assert_eq!(error("go go"), "1:4: expected NAME, found `go`, which is a keyword here");
    assert_eq!(error("scale 2"), "1:7: expected NUM, found `2`, which was read as INT");
    assert_eq!(error("3 -1"), "1:3: expected `-`, found `-1`, which was read as one INT");
    assert_eq!(
        error("{to}"),
        "1:2: expected `to`, found `to`, but the lexer is in a mode that has no token `to`"
    );
    assert_eq!(error("in <="), "1:4: expected `<`, found `<=`");
}

#[test]
fn it_shows_the_whole_word() {
    grammar! {
        struct Switch;
        skip " ";
        pub switch = "turn" ("on" | "off");
    }
    let error = |text| message(Switch.switch().parse(text));
    assert_eq!(
        error("turn onn"),
        "1:8: expected end of input, found `onn`, of which only `on` was read"
    );
    assert_eq!(error("turn turning"), "1:6: expected `off` or `on`, found `turning`");
    assert_eq!(error("turn sideways"), "1:6: expected `off` or `on`, found `sideways`");
}
