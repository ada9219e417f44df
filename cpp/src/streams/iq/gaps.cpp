// Finding the wide empty gaps between modes.
#include "kernels/elementwise.hpp"
#include "streams/iq/cell.hpp"

namespace ogive::detail {
namespace {

/// Whether cell j is `ratio` times as long as the values in cell i lie apart.
inline bool dwarfs(const Knots& k, std::size_t j, std::size_t i, double per_weight, double ratio) {
    const auto length = [&](std::size_t cell) { return k[cell].value / 2 - k[cell - 1].value / 2; };
    return length(j) * (mass_between(k[i - 1], k[i]) * per_weight + 1) > ratio * length(i);
}

}  // namespace

bool is_gap(const Summary& summary, std::size_t j, double ratio) {
    const Knots& k = summary.knots;
    if (mass_between(k[j - 1], k[j]) > 0 || std::isinf(k[j - 1].value) || std::isinf(k[j].value))
        return false;
    const double per_weight = values_per_weight(summary);
    return (j > 1 && dwarfs(k, j, j - 1, per_weight, ratio)) ||
           (j + 1 < k.size() && dwarfs(k, j, j + 1, per_weight, ratio));
}

// Gaps are rare, so a vector pass first rules out nearly every stretch of cells.
std::vector<std::size_t> gaps_in(const Summary& summary, std::size_t most) {
    constexpr std::size_t stretch = 32;
    const Knots& k = summary.knots;
    std::vector<std::size_t> gaps;
    if (k.size() < 3) return gaps;
    const auto look_at = [&](std::size_t first, std::size_t last) {
        for (std::size_t j = first; j < last; ++j) {
            if (is_gap(summary, j)) gaps.push_back(j);
        }
    };
    look_at(1, 2);
    for (std::size_t first = 2; first + 1 < k.size(); first += stretch) {
        const std::size_t last = std::min(first + stretch, k.size() - 1);
        const auto suspects = kernels::widely([&, per_weight = values_per_weight(summary)] {
            std::int64_t number = 0;
            for (std::size_t j = first; j < last; ++j) number += k[j].below <= k[j - 1].through;
            if (number == 0) return number;
            number = 0;
            for (std::size_t j = first; j < last; ++j) {
                const bool by_low = dwarfs(k, j, j - 1, per_weight, kGapRatio);
                const bool by_high = dwarfs(k, j, j + 1, per_weight, kGapRatio);
                const bool is_empty = k[j].below <= k[j - 1].through;
                number += (by_low | by_high) & is_empty;
            }
            return number;
        });
        if (suspects > 0) look_at(first, last);
    }
    look_at(k.size() - 1, k.size());

    for (double ratio = kGapRatio; gaps.size() > most;) {
        ratio *= ratio < 1e9 ? 4 : ratio;
        std::erase_if(
            gaps, [&](std::size_t j) { return std::isinf(ratio) || !is_gap(summary, j, ratio); });
    }
    return gaps;
}

}  // namespace ogive::detail
