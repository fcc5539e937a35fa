foretoken::grammar! {
    struct Parser;

    token NAME = r"[a-z]+";
    token NUM = r"[0-9]+";

    pub first = "a" NUM | "a" NAME | "b" NUM | "b" NAME;
    pub second = second "," NUM | NUM;
}

fn main() {}
