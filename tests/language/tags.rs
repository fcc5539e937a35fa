//! Openers and closers that are rules of several tokens.

use foretoken::{Error, grammar};

fn opener<'a>(text: &'a str, error: &Error) -> Option<&'a str> {
    error.opener().map(|span| &text[span])
}

grammar! {
    #[contextual]
    struct Template;
    token TEXT = r"[^{]+";
    token NAME = r"[a-z]+";

    #[lookahead(2)]
    pub parts = (TEXT | "{{" NAME "}}" | open parts close)*;
    open = "{{" "#" NAME (" " NAME)* "}}";
    #[label("a closing tag")]
    close = "{{" "/" NAME "}}";
}

#[test]
fn a_missing_closing_tag_is_named_and_its_opening_tag_is_shown() {
    let text = "{{#if a}}x{{#each b}}{{c}}{{/each}}";
    assert_eq!(
        Template.parts().parse(text).unwrap_err().render(text),
        "\
error: expected a closing tag, `{{` or TEXT, found end of input
 --> 1:36
  |
1 | {{#if a}}x{{#each b}}{{c}}{{/each}}
  |                                    ^
  | --------- this is still open"
    );
    let (_, errors) = Template.parts().recover(text);
    assert_eq!((errors.len(), opener(text, &errors[0])), (1, Some("{{#if a}}")));
}

#[test]
fn within_a_tag_its_own_bracket_is_what_is_open() {
    for text in ["{{#if a", "{{#if a}}{{/if"] {
        let error = Template.parts().parse(text).unwrap_err();
        assert_eq!((opener(text, &error), error.message().contains("tag")), (Some("{{"), false));
    }
}

#[test]
fn tags_may_be_rewritten_and_need_no_label() {
    grammar! {
        #[rewrite]
        struct Xml;
        skip " ";
        token NAME = r"[a-z]+";
        pub element = start element* end | "<" NAME "/>";
        start = "<" NAME ">";
        end = "</" NAME ">";
    }
    let text = "<a> <b/> <c></c>";
    let error = Xml.element().parse(text).unwrap_err();
    assert_eq!(error.message(), "expected the closing `</…>`, `<` or `</`, found end of input");
    assert!(error.opener().is_some_and(|span| span.end == 3));
}

#[test]
fn a_keyword_may_close_a_rule_that_starts_with_one() {
    grammar! {
        struct Loops;
        extern tokens &'static str { "while" = "while"; "x" = "x"; "do" = "do"; "end" = "end"; }
        pub statement = head statement* "end" | "x";
        head = "while" "x" "do";
    }
    let words = ["while", "x", "do", "while", "x", "do", "end", "x"];
    let error =
        Loops.statement().parse(words.into_iter().zip((0..).map(|at| at..at + 1))).unwrap_err();
    assert_eq!(error.opener(), Some(0..3));
}

#[test]
fn two_rules_around_a_third_need_not_be_a_pair() {
    grammar! {
        struct Functions;
        pub function = parameters result? body;
        parameters = "(" "a"* ")";
        result = ":" "a";
        body = "{" "a"* "}";
    }
    assert_eq!(Functions.function().parse("(a)").unwrap_err().opener(), None);
}

#[test]
fn tags_may_be_one_rule_with_arguments_and_start_with_a_pattern() {
    grammar! {
        #[lookahead(2)]
        struct Blocks;
        token START = r"\{%-?";
        pub block = tag<"if"> block* tag<"endif"> | tag<"for"> block* tag<"endfor">;
        tag<WORD> = START WORD "%}";
    }
    let text = "{%for%}{%-if%}";
    let error = Blocks.block().parse(text).unwrap_err();
    assert_eq!((opener(text, &error), error.message().contains("endif")), (Some("{%-if%}"), true));
}
