foretoken::grammar! {
    #![contextual]
    struct Parser;

    #[deprecated]
    token NUM = r"[0-9]+";

    #[derive(Debug)]
    pub sum =
        #[left(1)]
        | sum "+" sum
        | NUM;
    list = NUM* #[greedy];
    pair = #[allow(unused)] NUM #[cfg(test)] NUM;
    #[contextaul]
    #[cfg_attr(test)]
    last = NUM;
}

fn main() {}
