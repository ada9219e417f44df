// Copying only some values. Each may work in place, and may write a vector past what it keeps.

/// Calls visit(v, lanes) on each vector of the values, where `lanes` marks those that are real.
template <class T, class Visit>
OGIVE_INLINE void for_each_vector(const T* values, std::size_t n, Visit&& visit) {
    using V = Vec<T>;
    constexpr std::size_t line = 64 / sizeof(T);
    constexpr unsigned all = (1u << V::lanes) - 1;
    std::size_t i = 0;
    for (; i + line <= n; i += line) {
        prefetch_ahead(values + i);
        unroll<line / V::lanes>([&](auto j) OGIVE_INLINE_LAMBDA {
            visit(V::load(values + i + j.value * V::lanes), all);
        });
    }
    for (; i < n; i += V::lanes) {
        const int rest = lesser(static_cast<int>(n - i), V::lanes);
        visit(V::load_first(values + i, rest, T{0}), all >> (V::lanes - rest));
    }
}

template <class T>
std::size_t drop_nan(const T* values, std::size_t n, T* to) {
    using V = Vec<T>;
    if constexpr (std::is_integral_v<T>) {
        if (to != values) std::memmove(to, values, n * sizeof(T));
        return n;
    } else {
        T* next = to;
        for_each_vector(values, n, [&](auto v, unsigned lanes) OGIVE_INLINE_LAMBDA {
            next += V::compress(v, V::less_equal(v, v) & lanes, next);
        });
        return static_cast<std::size_t>(next - to);
    }
}

/// Keeps NaN and the values from `low` to `high`, with the ends if Closed.
template <bool Closed, class T>
Kept keep_between(const T* values, std::size_t n, T low, T high, T* to) {
    using V = Vec<T>;
    const auto lows = V::splat(low), highs = V::splat(high);
    T* next = to;
    std::size_t dropped_low = 0;
    for_each_vector(values, n, [&](auto v, unsigned lanes) OGIVE_INLINE_LAMBDA {
        const unsigned below = Closed ? V::less(v, lows) : V::less_equal(v, lows);
        const unsigned above = Closed ? V::less(highs, v) : V::less_equal(highs, v);
        dropped_low += V::count(below & lanes);
        next += V::compress(v, ~(below | above) & lanes, next);
    });
    return {static_cast<std::size_t>(next - to), dropped_low};
}

template <class T>
Sides split(const T* values, std::size_t n, T pivot, T* less, T* more) {
    using V = Vec<T>;
    const auto pivots = V::splat(pivot);
    Sides sides{0, 0};
    for_each_vector(values, n, [&](auto v, unsigned lanes) OGIVE_INLINE_LAMBDA {
        sides.less += V::compress(v, V::less(v, pivots) & lanes, less + sides.less);
        sides.greater += V::compress(v, V::less(pivots, v) & lanes, more + sides.greater);
    });
    return sides;
}

/// Keeps NaN and the values beyond the threshold. Made for keeping hardly any.
template <bool Largest, class T>
std::size_t keep_beyond(const T* values, std::size_t n, T threshold, T* to) {
    using V = Vec<T>;
    constexpr std::size_t group = 256 / sizeof(T);
    constexpr unsigned all = (1u << V::lanes) - 1;
    const auto thresholds = V::splat(threshold);
    const auto within = [&](auto v) OGIVE_INLINE_LAMBDA {
        return Largest ? V::less_equal(v, thresholds) : V::less_equal(thresholds, v);
    };
    T* next = to;
    for (std::size_t i = 0; i < n; i += group) {
        if (i + group <= n) {
            unsigned none_beyond = all;
            unroll<4>([&](auto j) OGIVE_INLINE_LAMBDA {
                prefetch_ahead(values + i + j.value * group / 4);
            });
            unroll<group / V::lanes>([&](auto j) OGIVE_INLINE_LAMBDA {
                none_beyond &= within(V::load(values + i + j.value * V::lanes));
            });
            if (none_beyond == all) [[likely]]
                continue;
        }
        for_each_vector(values + i, lesser(group, n - i),
                        [&](auto v, unsigned lanes) OGIVE_INLINE_LAMBDA {
                            next += V::compress(v, ~within(v) & lanes, next);
                        });
    }
    return static_cast<std::size_t>(next - to);
}
