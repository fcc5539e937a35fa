foretoken::grammar! {
    struct Parser;

    token NUM = r"[0-9]+";

    pub start = list | block;
    list = NUM "," list;
    block = "{" body "}";
    body = block+;
}

fn main() {}
