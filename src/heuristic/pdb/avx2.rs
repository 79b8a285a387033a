//! The steps of a batch of lookups in AVX2. Each has a portable twin of the same name in `lookups`, which says what it does.

use std::arch::x86_64::*;
use std::mem::transmute;

use super::block::{LANES, Players};
use super::databases::PatternDatabases;
use super::entry::{PACKED_DEAD, SHAPE_SHIFT, VALUE_BITS};
use super::rank::{SORT_FOUR, THIRD};

type Values = [u32; LANES];

#[target_feature(enable = "avx2")]
pub(super) fn find_entries<const LAST_IS_NUMBER: bool>(
    databases: &PatternDatabases,
    numbers: &[u32],
    blocks: [&[Values]; 2],
    indices: &mut [Values],
) {
    match numbers.len() {
        16 => index_blocks::<LAST_IS_NUMBER>(databases, |slots| pick::<16>(numbers, slots), blocks, indices),
        32 => index_blocks::<LAST_IS_NUMBER>(databases, |slots| pick::<32>(numbers, slots), blocks, indices),
        _ => index_blocks::<LAST_IS_NUMBER>(
            databases,
            |slots| gather(numbers, _mm256_and_si256(slots, splat(0xFFFF))),
            blocks,
            indices,
        ),
    }
}

/// The steps of [`PatternDatabases::index`], for eight patterns at a time. `numbers` turns the slots in the low
/// halves of words into live numbers.
#[target_feature(enable = "avx2")]
#[inline]
fn index_blocks<const LAST_IS_NUMBER: bool>(
    databases: &PatternDatabases,
    numbers: impl Fn(__m256i) -> __m256i,
    [firsts, lasts]: [&[Values]; 2],
    indices: &mut [Values],
) {
    let base_steps = [splat(databases.base_step(2)), splat(databases.base_step(3)), splat(databases.base_step(4))];
    for ((&firsts, &lasts), indices) in firsts.iter().zip(lasts).zip(indices) {
        let (firsts, lasts) = (to_vector(firsts), to_vector(lasts));
        let fourth = _mm256_srli_epi32::<16>(lasts);
        let fourth = if LAST_IS_NUMBER { fourth } else { numbers(fourth) };
        let mut members = [numbers(firsts), numbers(_mm256_srli_epi32::<16>(firsts)), numbers(lasts), fourth];
        for [low, high] in SORT_FOUR {
            let smaller = _mm256_min_epu32(members[low], members[high]);
            members[high] = _mm256_max_epu32(members[low], members[high]);
            members[low] = smaller;
        }
        // These are the binomial coefficients of `term`.
        let times_n_less = |product, n, less: u32| _mm256_mullo_epi32(product, _mm256_sub_epi32(n, splat(less)));
        let pairs = |n| _mm256_srli_epi32::<1>(times_n_less(n, n, 1));
        let triples = |n| _mm256_mullo_epi32(times_n_less(pairs(n), n, 2), splat(THIRD));
        let quadruples = |n| _mm256_srli_epi32::<2>(times_n_less(triples(n), n, 3));
        // Only an `ABSENT` member has its sign bit set, and it adds nothing.
        let part = |member, term, k: usize| {
            _mm256_andnot_si256(_mm256_srai_epi32::<31>(member), _mm256_add_epi32(term, base_steps[k - 2]))
        };
        let [a, b, c, d] = members;
        let first_two = _mm256_add_epi32(a, part(b, pairs(b), 2));
        let last_two = _mm256_add_epi32(part(c, triples(c), 3), part(d, quadruples(d), 4));
        *indices = to_values(_mm256_add_epi32(first_two, last_two));
    }
}

#[target_feature(enable = "avx2")]
pub(super) fn read_values(databases: &PatternDatabases, indices: &mut [u32], count: usize, players: Players<'_>) {
    let maps = databases.shapes.maps();
    let (blocks, _) = indices[..count.next_multiple_of(LANES)].as_chunks_mut::<LANES>();
    for (block, first) in blocks.iter_mut().zip((0..).step_by(LANES)) {
        let indices = *block;
        let player = match players {
            Players::Same(player) => splat(player.into()),
            Players::Each(all) => to_vector(*all[first..].first_chunk().expect("the players fill whole blocks")),
        };
        let [low, high] = gather_halves(&databases.entries, to_vector(indices));
        // These are the steps of `Maps::region` and `Entry::value`. A shift by more than 31 bits gives 0.
        let map =
            _mm256_mullo_epi32(_mm256_srli_epi32::<{ SHAPE_SHIFT as i32 - 32 }>(high), splat(maps.map_words as u32));
        let word = gather(maps.words, _mm256_add_epi32(map, _mm256_srli_epi32::<3>(player)));
        let region = _mm256_srlv_epi32(word, _mm256_and_si256(_mm256_slli_epi32::<2>(player), splat(31)));
        let shift = _mm256_mullo_epi16(_mm256_and_si256(region, splat(0xF)), splat(VALUE_BITS as u32));
        let from_high = _mm256_or_si256(
            _mm256_sllv_epi32(high, _mm256_sub_epi32(splat(32), shift)),
            _mm256_srlv_epi32(high, _mm256_sub_epi32(shift, splat(32))),
        );
        *block =
            to_values(_mm256_and_si256(_mm256_or_si256(_mm256_srlv_epi32(low, shift), from_high), splat(PACKED_DEAD)));

        // An entry that overflows has its sign bit set.
        let mut overflowing = _mm256_movemask_ps(_mm256_castsi256_ps(high));
        while overflowing != 0 {
            let lane = overflowing.trailing_zeros() as usize % LANES;
            if first + lane < count {
                block[lane] = databases.overflowing_value(indices[lane], players.at(first + lane));
            }
            overflowing &= overflowing - 1;
        }
    }
}

/// Keeps `indices` within an array of this length.
#[target_feature(enable = "avx2")]
#[inline]
fn clamp(indices: __m256i, length: usize) -> __m256i {
    let last = length.checked_sub(1).expect("the array is not empty").min(i32::MAX as usize);
    _mm256_min_epu32(indices, splat(last as u32))
}

#[target_feature(enable = "avx2")]
#[inline]
fn gather(from: &[u32], indices: __m256i) -> __m256i {
    // SAFETY: the indices are clamped to lie within `from`.
    unsafe { _mm256_i32gather_epi32::<4>(from.as_ptr().cast(), clamp(indices, from.len())) }
}

/// The low and the high halves of the words at `indices`.
#[target_feature(enable = "avx2")]
#[inline]
fn gather_halves(from: &[u64], indices: __m256i) -> [__m256i; 2] {
    // The shuffles below work within each half of a register, so the middle pairs of lanes change places first.
    let indices = _mm256_permute4x64_epi64::<0b11_01_10_00>(clamp(indices, from.len()));
    // SAFETY: the indices are clamped to lie within `from`.
    let gather = |four| _mm256_castsi256_ps(unsafe { _mm256_i32gather_epi64::<8>(from.as_ptr().cast(), four) });
    let (first, second) = (gather(_mm256_castsi256_si128(indices)), gather(_mm256_extracti128_si256::<1>(indices)));
    let low = _mm256_shuffle_ps::<0b10_00_10_00>(first, second);
    let high = _mm256_shuffle_ps::<0b11_01_11_01>(first, second);
    [_mm256_castps_si256(low), _mm256_castps_si256(high)]
}

/// The numbers at `slots`, from `N` of them, which is 16 or 32. Picking from registers is quicker than a gather.
#[target_feature(enable = "avx2")]
#[inline]
fn pick<const N: usize>(numbers: &[u32], slots: __m256i) -> __m256i {
    let (registers, _) = numbers[..N].as_chunks::<LANES>();
    // The low three bits of a slot choose a lane. The next two choose the register, once they are moved to the sign.
    let from = |register: usize| {
        _mm256_castsi256_ps(_mm256_permutevar8x32_epi32(to_vector(registers[register % (N / LANES)]), slots))
    };
    let bit_3 = _mm256_castsi256_ps(_mm256_slli_epi32::<28>(slots));
    let bit_4 = _mm256_castsi256_ps(_mm256_slli_epi32::<27>(slots));
    let low = _mm256_blendv_ps(from(0), from(1), bit_3);
    if N == 16 {
        return _mm256_castps_si256(low);
    }
    let high = _mm256_blendv_ps(from(2), from(3), bit_3);
    _mm256_castps_si256(_mm256_blendv_ps(low, high, bit_4))
}

#[inline(always)]
fn splat(value: u32) -> __m256i {
    to_vector([value; LANES])
}

#[inline(always)]
fn to_vector(values: Values) -> __m256i {
    // SAFETY: both types are 32 bytes, any of whose bit patterns is valid.
    unsafe { transmute::<Values, __m256i>(values) }
}

#[inline(always)]
fn to_values(vector: __m256i) -> Values {
    // SAFETY: both types are 32 bytes, any of whose bit patterns is valid.
    unsafe { transmute::<__m256i, Values>(vector) }
}
