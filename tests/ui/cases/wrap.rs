fn boxed(value: u8, _: std::ops::Range<usize>) -> Box<u8> {
    Box::new(value)
}

foretoken::grammar! {
    struct Digits;

    #[wrap(boxed)]
    pub digit: Box<u8> = "0" => { "zero" } | "1" => { 1 };
}

fn main() {}
