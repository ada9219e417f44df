#include "streams/window/overlay.hpp"

#include "common/search.hpp"
#include "kernels/elementwise.hpp"
#include "streams/iq/cell.hpp"

namespace ogive::detail {

Overlay::Overlay(const Summary& older, std::shared_ptr<const Summary> newest, std::size_t size)
    : newest_(std::move(newest)),
      sum_(newest_->knots.empty() ? older : combine(older, *newest_, size)) {
    const Knots& own = newest_->knots;
    if (own.empty()) return;
    if (sum_.knots.size() > size + size / 8) prune(sum_, size, true);
    const auto values = sum_.knots.values();
    below_ = count_below(own.values(), values);
    through_ = count_through(own.values(), values);
    const auto bends = bends_of(*newest_);
    for (std::size_t j = 0; j < values.size(); ++j) {
        const std::size_t k = below_[j];
        const bool is_inside = k == through_[j] && k > 0 && k < own.size() &&
                               std::isfinite(own[k - 1].value) && std::isfinite(own[k].value);
        shares_.push_back(
            is_inside ? weight_share(own[k - 1].value, own[k].value, values[j], bends[k]) : 1);
    }
}

Summary Overlay::with(std::span<const std::int32_t> counted) const {
    Summary result = sum_;
    if (counted.empty()) return result;
    const std::size_t n = newest_->knots.size();
    // What was counted before each cell, and through it.
    std::vector<double> before(n + 1), after(n + 1);
    std::int64_t taken = 0;
    for (std::size_t k = 0; k <= n; ++k) {
        before[k] = static_cast<double>(taken);
        after[k] = static_cast<double>(taken += counted[cell_slot(k)]);
        if (k < n) taken += counted[knot_slot(k)];
    }
    kernels::elementwise(0, below_.size(), [&](std::size_t j) {
        const double least = before[below_[j]], most = after[below_[j]],
                     certain = before[through_[j]];
        const double below = least + round_whole((most - least) * shares_[j]);
        result.knots.set(j,
                         result.knots[j] + Knot{0, below, std::max(below, certain), most, certain});
    });
    result.count += static_cast<std::uint64_t>(taken);
    result.whole = result.whole && result.count < kMaxWhole;
    return result;
}

}  // namespace ogive::detail
