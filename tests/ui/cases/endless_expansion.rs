foretoken::grammar! {
    struct Parser;

    pub start = nest<"x">;
    nest<X> = X | "," nest<("(" X ")")>;
}

fn main() {}
