//! One grammar on each engine. Between them they reach all the `unsafe` code in `core`.

#![no_main]

foretoken::rules! {
    mod values;
    skip r"\s+";
    skip COMMENT = r"#[^\n]*";
    token NAME = r"\p{L}+";
    #[contextual] token "nil";
    #[push(string)] token "'";
    mode string { #[pop] token "'"; token TEXT = r"[^']+"; }

    value: Vec<String> =
        | #[left(1)] mut a:value "+" b:value => { a.extend(b); a }
        | &(NAME "=") name:NAME "=" "(" mut rest:value ")" => { rest.push(name.into()); rest }
        | "[" all:value* %% "," "]" => { all.concat() }
        | "'" text:TEXT? "'" => { Vec::from_iter(text.map(String::from)) }
        | name:NAME "nil"? => { vec![name.into()] }
        | digits:r"[0-9]+" =>? { digits.parse::<u8>().map(|_| Vec::new()) };
}

macro_rules! on_each_engine {
    ($($name:ident: $engine:ident),*) => {
        $(foretoken::grammar! {
            #[foretoken(engine = $engine)]
            struct $name;
            use values;
            pub all: Vec<String> = value;
        })*

        libfuzzer_sys::fuzz_target!(|text: &str| {
            $(
                foretoken_fuzz::check_agreement(|| $name, text);
                assert_eq!($name.all().parse(text), Interpreted.all().parse(text));
                assert_eq!($name.all().parse_prefix(text), Interpreted.all().parse_prefix(text));
            )*
        });
    };
}

on_each_engine!(Small: small_rows, Large: large_rows, Driven: driver, Interpreted: interpreter);
