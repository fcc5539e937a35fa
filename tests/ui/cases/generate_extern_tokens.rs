foretoken::grammar! {
    struct Parser;

    extern tokens char {
        "+" = '+';
    }

    pub start = "+";
}

fn main() {
    let _ = Parser.start().generate(0);
}
