#![deny(warnings)]

foretoken::grammar! {
    struct Parser;

    #[deprecated = "use `list`"]
    pub items = item*;
    pub list = "[" item* "]";
    #[deprecated]
    item = "x" | "(" item ")";

    // Only the last of these is not fulfilled.
    #[expect(unused)]
    spare = "y";
    #[expect(unused_variables)]
    pub first: u8 = sign:"-" => { 0 } | "+" => { 1 };
    #[expect(regex_like_literal)]
    pub second = "[0-9]+" third;
    #[expect(unused)]
    third = "z";
}

fn main() {
    let _ = (Parser.items(), Parser.list(), Parser.first(), Parser.second());
}
