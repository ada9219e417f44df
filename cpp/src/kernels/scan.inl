// Single passes that the compiler vectorises. None exits early, which would stop that.

template <class T>
bool copy_if_outside(double low, double high, const T* values, std::size_t n, double* to) {
    for (std::size_t i = 0; i < n; i += 8) prefetch_ahead(values + i);
    std::size_t outside = 0;
    for (std::size_t i = 0; i < n; ++i) {
        const double value = to[i] = values[i] + 0.0;
        outside += (value < low) | (value > high);
    }
    return outside == n;
}

template <class T>
bool all_finite(const T* values, std::size_t n) {
    using Bits = std::conditional_t<sizeof(T) == 8, std::uint64_t, std::uint32_t>;
    Bits any = 0;  // x - x is +0 exactly if x is finite
    for (std::size_t start = 0; start < n; start += 256) {
        const std::size_t end = lesser(start + 256, n);
        for (std::size_t i = start; i < end; i += 64 / sizeof(T)) prefetch_ahead(values + i);
        for (std::size_t i = start; i < end; ++i) any |= bits_as<Bits>(values[i] - values[i]);
    }
    return any == 0;
}
