foretoken::grammar! {
    pub greeting = "hello";
}

fn main() {}
