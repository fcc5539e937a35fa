foretoken::grammar! {
    struct Parser;

    token NAME = r"[a-z]+(\.[a-z+)*";
    token GREEK = r"\p{Greak}";

    pub start = NAME GREEK r"(";
}

fn main() {}
