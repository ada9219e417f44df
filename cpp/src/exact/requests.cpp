#include "exact/requests.hpp"

#include "kernels/kernels.hpp"

namespace ogive::detail {

void Request::plan(std::size_t n) {
    n_ = 0;
    std::vector<std::int64_t> needed;
    needed.reserve(2 * places_.size());
    for (std::size_t i = 0; i < places_.size(); ++i) {
        const auto [index, share] = locate_(i, n);
        places_[i] = {static_cast<std::size_t>(index), share};
        needed.push_back(static_cast<std::int64_t>(index));
        if (share > 0) needed.push_back(needed.back() + 1);
    }
    kernels::order<std::int64_t>().sort(needed.data(), needed.size(), {});
    ranks_.assign(needed.begin(), std::unique(needed.begin(), needed.end()));

    // Positions usually come in order, and each is then a step or two from the one before.
    auto at = ranks_.begin();
    for (Place& place : places_) {
        for (int step = 0; step < 2 && *at < place.index; ++step) ++at;
        if (*at != place.index) at = std::ranges::lower_bound(ranks_, place.index);
        place.index = static_cast<std::size_t>(at - ranks_.begin());
    }
    n_ = n;
}

Request request_ranks(std::span<const std::int64_t> k) {
    return {k.size(), [k](std::size_t i, std::size_t n) {
                const auto length = static_cast<std::int64_t>(n);
                const std::int64_t rank = std::clamp(std::int64_t{k[i]}, -length, length - 1);
                return QuantilePosition{static_cast<std::uint64_t>(rank < 0 ? rank + length : rank),
                                        0};
            }};
}

void check_ranks(std::span<const std::int64_t> k, std::size_t n) {
    const auto length = static_cast<std::int64_t>(n);
    for (const std::int64_t rank : k) {
        if (rank >= -length && rank < length) continue;
        throw std::invalid_argument("k must be from " + std::to_string(-length) + " to " +
                                    std::to_string(length - 1) + " for " + std::to_string(n) +
                                    " values, got " + std::to_string(rank));
    }
}

void refuse_empty_row(std::size_t row, std::size_t rows, const char* because) {
    const std::string where = rows > 1 ? " in slice " + std::to_string(row) : "";
    throw std::invalid_argument("no data" + where + ": " + because);
}

}  // namespace ogive::detail
