//! The Rust in a grammar is ordinary Rust, and may be named as its author likes.

use std::num::ParseIntError;

use foretoken::grammar;

use crate::message;

#[test]
fn a_return_in_a_closure_or_an_inner_function_leaves_only_that() {
    grammar! {
        struct Digits;
        pub closure: Vec<u8> = items:r"[0-9]"* =>? {
            let byte = |digit: &&str| {
                if *digit == "0" {
                    return Err("zero");
                }
                Ok(digit.as_bytes()[0])
            };
            let bytes = items.iter().map(byte).collect::<Result<Vec<u8>, _>>()?;
            Ok(bytes)
        };
        pub function: u8 = digit:r"[0-9]" =>? {
            fn half(number: u8) -> Result<u8, u8> {
                if number % 2 == 1 {
                    return Err(number);
                }
                Ok(number / 2)
            }
            if digit == "0" {
                return Err("zero");
            }
            half(digit.parse()?)
        };
    }

    assert_eq!(Digits.closure().parse("12"), Ok(vec![b'1', b'2']));
    assert_eq!(message(Digits.closure().parse("10")), "1:1: zero");
    assert_eq!(Digits.function().parse("8"), Ok(4));
    assert_eq!(
        ["0", "7"].map(|text| message(Digits.function().parse(text))),
        ["1:1: zero", "1:1: 7"]
    );
}

#[test]
fn an_action_may_return_any_result() {
    fn binary<T: TryFrom<u32, Error: std::fmt::Debug>, const RADIX: u32>(
        digits: &str,
    ) -> Result<T, ParseIntError> {
        u32::from_str_radix(digits, RADIX).map(|number| number.try_into().unwrap())
    }
    macro_rules! give_up {
        ($why:expr) => {
            return Err($why.into())
        };
    }
    grammar! {
        struct Numbers;
        pub number: u8 = text:r"[0-9a-z]+" =>? {
            match text.split_at_checked(2) {
                Some(("0x", digits)) => return u8::from_str_radix(digits, 16),
                Some(("0b", digits)) => return binary::<u8, 2>(digits),
                Some(("0d", digits)) => return digits.parse().map_err(From::from),
                Some(("0s", digits)) => return if digits.is_empty() { Ok(0) } else { Ok(1) },
                Some(("0o", _)) => give_up!("no octal"),
                _ => {}
            }
            text.parse()
        };
        pub never: u8 = "!" =>? { return Err('!'); };
    }

    let parsed =
        ["0xff", "0b11", "0d12", "0s", "7"].map(|text| Numbers.number().parse(text).unwrap());
    assert_eq!(parsed, [255, 3, 12, 0, 7]);
    assert_eq!(message(Numbers.number().parse("0xg")), "1:1: invalid digit found in string");
    assert_eq!(message(Numbers.number().parse("0o7")), "1:1: no octal");
    assert_eq!(message(Numbers.never().parse("!")), "1:1: !");
}

fn spanned<T>(
    tokens: impl IntoIterator<Item = T>,
) -> impl Iterator<Item = (T, std::ops::Range<usize>)> {
    tokens.into_iter().zip(0..).map(|(token, index)| (token, index..index + 1))
}

#[test]
fn an_extern_pattern_may_be_a_constant_or_a_string() {
    #[derive(PartialEq, Eq)]
    struct Kind(u16);
    const PLUS: Kind = Kind(1);
    const MINUS: Kind = Kind(2);
    grammar! {
        struct Kinds;
        extern tokens Kind {
            "+" = PLUS | MINUS;
            OTHER: u16 = Kind(number @ 3..) => { number };
        }
        pub other: u16 = "+" OTHER;
    }
    grammar! {
        struct Words;
        extern tokens &str {
            "+" = "+" | "plus";
            "-" = &"-";
            WORD: &str = word if !word.is_empty() => { word };
        }
        pub words: Vec<&str> = WORD+ % ("+" | "-");
    }

    assert_eq!(Kinds.other().parse(spanned([MINUS, Kind(7)])), Ok(7));
    assert!(Kinds.other().parse(spanned([PLUS, Kind(0)])).is_err());
    assert_eq!(Words.words().parse(spanned(["a", "plus", "b", "-", "c"])), Ok(vec!["a", "b", "c"]));
}

#[test]
fn an_extern_pattern_may_bind_with_mut_or_ref() {
    enum Token {
        Name(String),
        Number { value: u8 },
    }
    grammar! {
        struct Bindings;
        extern tokens Token {
            LONG: usize = Token::Name(ref name) if name.len() > 3 => { name.len() };
            NAME: String = Token::Name(mut name) => { name.push('!'); name };
            ODD: u8 = Token::Number { mut value } if value % 2 == 1 => { value += 1; value };
            BIG: u8 = Token::Number { value } if *value > 9 => { 9 };
        }
        pub all: (usize, String, u8, u8) = LONG NAME ODD BIG;
    }

    let names = ["long", "a"].map(|name| Token::Name(name.to_string()));
    let tokens = names.into_iter().chain([3, 20].map(|value| Token::Number { value }));
    assert_eq!(Bindings.all().parse(spanned(tokens)), Ok((4, "a!".to_string(), 4, 9)));
}

#[test]
fn a_function_type_keeps_its_own_lifetimes() {
    fn refuse(text: &str) -> Result<u8, &str> {
        Err(text)
    }
    grammar! {
        struct Functions;
        pub pointer: fn(&str) -> Result<u8, &str> = "a" => { refuse };
        pub boxed: Box<dyn Fn(&str) -> Result<u8, &str> + '_> = "a" => { Box::new(refuse) };
        pub beside: Result<fn(&str) -> Result<u8, &str>, &str> = text:"a" => { Err(text) };
        pub after: (Option<fn(&u8) -> &u8>, &str) = text:"a" => { (None, text) };
    }

    let pointer = Functions.pointer().parse("a").unwrap();
    let boxed = Functions.boxed().parse("a").unwrap();
    let short_lived = String::from("b");
    assert_eq!((pointer(&short_lived), boxed(&short_lived)), (Err("b"), Err("b")));
    assert_eq!(Functions.beside().parse("a").unwrap().err(), Some("a"));
    assert_eq!(Functions.after().parse("a").unwrap().1, "a");
}

#[test]
fn rules_may_be_named_as_the_keywords_of_declarations() {
    grammar! {
        struct Keywords;
        pub tokens = token tokens | skip tokens | mode tokens | type tokens | extern tokens | ();
        pub others: usize = "1" extern tokens => { 1 } | "2" type Error => { 2 } | "3" mode token;
        token: usize = "t" => { 3 };
        skip = "s";
        mode = "m";
        type = "y";
        extern = "e";
        Error = "E";
    }

    assert_eq!(Keywords.tokens().parse("tsmye"), Ok(()));
    assert_eq!(["1et", "2yE", "3mt"].map(|text| Keywords.others().parse(text).unwrap()), [1, 2, 3]);
}

#[test]
fn an_expression_from_a_macro_keeps_its_precedence() {
    macro_rules! with {
        ($sum:expr, $negative:expr, $text:ty) => {
            foretoken::rules! {
                mod products;
                pub shared: i32 = "s" => { $sum * 3 };
            }
            grammar! {
                struct Text;
                use products;
                pub fallible: i32 = "f" =>? { Ok::<_, String>($sum * 3) };
                pub early: i32 = "e" =>? { if true { return Ok(3 * $sum); } Err("late") };
                pub method: i32 = "m" =>? { Ok::<_, String>($negative.pow(2)) };
                pub text: $text = r"[t]";
                pub list: i32 = "[" item "]";
                #[recover($sum * 3)] item: i32 = digit:r"[0-9]" =>? { digit.parse() };
            }
            grammar! {
                struct Numbers;
                extern tokens i32 { PRODUCT = n if *n == $sum * 3; }
                pub product = PRODUCT;
            }
        };
    }
    with!(4 + 1, -3_i32, &str);

    assert_eq!(Text.shared().parse("s"), Ok(15));
    assert_eq!(Text.fallible().parse("f"), Ok(15));
    assert_eq!(Text.early().parse("e"), Ok(15));
    assert_eq!(Text.method().parse("m"), Ok(9));
    assert_eq!(Text.text().parse("t"), Ok("t"));
    assert_eq!(Text.list().recover("[]").0, Some(15));
    assert_eq!((0..20).find(|&n| Numbers.product().parse([(n, 0..1)]).is_ok()), Some(15));
}

#[test]
fn an_action_is_coerced_and_inferred_as_a_function_body_is() {
    type Test = Box<dyn Fn(&str) -> bool>;
    type Parsed = Result<u8, ParseIntError>;
    fn stop() -> ! {
        panic!()
    }
    grammar! {
        struct Values<'a> { names: &'a [String] }
        token NUM = r"[0-9]+";
        pub test: Test = NUM => { Box::new(move |text| text.is_empty()) } | "!" => { stop() };
        pub shown: Option<Box<dyn std::fmt::Display>> = digits:NUM => { (digits != "0").then_some(Box::new(1)) };
        pub name: &'a str = digits:NUM => { self.names.get(digits.len()).unwrap() };
        pub owned: String = digits:NUM => { digits.into() };
        pub folded: u32 = all:NUM* => { all.iter().fold(Default::default(), |sum, _| sum.pow(2) + 1) };
        pub kept: Parsed = digits:NUM => { digits.parse() };
        pub asked: Parsed = digits:NUM => { Ok(digits.parse::<u8>()? + 1) };
        pub maybe: Option<u8> = digits:NUM => { digits.parse::<u8>().ok()?.checked_add(1) };
        pub nothing = NUM => { Default::default() } | "!" =>? { Err("no") };
    }
    let mut values = Values { names: &["a".into(), "b".into()] };
    assert!(values.test().parse("1").unwrap()(""));
    assert_eq!(values.shown().parse("1").unwrap().unwrap().to_string(), "1");
    assert_eq!(values.name().parse("1"), Ok("b"));
    assert_eq!(values.owned().parse("1").unwrap(), "1");
    assert_eq!(values.folded().parse("1"), Ok(1));
    assert!(values.kept().parse("256").unwrap().is_err());
    assert_eq!(values.asked().parse("1"), Ok(Ok(2)));
    assert_eq!(values.maybe().parse("256"), Ok(None));
    assert_eq!(message(values.nothing().parse("!")), "1:1: no");
}

#[test]
fn a_type_can_name_whatever_the_struct_has() {
    grammar! {
        struct Source<'a, I: Iterator, T, const N: usize> where T: Copy { items: &'a mut I, filler: T }
        pub next: Option<I::Item> = "n" => { self.items.next() };
        pub filled: Vec<[T; N]> = fill*;
        fill: [T; N] = "f" => { [self.filler; N] };
        pub other: Option<Box<Self>> = "s" => { None };
        pub function: for<'b> fn(&'b str) -> &'b str = "t" => { str::trim };
    }
    let mut source = Source::<_, _, 2> { items: &mut (1..3), filler: 'x' };
    assert_eq!(source.next().parse("n"), Ok(Some(1)));
    assert_eq!(source.filled().parse("f"), Ok(vec![['x', 'x']]));
    assert!(source.other().parse("s").unwrap().is_none());
    assert_eq!(source.function().parse("t").unwrap()(" a"), "a");
}

#[test]
fn a_count_is_any_integer_literal() {
    grammar! {
        struct Counts;
        pub letters = "a"{1_0} "b"{2usize, 0x3};
    }
    assert!(Counts.letters().parse("aaaaaaaaaabbb").is_ok());
    assert!(Counts.letters().parse("aaaaaaaaabbb").is_err());
}

#[test]
fn a_wrapped_action_takes_its_type_from_the_function() {
    fn twice(number: u8, _: std::ops::Range<usize>) -> u16 {
        u16::from(number) * 2
    }
    grammar! {
        struct Numbers { seen: Vec<u8> }
        token NUM = r"[0-9]+";
        #[wrap(twice)]
        pub double: u16 = digits:NUM =>? { digits.parse() } | "x" => { true.into() };
        #[wrap(|number, _| self.seen.push(number))]
        pub noted = digits:NUM =>? { digits.parse() };
    }
    let mut numbers = Numbers { seen: Vec::new() };
    assert_eq!(numbers.double().parse("200"), Ok(400));
    assert_eq!(numbers.double().parse("x"), Ok(2));
    assert!(numbers.double().parse("300").is_err());
    numbers.noted().parse("7").unwrap();
    assert_eq!(numbers.seen, [7]);
}
