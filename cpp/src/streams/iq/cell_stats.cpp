#include "streams/iq/cell_stats.hpp"

#include "kernels/elementwise.hpp"

namespace ogive::detail {

using kernels::elementwise;

CellStats::CellStats(const Summary& summary)
    : n(summary.knots.size()), count_(summary.count), storage_(new float[6 * (n + 1)]) {
    float* next = storage_.get();
    for (float** column : {&mass, &width, &variance, &odds, &tie, &overlap}) {
        *column = next;
        next[0] = next[n] = 0;
        next += n + 1;
    }
    if (n == 0) return;
    const Knots& knots = summary.knots;
    const double per_weight = summary.per_weight();
    const auto share = [=](double weight) { return static_cast<float>(weight * per_weight); };
    tie[0] = share(tie_at(knots[0]));
    elementwise(1, n, [&, per_weight, share](std::size_t j) {
        const Knot low = knots[j - 1], high = knots[j];
        mass[j] = share(mass_between(low, high));
        width[j] = share(width_between(low, high));
        variance[j] = variance_at((low.through + high.below) * (per_weight / 2));
        tie[j] = share(tie_at(high));
        overlap[j] = share(high.max_below - high.min_through);
    });
    elementwise(1, n - 1, [&](std::size_t j) {
        odds[j] = length_odds(knots[j - 1], knots[j], knots[j + 1]);
    });
    if (n > 1) odds[n - 1] = 1;
}

// If two neighbouring cells had one density, their joint weight would split binomially by length.
// The surplus over that is the error of dropping the knot between them. Were the cdf a parabola, a
// line through one of the cells would err by a quarter of the surplus, times its relative length.
std::vector<float> CellStats::line_errors() const {
    std::vector<float> for_low(n + 1, 0.0f);
    std::vector<float> for_high(n + 1, 0.0f);
    const float noise = kChanceSigmas * kChanceSigmas / static_cast<float>(count_ + 1);
    if (n < 3) return for_low;
    elementwise(1, n - 1, [&, noise](std::size_t j) {
        const float ratio = tamed(odds[j]);
        const float low = spread(j), high = spread(j + 1);
        const float surplus = std::abs(high * ratio - low);
        const float chance = std::sqrt((low + high) * ratio * noise);
        const float excess =
            std::max(surplus - chance, 0.0f) * kErrorPerSurplus / (ratio * (1 + ratio));
        for_low[j] = excess * ratio * ratio;
        for_high[j + 1] = excess;
    });
    elementwise(1, n, [&](std::size_t j) {
        for_low[j] = std::min(std::max(for_low[j], for_high[j]), mass[j] / 2);
    });
    return for_low;
}

std::vector<float> bends_of(const Summary& summary) {
    const Knots& k = summary.knots;
    const std::size_t n = k.size();
    std::vector<float> result(n + 1, 1.0f);
    if (n < 3) return result;
    const std::unique_ptr<float[]> storage(new float[2 * n]);
    float *const spread = storage.get(), *const odds = spread + n;
    elementwise(1, n, [&, spread, per_weight = summary.per_weight()](std::size_t j) {
        spread[j] = spread_of(k, j, per_weight);
    });
    elementwise(1, n - 1,
                [&, odds](std::size_t j) { odds[j] = length_odds(k[j - 1], k[j], k[j + 1]); });
    elementwise(2, n - 1, [=, out = result.data()](std::size_t j) {
        out[j] = bend_between(bend_by_low(spread[j - 1], spread[j], odds[j - 1]),
                              bend_by_high(spread[j], spread[j + 1], odds[j]));
    });
    for (const std::size_t j : {std::size_t{1}, std::size_t{2}, n - 2, n - 1})
        result[j] = static_cast<float>(bend_of(summary, j));
    return result;
}

}  // namespace ogive::detail
