foretoken::grammar! {
    struct Parser;

    token NUM = r"[0-9]+";

    pub sum = term "+" sum | term;
    term = NUM | "(" sum ")";
}

fn main() {}
