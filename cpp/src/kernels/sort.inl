// Quicksort over the vector partition and the networks, with heapsort as its worst-case guard.

/// A pass over more values than this takes long enough to be worth a look at the interrupt.
constexpr std::size_t kLongRange = 1 << 16;

template <class T>
void heapsort(T* values, std::size_t n) {
    const auto sink = [values](T value, std::size_t hole, std::size_t end) {
        for (std::size_t child; (child = 2 * hole + 1) < end; hole = child) {
            child += child + 1 < end && values[child] < values[child + 1];
            if (!(value < values[child])) break;
            values[hole] = values[child];
        }
        values[hole] = value;
    };
    for (std::size_t i = n / 2; i-- > 0;) sink(values[i], i, n);
    while (n-- > 1) {
        const T last = values[n];
        values[n] = values[0];
        sink(last, 0, n);
    }
}

/// Ranges of up to this many bytes are sorted by way of two such places on the stack.
constexpr std::size_t kSpareBytes = 1 << 14;

/// Each partition moves the values on to `next`, and the one after that to `spare`. The sorted
/// values go to `home` from left to right, so all from there to `end` may be overwritten.
template <class T>
void sort_to_and_fro(const T* values, std::size_t n, T* next, T* spare, T* home, const T* end,
                     int depth_left) {
    while (n > kNetworkSize<T>) {
        if (depth_left-- == 0) {
            std::memmove(home, values, n * sizeof(T));
            return heapsort(home, n);
        }
        const T pivot = middle_pivot(values, n);
        std::size_t done = partition_into<false>(values, n, pivot, next);
        if (done == 0) {
            done = partition_into<true>(values, n, pivot, next);  // as in quicksort
            std::memcpy(home, next, done * sizeof(T));
        } else {
            sort_to_and_fro(next, done, spare, next, home, end, depth_left);
        }
        T* const rest = next + done;
        next = spare + done;
        values = spare = rest;
        home += done;
        n -= done;
    }
    sort_small(values, n, home, static_cast<std::size_t>(end - home));
}

template <class T>
OGIVE_NOINLINE void sort_short(T* values, std::size_t n, int depth_left) {
    alignas(64) T places[2][kSpareBytes / sizeof(T)];
    sort_to_and_fro(values, n, places[0], places[1], values, values + n, depth_left);
}

template <class T>
void quicksort(T* values, std::size_t n, int depth_left, const Interrupt& interrupt) {
    while (n > kSpareBytes / sizeof(T)) {
        if (depth_left-- == 0) return heapsort(values, n);
        if (n > kLongRange) interrupt.check();
        const T pivot = middle_pivot(values, n);
        std::size_t done = partition<false>(values, n, pivot);
        if (done == 0) {
            done = partition<true>(values, n, pivot);  // the pivot is the least: its ties are done
        } else {
            quicksort(values, done, depth_left, interrupt);
        }
        values += done;
        n -= done;
    }
    sort_short(values, n, depth_left);
}

template <bool Descending, class T>
bool is_monotone(const T* values, std::size_t n) {
    using V = Vec<T>;
    std::size_t i = 0;
    for (; i + V::lanes < n; i += V::lanes) {
        if (V::less(V::load(values + i + !Descending), V::load(values + i + Descending))) {
            return false;
        }
    }
    for (; i + 1 < n; ++i) {
        if (values[i + !Descending] < values[i + Descending]) return false;
    }
    return true;
}

template <class T>
void sort(T* values, std::size_t n, const Interrupt& interrupt) {
    if (is_monotone<false>(values, n)) return;
    if (!is_monotone<true>(values, n)) return quicksort(values, n, 2 * log2_of(n) + 4, interrupt);
    for (std::size_t i = 0; i < n / 2; ++i) {
        const T value = values[i];
        values[i] = values[n - 1 - i];
        values[n - 1 - i] = value;
    }
}
