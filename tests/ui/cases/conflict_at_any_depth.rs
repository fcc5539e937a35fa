foretoken::grammar! {
    struct Parser;

    pub shape = round | square;
    round = "(" round ")" | "o";
    square = "(" square "]" | "x";
}

fn main() {}
