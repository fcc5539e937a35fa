//! Code that tests and skips bytes.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use crate::emit::number;

/// With more ranges, a look-up for each byte beats a vector compare for each range.
const MAX_RANGES: usize = 5;
/// A set with fewer bytes is no alphabet, but digits or blanks.
const FEW_MEMBERS: usize = 26;

/// As [`end_of_run`], in the way that suits these bytes.
pub(super) fn scan(members: &[u8], is_after_point: bool) -> TokenStream {
    match (members.len() < FEW_MEMBERS, members.contains(&b' ')) {
        // Blanks mostly come singly or as a long indent. Each row skips them, so all share the vector code.
        (true, true) => {
            let is_blank = is_next(members, &quote!(__offset));
            let end = end_of_run(members, 0);
            quote!({
                if #is_blank {
                    #[inline(never)]
                    fn __skip(__bytes: &[__rt::u8], __offset: __rt::usize) -> __rt::usize { #end.0 }
                    __offset = __skip(__bytes, __offset + 1);
                }
                (__offset, __rt::byte_at(__bytes, __offset))
            })
        }
        (is_few, has_space) => {
            // Whole numbers are mostly short. The length of a fraction is harder to predict.
            let short = if is_few && !is_after_point { 4 } else { usize::from(has_space) };
            end_of_run(members, short)
        }
    }
}

/// The offset at which a run ends, and the byte there. The first `short` bytes may be tested one by one.
pub(super) fn end_of_run(members: &[u8], short: usize) -> TokenStream {
    let is_member = membership(members);
    let mut others = bytes_from(0);
    others.retain(|&byte| is_member[usize::from(byte)] == 0);
    let (function, ranges, short) = match (ranges(members), ranges(&others)) {
        (inside, outside) if inside.len().min(outside.len()) > MAX_RANGES => {
            let table = Literal::byte_string(&is_member);
            return quote!(__rt::skip_members(__bytes, __offset, #table));
        }
        (inside, outside) if cost(&inside) <= cost(&outside) => {
            (quote!(skip_while), inside, Some(number(short)))
        }
        (_, outside) => (quote!(skip_until), outside, None),
    };
    let ranges = ranges.iter().map(|(low, high)| quote!((#low, #high)));
    quote!(__rt::#function(__bytes, __offset, &[#(#ranges),*], #short))
}

/// The vector instructions that test for some ranges. A single byte is one comparison.
fn cost(ranges: &[(u8, u8)]) -> usize {
    ranges.iter().map(|(low, high)| if low == high { 2 } else { 4 }).sum()
}

/// The test of whether one of these stands at an offset.
pub(in crate::emit) fn is_next(members: &[u8], offset: &TokenStream) -> TokenStream {
    let table = Literal::byte_string(&membership(members));
    // Most bytes are past all blanks, which one comparison shows.
    let last = match members.iter().max() {
        Some(&last @ ..=b' ') => last,
        _ => u8::MAX,
    };
    quote!(__rt::is_member_at(__bytes, #offset, #table, #last))
}

/// For each byte, 1 if it is a member.
fn membership(members: &[u8]) -> [u8; 256] {
    let mut is_member = [0; 256];
    for &byte in members {
        is_member[usize::from(byte)] = 1;
    }
    is_member
}

fn ranges(bytes: &[u8]) -> Vec<(u8, u8)> {
    let mut ranges: Vec<(u8, u8)> = Vec::new();
    for &byte in bytes {
        match ranges.last_mut() {
            Some((_, high)) if *high + 1 == byte => *high = byte,
            _ => ranges.push((byte, byte)),
        }
    }
    ranges
}

/// This byte and all above it.
pub(super) fn bytes_from(first: u8) -> Vec<u8> {
    (first..=u8::MAX).collect()
}

pub(in crate::emit) fn byte_pattern(bytes: &[u8]) -> TokenStream {
    let range = |&(low, high): &(u8, u8)| {
        let first = Literal::byte_character(low);
        let last = Literal::byte_character(high);
        if low == high { quote!(#first) } else { quote!(#first..=#last) }
    };
    let ranges = ranges(bytes);
    let ranges = ranges.iter().map(range);
    quote!(#(#ranges)|*)
}
