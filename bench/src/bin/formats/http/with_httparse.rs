//! A head by httparse, which is written by hand for just this.

use std::mem::MaybeUninit;

use harness::{Result, message};
use httparse::{Request, Status};

use super::Head;

pub fn parse(text: &str) -> Result<Head<'_>> {
    let mut request = Request::new(&mut []);
    let mut room = [const { MaybeUninit::uninit() }; 64];
    let status = request.parse_with_uninit_headers(text.as_bytes(), &mut room).map_err(message)?;
    let (Status::Complete(length), Some(method), Some(target), Some(minor_version)) =
        (status, request.method, request.path, request.version)
    else {
        return Err("the head is cut short".into());
    };
    let fields = request.headers.iter().map(|field| (field.name.as_bytes(), field.value)).collect();
    Ok(Head { method: method.as_bytes(), target: target.as_bytes(), minor_version, fields, length })
}
