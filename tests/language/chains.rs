//! Chains of operators and of left recursion count towards the depth limit, if their values nest.

use foretoken::{ErrorKind, grammar};

#[derive(Debug)]
enum Expr {
    Leaf,
    Pair(Box<Expr>, Box<Expr>),
    List(Vec<Expr>),
}

impl Expr {
    fn pair(a: Self, b: Self) -> Self {
        Self::Pair(Box::new(a), Box::new(b))
    }

    fn height(&self) -> usize {
        match self {
            Self::Leaf => 0,
            Self::Pair(a, b) => 1 + a.height().max(b.height()),
            Self::List(items) => 1 + items.iter().map(Self::height).max().unwrap_or(0),
        }
    }
}

grammar! {
    struct Trees;

    pub expr: Expr =
        | #[left(1)] a:expr "+" b:expr    => { Expr::pair(a, b) }
        | #[right(2)] a:expr "^" b:expr   => { Expr::pair(a, b) }
        | #[postfix(3)] a:expr "!"        =>? { Ok(Expr::pair(a, Expr::Leaf)) }
        | "[" items:expr* % "," "]"       => { Expr::List(items) }
        | "<" inner:expr? ">"             => { Expr::List(inner.into_iter().collect()) }
        | "{" pair:(expr ":" expr) "}"    => { Expr::pair(pair.0, pair.1) }
        | "(" expr ")"
        | "1"                             => { Expr::Leaf };

    #[rewrite]
    pub path: Expr = field | "1" => { Expr::Leaf };
    #[rewrite]
    field: Expr = inner:path "." => { Expr::pair(inner, Expr::Leaf) };

    pub lines: Vec<Expr> = (expr ";")*;
}

fn chain(step: &str, length: usize) -> String {
    format!("1{}", step.repeat(length))
}

#[test]
fn a_long_chain_is_refused_before_its_value_can_overflow_the_stack() {
    let run = || {
        for text in [chain("+1", 200_000), chain("!", 200_000), chain("+1", 200_000) + "+"] {
            let error = Trees.expr().parse(&text).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::TooDeep);
            assert_eq!(error.message(), "this chain is too long: the depth limit is 2048");
            assert!(error.span().start < 4100, "{error}");
            assert_eq!(Trees.expr().parse_prefix(&text).unwrap_err(), error);
            assert_eq!(Trees.expr().recover(&text).1[0], error);
        }
        assert_eq!(
            Trees.path().parse(&chain(".", 200_000)).unwrap_err().kind(),
            ErrorKind::TooDeep
        );
        assert_eq!(Trees.expr().parse(&chain("+1", 2000)).unwrap().height(), 2000);
        assert_eq!(Trees.path().parse(&chain(".", 2000)).unwrap().height(), 2000);
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(run).unwrap().join().unwrap();
}

#[test]
fn chains_side_by_side_do_not_add_up() {
    let lines = (chain("+1", 90) + ";").repeat(100);
    assert_eq!(Trees.lines().max_depth(100).parse(&lines).unwrap().len(), 100);
    let list = format!("[{}]+1", vec![chain("+1", 90); 100].join(","));
    assert_eq!(Trees.expr().max_depth(100).parse(&list).unwrap().height(), 92);
}

#[test]
fn recovery_leaves_out_the_chain_that_is_too_long() {
    let text = format!("1+1;{};1!;", chain("+1", 200));
    let (lines, errors) = Trees.lines().max_depth(100).recover(&text);
    assert_eq!(Vec::from_iter(lines.unwrap().iter().map(Expr::height)), [1, 1]);
    assert_eq!(Vec::from_iter(errors.iter().map(|error| error.kind())), [ErrorKind::TooDeep]);
}

fn random_expr(random: &mut fastrand::Rng, budget: usize) -> String {
    let mut inner = |share| random_expr(random, budget / share);
    let mut text = match (budget, budget % 7) {
        (..3, _) | (_, 0) => "1".to_string(),
        (_, 1) => format!("[{},{}]", inner(2), inner(3)),
        (_, 2) => format!("<{}>", inner(2)),
        (_, 3) => format!("{{{}:{}}}", inner(3), inner(2)),
        (_, 4) => format!("1^({})", inner(2)),
        _ => format!("({})", inner(2)),
    };
    for _ in 0..random.usize(..16) {
        text += ["+1", "!", "+[]"][random.usize(..3)];
    }
    text
}

/// The judge is the height of the value that the same text gives with no limit.
#[test]
fn what_is_bounded_is_the_height_of_the_value() {
    const LIMIT: usize = 30;
    let mut random = fastrand::Rng::with_seed(1);
    let mut verdicts = [0; 2];
    for budget in 0..600 {
        let text = random_expr(&mut random, budget);
        let height = Trees.expr().max_depth(usize::MAX).parse(&text).unwrap().height();
        let is_accepted = Trees.expr().max_depth(LIMIT).parse(&text).is_ok();
        // Each level of brackets may hold two rules open, or be put around a chain that was just allowed.
        let nesting = 2 * (budget + 1).ilog2() as usize;
        assert!(
            if is_accepted { height <= LIMIT + 2 } else { height + nesting > LIMIT },
            "{height}: {text}"
        );
        verdicts[usize::from(is_accepted)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 50), "{verdicts:?}");
}

#[test]
fn plain_and_flat_values_do_not_count() {
    type Names = Vec<Box<u8>>;
    struct Tally(Box<usize>);

    grammar! {
        struct Flat;
        pub number: u64 = #[left(1)] a:number "+" b:number => { a + b } | "1" => { 1 };
        pub text: String = #[left(1)] a:text "+" b:text => { a + &b } | "1" => { "1".into() };
        pub list: Names = #[postfix(1)] mut all:list "+" "1" => { all.push(Box::new(1)); all } | "1" => { vec![Box::new(1)] };
        #[flat]
        pub rule: Tally = #[left(1)] a:rule "+" b:rule => { Tally(Box::new(*a.0 + *b.0)) } | "1" => { Tally(Box::new(1)) };
        pub alternative: Tally =
            | #[flat] #[left(1)] a:alternative "+" b:alternative => { Tally(Box::new(*a.0 + *b.0)) }
            | #[postfix(2)] a:alternative "!" => { a }
            | "1" => { Tally(Box::new(1)) };
    }
    let text = chain("+1", 9999);
    assert_eq!(Flat.number().parse(&text), Ok(10_000));
    assert_eq!(Flat.text().parse(&text).unwrap().len(), 10_000);
    assert_eq!(Flat.list().parse(&text).unwrap().len(), 10_000);
    assert_eq!(*Flat.rule().parse(&text).unwrap().0, 10_000);
    assert_eq!(*Flat.alternative().parse(&text).unwrap().0, 10_000);
    assert_eq!(
        Flat.alternative().parse(&chain("!", 9999)).err().unwrap().kind(),
        ErrorKind::TooDeep
    );
}

#[test]
fn a_chain_of_extern_tokens_counts_too() {
    grammar! {
        struct Outer;
        extern tokens char { "1" = '1'; "+" = '+'; }
        pub expr: Expr = #[left(1)] a:expr "+" b:expr => { Expr::pair(a, b) } | "1" => { Expr::Leaf };
    }
    let tokens = |length| {
        Vec::from_iter(chain("+1", length).char_indices().map(|(at, sign)| (sign, at..at + 1)))
    };
    assert_eq!(Outer.expr().max_depth(50).parse(tokens(45)).unwrap().height(), 45);
    let error = Outer.expr().max_depth(50).parse(tokens(55)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::TooDeep);
    assert_eq!(Outer.expr().max_depth(50).recover(tokens(55)).1, [error]);
}
