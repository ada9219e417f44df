#include "common/sort.hpp"

#include <algorithm>
#include <bit>
#include <vector>

#include "kernels/elementwise.hpp"
#include "kernels/keys.hpp"

namespace ogive {

void sort(std::span<double> values) {
    kernels::order<double>().sort(values.data(), values.size(), {});
}

// Each value's position replaces the last bits of its key, so that the vector sort can carry it.
// Runs that agree in the remaining bits are then put right one by one.
void sort_weighted(std::span<double> values, std::span<double> weights,
                   const Interrupt& interrupt) {
    constexpr std::size_t kCheckPeriod = 1 << 18;
    const std::size_t n = values.size();
    const std::uint64_t position_bits = std::bit_ceil(n) - 1;
    std::vector<std::int64_t> keys(n);
    kernels::elementwise(0, n, [&, position_bits](std::size_t i) {
        const std::uint64_t key = kernels::ordered_key(values[i]) ^ (std::uint64_t{1} << 63);
        keys[i] = static_cast<std::int64_t>((key & ~position_bits) | i);
    });
    kernels::order<std::int64_t>().sort(keys.data(), n, interrupt);

    const auto position = [&](std::int64_t key) {
        return static_cast<std::uint64_t>(key) & position_bits;
    };
    std::size_t comparisons = 0;
    const auto by_value = [&](std::int64_t a, std::int64_t b) {
        if (++comparisons % kCheckPeriod == 0) interrupt.check();
        return values[position(a)] < values[position(b)];
    };
    const auto agree = [&](std::int64_t a, std::int64_t b) {
        return static_cast<std::uint64_t>(a ^ b) <= position_bits;
    };
    for (auto run = keys.begin();
         (run = std::adjacent_find(run, keys.end(), agree)) != keys.end();) {
        const auto end =
            std::find_if(run + 1, keys.end(), [&](std::int64_t key) { return !agree(key, *run); });
        if (!std::is_sorted(run, end, by_value)) std::stable_sort(run, end, by_value);
        run = end;
    }

    std::vector<double> unsorted;
    for (const std::span<double> column : {values, weights}) {
        unsorted.assign(column.begin(), column.end());
        for (std::size_t start = 0; start < n; start += kCheckPeriod) {
            if (start > 0) interrupt.check();
            const std::size_t end = std::min(start + kCheckPeriod, n);
            for (std::size_t i = start; i < end; ++i) column[i] = unsorted[position(keys[i])];
        }
    }
}

}  // namespace ogive
