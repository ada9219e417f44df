// Partitioning in place, a vector at a time (after Bramas 2017), and the choice of a pivot.

/// Moves the values below the pivot (or also those equal to it) to the front and returns their
/// number. Needs n > kNetworkSize<T>.
///
/// A block is set aside from each end. Reading next from the end that has less free space leaves
/// room for a whole vector's store at both.
template <bool OrEqual, class T>
std::size_t partition(T* values, std::size_t n, T pivot) {
    using V = Vec<T>;
    constexpr int unrolled = V::lanes == 1 ? 8 : 4;
    constexpr std::size_t lanes = V::lanes;
    constexpr std::size_t block = unrolled * lanes;
    const auto pivots = V::splat(pivot);
    T* left = values;
    T* right = values + n;
    const auto place = [&](typename V::Reg v) OGIVE_INLINE_LAMBDA {
        const unsigned first = OrEqual ? V::less_equal(v, pivots) : V::less(v, pivots);
        const std::size_t taken = V::split(v, first, left, right);
        left += taken;
        right -= lanes - taken;
    };

    T aside[3 * block];
    std::memcpy(aside, values, block * sizeof(T));
    std::memcpy(aside + block, values + n - block, block * sizeof(T));
    const T* read_left = values + block;
    const T* read_right = values + n - block;
    while (static_cast<std::size_t>(read_right - read_left) >= block) {
        const T* from;
        if (read_left - left <= right - read_right) {
            from = read_left;
            read_left += block;
        } else {
            from = read_right -= block;
        }
        typename V::Reg v[unrolled];
        unroll<unrolled>([&](auto i)
                             OGIVE_INLINE_LAMBDA { v[i.value] = V::load(from + i.value * lanes); });
        unroll<unrolled>([&](auto i) OGIVE_INLINE_LAMBDA { place(v[i.value]); });
    }

    // Odd values go first: the two stores of a split may coincide, but must not half overlap.
    std::memcpy(aside + 2 * block, read_left, block * sizeof(T));
    auto remaining = static_cast<std::size_t>(right - left);
    while (remaining % lanes != 0) {
        const T value = aside[--remaining];
        const bool first = OrEqual ? value <= pivot : value < pivot;
        *left = right[-1] = value;
        left += first;
        right -= !first;
    }
    for (std::size_t i = 0; i < remaining; i += lanes) place(V::load(aside + i));
    return static_cast<std::size_t>(left - values);
}

/// The same into another place, which needs no branch on the values and nothing set aside.
template <bool OrEqual, class T>
OGIVE_INLINE std::size_t partition_into(const T* values, std::size_t n, T pivot, T* to) {
    using V = Vec<T>;
    constexpr std::size_t lanes = V::lanes;
    const auto pivots = V::splat(pivot);
    T* left = to;
    T* right = to + n;
    const auto place = [&](std::size_t i, unsigned forced) OGIVE_INLINE_LAMBDA {
        const auto v = V::load(values + i);
        const unsigned first = OrEqual ? V::less_equal(v, pivots) : V::less(v, pivots);
        const std::size_t taken = V::split(v, first | forced, left, right);
        left += taken;
        right -= lanes - taken;
    };

    // The odd values go first. The rest of their vector is sent to the left, and taken back.
    const std::size_t odd = n % lanes;
    place(0, (1u << lanes) - (1u << odd));
    left -= lanes - odd;
    for (std::size_t i = odd; i < n; i += lanes) place(i, 0);
    return static_cast<std::size_t>(left - to);
}

template <class T>
OGIVE_INLINE T median_of_three(T a, T b, T c) {
    return greater(lesser(a, b), lesser(greater(a, b), c));
}

/// Tukey's ninther.
template <class T>
T middle_pivot(const T* values, std::size_t n) {
    const std::size_t step = n / 9;
    const auto third = [&](std::size_t i) {
        const T* at = values + step / 2 + i * step;
        return median_of_three(at[0], at[3 * step], at[6 * step]);
    };
    return median_of_three(third(0), third(1), third(2));
}
