//! Grammars under every lint, with the crate renamed and the prelude's names taken.

#![no_std]
#![forbid(unsafe_code)]
#![deny(
    warnings,
    missing_docs,
    missing_debug_implementations,
    unreachable_pub,
    unused,
    rust_2018_idioms,
    trivial_casts
)]
#![deny(unused_qualifications, clippy::all, clippy::pedantic, clippy::nursery)]

/// This clashes with the one in `std`, if anything links that.
#[cfg(not(test))]
#[panic_handler]
fn panic(_: &::core::panic::PanicInfo<'_>) -> ! {
    loop {
        ::core::hint::spin_loop();
    }
}

#[allow(dead_code, non_camel_case_types, unreachable_pub)]
mod hostile {
    pub struct Result;
    pub struct Option;
    pub struct Vec;
    pub struct Box;
    pub struct Some;
    pub struct None;
    pub struct Ok;
    pub struct Err;
    pub struct usize;
    pub struct u16;
    pub struct str;
    pub trait FnMut {}
    pub trait Into {}
}
#[allow(unused_imports, clippy::wildcard_imports)]
use hostile::*;
mod alloc {}
mod core {}
mod foretoken {}
mod std {}

renamed::grammar! {
    /// Sums of numbers.
    #[foretoken(crate = renamed, nodes = ast)]
    #[derive(Debug)]
    pub struct Sums;

    skip r"\s+";
    /// A number.
    token NUM = r"[0-9]+";

    /// A list of sums, added up.
    #[recover(0)]
    pub total: u64 = stack:sum* %% "," state:("!" NUM?)? => { stack.iter().sum::<u64>() + u64::from(state.is_some()) };

    #[lookahead(2)]
    sum: u64 =
        | #[left(1)] #[name(Plus)] input:sum "+" place:sum => { input + place }
        | "(" ")" span:@span                 => { span.end as u64 }
        | "(" sum ")"
        | text:@text(NUM)                    =>? { text.parse() };
}

renamed::grammar! {
    /// A table so large that a release build gives it other code.
    #[foretoken(crate = renamed)]
    #[derive(Debug)]
    pub struct Large;

    /// A number after many letters.
    pub last: u64 = "a"{60} "b"{60} "c"{60} "d"{60} digits:r"[0-9]+" =>? { digits.parse() };
}

renamed::grammar! {
    #[foretoken(crate = ::renamed)]
    #[derive(Debug)]
    pub struct Depth<'a, T> {
        seen: &'a mut T,
    }

    extern tokens char {
        "(" = '(';
        ")" = ')';
        OTHER: char = other => { other };
    }

    #[rewrite]
    pub depth: u8 = outer:depth "(" inner:depth ")" => { outer.max(inner + 1) } | OTHER? => { let _ = &self.seen; 0 };
}

#[test]
fn both_work() {
    assert_eq!(Sums.total().parse("1 + (2), 3, !").ok(), ::core::option::Option::Some(7));
    let tokens = "x(()())".chars().map(|token| (token, 0..0));
    assert_eq!(Depth { seen: &mut () }.depth().parse(tokens).ok(), ::core::option::Option::Some(2));
}

renamed::grammar! {
    #[foretoken(crate = renamed)]
    #[derive(Debug)]
    pub struct Sizes;
    use shared::dialect::numbers;

    pub size: u32 = sides:number{2,3} % "*" => { sides.iter().product() } | #[cfg(test)] "none" => { 0 };
}

renamed::grammar! {
    #[foretoken(crate = renamed)]
    #[bytes]
    #[derive(Debug)]
    pub struct Frames;
    use shared::blanks;

    pub frame: &[u8] = b"\xFF" r"[^\xFF ]+";
}

#[test]
fn shared_rules_have_the_features_of_their_own_crate() {
    assert_eq!(Sizes.size().parse("0x10 * 2").unwrap(), 32);
    assert!(Sizes.size().parse("0o10 * 2").is_err());
    assert_eq!(Frames.frame().parse_each(b"\xFFa \xFF\xFE").flatten().last().unwrap(), b"\xFE");
}

/// An `#[allow]` in the generated code would be an error here.
pub mod forbidding {
    #![forbid(dead_code, unused, nonstandard_style, unreachable_pub, missing_docs, deprecated)]
    #![forbid(unused_qualifications, unused_lifetimes, unexpected_cfgs)]

    renamed::grammar! {
        #[foretoken(crate = renamed, nodes = ast)]
        #[derive(Debug)]
        pub struct Names;
        use shared::blanks;

        token Word = r"[a-z]+";
        /// Rules may be named as in a specification.
        pub NameList: u8 = name_List* % "," => { 0 };
        name_List = NAME | Word => { let _ = &self; } | "!" =>? { return ::core::result::Result::Err("no"); };
        NAME = "?";
    }

    renamed::grammar! {
        #[foretoken(crate = renamed)]
        #[derive(Debug)]
        pub struct Digits;

        extern tokens u8 {
            EVEN: bool = number if number.is_multiple_of(2) => { true };
            ODD: u8 = number => { number };
        }

        pub last: u8 = _:EVEN* ODD;
    }
}

renamed::rules! {
    #[foretoken(crate = renamed)]
    mod greetings;
    pub hello = "hello";
    pub goodbye = "goodbye";
}

/// A shared entry rule that goes unused is no warning.
#[must_use]
pub fn is_hello(text: &::core::primitive::str) -> bool {
    renamed::grammar! {
        #[foretoken(crate = renamed)]
        struct Greetings;
        use greetings;
    }
    Greetings.hello().validate(text).is_ok()
}

renamed::grammar! {
    /// Digits, each with where it ends.
    #[foretoken(crate = renamed)]
    #[derive(Debug)]
    pub struct Steered;

    /// A digit, or `none`.
    #[wrap(|value, span| (value, span.end as u64))]
    #[recover((0, @span.end as u64), until = ";")]
    pub digit: (u8, u64) = text:r"[0-9]" (";" | EOF) =>? { text.parse() } | "none" => { 0 };

    /// The length of a word.
    #[wrap(self.length)]
    #[recover(0)]
    pub word: u64 = r"[A-Z]+" => { 1 };
}

impl Steered {
    #[allow(clippy::unused_self)]
    const fn length(&self, unit: u64, span: ::core::ops::Range<::core::primitive::usize>) -> u64 {
        unit * (span.end - span.start) as u64
    }
}
