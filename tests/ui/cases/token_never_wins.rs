foretoken::grammar! {
    struct Parser;

    #[priority(1)]
    token NAME = r"[a-z]+";

    pub start = "let" NAME;
}

fn main() {}
