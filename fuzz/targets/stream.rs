//! `parse_reader` against `parse_each`. The first byte is the size of a read.

#![no_main]

use std::io::{self, Read};
use std::ops::Range;

use foretoken::ErrorKind;

foretoken::rules! {
    mod values;
    skip r"\s+";
    skip r"(?s)/\*.*?\*/";
    token NUM = r"[0-9]+(\.[0-9]+)?";
    token NAME = r"\p{L}+";
    #[scan(braces)] #[resumable] token CODE = "{";
    #[push(string)] token "'";
    mode string { #[pop] token "'"; token TEXT = r"[^']+"; }

    value = #[nonassoc(1)] value "<" value | #[left(2)] value "/" value | NUM | NAME | CODE | "'" TEXT? "'" | "[" value{0,3} %% "," "]";
}

foretoken::grammar! {
    struct Plain;
    use values;
    pub span: Range<usize> = value span:@span => { span };
}

foretoken::grammar! {
    struct Guarded;
    use values;
    #[lookahead(2)]
    pub span: Range<usize> = (&(value "=") value "=")? (NAME ":")? value span:@span => { span };
}

fn braces(text: &str, (offset, depth): &mut (usize, usize)) -> Result<usize, &'static str> {
    loop {
        match text.as_bytes().get(*offset).ok_or("this brace is not closed")? {
            b'}' if *depth == 1 => return Ok(*offset + 1),
            b'}' => *depth -= 1,
            byte => *depth += usize::from(*byte == b'{'),
        }
        *offset += 1;
    }
}

struct Pieces<'a>(&'a [u8], u8);

impl Read for Pieces<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        (&mut self.0).take(1 + u64::from(self.1)).read(buffer)
    }
}

macro_rules! check {
    ($grammar:ident, $bytes:ident, $size:ident) => {
        let read: Vec<_> = $grammar.span().parse_reader(Pieces($bytes, $size % 16)).collect();
        match str::from_utf8($bytes) {
            Ok(text) => assert_eq!(read, $grammar.span().parse_each(text).collect::<Vec<_>>()),
            Err(_) => assert!(
                read.last()
                    .unwrap()
                    .as_ref()
                    .is_err_and(|error| error.kind() != ErrorKind::Internal)
            ),
        }
    };
}

libfuzzer_sys::fuzz_target!(|input: (u8, &[u8])| {
    let (size, bytes) = input;
    check!(Plain, bytes, size);
    check!(Guarded, bytes, size);
});
