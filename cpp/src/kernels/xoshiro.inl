// One step of xoshiro256++.

template <int Bits>
OGIVE_INLINE std::uint64_t rotated(std::uint64_t x) {
    return x << Bits | x >> (64 - Bits);
}

/// For one generator, or for a vector of them.
template <class Word>
OGIVE_INLINE Word xoshiro_step(Word& a, Word& b, Word& c, Word& d) {
    const Word result = rotated<23>(a + d) + a, shifted = b << 17;
    c = c ^ a;
    d = d ^ b;
    a = a ^ d;
    b = b ^ c;
    c = c ^ shifted;
    d = rotated<45>(d);
    return result;
}

/// For a generator whose four words lie kRandomLanes apart.
OGIVE_INLINE std::uint64_t xoshiro_next(std::uint64_t* state) {
    return xoshiro_step(state[0], state[kRandomLanes], state[2 * kRandomLanes],
                        state[3 * kRandomLanes]);
}
