enum Token {
    Plus,
    Number(u32),
}

foretoken::grammar! {
    struct Parser;

    extern tokens Token {
        r"[0-9]+" = Token::Number(_);
        NUM: u32 = Token::Number(_);
        "+" = Token::Plus;
    }
    skip " ";

    pub sum = @text("+");
}

fn main() {}
