foretoken::grammar! {
    struct Parser;

    token NUM = r"[0-9]+";
    token NUM = r"[a-f]+";

    pub value = NUM;
    value = "null";
    NUM = "0";
    pair<X, X> = X;
}

fn main() {}
