foretoken::grammar! {
    #[ignore_case]
    struct Parser;

    skip " ";
    token NAME = r"[a-z]+";

    pub block = "begin" NAME* "end";
}

fn main() {}
