//! Recovery from the mistakes that people make, and how errors show where to type.

use foretoken::{Error, grammar};

use crate::message;

grammar! {
    struct Schema;
    skip r"\s+";
    token NAME = r"[A-Za-z]+";
    token STRING = r#""[^"\n]*""#;

    pub document: Vec<String> = definition+;
    #[label("a definition")]
    definition: String =
        | kind:operation name:NAME "{" NAME+ "}" => { format!("{kind} {name}") }
        | "{" NAME+ "}"                          => { "anonymous".to_string() }
        | STRING? "type" name:NAME #[greedy] fields:("{" field+ "}")? => { format!("{name}{:?}", fields.unwrap_or_default()) };
    operation: &str = "query" => { "query" } | "mutation" => { "mutation" };
    #[label("a field")]
    field: String = STRING? name:NAME arguments:("(" (NAME ":" NAME)+ ")")? ":" NAME
        => { format!("{name}/{}", arguments.map_or(0, |list| list.len())) };
}

/// The text after its repairs.
fn mended(text: &str, errors: &[Error]) -> String {
    let mut text = text.to_string();
    errors
        .iter()
        .rev()
        .filter_map(Error::repair)
        .for_each(|repair| text.replace_range(repair.span(), repair.replacement()));
    text
}

/// The value, the repair of the one error, and the text after it.
#[track_caller]
fn recover(text: &str) -> [String; 3] {
    let (value, errors) = Schema.document().recover(text);
    assert_eq!(errors.len(), 1, "{errors:?}");
    [
        value.unwrap().join(" ").replace('"', ""),
        errors[0].repair().unwrap().to_string(),
        mended(text, &errors),
    ]
}

#[test]
fn a_repair_keeps_its_tokens_apart_from_their_neighbours() {
    grammar! {
        struct Pointers;
        skip r" +";
        skip r"\(\*[^*]*\*\)";
        token NUM = r"[0-9]+(?!,)";
        pub call = "(" "*" NUM "," "x" ")";
    }
    let repaired = |text| mended(text, &Pointers.call().recover(text).1);
    // `(*` would open a comment, and a number must not touch a comma.
    assert_eq!(repaired("( 1 , x)"), "( * 1 , x)");
    assert_eq!(repaired("( * 1 x)"), "( * 1 , x)");
    assert_eq!(repaired("( * , x)"), "( * 0 , x)");

    grammar! {
        struct Columns;
        skip r"\t+";
        token WORD = r"[a-z]+";
        pub row = WORD "is" WORD ";";
    }
    let repaired = |text| mended(text, &Columns.row().recover(text).1);
    assert_eq!(repaired("one\ttwo;"), "one\tis\ttwo;");
    assert_eq!(repaired("one\tis\ttwo"), "one\tis\ttwo;");
}

#[test]
fn a_comment_of_another_language_loses_nothing() {
    for comment in
        ["// the users", "# it's a \"type {", "-- one\n-- two.", "/* a\n type X */", "; note"]
    {
        assert_eq!(
            recover(&format!("type A\n{comment}\ntype B {{ f: T }}")),
            ["A[] B[f/0]", "remove this", "type A\n\ntype B { f: T }"]
        );
    }
    assert_eq!(recover("query Q {\n  a\n  // b c\n}")[2], "query Q {\n  a\n  \n}");
}

#[test]
fn stray_words_go_and_nothing_is_invented() {
    for words in ["foo", "foo bar", "see also: this"] {
        assert_eq!(
            recover(&format!("type A {{ f: T }} {words}\ntype B"))[..2],
            ["A[f/0] B[]", "remove this"]
        );
    }
}

#[test]
fn a_misspelt_keyword_is_taken_as_meant() {
    assert_eq!(recover("qeury Q { a }"), ["query Q", "replace this with `query`", "query Q { a }"]);
}

#[test]
fn only_the_smallest_piece_that_can_be_left_out_goes() {
    assert_eq!(
        recover("type A { f(x: ): Int }"),
        ["A[f/0]", "insert NAME here", "type A { f(x: x ): Int }"]
    );
    assert_eq!(recover("type A { f(x: y: T z: U): Int }")[0], "A[f/2]");
    assert_eq!(recover("type A { f: }")[0], "A[]");
    assert!(!Schema.document().recover("type A { f: }").1[0].repair().unwrap().is_complete());

    grammar! {
        struct Calls;
        pub call: (&str, u8) = r"[a-z]" argument;
        argument: u8 = "(" digit:r"[0-9]" ")" =>? { digit.parse() } | () => { 99 };
    }
    assert_eq!(Calls.call().recover("f()").0, Some(("f", 99)));
}

#[test]
fn a_half_typed_line_and_a_cut_off_file_are_finished() {
    assert_eq!(recover("type A {\n  f(x\n  g: T\n}\ntype B")[0], "A[f/0, g/0] B[]");
    assert_eq!(
        recover("type A\nty\n  f: T\n  g: T\n}\ntype B")[..2],
        ["A[] B[]", "replace this with `type`, NAME and `{`"]
    );
    assert_eq!(
        recover("type A {\n  f: T\n  g(x: T\n\n"),
        ["A[f/0]", "insert `)`, `:`, NAME and `}` here", "type A {\n  f: T\n  g(x: T): x}\n\n"]
    );
}

grammar! {
    struct Blocks;
    skip r"\s+";
    token NAME = r"[a-z]+";
    pub block: Vec<String> = statement*;
    statement: String = "do" inner:block "end" => { format!("({})", inner.join(" ")) } | "let" name:NAME "=" number ";" => { name.to_string() };
    number: u8 = digits:r"[0-9]+" =>? { digits.parse() };
}

#[test]
fn the_indentation_tells_where_a_closer_is_missing() {
    let later = "do\n  let c = 3;\nend\n".repeat(10);
    let text = format!("do\n  do\n    let a = 1;\n  let b = 2;\nend\n{later}");
    let (value, errors) = Blocks.block().recover(&text);
    assert_eq!(value.unwrap().join(""), format!("((a) b){}", "(c)".repeat(10)));
    assert_eq!(mended(&text, &errors), text.replace("a = 1;", "a = 1; end"));

    // The first error is still that of `parse`, though the repair comes before it.
    let text = text.replace("b = 2", "b = 300");
    let errors = Blocks.block().recover(&text).1;
    assert_eq!((errors.len(), Err(errors[0].clone())), (2, Blocks.block().parse(&text)));
}

#[test]
fn the_rendering_shows_the_line_where_something_is_missing() {
    let text = "let a = 1\n\n\nlet b = 2;";
    let start = "error: expected `;`, found `let`\n --> 4:1\n  |\n4 | let b = 2;\n  | ^^^\n  |\n1 | let a = 1\n  |          - ";
    assert_eq!(
        Blocks.block().parse(text).unwrap_err().render(text),
        format!("{start}`;` may be missing here")
    );
    assert_eq!(Blocks.block().recover(text).1[0].render(text), format!("{start}insert `;` here"));
}

#[test]
fn at_the_end_it_shows_the_last_line_that_has_a_token() {
    let text = "type A {\r\n  f: T\r\n\r\n";
    assert_eq!(
        Schema.document().recover(text).1[0].render(text),
        "\
error: expected `}` or a field, found end of input
 --> 2:7
  |
2 |   f: T
  |       ^ insert `}` here
  |
1 | type A {
  |        - this `{` is still open"
    );
}

#[test]
fn a_label_holds_after_an_optional_first_item() {
    assert_eq!(
        message(Schema.document().parse("\"doc\" )")),
        "1:7: expected a definition, found `)`"
    );
    assert_eq!(
        message(Schema.document().parse("type A { \"doc\" }")),
        "1:16: expected a field, found `}`"
    );

    grammar! {
        #[rewrite]
        struct Items;
        skip " ";
        pub file = item ";";
        #[label("an item")]
        item = "pub"? "fn" | "pub"? "struct" | "pub"? "enum";
    }
    assert_eq!(message(Items.file().parse("pub ;")), "1:5: expected an item, found `;`");
}

#[test]
fn a_long_list_is_shortened_and_the_suggestion_leads() {
    grammar! {
        struct Words;
        skip " ";
        pub list = "(" ("one" | "two" | "three" | "four" | "five" | "six" | "seven" | "eight" | "nine" | "`")* ")";
        pub quoted = "`" "a" "`";
    }
    let error = Words.list().parse("(sevne)").unwrap_err();
    assert_eq!(
        (error.message(), error.expected().len()),
        (
            "did you mean `seven`? expected `)`, \"`\", `eight`, `five`, `four`, `nine` or one of 5 others, found `sevne`",
            11
        )
    );
    assert_eq!(message(Words.quoted().parse("`a")), "1:3: expected \"`\", found end of input");
}

#[test]
fn one_repair_does_not_swallow_what_lies_between_two_mistakes() {
    let (value, errors) = Schema.document().recover("type A\n// note\ntype B\nqeury Q { a }");
    assert_eq!((value.unwrap().join(" ").as_str(), errors.len()), ("A[] B[] query Q", 2));
}

#[test]
fn a_repair_has_no_token_that_it_can_do_without() {
    grammar! {
        struct Braces;
        skip r"\s+";
        pub block = "{" (r"[a-z]+" ";"?)* "}";
    }
    let errors = Braces.block().recover("{\n  a\n").1;
    assert_eq!(errors[0].repair().unwrap().to_string(), "insert `}` here");
}

#[test]
fn an_open_comment_is_closed_as_often_as_it_was_opened() {
    grammar! {
        struct Commented;
        skip " ";
        #[push(comment)] skip "/*";
        mode comment {
            #[push(comment)] skip "/*";
            #[pop] skip "*/";
            skip r"[^/*]+|[/*]";
        }
        pub list = "(" r"[a-z]+"* ")";
    }
    for (text, whole) in [
        ("(a) /* b", "(a) /* b */"),
        ("(a) /* b /* c", "(a) /* b /* c */ */"),
        ("(a /* b", "(a /* b */)"),
    ] {
        assert_eq!(mended(text, &Commented.list().recover(text).1), whole);
    }
    let errors = Commented.list().recover("() /*").1;
    assert_eq!(errors[0].repair().unwrap().to_string(), "insert `*/` here");
}

#[test]
fn a_placeholder_need_not_be_ascii() {
    grammar! {
        struct Greek;
        pub pair = "(" r"[α-ω]+" ")";
    }
    assert_eq!(mended("()", &Greek.pair().recover("()").1), "(α)");
}

#[test]
fn no_repair_leaves_the_text_as_it_is() {
    grammar! {
        struct Unbalanced;
        #[push(inner)] token "{";
        mode inner {
            token "a";
            #[allow(unused)] #[pop] token "}";
        }
        // No rule takes the `}` that would leave the mode.
        pub open = "{" "a";
    }
    assert_eq!(Unbalanced.open().recover("{a").1[0].repair(), None);
}

#[test]
fn a_repair_of_extern_tokens_keeps_two_openers_apart() {
    enum Token {
        Name,
        Open,
        Close,
    }
    grammar! {
        struct Matrix;
        extern tokens Token { "m" = Token::Name; "[" = Token::Open; "]" = Token::Close; }
        pub matrix = "m" "[" "[" "]" "]";
    }
    let errors = Matrix.matrix().recover([(Token::Name, 0..1)]).1;
    assert_eq!(errors[0].repair().unwrap().replacement(), "[ []]");
    let open = || (Token::Open, 1..2);
    let close = || (Token::Close, 2..3);
    assert_eq!(
        Matrix.matrix().validate([(Token::Name, 0..1), open(), open(), close(), close()]),
        Ok(())
    );
}
