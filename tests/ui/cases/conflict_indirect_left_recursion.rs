foretoken::grammar! {
    struct Parser;

    token NAME = r"[a-z]+";

    pub expr = call | field | NAME;
    call = expr "(" ")";
    field = expr "." NAME;
}

fn main() {}
