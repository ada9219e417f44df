// Quickselect for many ranks in one descent, with sorting as its worst-case guard.

/// A sample's value near the ranks. Where they lie to one side, it aims just past them, so that the
/// larger part is the one left behind (after Floyd and Rivest 1975).
template <class T>
T aimed_pivot(const T* values, std::size_t n, std::size_t first_rank, std::size_t last_rank,
              const Interrupt& interrupt) {
    constexpr std::size_t size = 64;
    if (n < 32 * size) return middle_pivot(values, n);
    T sample[size];
    std::uint64_t state = n;
    for (std::size_t i = 0; i < size; ++i) {
        state = state * 6364136223846793005u + 1442695040888963407u;
        sample[i] = values[i * (n / size) + ((state >> 48) * (n / size) >> 16)];
    }
    quicksort(sample, size, 16, interrupt);
    const std::size_t per_value = n / size + 1;
    const std::size_t past = last_rank / per_value + 4;
    const std::size_t short_of = greater<std::size_t>(first_rank / per_value, 4) - 4;
    return sample[past < size / 2 ? past : greater(short_of, size / 2)];
}

/// The ranks count from `all`, of which only [start, end) is in play.
template <class T>
void quickselect(T* all, std::size_t start, std::size_t end, const std::size_t* ranks,
                 const std::size_t* ranks_end, int depth_left, const Interrupt& interrupt) {
    while (ranks != ranks_end) {
        T* values = all + start;
        const std::size_t n = end - start;
        if (n <= kNetworkSize<T>) return sort_small(values, n, values, n);
        const bool dense = static_cast<std::size_t>(ranks_end - ranks) * kNetworkSize<T> > 2 * n;
        if (depth_left-- == 0 || (dense && ranks_end - ranks > 4))
            return sort(values, n, interrupt);
        if (n > kLongRange) interrupt.check();

        const T pivot = aimed_pivot(values, n, ranks[0] - start, ranks_end[-1] - start, interrupt);
        const std::size_t less = partition<false>(values, n, pivot);
        const std::size_t middle = start + (less > 0 ? less : partition<true>(values, n, pivot));
        const std::size_t* upper = ranks;
        while (upper != ranks_end && *upper < middle) ++upper;
        if (less > 0) quickselect(all, start, middle, ranks, upper, depth_left, interrupt);
        start = middle;
        ranks = upper;
    }
}

template <class T>
void select(T* values, std::size_t n, const std::size_t* ranks, std::size_t n_ranks,
            const Interrupt& interrupt) {
    quickselect(values, 0, n, ranks, ranks + n_ranks, 2 * log2_of(n), interrupt);
}
