//! Skipping a run of bytes, sixteen at a time.
//!
//! Generated code passes constant ranges, so each call folds to a few vector
//! compares. SSE2 and NEON are part of their targets and need no detection.
//!
//! Only an optimised build inlines them. Any other would give each copy its own room on the call stack.

use crate::hint::cold_path;

/// Inclusive ranges of bytes.
type Ranges = [(u8, u8)];

/// Where a run ends, and the byte there unless that is the end of the input.
type Stop = (usize, Option<u8>);

/// Passes the bytes from `offset` on that are in one of the ranges.
///
/// The first `short` bytes are tested one by one. A branch that is predicted
/// costs nothing, while a vector's result is a dozen cycles away.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn skip_while(bytes: &[u8], mut offset: usize, ranges: &Ranges, short: usize) -> Stop {
    if short > 0 {
        if let Some(chunk) = part_at(bytes, offset, short) {
            for (index, &byte) in chunk.iter().enumerate() {
                if !contains(ranges, byte) {
                    return (offset + index, Some(byte));
                }
            }
            offset += short;
        }
    } else if let Some(chunk) = chunk_at(bytes, offset) {
        // Most runs end in their first chunk, and need not set up the loop.
        if let Some(index) = find_in_chunk::<false>(chunk, ranges) {
            return (offset + index, Some(chunk[index]));
        }
        cold_path();
        offset += chunk.len();
    }
    find::<false>(bytes, offset, ranges)
}

/// Passes the bytes from `offset` on that are in none of the ranges.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn skip_until(bytes: &[u8], offset: usize, ranges: &Ranges) -> Stop {
    find::<true>(bytes, offset, ranges)
}

/// [`skip_while`] for a set with too many ranges. Members are not zero.
#[inline]
pub fn skip_members(bytes: &[u8], mut offset: usize, members: &[u8; 256]) -> Stop {
    loop {
        match bytes.get(offset) {
            Some(&byte) if members[usize::from(byte)] != 0 => offset += 1,
            other => return (offset, other.copied()),
        }
    }
}

/// The bytes up to a little past an offset, in which a short token fits. It is `None` if that would cut a character.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn short_view(bytes: &[u8], offset: usize) -> Option<&[u8]> {
    const AHEAD: usize = 32;
    match bytes.split_at_checked(offset + AHEAD) {
        Some((_, [0x80..0xC0, ..])) => None,
        Some((view, _)) => Some(view),
        None => Some(bytes),
    }
}

/// The byte at an offset.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn byte_at(bytes: &[u8], offset: usize) -> Option<u8> {
    if offset < bytes.len() { Some(bytes[offset]) } else { None }
}

/// Whether the byte at an offset is a member of a set, none of which is above `last`. Members are not zero.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn is_member_at(bytes: &[u8], offset: usize, members: &[u8; 256], last: u8) -> bool {
    offset < bytes.len() && bytes[offset] <= last && members[bytes[offset] as usize] != 0
}

/// Whether these bytes stand at an offset. A few are one comparison.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn has_at(bytes: &[u8], offset: usize, wanted: &[u8]) -> bool {
    part_at(bytes, offset, wanted.len()) == Some(wanted)
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn find<const INSIDE: bool>(bytes: &[u8], mut offset: usize, ranges: &Ranges) -> Stop {
    while let Some(chunk) = chunk_at(bytes, offset) {
        if let Some(index) = find_in_chunk::<INSIDE>(chunk, ranges) {
            return (offset + index, Some(chunk[index]));
        }
        offset += chunk.len();
    }
    // In a short text, every token comes here.
    loop {
        match bytes.get(offset) {
            Some(&byte) if contains(ranges, byte) != INSIDE => offset += 1,
            other => return (offset, other.copied()),
        }
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn chunk_at(bytes: &[u8], offset: usize) -> Option<&[u8; 16]> {
    part_at(bytes, offset, 16)?.first_chunk()
}

/// A few bytes from an offset on, if the input has so many.
#[cfg_attr(not(debug_assertions), inline(always))]
fn part_at(bytes: &[u8], offset: usize, length: usize) -> Option<&[u8]> {
    // The first test rules out an overflow in fewer instructions than `checked_add` takes.
    if offset.cast_signed() >= 0 && offset + length <= bytes.len() {
        Some(&bytes[offset..offset + length])
    } else {
        cold_path();
        None
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn contains(ranges: &Ranges, byte: u8) -> bool {
    ranges.iter().fold(false, |found, &(low, high)| {
        found | (byte.wrapping_sub(low) <= high.wrapping_sub(low))
    })
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[cfg_attr(not(debug_assertions), inline(always))]
fn find_in_chunk<const INSIDE: bool>(chunk: &[u8; 16], ranges: &Ranges) -> Option<usize> {
    use core::arch::x86_64::*;

    // SAFETY: the target has SSE2, and the unaligned load reads just `chunk`.
    #[expect(clippy::cast_possible_truncation, reason = "the mask has a bit for each of 16 bytes")]
    let members = unsafe {
        let bytes = _mm_loadu_si128(chunk.as_ptr().cast());
        let mut members = _mm_setzero_si128();
        for &(low, high) in ranges {
            let above = _mm_sub_epi8(bytes, _mm_set1_epi8(low as i8));
            let clamped = _mm_min_epu8(above, _mm_set1_epi8(high.wrapping_sub(low) as i8));
            members = _mm_or_si128(members, _mm_cmpeq_epi8(above, clamped));
        }
        _mm_movemask_epi8(members) as u16
    };
    let hits = if INSIDE { members } else { !members };
    (hits != 0).then(|| hits.trailing_zeros() as usize)
}

#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
#[cfg_attr(not(debug_assertions), inline(always))]
fn find_in_chunk<const INSIDE: bool>(chunk: &[u8; 16], ranges: &Ranges) -> Option<usize> {
    use core::arch::aarch64::*;

    // SAFETY: the target has NEON, and the load reads just `chunk`.
    let members = unsafe {
        let bytes = vld1q_u8(chunk.as_ptr());
        let mut members = vdupq_n_u8(0);
        for &(low, high) in ranges {
            let above = vsubq_u8(bytes, vdupq_n_u8(low));
            members = vorrq_u8(members, vcleq_u8(above, vdupq_n_u8(high.wrapping_sub(low))));
        }
        // NEON has no `movemask`; narrowing leaves four bits for each byte.
        vget_lane_u64::<0>(vreinterpret_u64_u8(vshrn_n_u16::<4>(vreinterpretq_u16_u8(members))))
    };
    let hits = if INSIDE { members } else { !members };
    (hits != 0).then(|| hits.trailing_zeros() as usize / 4)
}

#[cfg(not(any(
    all(target_arch = "x86_64", target_feature = "sse2"),
    all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"),
)))]
use find_portably as find_in_chunk;

#[allow(dead_code, reason = "targets with vectors use it only to test them")]
#[inline]
fn find_portably<const INSIDE: bool>(chunk: &[u8; 16], ranges: &Ranges) -> Option<usize> {
    chunk.iter().position(|&byte| contains(ranges, byte) == INSIDE)
}

#[cfg(test)]
mod tests {
    use std::vec::Vec;

    use super::*;

    #[test]
    fn vectors_and_the_portable_code_agree_with_a_plain_search() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..5000 {
            let ranges: &Ranges = &core::array::from_fn::<_, 3, _>(|_| {
                let low = random.u8(..);
                (low, if random.bool() { low } else { random.u8(low..) })
            });
            let inside = |byte: u8| ranges.iter().any(|&(low, high)| (low..=high).contains(&byte));
            // Mostly one byte, so that runs are long.
            let usual = random.u8(..);
            let bytes: Vec<u8> = (0..random.usize(..70))
                .map(|_| if random.u8(..) < 16 { random.u8(..) } else { usual })
                .collect();
            let start = random.usize(..=bytes.len());
            let first = |wanted| {
                let end = (start..bytes.len()).find(|&at| inside(bytes[at]) == wanted);
                (end.unwrap_or(bytes.len()), end.map(|at| bytes[at]))
            };

            assert_eq!(skip_until(&bytes, start, ranges), first(true));
            assert_eq!(skip_while(&bytes, start, ranges, 0), first(false));
            assert_eq!(skip_while(&bytes, start, ranges, 4), first(false));
            let members = core::array::from_fn(|byte| u8::from(inside(byte.try_into().unwrap())));
            assert_eq!(skip_members(&bytes, start, &members), first(false));
            if let Some(chunk) = bytes.first_chunk() {
                assert_eq!(
                    find_in_chunk::<true>(chunk, ranges),
                    find_portably::<true>(chunk, ranges)
                );
                assert_eq!(
                    find_in_chunk::<false>(chunk, ranges),
                    find_portably::<false>(chunk, ranges)
                );
            }
        }
    }
}
