foretoken::grammar! {
    struct Parser;

    extern tokens char {
        "+" = '+';
    }

    pub sum = "+" | "-";
}

fn main() {}
