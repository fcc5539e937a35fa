foretoken::grammar! {
    struct Parser;

    pub start = r"(a|b)*a(a|b){30}";
}

fn main() {}
