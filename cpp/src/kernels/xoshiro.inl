// One step of xoshiro256++, for a generator whose four words lie kRandomLanes apart.

OGIVE_INLINE std::uint64_t xoshiro_next(std::uint64_t* state) {
    const auto rotate = [](std::uint64_t x, int bits) { return x << bits | x >> (64 - bits); };
    const std::uint64_t a = state[0], b = state[kRandomLanes];
    const std::uint64_t c = state[2 * kRandomLanes] ^ a, d = state[3 * kRandomLanes];
    state[0] = a ^ d ^ b;
    state[kRandomLanes] = b ^ c;
    state[2 * kRandomLanes] = c ^ b << 17;
    state[3 * kRandomLanes] = rotate(d ^ b, 45);
    return rotate(a + d, 23) + a;
}
