//! The hash index of a table of states.

use rayon::prelude::*;

use crate::system::{equal_mask, prefer_huge_pages, prefetch_at};

/// An index starts with two to the power of this many buckets.
const FIRST_BITS: u32 = 5;

/// The most states that fit, since their numbers and keys have 32 bits and an index is at most three quarters full.
const MAX_STATES: usize = 3 << 30;

/// The states in a bucket, which fills a cache line.
const PLACES: usize = 8;

/// The buckets that one task moves when the index grows.
const CHUNK: usize = 1 << 15;

/// The keys of some states, and then their numbers plus one. A bucket fills from its start, and 0 is a vacant place. It is
/// made of plain integers so that a new index can come from the system's zeroed pages.
type Bucket = [[u32; PLACES]; 2];

/// The place in which a state that was not found belongs. It is valid until the next insertion.
#[derive(Clone, Copy)]
pub(crate) struct Vacancy {
    bucket: usize,
    place: usize,
    key: u32,
}

/// Finds states, which are numbered from 0, by a key of their boxes. It is open addressing with linear probing of buckets.
///
/// A search can fetch a bucket into the cache before it has flooded the maze to find the player's region, which a
/// general hash table cannot offer.
pub(crate) struct Index {
    /// The buckets begin at `first`, where a cache line does.
    words: Vec<u32>,
    first: usize,
    /// A key shifted right by this is the bucket in which its probing starts.
    shift: u32,
    /// The number of states at which the index grows.
    capacity: usize,
    /// Whether it may grow on the threads of the rayon pool that it is used in.
    pub grows_in_parallel: bool,
}

impl Default for Index {
    fn default() -> Self {
        Self::new()
    }
}

impl Index {
    pub fn new() -> Self {
        Self::with_capacity(0)
    }

    /// An index that `states` fill at most half.
    pub fn with_capacity(states: usize) -> Self {
        Self::with_bits((2 * states).div_ceil(PLACES).next_power_of_two().ilog2().max(FIRST_BITS))
    }

    fn with_bits(bits: u32) -> Self {
        let words = vec![0u32; ((1 << bits) + 1) * 2 * PLACES - 1];
        prefer_huge_pages(&words);
        let first = words.as_ptr().addr().wrapping_neg() % size_of::<Bucket>() / size_of::<u32>();
        Self { words, first, shift: u32::BITS - bits, capacity: (PLACES << bits) / 4 * 3, grows_in_parallel: false }
    }

    /// The memory that the index takes on its way to holding `states`.
    pub fn bytes(&self, states: usize) -> usize {
        if states >= MAX_STATES {
            // This is more than any limit, and still leaves the caller room to add to it.
            return usize::MAX / 16;
        }
        // While the index doubles, the old one and the new one are both in memory.
        size_of_val(self.buckets()) * if states >= self.capacity { 3 } else { 1 }
    }

    #[inline(always)]
    fn buckets(&self) -> &[Bucket] {
        let buckets = self.words[self.first..].as_chunks().0.as_chunks().0;
        &buckets[..1 << (u32::BITS - self.shift)]
    }

    #[inline(always)]
    fn buckets_mut(&mut self) -> &mut [Bucket] {
        let buckets = self.words[self.first..].as_chunks_mut().0.as_chunks_mut().0;
        &mut buckets[..1 << (u32::BITS - self.shift)]
    }

    #[inline(always)]
    fn home(&self, key: u32) -> usize {
        (key >> self.shift) as usize
    }

    /// Starts fetching the bucket that a search for `key` looks at first.
    #[inline(always)]
    pub fn prefetch(&self, key: u32) {
        prefetch_at(&self.words, self.first + self.home(key) * 2 * PLACES);
    }

    /// A state that has `key` in that bucket, or else 0. It is only a hint of what to prefetch. If the bucket is full, it starts
    /// fetching the next.
    #[inline(always)]
    pub fn guess(&self, key: u32) -> usize {
        let [keys, numbers] = &self.buckets()[self.home(key)];
        prefetch_at(self.buckets(), self.home(key) + usize::from(numbers[PLACES - 1] != 0));
        let matches = equal_mask(keys, key);
        let number = numbers[matches.trailing_zeros() as usize % PLACES].saturating_sub(1);
        std::hint::select_unpredictable(matches != 0, number as usize, 0)
    }

    /// The state with `key` that `is_wanted`, or else the place for it.
    #[inline(always)]
    pub fn find(&self, key: u32, is_wanted: impl Fn(usize) -> bool) -> Result<usize, Vacancy> {
        let buckets = self.buckets();
        let mut bucket = self.home(key);
        loop {
            let [keys, numbers] = &buckets[bucket];
            let vacant = equal_mask(numbers, 0);
            let mut matches = equal_mask(keys, key) & !vacant;
            while matches != 0 {
                let number = numbers[matches.trailing_zeros() as usize % PLACES] as usize - 1;
                if is_wanted(number) {
                    return Ok(number);
                }
                matches &= matches - 1;
            }
            if vacant != 0 {
                return Err(Vacancy { bucket, place: vacant.trailing_zeros() as usize % PLACES, key });
            }
            bucket = (bucket + 1) & (buckets.len() - 1);
        }
    }

    /// Enters the state `number`, which must be the one after the highest so far, or a lower one that is not in use.
    #[inline(always)]
    pub fn insert(&mut self, vacancy: Vacancy, number: usize) {
        self.put(vacancy, number as u32 + 1);
        if number + 1 >= self.capacity {
            self.grow();
        }
    }

    #[inline(always)]
    fn put(&mut self, Vacancy { bucket, place, key }: Vacancy, number: u32) {
        let [keys, numbers] = &mut self.buckets_mut()[bucket];
        (keys[place], numbers[place]) = (key, number);
    }

    /// Forgets all states, and keeps its size.
    pub fn clear(&mut self) {
        self.words.fill(0);
    }

    #[cold]
    fn grow(&mut self) {
        let mut larger =
            Self { grows_in_parallel: self.grows_in_parallel, ..Self::with_bits(u32::BITS - self.shift + 1) };
        let (old, shift) = (self.buckets(), larger.shift);
        let move_chunk = |(chunk, new): (usize, &mut [Bucket])| {
            move_states(&old[chunk * CHUNK..][..new.len() / 2], new, 2 * chunk * CHUNK, shift)
        };
        let left_over: Vec<Vec<[u32; 2]>> = match self.grows_in_parallel && old.len() > CHUNK {
            true => larger.buckets_mut().par_chunks_mut(2 * CHUNK).enumerate().map(move_chunk).collect(),
            false => larger.buckets_mut().chunks_mut(2 * CHUNK).enumerate().map(move_chunk).collect(),
        };
        for [key, number] in left_over.into_iter().flatten() {
            let vacancy = larger.find(key, |_| false).expect_err("no state is wanted");
            larger.put(vacancy, number);
        }
        *self = larger;
    }
}

/// Moves states into the buckets of a larger index from the `first` on. Returns the keys and numbers of those that belong
/// in other buckets.
fn move_states(old: &[Bucket], new: &mut [Bucket], first: usize, shift: u32) -> Vec<[u32; 2]> {
    let mut left_over = Vec::new();
    let mut filled = vec![0u8; new.len()];
    for [keys, numbers] in old {
        for (&key, &number) in keys.iter().zip(numbers).take_while(|&(_, &number)| number != 0) {
            let mut bucket = ((key >> shift) as usize).wrapping_sub(first);
            while filled.get(bucket) == Some(&(PLACES as u8)) {
                bucket += 1;
            }
            let Some(count) = filled.get_mut(bucket) else {
                left_over.push([key, number]);
                continue;
            };
            let place = usize::from(*count);
            (new[bucket][0][place], new[bucket][1][place]) = (key, number);
            *count += 1;
        }
    }
    left_over
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::Control;

    #[test]
    fn every_state_is_found_after_growing_though_keys_crowd_the_ends_of_chunks() {
        let key_of = |number: usize| match number % 1000 {
            0 => u32::MAX,
            1 => u32::MAX / 2,
            2 => 0,
            _ => (number as u32).wrapping_mul(0x9E37_79B9),
        };
        let states = PLACES * CHUNK * 2;
        Control::default().in_pool(2, || {
            let mut index = Index { grows_in_parallel: true, ..Index::new() };
            for number in 0..states {
                let vacancy = index.find(key_of(number), |other| other == number).expect_err("it is new");
                index.insert(vacancy, number);
            }
            assert!((0..states).all(|number| index.find(key_of(number), |other| other == number).ok() == Some(number)));
        });
    }
}
