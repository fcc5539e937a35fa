foretoken::grammar! {
    struct Parser;

    token NAME = r"[a-z]+";

    pub copy = "cp" NAME+ NAME;
}

fn main() {}
