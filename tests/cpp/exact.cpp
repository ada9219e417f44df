#include "exact/engine.hpp"

#include "check.hpp"
#include "data.hpp"
#include "exact/selection.hpp"
#include "kernels/kernels.hpp"

using namespace ogive;

namespace {

template <class T>
Rows<T> rows_of(const std::vector<T>& values, std::size_t count) {
    const std::size_t length = values.size() / count;
    const Encoding encoding{std::is_integral_v<T> ? 'i' : 'f', sizeof(T), false};
    return {values.data(),
            encoding,
            {{count, static_cast<std::ptrdiff_t>(length * sizeof(T))}},
            {{length, sizeof(T)}}};
}

/// Each array is exactly as long as its values, so that a sanitizer sees any store past its end.
/// Without `widened` in avx512.cpp, GCC 12 makes one for 64-bit integers in harden.py's "address"
/// build. With -fno-sanitize-recover it happens not to, so that build stops UBSan by its options.
template <class T>
void check_selection() {
    for (std::size_t n = 1; n < 1024; n += 1 + n / 100 * 3) {
        for (int pattern = 0; pattern < kPatterns; ++pattern) {
            auto values = values_of<T>(pattern, n);
            const auto ordered = sorted(values);
            const std::size_t k = n * 5 / 11;
            select_in_place<T>(values, {&k, 1});
            CHECK(values[k] == ordered[k]);
            for (std::size_t i = 0; i < n; ++i)
                CHECK(i < k ? values[i] <= values[k] : values[i] >= values[k]);
            CHECK(sorted(values) == ordered);
        }
    }
}

template <class T>
void check_sorting() {
    for (std::size_t n = 0; n < 10'000; n += n < 600 ? 1 : 97) {
        auto values = values_of<T>(static_cast<int>(n % kPatterns), n);
        const auto ordered = sorted(values);
        kernels::order<T>().sort(values.data(), n, {});
        CHECK(values == ordered);
    }
}

template <class T>
void check_rows(std::size_t count, std::size_t length, std::size_t n_ranks) {
    for (int pattern = 0; pattern < kPatterns; ++pattern) {
        const auto values = values_of<T>(pattern, count * length);
        std::vector<std::int64_t> ranks(n_ranks);
        for (std::size_t i = 0; i < n_ranks; ++i)
            ranks[i] = static_cast<std::int64_t>((2 * i + 1) * length / (2 * n_ranks));
        std::vector<T> found(n_ranks * count), parted(values.size());
        const auto rows = rows_of(values, count);
        const Exact<T> exact{rows, NanPolicy::raise, {3, {}}};
        exact.order_statistics(ranks, found.data());
        exact.partition(ranks, parted.data());
        for (std::size_t row = 0; row < count; ++row) {
            const T* start = &values[row * length];
            const auto ordered = sorted(std::vector<T>(start, start + length));
            for (std::size_t i = 0; i < n_ranks; ++i) {
                const auto rank = static_cast<std::size_t>(ranks[i]);
                CHECK(found[i * count + row] == ordered[rank]);
                CHECK(parted[row * length + rank] == ordered[rank]);
            }
        }
    }
}

}  // namespace

TEST(sorting_agrees_with_the_standard_library) {
    check_sorting<double>();
    check_sorting<float>();
    check_sorting<std::int64_t>();
    check_sorting<std::int32_t>();
}

TEST(selection_stays_within_its_array) {
    check_selection<double>();
    check_selection<float>();
    check_selection<std::int64_t>();
    check_selection<std::int32_t>();
}

TEST(order_statistics_of_rows_on_several_threads) {
    check_rows<double>(1, 300'001, 1);
    check_rows<float>(1, 300'001, 40);
    check_rows<std::int64_t>(3, 50'001, 3);
    check_rows<std::int32_t>(900, 101, 2);
}
