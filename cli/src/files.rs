//! Reading text in the encodings that editors save, and writing it back.

use std::fs;
use std::io::{self, Read, Write};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use encoding_rs::{Encoding, UTF_8};

/// A text, with the name that messages give it.
#[derive(Clone)]
pub struct File {
    pub name: String,
    pub text: String,
}

impl File {
    /// Reads at most `megabytes` from a file, or from standard input for `-`.
    /// It is UTF-8, unless a byte-order mark says that it is UTF-16.
    pub fn read(path: &Path, megabytes: u64) -> Result<Self> {
        Self::read_with(path, megabytes, |bytes| Ok(decode(bytes)?.0))
    }

    /// Reads a file that is to be written again, so it must be UTF-8. A byte-order mark stays.
    pub fn read_utf8(path: &Path, megabytes: u64) -> Result<Self> {
        Self::read_with(path, megabytes, |bytes| {
            let is_utf8 = decode(bytes)?.1 == UTF_8;
            ensure!(is_utf8, "it is UTF-16, which rustc does not read; save it as UTF-8");
            Ok(str::from_utf8(bytes)?.to_string())
        })
    }

    fn read_with(path: &Path, megabytes: u64, decode: fn(&[u8]) -> Result<String>) -> Result<Self> {
        let name =
            if is_standard_stream(path) { "<stdin>".into() } else { path.display().to_string() };
        let text = read_bytes(path, megabytes).and_then(|bytes| decode(&bytes));
        Ok(Self { text: text.with_context(|| format!("cannot read {name}"))?, name })
    }

    /// rustc too reads CRLF as LF, inside strings as well.
    pub fn with_plain_line_ends(self) -> Self {
        Self { text: self.text.replace("\r\n", "\n").replace('\r', "\n"), ..self }
    }

    /// Reads a file as one character for each byte, which is how a lexer of bytes sees it.
    pub fn read_as_bytes(path: &Path, megabytes: u64) -> Result<Self> {
        Self::read_with(path, megabytes, |bytes| Ok(as_characters(bytes)))
    }

    /// Where each file starts, if the places in them all are counted through.
    pub fn starts(files: &[&Self]) -> impl Iterator<Item = usize> {
        files
            .iter()
            .scan(0, |next, file| Some(std::mem::replace(next, *next + file.text.len() + 1)))
    }

    /// The line that holds a byte, from 1.
    pub fn line_at(&self, offset: usize) -> usize {
        line_after(&self.text.as_bytes()[..offset])
    }
}

/// The character with the number of each byte.
pub fn as_characters(bytes: &[u8]) -> String {
    bytes.iter().copied().map(char::from).collect()
}

pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Gives a file a new text in one step, so that no failure leaves half of it. A link stays a link,
/// and the file keeps its owner and its permissions.
pub fn replace(path: &Path, text: &str) -> Result<()> {
    let path = path.canonicalize()?;
    let old = fs::metadata(&path)?;
    ensure!(!old.permissions().readonly(), "it is read-only");
    let mut new = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(&path))?;
    new.write_all(text.as_bytes())?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};

        // Only root can give a file away, and a new file would not have the other hard links.
        if old.nlink() > 1 || fchown(new.as_file(), Some(old.uid()), Some(old.gid())).is_err() {
            return Ok(fs::write(&path, text)?);
        }
    }
    new.as_file().set_permissions(old.permissions())?;
    new.as_file().sync_all()?;
    new.persist(&path)?;
    Ok(())
}

fn read_bytes(path: &Path, megabytes: u64) -> Result<Vec<u8>> {
    let reader: Box<dyn Read> = if is_standard_stream(path) {
        Box::new(io::stdin())
    } else {
        Box::new(fs::File::open(path)?)
    };
    let limit = megabytes << 20;
    let mut bytes = Vec::new();
    reader.take(limit + 1).read_to_end(&mut bytes)?;
    ensure!(bytes.len() as u64 <= limit, "it is larger than {megabytes} MB");
    Ok(bytes)
}

fn decode(bytes: &[u8]) -> Result<(String, &'static Encoding)> {
    let (text, encoding, is_malformed) = UTF_8.decode(bytes);
    if is_malformed {
        let before = text.split(char::REPLACEMENT_CHARACTER).next().unwrap_or_default();
        let line = line_after(before.as_bytes());
        bail!("line {line} is not valid {}; save the file as UTF-8", encoding.name());
    }
    Ok((text.into_owned(), encoding))
}

fn line_after(bytes: &[u8]) -> usize {
    1 + bytes.iter().filter(|&&byte| byte == b'\n').count()
}
