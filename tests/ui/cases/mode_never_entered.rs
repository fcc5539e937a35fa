foretoken::grammar! {
    struct Parser;

    mode string {
        token TEXT = r"[a-z]+";
    }

    pub start = TEXT;
}

fn main() {}
