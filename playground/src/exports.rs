//! The functions that JavaScript calls. They hand over JSON in one buffer, in WebAssembly's memory.

use std::cell::RefCell;

use crate::session::Session;

thread_local! {
    static BUFFER: RefCell<Vec<u8>> = RefCell::default();
    static SESSION: RefCell<Session> = RefCell::default();
}

/// Gives the buffer a length, and returns its address. The caller writes a request there, or reads the response.
#[unsafe(no_mangle)]
extern "C" fn foretoken_buffer(length: usize) -> *mut u8 {
    BUFFER.with_borrow_mut(|buffer| {
        buffer.resize(length, 0);
        buffer.as_mut_ptr()
    })
}

/// Puts the response in place of the request, and returns its length.
#[unsafe(no_mangle)]
extern "C" fn foretoken_respond() -> usize {
    let request = BUFFER.take();
    BUFFER.set(SESSION.with_borrow_mut(|session| session.respond(&request)).into_bytes());
    BUFFER.with_borrow(Vec::len)
}
