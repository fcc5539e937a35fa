//! `feed`.

use foretoken::{Error, ErrorKind, grammar};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};

grammar! {
    #[derive(Default)]
    struct Commands { count: usize }
    skip r"\s+";
    skip r"/\*[^*]*\*/";
    token WORD = r"\p{L}+";

    pub command: Vec<&str> = words:WORD+ ";" => { self.count += 1; words };
    pub words: Vec<&str> = "(" WORD* ")" "!"? => { Vec::new() } | WORD+;
}

/// All that a feed gives, if it gets the input in pieces of these sizes.
fn outcomes(
    input: &[u8],
    limit: usize,
    mut size: impl FnMut() -> usize,
) -> Vec<Result<String, Error>> {
    let mut parser = Commands::default();
    let mut feed = parser.words().feed().max_length(limit);
    let mut all = Vec::new();
    let mut rest = Some(input);
    while let Some(bytes) = rest {
        let (piece, later) = bytes.split_at(size().min(bytes.len()));
        feed.push(piece);
        rest = Some(later).filter(|_| !bytes.is_empty());
        if rest.is_none() {
            feed.finish();
        }
        while let Some(words) = feed.next_sentence() {
            all.push(words.map(|words| words.join(" ")));
        }
    }
    all
}

#[test]
fn a_sentence_comes_as_soon_as_it_is_certain_and_its_action_runs_once() {
    let mut parser = Commands::default();
    let mut feed = parser.command().feed();
    for &byte in "größe ist".as_bytes() {
        feed.push(&[byte]);
        assert_eq!(feed.next_sentence(), None);
    }
    feed.push(b"; \xFFbody");
    assert_eq!(feed.next_sentence(), Some(Ok(vec!["größe", "ist"])));
    assert_eq!(feed.rest(), b" \xFFbody");
    assert_eq!(feed.next_sentence().unwrap().unwrap_err().kind(), ErrorKind::Encoding);
    assert_eq!(feed.next_sentence(), None);
    assert_eq!(parser.count, 1);
}

#[test]
fn the_limit_is_met_at_the_same_place_however_the_input_is_cut() {
    let pieces: [&[u8]; 12] = [
        b"(",
        b")",
        b"()",
        b"(a)!",
        b"ab",
        "é".as_bytes(),
        b" ",
        b"\n\n\n\n\n\n\n",
        b"/*",
        b"*/",
        b"/* a b c d e f */",
        b"\xFF",
    ];
    let mut kinds = Vec::new();
    for seed in 0..3000 {
        let mut random = fastrand::Rng::with_seed(seed);
        let input: Vec<u8> = (0..random.usize(..14))
            .flat_map(|_| pieces[random.usize(..12).min(random.usize(..24))])
            .copied()
            .collect();
        let limit = random.usize(1..12);
        let whole = outcomes(&input, limit, || usize::MAX);
        for most in [1, 3, 9] {
            let cut = outcomes(&input, limit, || random.usize(1..=most));
            assert_eq!(cut, whole, "{:?} within {limit}", String::from_utf8_lossy(&input));
        }
        kinds.push(whole.last().map(|last| last.as_ref().map(drop).map_err(Error::kind)));
    }
    for kind in
        [Ok(()), Err(ErrorKind::TooLong), Err(ErrorKind::Encoding), Err(ErrorKind::UnexpectedToken)]
    {
        assert!(kinds.contains(&Some(kind)), "{kind:?}");
    }
}

#[test]
fn trivia_between_sentences_may_be_of_any_length() {
    let text = format!("(a)!{}(b)!/*{}*/c{0}", "\n".repeat(5000), "é".repeat(5000));
    for size in [1, 100, usize::MAX] {
        let all = outcomes(text.replace("c\n", "(c)!\n").as_bytes(), 10, || size);
        assert_eq!(all, vec![Ok(String::new()); 3]);
    }
    let unclosed = outcomes(format!("()! /*{}", " ".repeat(100)).as_bytes(), 10, || 7);
    let error = unclosed[1].as_ref().unwrap_err();
    assert_eq!((error.kind(), error.column()), (ErrorKind::TooLong, 5));
}

/// `tokio::spawn` asks that the feed be `Send`, since it lives across an `await`.
#[tokio::test]
async fn it_serves_an_async_socket() {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let mut client = TcpStream::connect(listener.local_addr().unwrap()).await.unwrap();
    let server = tokio::spawn(async move {
        let (mut socket, _) = listener.accept().await.unwrap();
        let mut parser = Commands::default();
        let mut feed = parser.command().feed();
        let mut chunk = [0; 4096];
        loop {
            let count = socket.read(&mut chunk).await.unwrap();
            if count == 0 {
                feed.finish()
            } else {
                feed.push(&chunk[..count])
            }
            while let Some(command) = feed.next_sentence() {
                let reply = command.map_or_else(|error| error.to_string(), |words| words.join("+"));
                socket.write_all(reply.as_bytes()).await.unwrap();
            }
            if count == 0 {
                return parser.count;
            }
        }
    });
    // The first reply must come while the second command is still half sent.
    client.write_all(b"get key; set k\xC3").await.unwrap();
    let mut reply = [0; 7];
    client.read_exact(&mut reply).await.unwrap();
    assert_eq!(&reply, b"get+key");
    client.write_all(b"\xA9y; quit").await.unwrap();
    client.shutdown().await.unwrap();
    let mut replies = String::new();
    client.read_to_string(&mut replies).await.unwrap();
    assert_eq!(replies, "set+kéy1:23: expected `;` or WORD, found end of input");
    assert_eq!(server.await.unwrap(), 2);
}
