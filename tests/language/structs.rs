//! The struct, and the places where a grammar can stand.

use std::collections::HashMap;
use std::str::FromStr;

use foretoken::grammar;

#[test]
fn actions_see_the_fields() {
    grammar! {
        struct Store<'a> { variables: &'a mut HashMap<String, usize> }
        skip " ";
        token NAME = r"[a-z]+";
        pub assignments = (assignment ";")*;
        assignment = name:NAME "=" value:NAME => { self.variables.insert(name.to_string(), value.len()); };
    }

    let mut variables = HashMap::new();
    Store { variables: &mut variables }.assignments().parse("a = xy; b = z;").unwrap();
    assert_eq!((variables["a"], variables["b"]), (2, 1));
}

#[test]
fn the_struct_may_be_generic_and_hold_the_input() {
    grammar! {
        #[derive(Default)]
        struct Numbers<'input, T: FromStr, const LIMIT: usize = 2>(Vec<&'input str>, std::marker::PhantomData<T>)
        where
            T::Err: std::fmt::Display;

        pub list: Vec<T> = number+ % ",";
        number: T = digits:r"[0-9]+" =>? {
            self.0.push(digits);
            if self.0.len() > LIMIT { return Err("too many") }
            digits.parse()
        };
    }

    let mut numbers = Numbers::<u8>::default();
    assert_eq!(numbers.list().parse("1,02"), Ok(vec![1, 2]));
    assert_eq!(numbers.0, ["1", "02"]);
    assert_eq!(numbers.list().parse("3").unwrap_err().message(), "too many");
}

#[test]
fn any_identifier_can_name_a_rule() {
    grammar! {
        struct Names;
        pub token = skip mode r#type;
        skip = "s";
        mode = extern;
        extern = "e" if;
        if = error | ();
        error = "!";
        pub type: u8 = "t" => { 1 };
    }

    assert_eq!(Names.r#type().parse("t"), Ok(1));
    assert_eq!(
        Names.token().tree("set").to_string(),
        r#"(token (skip "s") (mode (extern "e" (if))) (type "t"))"#
    );
    assert_ne!(NamesKind::Error, NamesKind::Error2);
}

#[test]
fn a_public_parser_may_build_a_private_type() {
    #[derive(Debug, PartialEq)]
    struct Private;
    grammar! {
        #[foretoken(kind = Tag)]
        pub struct Public;
        pub value: Private = "x" => { Private };
    }

    assert_eq!(Public.value().parse("x"), Ok(Private));
    assert_eq!(Public.value().tree("x").root().kind(), Tag::Value);
}

#[test]
fn a_macro_can_write_a_grammar() {
    macro_rules! counter {
        ($name:ident, $entry:ident: $ty:ty, $pattern:literal, $binding:ident $action:block, $rest:expr) => {
            grammar! {
                struct $name { count: $ty }
                token ITEM = $pattern;
                #[recover($rest)]
                pub $entry: $ty = $binding:ITEM => $action | "+" rest:$entry => { self.count += 1; self.count + rest };
            }
        };
    }
    counter!(Letters, word: usize, r"[a-z]+", text { text.len() }, 100);
    counter!(Digits, number: u8, r"[0-9]", digit { digit.as_bytes()[0] - b'0' }, 0);

    assert_eq!(Letters { count: 0 }.word().parse("++abc"), Ok(6));
    assert_eq!(Letters { count: 0 }.word().recover("").0, Some(100));
    assert_eq!(Digits { count: 0 }.number().parse("7"), Ok(7));
}

grammar! {
    struct Nested;
    pub depth: usize = "x" => { 0 } | "<" inner:r"\([^>]*\)|'[^']*'" =>? { self.depth().parse(&inner[1..inner.len() - 1]).map(|depth| depth + 1) };
}

#[test]
fn an_action_can_parse() {
    assert_eq!(Nested.depth().parse("<(<'x')"), Ok(2));
}

#[test]
fn threads_share_a_parser_type() {
    fn is_portable<T: Send + Sync + 'static>(_: &T) {}
    let threads: Vec<_> = (0..8)
        .map(|_| {
            std::thread::spawn(|| {
                (0..500).map(|_| Nested.depth().parse("<(x)").unwrap()).sum::<usize>()
            })
        })
        .collect();
    assert!(threads.into_iter().all(|thread| thread.join().unwrap() == 500));
    is_portable(&(Nested.depth().parse(""), Nested.depth().tree("x"), Nested::GRAMMAR));
}

#[test]
fn a_trace_has_the_classic_steps() {
    grammar! {
        struct Classic;
        skip " ";
        pub E = T X;
        X = "+" E | ();
        T = "(" E ")" | "int" Y;
        Y = "*" T | ();
    }

    let steps = "\
stack      input        action
E $        int * int $  E -> T X
T X $      int * int $  T -> int Y
int Y X $  int * int $  match int
Y X $      * int $      Y -> * T
* T X $    * int $      match *
T X $      int $        T -> int Y
int Y X $  int $        match int
Y X $      $            Y -> ε
X $        $            X -> ε
$          $            accept
";
    assert_eq!(Classic.E().trace("int * int").to_string(), steps);
    assert!(
        Classic
            .E()
            .trace("int (")
            .to_string()
            .ends_with("Y X $      ( $      error: expected `*`, `+` or end of input, found `(`\n")
    );
    assert!(
        Classic::GRAMMAR.to_string().contains(
            "X\n  FIRST  + ε\n  FOLLOW ) $\n  on ) take 3\n  on + take 2\n  on $ take 3\n"
        )
    );
}

#[test]
fn a_large_grammar_may_be_generic_and_run_each_action_once() {
    grammar! {
        #[derive(Default)]
        struct Large<'input, 'a, T: FromStr>(Vec<&'input str>, std::marker::PhantomData<&'a T>)
        where
            T::Err: std::fmt::Display;

        pub list: Vec<T> = &(number+ % "," "!") number+ % "," "!" => { Vec::new() } | number+ % ",";
        number: T = digits:r"[0-9]+" =>? { self.0.push(digits); digits.parse() };
        pub cells = "a"{60} "b"{60} "c"{60} "d"{60};
    }

    let mut large = Large::<u8>::default();
    assert_eq!(large.list().parse("1,2"), Ok(vec![1, 2]));
    assert_eq!(large.list().parse_prefix("3,4;"), Ok((vec![3, 4], ";")));
    let (list, errors) = large.list().recover("5,600,7");
    assert_eq!((list, errors.len(), errors[0].span()), (Some(vec![5, 7]), 1, 2..5));
    assert_eq!(large.0, ["1", "2", "3", "4", "5", "600", "7"]);
    assert!(large.list().validate("1,2!").is_ok() && large.cells().validate("a").is_err());
}
