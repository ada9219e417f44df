// Small tools for the kernels, in place of the standard library's.

template <class To, class From>
OGIVE_INLINE To bits_as(From from) {
    To to;
    std::memcpy(&to, &from, sizeof to);
    return to;
}

template <class T>
OGIVE_INLINE T lesser(T a, T b) {
    return a < b ? a : b;
}

template <class T>
OGIVE_INLINE T greater(T a, T b) {
    return a > b ? a : b;
}

/// Asks for the memory that a scan from here will soon reach. Past the end that does no harm, and
/// often fetches the caller's next chunk.
OGIVE_INLINE void prefetch_ahead(const void* here) {
    OGIVE_PREFETCH(reinterpret_cast<const void*>(reinterpret_cast<std::uintptr_t>(here) + 4096));
}

constexpr int log2_of(std::size_t n) { return n <= 1 ? 0 : 1 + log2_of(n / 2); }

template <int I>
struct Constant {
    static constexpr int value = I;
};

/// Calls body(Constant<0>{}), ..., body(Constant<N - 1>{}).
template <int N, class Body>
OGIVE_INLINE void unroll(Body&& body) {
    [&]<int... I>(std::integer_sequence<int, I...>)
        OGIVE_INLINE_LAMBDA { (body(Constant<I>{}), ...); }(std::make_integer_sequence<int, N>{});
}
