//! Random heads of requests, as a browser or a script might send them.

use harness::random::Random;

use crate::log::generate::{AGENTS, target};

const FIELDS: [&str; 9] = [
    "Accept: text/html,application/xhtml+xml,application/xml;q=0.9,image/webp,*/*;q=0.8",
    "Accept-Encoding: gzip, deflate, br",
    "Accept-Language: en-GB,en;q=0.7,de;q=0.3",
    "Cache-Control: max-age=0",
    "Connection: keep-alive",
    "Content-Type: application/json",
    "Sec-Fetch-Mode: navigate",
    "Upgrade-Insecure-Requests: 1",
    "X-Requested-With: XMLHttpRequest",
];

pub fn head(random: &mut Random) -> String {
    let method = random.pick(&["GET", "GET", "GET", "POST", "HEAD", "DELETE"]);
    let mut head = format!("{method} {} HTTP/1.1\r\nHost: example.com\r\n", target(random));
    head += &format!("User-Agent: {}\r\n", random.pick(&AGENTS));
    for field in FIELDS {
        if !random.one_in(3) {
            head += &format!("{field}\r\n");
        }
    }
    if random.one_in(2) {
        head += &format!("Cookie: session={:016x}; theme=dark\r\n", random.below(usize::MAX));
    }
    head + "\r\n"
}
