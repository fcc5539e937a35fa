foretoken::grammar! {
    struct Parser;

    token NUM = r"[0-9]+";

    pub sum: i32 = a:sum "-" b:number => { a - b } | number;
    number: i32 = digits:NUM =>? { digits.parse() };
}

fn main() {}
