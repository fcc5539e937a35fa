foretoken::grammar! {
    struct Blocks { depth: usize }

    skip r"\s+" => { self.depth = 0 };
    token NUM = r"[0-9]+" => { 1 };
    token NAME: String = r"[a-z]+";

    pub block = "{" => { self.depth += 1 } block* "}" => { self.depth -= 1 };
    pub list = "[" { self.depth += 1 } list* "]";
}

fn main() {}
