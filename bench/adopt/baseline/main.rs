//! Reads a file and parses nothing: what the other apps would cost without a parser.

fn main() {
    let path = std::env::args().nth(1).expect("usage: FILE");
    let text = std::fs::read_to_string(path).expect("cannot read the file");
    println!("{} bytes", text.len());
}
