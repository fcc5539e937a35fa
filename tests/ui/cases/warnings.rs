#![deny(deprecated)]

foretoken::grammar! {
    struct Parser;

    token NUM = "[0-9]+";
    skip " +";
    token NAME = r"[a-z]+";
    #[allow(unused)]
    token "reserved";
    #[allow(regex_like_literal)]
    token CLASS = "[a-z]";

    pub start = #[prefer] NUM | #[greedy] CLASS+;
    forgotten = "x";
    #[allow(unused)]
    kept = "y";
}

fn main() {
    let _ = Parser.start().parse("");
}
