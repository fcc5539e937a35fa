foretoken::grammar! {
    struct Parser;

    token NUM = r"[0-9]+";

    pub double: u32 = number:number => { number * 2 };
    number = digits:NUM =>? { digits.parse() };
    pub length = digits:NUM => { digits.len() };
    pub checked = digits:NUM =>? { digits.parse::<u8>() };
}

fn main() {}
