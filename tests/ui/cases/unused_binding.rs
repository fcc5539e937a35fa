#![deny(unused_variables)]

foretoken::grammar! {
    struct Parser;

    token NUM = r"[0-9]+";

    pub number: u32 = sign:"-"? digits:NUM =>? { digits.parse() };
}

fn main() {
    let _ = Parser.number().parse("1");
}
