//! Random log lines.

use harness::random::Random;

const SEGMENTS: [&str; 10] =
    ["api", "v2", "static", "images", "users", "search", "cart", "articles", "2024", "archive"];

pub const AGENTS: [&str; 5] = [
    "Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Gecko/20100101 Firefox/128.0",
    "Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/126.0",
    "Mozilla/5.0 (compatible; ExampleBot/2.1; +https://example.org/bot)",
    r#"Feed reader \"nightly\" 0.9"#,
    "curl/8.5.0",
];

pub fn line(random: &mut Random) -> String {
    let host = [(); 4].map(|()| random.below(256).to_string()).join(".");
    let user = random.pick(&["-", "-", "-", "-", "admin", "guest"]);
    let time = time(random);
    let method = random.pick(&["GET", "GET", "GET", "GET", "POST", "HEAD", "DELETE"]);
    let target = target(random);
    let protocol = random.pick(&["HTTP/1.1", "HTTP/1.1", "HTTP/2.0"]);
    let status = random.pick(&[200, 200, 200, 200, 301, 304, 404, 500]);
    let size = if status == 304 { "-".into() } else { random.below(200_000).to_string() };
    let referrer = referrer(random);
    let agent = random.pick(&AGENTS);
    format!(
        r#"{host} - {user} [{time}] "{method} {target} {protocol}" {status} {size} "{referrer}" "{agent}""#
    )
}

fn time(random: &mut Random) -> String {
    let day = 1 + random.below(28);
    let month = random.pick(&["Jan", "May", "Aug", "Nov"]);
    let [hour, minute, second] = [24, 60, 60].map(|bound| random.below(bound));
    format!("{day:02}/{month}/2024:{hour:02}:{minute:02}:{second:02} +0000")
}

pub fn target(random: &mut Random) -> String {
    let path: String =
        (0..=random.below(4)).map(|_| format!("/{}", random.pick(&SEGMENTS))).collect();
    if random.one_in(3) { format!("{path}?page={}", random.below(500)) } else { path }
}

fn referrer(random: &mut Random) -> String {
    if random.one_in(2) { format!("https://example.com{}", target(random)) } else { "-".into() }
}
