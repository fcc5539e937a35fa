foretoken::grammar! {
    struct Parser;

    pub e = #[left(1)] e "+" e;
}

fn main() {}
