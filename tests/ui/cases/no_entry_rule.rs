foretoken::grammar! {
    struct Parser;

    greeting = "hello";
}

fn main() {}
