fn checked(number: u32) -> Result<u32, String> {
    Ok(number)
}

foretoken::grammar! {
    struct Parser;

    token NUM = r"[0-9]+";

    pub result: u32 = digits:NUM => { digits.parse() };
    pub asked: u32 = digits:NUM => { digits.parse()? };
    pub called: u32 = number:result => { checked(number) };
    pub branch: u32 = number:result => { if number > 0 { number } else { Err("zero") } };
    pub returned: u32 = number:result => {
        if number == 0 {
            return Err("zero");
        }
        number
    };
}

fn spanned(number: u32, span: std::ops::Range<usize>) -> (u32, usize) {
    (number, span.start)
}

foretoken::grammar! {
    struct Wrapped;

    token NUM = r"[0-9]+";

    #[wrap(spanned)]
    pub number: (u32, usize) = digits:NUM => { digits.parse() } | "-" digits:NUM => { digits.parse()? };
}

fn main() {}
