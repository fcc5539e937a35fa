foretoken::grammar! {
    struct Parser;

    token HEX = r"[0-9a-f]+";
    token NAME = r"[a-z]+";

    pub start = HEX | NAME;
}

fn main() {}
