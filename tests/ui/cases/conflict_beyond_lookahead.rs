foretoken::grammar! {
    struct Parser;

    token NUM = r"[0-9]+";

    #[lookahead(4)]
    pub s = e "+" s | e;
    e = NUM | "(" s ")";
}

fn main() {}
