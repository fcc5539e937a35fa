foretoken::grammar! {
    struct Parser;

    skip r"\s+";

    pub lines = "x"+ % "\n";
}

fn main() {}
