// Single passes that the compiler vectorises. Each counts, since an early exit would stop that.

template <class T>
bool copy_if_outside(double low, double high, const T* values, std::size_t n, const T* ahead,
                     double* to) {
    for (std::size_t i = 0; i < n; i += 8) OGIVE_PREFETCH(ahead + i);
    std::size_t outside = 0;
    for (std::size_t i = 0; i < n; ++i) {
        const double value = to[i] = values[i] + 0.0;
        outside += (value < low) | (value > high);
    }
    return outside == n;
}

template <class T>
bool all_finite(const T* values, std::size_t n) {
    constexpr T most = std::numeric_limits<T>::max();
    std::size_t finite = 0;
    for (std::size_t i = 0; i < n; ++i) finite += (values[i] >= -most) & (values[i] <= most);
    return finite == n;
}
