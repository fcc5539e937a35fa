//! Counted repetition.

use foretoken::grammar;

use crate::message;

grammar! {
    struct Counts;
    skip " ";
    token X = r"[a-z]";

    pub exactly: Vec<&str> = X{3};
    pub between: Vec<&str> = X{2,4};
    pub at_least: Vec<&str> = X{2,};
    pub at_most: Vec<&str> = X{0,2};
    pub separated: Vec<&str> = X{2,3} % ",";
    pub trailing: Vec<&str> = X{2,3} %% ",";
    pub two_lists: (Vec<&str>, Vec<&str>) = X{2} X{1,};
    pub longest: usize = all:X{256} => { all.len() };
    pub pairs: Vec<Vec<u8>> = (digit{2} % "." ";")*;
    digit: u8 = text:r"[0-9]" =>? { text.parse() };
}

#[test]
fn each_form_takes_just_its_counts() {
    for count in 0..7 {
        let text = "a".repeat(count);
        let items = vec!["a"; count];
        let wanted = |counts: std::ops::RangeInclusive<usize>| {
            counts.contains(&count).then(|| items.clone())
        };
        assert_eq!(Counts.exactly().parse(&text).ok(), wanted(3..=3));
        assert_eq!(Counts.between().parse(&text).ok(), wanted(2..=4));
        assert_eq!(Counts.at_least().parse(&text).ok(), wanted(2..=9));
        assert_eq!(Counts.at_most().parse(&text).ok(), wanted(0..=2));
        let list = items.join(",");
        let closed = items.join(",") + ",";
        assert_eq!(Counts.separated().parse(&list).ok(), wanted(2..=3));
        assert_eq!(Counts.trailing().parse(&list).ok(), wanted(2..=3));
        assert_eq!(
            (Counts.separated().parse(&closed).ok(), Counts.trailing().parse(&closed).ok()),
            (None, wanted(2..=3))
        );
    }
    assert_eq!(Counts.two_lists().parse("abcd"), Ok((vec!["a", "b"], vec!["c", "d"])));
    assert_eq!(Counts.longest().max_depth(4).parse(&"a".repeat(256)), Ok(256));
}

#[test]
fn errors_say_whether_more_may_come() {
    assert_eq!(message(Counts.between().parse("a")), "1:2: expected X, found end of input");
    assert_eq!(
        message(Counts.between().parse("ab,")),
        "1:3: expected X or end of input, found `,`"
    );
    assert_eq!(message(Counts.between().parse("abcde")), "1:5: expected end of input, found `e`");
}

#[test]
fn recovery_gives_no_list_that_is_too_short() {
    assert_eq!(Counts.pairs().recover("1.2; 3.; 4.5;").0, Some(vec![vec![1, 2], vec![4, 5]]));
}
