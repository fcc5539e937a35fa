foretoken::grammar! {
    struct Parser;

    pub rule a() -> u32 = "x";
    b = "x" / "y";
    c = $("x"+);
    d = ['a'..='z'];
    e = "x" ** ",";
    f = "x" -> { () };
    g = "select"i;
    use std::fmt;
}

fn main() {}
