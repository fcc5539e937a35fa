//! `recover`.

use foretoken::{ErrorKind, grammar};

grammar! {
    struct Settings;
    skip r"\s+";
    token NAME = r"[a-z]+";
    token NUM = r"[0-9]+";

    pub settings: Vec<(&str, u8)> = (NAME "=" number ";")*;
    pub marked: Vec<(&str, Vec<u8>)> = (NAME "=" numbers ";")*;
    pub one: (&str, u8) = NAME "=" number;
    pub some: u8 = "(" numbers:number+ % "," ")" => { numbers[0] };

    #[recover(vec![0])]
    numbers: Vec<u8> = "[" number* % "," "]";
    number: u8 = digits:NUM =>? { digits.parse() } | "none" => { 0 };
}

fn columns(errors: &[foretoken::Error]) -> Vec<usize> {
    errors.iter().map(foretoken::Error::column).collect()
}

#[test]
fn a_broken_item_is_left_out() {
    let (value, errors) = Settings.settings().recover("a=1; b=@; c=3; d=;");
    assert_eq!((value, columns(&errors)), (Some(vec![("a", 1), ("c", 3)]), vec![8, 18]));
}

#[test]
fn a_small_repair_keeps_the_item() {
    for text in [
        "a=1 b=2;",
        "a=1;; b=2;",
        "a=1, b=2;",
        "a=1; b 2;",
        "a=1; b=2",
        "a=1; b==2;",
        "a=1; @ b=2;",
    ] {
        let (value, errors) = Settings.settings().recover(text);
        assert_eq!((value, errors.len()), (Some(vec![("a", 1), ("b", 2)]), 1), "{text}");
    }
}

#[test]
fn a_larger_mess_is_skipped() {
    let (value, errors) = Settings.settings().recover("a=1; b=( ) ] 7 ( @ ; c=3;");
    assert_eq!((value, errors.len()), (Some(vec![("a", 1), ("c", 3)]), 1));
}

#[test]
fn the_nearest_stand_in_comes_before_leaving_out() {
    let (value, errors) = Settings.marked().recover("a=[1, 2]; b=[3, @]; c=; d=[4];");
    assert_eq!(
        (value.unwrap(), errors.len()),
        (vec![("a", vec![1, 2]), ("b", vec![3]), ("c", vec![0]), ("d", vec![4])], 2)
    );
}

#[test]
fn with_no_list_or_stand_in_there_is_no_value() {
    assert_eq!(Settings.one().recover("a=").0, None);
    assert_eq!(Settings.one().recover("=1").0, None);
    assert_eq!(
        (Settings.some().recover("(@)").0, Settings.some().recover("(@, 2)").0),
        (None, Some(2))
    );
}

#[test]
fn a_failed_action_recovers_the_same_way() {
    let text = "a=300; b=2; c=@; d=400;";
    let (value, errors) = Settings.settings().recover(text);
    assert_eq!((value, columns(&errors)), (Some(vec![("b", 2)]), vec![3, 15, 20]));
    assert_eq!(
        (errors[0].kind(), Err(errors[0].clone())),
        (ErrorKind::Action, Settings.settings().parse(text))
    );
    assert_eq!(Settings.marked().recover("a=[300];").0, Some(vec![("a", vec![0])]));
}

#[test]
fn the_first_error_is_that_of_parse_for_any_text() {
    let pieces = ["a", "=", "1", "300", ";", "[", "]", ",", "@", " ", "none", "a=1;", "b=[2,300];"];
    let mut random = fastrand::Rng::with_seed(0);
    for _ in 0..3000 {
        let text: String =
            (0..random.usize(..12)).map(|_| pieces[random.usize(..pieces.len())]).collect();
        assert_eq!(
            Settings.settings().recover(&text).1.first(),
            Settings.settings().parse(&text).err().as_ref(),
            "{text}"
        );
        assert_eq!(
            Settings.marked().recover(&text).1.first(),
            Settings.marked().parse(&text).err().as_ref(),
            "{text}"
        );
    }
}

#[test]
fn errors_stop_at_a_hundred() {
    let text = "a=1; b=@; ".repeat(20_000);
    let (value, errors) = Settings.settings().recover(&text);
    assert_eq!((value.unwrap().len(), errors.len()), (100, 100));
    assert_eq!(Settings.settings().recover(&"a=300;".repeat(500)).1.len(), 100);
    assert_eq!(Settings.settings().tree(&text).root().text(), text);
}
