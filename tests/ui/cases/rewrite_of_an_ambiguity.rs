foretoken::grammar! {
    struct Parser;

    token NUM = r"[0-9]+";

    #[rewrite]
    pub e = e "+" e | NUM;
}

fn main() {}
