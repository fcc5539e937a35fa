//! Over `extern tokens`, the interpreter does what compiled code does.

use std::cell::Cell;
use std::ops::Range;

#[derive(Clone, Copy, Debug)]
enum Tok {
    Open,
    Close,
    Name(u8),
    Unlisted,
}

type Item = (Result<Tok, &'static str>, Range<usize>);

/// Most brackets match, so that a parse goes on long enough to look ahead several times.
fn random_items(random: &mut fastrand::Rng, length: usize) -> Vec<Item> {
    let mut depth = 0;
    let item = |at: usize| {
        let token = match random.u8(..40) {
            0 => Err("not a token"),
            1 => Ok(Tok::Unlisted),
            2 => Ok(Tok::Close),
            3..15 if depth + 1 < length - at => {
                depth += 1;
                Ok(Tok::Open)
            }
            number if depth > 0 && (number < 25 || depth >= length - at) => {
                depth -= 1;
                Ok(Tok::Close)
            }
            name => Ok(Tok::Name(name)),
        };
        (token, 2 * at..2 * at + 1)
    };
    (0..length).map(item).collect()
}

/// Each result, and how many items were read for it, must be the same with `#[foretoken(small)]` and without.
macro_rules! agree {
    ($test:ident, $($rules:tt)*) => {
        #[test]
        fn $test() {
            agree!(@grammar [] Compiled $($rules)*);
            agree!(@grammar [#[foretoken(small)]] Interpreted $($rules)*);
            let mut random = fastrand::Rng::with_seed(1);
            let mut accepted = 0;
            for length in (0..16).cycle().take(2000) {
                let items = random_items(&mut random, length);
                let read = Cell::new(0);
                let tokens = || items.iter().cloned().inspect(|_| read.set(read.get() + 1));
                let parsed = (Compiled.list().parse(tokens()), read.take());
                accepted += usize::from(parsed.0.is_ok() && length > 2);
                assert_eq!((Interpreted.list().parse(tokens()), read.take()), parsed, "{items:?}");
                let shallow = Compiled.list().max_depth(3).parse(tokens());
                assert_eq!(Interpreted.list().max_depth(3).parse(tokens()), shallow, "{items:?}");
                read.take();
                let checked = (Compiled.list().validate(tokens()), read.take());
                assert_eq!((Interpreted.list().validate(tokens()), read.take()), checked, "{items:?}");
            }
            assert!(accepted > 30, "only {accepted} inputs were sentences");
        }
    };
    (@grammar [$($attribute:tt)*] $name:ident $($rules:tt)*) => {
        foretoken::grammar! {
            $($attribute)*
            struct $name;
            extern tokens Tok {
                "(" = Tok::Open;
                ")" = Tok::Close;
                NAME: u8 = Tok::Name(name) => { name };
            }
            pub list: String = items:item* span:@span => { format!("{items:?} at {span:?}") };
            $($rules)*
        }
    };
}

agree!(
    one_token_at_a_time,
    item: String =
        | name:NAME =>? { if name == 39 { Err("a bad name") } else { Ok(name.to_string()) } }
        | "(" list ")";
);

agree!(
    with_tokens_that_wait_for_a_decision,
    #[lookahead(3)]
    item: String =
        | "(" name:NAME ")" =>? { if name == 39 { Err("a bad name") } else { Ok(name.to_string()) } }
        | "(" a:NAME b:NAME => { format!("{a} and {b}") }
        | name:NAME         => { name.to_string() };
);

agree!(
    with_trials_that_fail_further_on_than_the_parser,
    item: String =
        | &("(" NAME* ")" "(") "(" names:NAME* ")" "(" body:list ")" => { format!("{names:?} to {body}") }
        | "(" name:NAME? ")" =>? { if name == Some(39) { Err("a bad name") } else { Ok(format!("{name:?}")) } }
        | name:NAME          => { name.to_string() };
);

agree!(
    with_trials_in_trials_and_behind_tokens_that_wait,
    #[lookahead(2)]
    item: String =
        | a:NAME "(" b:group => { format!("{a} of {b}") }
        | a:NAME b:NAME      => { format!("{a} and {b}") }
        | "(" group;
    group: String =
        | &(list ")" NAME) inner:list ")" name:NAME => { format!("{inner} as {name}") }
        | inner:list ")"                            => { inner };
);
