foretoken::grammar! {
    struct Parser;

    token NUM = r"[0-9]+";

    pub pair = twice<NUM?> ";" twice<"x"?>;
    twice<X> = X X;
}

fn main() {}
