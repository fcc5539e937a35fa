//! Stack, heap and drops, on input that is deep, long or bad.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};

use foretoken::{ErrorKind, grammar};

#[derive(Debug)]
enum Nest {
    Leaf,
    List(#[allow(dead_code)] Vec<Nest>),
    Boxed(#[allow(dead_code)] Box<Nest>),
}

grammar! {
    struct Lists;
    pub value: Nest = "0" => { Nest::Leaf } | "[" items:value* % "," "]" => { Nest::List(items) } | "-" inner:value => { Nest::Boxed(Box::new(inner)) };
    pub tail = item tail | ();
    pub pending: usize = "0" rest:pending => { rest + 1 } | () => { 0 };
    item: Nest = value;
    pub items: Vec<Nest> = item*;
}

fn on_stack<T: Send + 'static>(kibibytes: usize, work: impl FnOnce() -> T + Send + 'static) -> T {
    std::thread::Builder::new().stack_size(kibibytes << 10).spawn(work).unwrap().join().unwrap()
}

#[test]
fn a_million_brackets_give_a_depth_error_at_the_limit() {
    let text = "[".repeat(1_000_000);
    let error = Lists.value().parse(&text).unwrap_err();
    assert_eq!(
        (error.kind(), error.span().start, error.is_incomplete()),
        (ErrorKind::TooDeep, 2048, false)
    );
    assert_eq!(Lists.value().validate(&text).as_ref(), Err(&error));
    assert_eq!(Lists.value().recover(&text).1, std::slice::from_ref(&error));
    assert_eq!(Lists.value().tree(&text).errors(), [error]);
}

#[test]
fn with_the_limit_raised_they_need_no_thread_stack() {
    on_stack(64, || {
        let text = "[".repeat(1_000_000) + &"]".repeat(1_000_000);
        assert_eq!(Lists.value().max_depth(usize::MAX).validate(&text), Ok(()));
        assert!(
            Lists
                .value()
                .max_depth(usize::MAX)
                .validate(&text[..1_500_000])
                .unwrap_err()
                .is_incomplete()
        );

        let tree = Lists.value().max_depth(usize::MAX).tree(&text[900_000..1_100_000]);
        assert_eq!((tree.walk().count(), tree.to_string().len()), (400_000, 1_599_999));
    });
}

#[test]
fn lists_and_idle_tail_recursion_do_not_count_as_depth() {
    let zeros = "0".repeat(1_000_000);
    assert_eq!(Lists.items().max_depth(100).parse(&zeros).unwrap().len(), 1_000_000);
    assert_eq!(Lists.tail().max_depth(100).parse(&zeros), Ok(()));
    assert!(Lists.tail().max_depth(100).tree(&zeros[..5000]).errors().is_empty());
    assert_eq!(
        Lists.pending().max_depth(100).parse(&zeros).unwrap_err().kind(),
        ErrorKind::TooDeep
    );
}

#[test]
fn the_deepest_default_map_drops_on_two_mebibytes() {
    struct Map(#[expect(dead_code, reason = "it is only dropped")] BTreeMap<String, Map>);

    grammar! {
        struct Maps;
        pub map: Map = "{" inner:map? "}" => { Map(inner.into_iter().map(|map| (String::new(), map)).collect()) };
    }
    on_stack(2048, || {
        let nested = |depth| "{".repeat(depth) + &"}".repeat(depth);
        assert!(Maps.map().parse(&nested(2040)).is_ok());
        assert_eq!(Maps.map().parse(&nested(2050)).err().unwrap().kind(), ErrorKind::TooDeep);
    });
}

/// A grammar with an action for each word, and values of 256 bytes.
macro_rules! with_actions {
    ($name:ident: $($word:literal)*) => {
        grammar! {
            struct $name;
            pub item: [u64; 32] = "x" => { [1; 32] } $(| $word a:item b:item => { [a[0] + b[0]; 32] })*;
        }
    };
}

#[test]
fn the_call_stack_does_not_grow_with_the_number_of_actions() {
    with_actions!(Few: "a0" "a1" "a2" "a3" "a4" "a5" "a6" "a7" "a8" "a9");
    with_actions!(Hundred:
        "a0" "a1" "a2" "a3" "a4" "a5" "a6" "a7" "a8" "a9" "b0" "b1" "b2" "b3" "b4" "b5" "b6" "b7" "b8" "b9"
        "c0" "c1" "c2" "c3" "c4" "c5" "c6" "c7" "c8" "c9" "d0" "d1" "d2" "d3" "d4" "d5" "d6" "d7" "d8" "d9"
        "e0" "e1" "e2" "e3" "e4" "e5" "e6" "e7" "e8" "e9" "f0" "f1" "f2" "f3" "f4" "f5" "f6" "f7" "f8" "f9"
        "g0" "g1" "g2" "g3" "g4" "g5" "g6" "g7" "g8" "g9" "h0" "h1" "h2" "h3" "h4" "h5" "h6" "h7" "h8" "h9"
        "i0" "i1" "i2" "i3" "i4" "i5" "i6" "i7" "i8" "i9" "j0" "j1" "j2" "j3" "j4" "j5" "j6" "j7" "j8" "j9"
    );
    on_stack(128, || {
        assert_eq!(Few.item().parse("a3xa9xx").unwrap()[0], 3);
        assert_eq!(Few.item().recover("a3xa9x").1.len(), 1);
        assert_eq!(Hundred.item().parse("a3xj9xx").unwrap()[0], 3);
        assert_eq!(Hundred.item().recover("a3xj9x").1.len(), 1);
    });
}

#[test]
fn a_large_value_is_on_the_call_stack_only_a_few_times() {
    grammar! {
        struct Blocks;
        pub block: [u8; 1 << 16] =
            | #[left(1)] mut a:block "+" b:block => { a[0] += b[0]; a }
            | #[left(2)] mut a:block "*" b:block => { a[0] *= b[0]; a }
            | "1" => { [1; 1 << 16] }
            | "[" all:block+ % "," "]" => { all[0] };
    }
    on_stack(2048, || {
        assert_eq!(Blocks.block().parse("1+[1+1,1]*1").unwrap()[0], 3);
        assert_eq!(Blocks.block().recover("1+[1,1*1").1.len(), 1);
    });
}

#[test]
fn the_deepest_default_value_drops_on_two_mebibytes() {
    on_stack(2048, || {
        assert!(Lists.value().parse(&("[".repeat(2048) + &"]".repeat(2048))).is_ok());
        assert!(Lists.value().parse(&("-".repeat(2047) + "0")).is_ok());
    });
}

/// Counts the values that are alive.
struct Counted<'a>(&'a Cell<isize>);

impl Drop for Counted<'_> {
    fn drop(&mut self) {
        self.0.set(self.0.get() - 1);
        assert!(self.0.get() >= 0, "dropped twice");
    }
}

grammar! {
    struct Counter<'a> {
        alive: &'a Cell<isize>,
        most: isize,
    }

    pub value: Counted<'a> =
        | "0"                         => { self.make() }
        | "!"                         => { panic!("an action panics") }
        | "?" _inner:value            =>? { Err("an action fails") }
        | "(" _items:value* % "," ")" => { self.make() }
        | "<" (value value)* ">"      => { self.make() };
}

impl<'a> Counter<'a> {
    fn make(&mut self) -> Counted<'a> {
        self.alive.set(self.alive.get() + 1);
        self.most = self.most.max(self.alive.get());
        Counted(self.alive)
    }
}

#[test]
fn values_are_dropped_once_however_a_parse_ends() {
    let many = "0,".repeat(300);
    for ending in ["0)", "", "(0,0", "?0)", "(0,!))", "@)", "0)0", "(0,(?0,0),<00?0>))"] {
        for recovers in [false, true] {
            let alive = Cell::new(0);
            let text = format!("({many}{ending}");
            let mut counter = Counter { alive: &alive, most: 0 };
            let run = AssertUnwindSafe(|| {
                if recovers {
                    drop(counter.value().recover(&text))
                } else {
                    drop(counter.value().parse(&text))
                }
            });
            assert_eq!(catch_unwind(run).is_err(), ending.contains('!'));
            assert!(alive.get() == 0 && counter.most >= 299, "{ending}");
        }
    }
}

#[test]
fn a_list_that_nobody_uses_is_never_built() {
    let alive = Cell::new(0);
    let mut counter = Counter { alive: &alive, most: 0 };
    assert!(counter.value().parse(&format!("<{}>", "00".repeat(100))).is_ok());
    assert_eq!(counter.most, 1);
}

#[test]
fn a_value_that_nobody_uses_is_gone_before_the_next_action() {
    use std::cell::{RefCell, RefMut};

    grammar! {
        struct Locks<'a> { cell: &'a RefCell<u8> }
        pub plain: bool = lock => { self.cell.try_borrow_mut().is_ok() };
        #[rewrite]
        pub merged: bool = lock "1" => { self.cell.try_borrow_mut().is_ok() } | held:lock "2" => { *held == 1 };
        pub lock: RefMut<'a, u8> = "a" => { self.cell.borrow_mut() };
    }

    let mut locks = Locks { cell: &RefCell::new(0) };
    assert_eq!((locks.plain().parse("a"), locks.plain().recover("a").0), (Ok(true), Some(true)));
    assert_eq!(
        (locks.merged().parse("a1"), locks.merged().recover("a1").0),
        (Ok(true), Some(true))
    );
}

#[test]
fn a_stream_lets_go_of_its_sentences_though_each_piece_ends_within_one() {
    grammar! {
        struct Pairs;
        pub pair = "(" ")";
    }
    let piece = ")(".repeat(500);
    let heap = allocation_counter::measure(|| {
        let mut pairs = Pairs;
        let mut feed = pairs.pair().feed();
        feed.push(b"(");
        for _ in 0..100 {
            feed.push(piece.as_bytes());
            let sentences = std::iter::from_fn(|| feed.next_sentence()).map(Result::unwrap);
            assert_eq!(sentences.count(), 500);
        }
    });
    assert!(heap.bytes_max < 20_000, "{heap:?}");
}
