//! A list that is built and walked at compile time.

const CAPACITY: usize = 128;

#[derive(Clone, Copy)]
pub struct Roster<T> {
    items: [Option<T>; CAPACITY],
    pub len: usize,
}

impl<T: Copy> Roster<T> {
    pub const EMPTY: Self = Self { items: [None; CAPACITY], len: 0 };

    pub const fn push(&mut self, item: T) {
        self.items[self.len] = Some(item);
        self.len += 1;
    }

    pub const fn extend(&mut self, items: &[T]) {
        let mut index = 0;
        while index < items.len() {
            self.push(items[index]);
            index += 1;
        }
    }

    pub const fn get(&self, index: usize) -> Option<T> {
        self.items[index]
    }

    pub const fn at(&self, index: usize) -> T {
        self.items[index].expect("the index is within the list")
    }

    pub const fn at_mut(&mut self, index: usize) -> &mut T {
        self.items[index].as_mut().expect("the index is within the list")
    }

    pub fn iter(&self) -> impl Iterator<Item = T> {
        self.items[..self.len].iter().flatten().copied()
    }

    pub const fn to_array<const N: usize>(self) -> [T; N] {
        assert!(N == self.len);
        let (mut array, mut index) = ([self.at(0); N], 0);
        while index < N {
            array[index] = self.at(index);
            index += 1;
        }
        array
    }
}

/// `for (index, item) in roster`, in a `const fn`.
macro_rules! const_for {
    (($index:ident, $item:pat) in $roster:expr => $body:block) => {{
        let mut $index = 0;
        while let Some($item) = $roster.get($index) {
            $body
            $index += 1;
        }
    }};
}

/// `for (index, item) in ROSTER`, written out, so that each turn compiles with its item as a constant.
macro_rules! unrolled {
    (($index:pat, $item:pat) in $roster:expr => $body:block) => {
        unrolled!(@turns $index, $item, $roster, $body,
            0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23)
    };
    (@turns $index:pat, $item:pat, $roster:expr, $body:block, $($turn:literal)+) => {{
        const { assert!($roster.len <= [$($turn),+].len()) };
        $(if let ($index, Some($item)) = ($turn, const { $roster.get($turn) }) $body)+
    }};
}

pub(super) use {const_for, unrolled};
