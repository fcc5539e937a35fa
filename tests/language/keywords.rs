//! A grammar with many keywords finds them by a table, and reads what the DFA would.

use fastrand::Rng;

/// Lexes random texts with and without `#[foretoken(small)]`, which has only the DFA.
macro_rules! lexes_like_the_dfa {
    ($(#[$attribute:meta])* { $($grammar:tt)* }, $pieces:expr) => {{
        foretoken::grammar! { $(#[$attribute])* struct Fast; $($grammar)* }
        foretoken::grammar! { $(#[$attribute])* #[foretoken(small)] struct Small; $($grammar)* }
        let mut random = Rng::with_seed(1);
        let mut accepted = 0;
        for _ in 0..3000 {
            let text: String = (0..random.usize(1..7)).map(|_| random.choice($pieces).unwrap()).collect();
            let value = Fast.all().parse(&text);
            assert_eq!(value, Small.all().parse(&text), "{text:?}");
            assert_eq!(Fast.all().validate(&text).is_ok(), value.is_ok(), "{text:?}");
            accepted += usize::from(value.is_ok());
        }
        assert!((300..2900).contains(&accepted), "{accepted}");
    }};
}

#[test]
fn in_any_case_of_any_length_and_beside_unicode_names() {
    lexes_like_the_dfa!(
        #[ignore_case]
        {
            skip " ";
            token NAME = r"\p{XID_Start}\p{XID_Continue}*";
            pub all: Vec<(bool, &str)> = word*;
            word: (bool, &str) = name:NAME => { (false, name) } | keyword:keyword => { (true, keyword) };
            keyword: &str = "a" | "as" | "asc" | "by" | "in" | "in_2" | "into" | "größe"
                | "sixteen_letters_" | "seventeen_letters" | "set";
        },
        ["a", "A", "s", "c", "In", "_2", "to", " ", " ", "é", "語", "𝐱", "größe", "SIXTEEN_letters_", "seventeen_letters", "?"]
    );
}

#[test]
fn where_they_and_the_names_are_contextual() {
    lexes_like_the_dfa!(
        {
            skip " ";
            #[contextual] token NAME = r"[a-z]+";
            #[contextual] token "a"; #[contextual] token "b"; #[contextual] token "ab";
            #[contextual] #[allow(stolen_text)] token "c"; #[contextual] token "d"; #[contextual] token "e";
            pub all: Vec<&str> = item*;
            item: &str = @text("a" tail) | @text("ab" NAME) | @text("(" name? "c"? ")") | "d" | "e" | "f" | "g";
            tail = "b"?;
            name = NAME;
        },
        ["a", "a", "b", "c", "d", "f", "x", " ", " ", "(", ")", "()"]
    );
}
