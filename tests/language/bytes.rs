//! `#[bytes]`.

use foretoken::{ErrorKind, grammar};

use crate::streams::in_pieces;
use crate::{message, names};

#[derive(Debug, PartialEq)]
enum Reply {
    Status(Vec<u8>),
    Bulk(Vec<u8>),
    Number(i64),
}

/// `$3\r\nabc\r\n` says its own length.
fn bulk(input: &[u8]) -> Result<usize, &'static str> {
    let line = input.iter().position(|&byte| byte == b'\n').ok_or("the length has no end")?;
    let length: usize = str::from_utf8(&input[1..line - 1])
        .ok()
        .and_then(|digits| digits.parse().ok())
        .ok_or("bad length")?;
    let end = length.saturating_add(line + 3);
    input
        .get(..end)
        .filter(|field| field.ends_with(b"\r\n"))
        .map(<[u8]>::len)
        .ok_or("the string is cut short")
}

grammar! {
    #[bytes]
    #[contextual]
    struct Redis;
    token LINE = r"[^\r\n]+";
    #[scan(|input, ()| bulk(input))] #[resumable] #[sample("$1\r\nx\r\n")] token BULK = r"\$[0-9]+\r\n";

    pub reply: Reply =
        | "+" line:LINE b"\r\n" => { Reply::Status(line.to_vec()) }
        | ":" digits:r"-?[0-9]+" "\r\n" =>? { String::from_utf8_lossy(digits).parse().map(Reply::Number) }
        | all:BULK => { Reply::Bulk(all.splitn(2, |&byte| byte == b'\n').last().unwrap().strip_suffix(b"\r\n").unwrap().to_vec()) };
}

#[test]
fn a_protocol_with_lengths_is_read_in_any_pieces() {
    let input = b"+OK \xFF\r\n$4\r\n\0\r\n\xFE\r\n:-12\r\n";
    let wanted = [
        Reply::Status(b"OK \xFF".to_vec()),
        Reply::Bulk(b"\0\r\n\xFE".to_vec()),
        Reply::Number(-12),
    ]
    .map(Ok);
    assert_eq!(Redis.reply().parse_each(input).collect::<Vec<_>>(), wanted);
    for size in 1..=input.len() {
        assert_eq!(Redis.reply().parse_reader(in_pieces(input, size)).collect::<Vec<_>>(), wanted);
    }
    assert_eq!(Redis.reply().parse_prefix(b":1\r\n\x80"), Ok((Reply::Number(1), &b"\x80"[..])));
}

grammar! {
    #[bytes]
    struct Records;
    skip " ";
    token HIGH = r"[\x80-\xBF]+";
    token GREEK = r"(?u)\p{Greek}+";

    pub all: Vec<&[u8]> = b"\xFF\0" record*;
    record: &[u8] = (HIGH | GREEK | "é" | @text("<" r"!." ">")) b';';
}

#[test]
fn patterns_match_bytes_unless_they_ask_for_unicode() {
    let input = [b"\xFF\0 \x80\xBF; <!\xFE>;", "αβ; é;".as_bytes()].concat();
    assert_eq!(
        Records.all().parse(&input),
        Ok(vec![&b"\x80\xBF"[..], b"<!\xFE>", "αβ".as_bytes(), "é".as_bytes()])
    );
    assert!(Records.all().validate(&[b"\xFF\0", "<!α>;".as_bytes()].concat()).is_err());
}

#[test]
fn errors_show_bytes_escaped_and_count_them_as_columns() {
    let input = b"\xFF\0 \x80; \x81 \x82\x83;";
    assert_eq!(message(Records.all().parse(input)), r"1:9: expected `;`, found `\x82\x83`");
    assert_eq!(message(Records.all().parse(b"")), r"1:1: expected `\xFF\x00`, found end of input");
    let rendered = Records.all().parse(input).unwrap_err().render_bytes(input);
    assert!(
        rendered.contains(concat!(
            r"1 | \xFF\x00 \x80; \x81 \x82\x83;",
            "\n  |                     ^^^^^^^^"
        )),
        "{rendered}"
    );
}

#[test]
fn every_method_takes_bytes() {
    let input = b"\xFF\0 \x80; \xFE; \x81;";
    let (value, errors) = Records.all().recover(input);
    assert_eq!(
        (value, errors.len(), errors[0].kind()),
        (Some(vec![&b"\x80"[..], b"\x81"]), 1, ErrorKind::UnknownCharacter)
    );
    let tree = Records.all().tree(input);
    assert_eq!(tree.tokens().flat_map(|token| token.text()).copied().collect::<Vec<u8>>(), input);
    assert_eq!(
        Records.all().tree(b"\xFF\0\x80;").to_string(),
        r#"(all "\xff\x00" (record "\x80" ";"))"#
    );
    assert_eq!(Records.all().trace(input).error(), errors.first());
    assert_eq!(names(Records.all().complete(b"\xFF\0\x80 ").terminals()), [";"]);
    for seed in 0..50 {
        let sentence: Vec<u8> = Records.all().generate(seed);
        assert_eq!((Records.all().validate(&sentence), &sentence[..2]), (Ok(()), &b"\xFF\0"[..]));
    }
}

#[test]
fn a_byte_order_mark_is_bytes_like_any_other() {
    assert_eq!(Records.all().validate(b"\xEF\xBB\xBF\xFF\0").unwrap_err().span().start, 0);
}
