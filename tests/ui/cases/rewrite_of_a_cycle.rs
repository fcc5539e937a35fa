foretoken::grammar! {
    struct Parser;

    #[rewrite]
    pub a = b | "x";
    b = a | "y";
}

fn main() {}
