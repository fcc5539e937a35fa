foretoken::grammar! {
    struct Parser;

    token NAME = r"[a-z]+";

    pub call = label? NAME "(" ")";
    label = NAME ":";
}

fn main() {}
