//! Where a token depends on how the parser goes on, compiled rows read what the interpreter does.

/// Every text of up to five pieces.
fn texts(pieces: &[&str]) -> Vec<String> {
    let mut all = vec![String::new()];
    for shorter in 0..(0..5).map(|length| pieces.len().pow(length)).sum() {
        let longer: Vec<_> = pieces.iter().map(|piece| all[shorter].clone() + piece).collect();
        all.extend(longer);
    }
    all
}

/// Each result must be the same with `#[foretoken(small)]` and without, and the example must give its value.
macro_rules! agree {
    ($test:ident, $pieces:expr, $example:literal => $value:literal, $($body:tt)*) => {
        #[test]
        fn $test() {
            foretoken::grammar! { #[contextual] #[allow(stolen_text)] struct Compiled; $($body)* }
            foretoken::grammar! {
                #[contextual] #[allow(stolen_text)] #[foretoken(small)] struct Interpreted; $($body)*
            }
            assert_eq!(Compiled.all().parse($example).as_deref(), Ok($value));
            assert_eq!(Compiled.all().parse(concat!("\u{feff}", $example)).as_deref(), Ok($value));
            for text in texts(&$pieces) {
                let wanted = Interpreted.all().parse(&text);
                assert_eq!(Compiled.all().validate(&text).is_ok(), wanted.is_ok(), "{text:?}");
                assert_eq!(Compiled.all().parse(&text), wanted, "{text:?}");
            }
        }
    };
}

// With `<=` next, the preference ends the item, and `all` may then refuse that. So the peek
// finds `<`, where the row after `@` would take `<=`.
agree!(
    a_token_that_was_peeked_at_stays_what_it_was,
    ["@", "<", "=", "!", " "],
    "@<=!" => "two signs",
    skip r" +";
    pub all: String = own:item "!" => { own.to_string() } | "!" own:item "<=" => { own.to_string() };
    #[lookahead(2)]
    item: &'static str = #[prefer] "@" => { "alone" } | "@" signs;
    signs: &'static str = "<" "=" => { "two signs" } | "<=" => { "one sign" };
);

// The first trial lexes `<=` as one token, and the second takes a space that the parser skips.
agree!(
    a_trial_lexes_from_the_end_of_the_last_token,
    ["<", "=", "!", " ", "#"],
    "< = <=#!#=" => "[<] [=] joined hash",
    skip r" +";
    token GAP = " #";
    pub all: String = items:item* => { items.join(" ") };
    item: String =
        | &("<=" "#") "<" "=" "#" "!" => { "joined".to_string() }
        | !(GAP "=") "#" "="          => { "hash".to_string() }
        | sign:("<" | "=")            => { format!("[{sign}]") };
);

agree!(
    an_operator_that_does_not_chain_gives_way_to_a_shorter_token,
    ["1", "<", "=", " "],
    "1<=1<=" => "(1 <= 1) tail",
    skip r" +";
    pub all: String = sum:compared tail:("<" "=")? => { sum + tail.map_or("", |_| " tail") };
    compared: String =
        | #[nonassoc(1)] a:compared "<=" b:compared => { format!("({a} <= {b})") }
        | "1"                                        => { "1".to_string() };
);

agree!(
    a_token_that_is_read_ahead_changes_the_mode_once,
    ["a", "`", "{", "}", "!"],
    "a`a{a}`! a`!`" => "tagged(a,a) a text(!)",
    skip r" +";
    #[push(text)] token "`";
    #[pop] token "}";
    mode text {
        token TEXT = r"[a!]+";
        #[push(main)] token "{";
        #[pop] token "`";
    }
    pub all: String = items:item* => { items.join(" ") };
    #[lookahead(2)]
    item: String =
        | &("a" template "!") "a" parts:template "!" => { format!("tagged({parts})") }
        | "a" "!"        => { "loud".to_string() }
        | "a"            => { "a".to_string() }
        | parts:template => { format!("text({parts})") };
    template: String = "`" parts:part* "`" => { parts.join(",") };
    part: String = text:TEXT => { text.to_string() } | "{" all "}";
);
