foretoken::grammar! {
    struct Parser;

    #[rewrite]
    pub shape = round | square;
    round = "(" round ")" | "o";
    square = "(" square "]" | "x";
}

fn main() {}
