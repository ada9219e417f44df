#include "common/sort.hpp"

#include <algorithm>
#include <bit>
#include <cfloat>
#include <memory>
#include <vector>

#include "kernels/elementwise.hpp"
#include "kernels/keys.hpp"

namespace ogive {

void sort(std::span<double> values) {
    kernels::order<double>().sort(values.data(), values.size(), {});
}

// Each value's position replaces the last bits of its key, so that the vector sort can carry it.
// Runs that agree in the remaining bits are then put right one by one. The keys are made positive,
// normal doubles: those sort as their bits do, and AVX2 has a minimum for them but not for int64.
void sort_weighted(std::span<double> values, std::span<double> weights,
                   const Interrupt& interrupt) {
    constexpr std::size_t kCheckPeriod = 1 << 18;
    constexpr auto kLeastNormal = std::bit_cast<std::uint64_t>(DBL_MIN);
    const std::size_t n = values.size();
    const std::uint64_t position_bits = std::bit_ceil(n) - 1;
    const std::unique_ptr<double[]> space(new double[n]);
    const std::span keys(space.get(), n);
    kernels::elementwise(0, n, [=](std::size_t i) {
        const std::uint64_t key = kLeastNormal + (kernels::ordered_key(values[i]) >> 2);
        keys[i] = std::bit_cast<double>((key & ~position_bits) | i);
    });
    kernels::order<double>().sort(keys.data(), n, interrupt);

    const auto bits = [](double key) { return std::bit_cast<std::uint64_t>(key); };
    const auto position = [&](double key) { return bits(key) & position_bits; };
    std::size_t comparisons = 0;
    const auto by_value = [&](double a, double b) {
        if (++comparisons % kCheckPeriod == 0) interrupt.check();
        return values[position(a)] < values[position(b)];
    };
    const auto agree = [&](double a, double b) { return (bits(a) ^ bits(b)) <= position_bits; };
    for (auto run = keys.begin();
         (run = std::adjacent_find(run, keys.end(), agree)) != keys.end();) {
        const auto end =
            std::find_if(run + 1, keys.end(), [&](double key) { return !agree(key, *run); });
        if (!std::is_sorted(run, end, by_value)) std::stable_sort(run, end, by_value);
        run = end;
    }

    // Each key makes way for its value.
    const std::vector<double> unsorted(weights.begin(), weights.end());
    for (std::size_t start = 0; start < n; start += kCheckPeriod) {
        if (start > 0) interrupt.check();
        for (std::size_t i = start; i < std::min(start + kCheckPeriod, n); ++i) {
            const std::uint64_t from = position(keys[i]);
            keys[i] = values[from];
            weights[i] = unsorted[from];
        }
    }
    std::ranges::copy(keys, values.begin());
}

}  // namespace ogive
