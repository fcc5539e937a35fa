foretoken::grammar! {
    struct Parser;

    token NAME = r"[a-z]+";

    pub import = "use" path "." "*";
    path = NAME suffix;
    suffix = "." NAME | ();
}

fn main() {}
