#include "rolling/rolling.hpp"

#include <cmath>

#include "check.hpp"
#include "common/interpolate.hpp"
#include "common/rank.hpp"
#include "data.hpp"
#include "rolling/rank_set.hpp"

using namespace ogive;

namespace {

/// Checks every 13th window against a sort of the values j for which holds(i, j).
template <class Holds>
void check_windows(const std::vector<double>& values, const Window& window, double p, Holds holds) {
    const std::size_t n = values.size();
    const auto read = [&](std::size_t, std::size_t start, std::span<double> to) {
        std::copy_n(&values[start], to.size(), to.begin());
    };
    std::vector<double> out(n);
    Rolling{1, n, read, window, 1, QuantileMethod::linear, NanPolicy::omit}.quantiles({&p, 1}, {},
                                                                                      out.data());
    for (std::size_t i = 0; i < n; i += 13) {
        std::vector<double> held;
        for (std::size_t j = 0; j < n; ++j) {
            if (holds(i, j) && !std::isnan(values[j])) held.push_back(values[j]);
        }
        CHECK(std::isnan(out[i]) == held.empty());
        if (held.empty()) continue;
        std::ranges::sort(held);
        const auto [k, share] = quantile_position(held.size(), p, QuantileMethod::linear);
        CHECK(out[i] == interpolate(held[k], held[k + (share > 0)], share));
    }
}

}  // namespace

TEST(rolling_quantiles_are_those_of_each_window) {
    std::vector<std::uint64_t> t(900);
    for (std::size_t i = 1; i < t.size(); ++i) t[i] = t[i - 1] + (i % 400 == 0 ? 1000 : i % 3 / 2);
    for (int pattern = 0; pattern < kPatterns; ++pattern) {
        auto values = values_of(pattern, t.size());
        for (std::size_t i = 0; i < values.size(); i += 41) values[i] = std::nan("");
        for (const std::size_t w : {0, 5, 70, 2000}) {
            for (const double p : {0.0, 0.5, 0.99}) {
                check_windows(values, CountWindow{w, w / 2}, p,
                              [&](auto i, auto j) { return j + w >= i && j <= i + w / 2; });
                check_windows(values, TimeWindow<std::uint64_t>{t, w, w, true}, p,
                              [&](auto i, auto j) { return t[j] + w >= t[i] && t[j] <= t[i] + w; });
            }
        }
    }
}

TEST(a_rank_set_finds_neighbours_across_every_level) {
    for (std::size_t far = 63; far < 20'000'000; far = 64 * far + 63) {
        detail::RankSet set;
        set.reset(far + 2);
        for (const std::size_t rank : {std::size_t{1}, far / 2, far + 1, far / 2}) set.flip(rank);
        CHECK(set.from(2) == far + 1 && set.step(1, 1) == far + 1 && set.step(1, 0) == 1);
        CHECK(set.before(far + 1) == 1 && set.step(far + 1, -1) == 1);
    }
}
