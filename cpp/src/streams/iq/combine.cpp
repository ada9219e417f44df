// Adding two summaries.
//
// The heavier summary's knots stay, since they gain the least uncertainty. The lighter one's join
// them only in cells that need them. How the two interleave is as good as random, so each pass goes
// over all knots or all cells, with no branch on that.
#include "common/search.hpp"
#include "kernels/elementwise.hpp"
#include "streams/iq/cell.hpp"
#include "streams/iq/costs.hpp"

namespace ogive::detail {
namespace {

using kernels::elementwise;

/// The ranks of a value that lies between two knots.
inline Knot ranks_between(const Knot& low, const Knot& high, double value, double bend,
                          bool whole) {
    const double mass = mass_between(low, high);
    const double inside = low.through + mass * weight_share(low.value, high.value, value, bend);
    const double rank =
        mass > 0 ? std::min(whole ? round_whole(inside) : inside, high.below) : low.through;
    return {value, rank, rank, high.max_below, low.min_through};
}

Knot ranks_beyond(double value, double rank) { return {value, rank, rank, rank, rank}; }

/// The ranks of a value that is no knot, and lies in cell j.
Knot ranks_in_cell(const Summary& summary, std::size_t j, double value) {
    const Knots& knots = summary.knots;
    if (j == 0 || j == knots.size()) return ranks_beyond(value, j == 0 ? 0 : summary.total());
    return ranks_between(knots[j - 1], knots[j], value, bend_of(summary, j), summary.whole);
}

/// For each of `n` knots, the number of another summary's at or below it, given the converse.
std::vector<std::size_t> converse(std::span<const std::size_t> cells, std::size_t n) {
    std::vector<std::size_t> homes(n + 1, 0);
    for (std::size_t j = 0; j < cells.size(); ++j) homes[cells[j]] = j + 1;
    for (std::size_t k = 0, home = 0; k < n; ++k) homes[k] = home = std::max(home, homes[k]);
    return homes;
}

/// The cost of each cell of `main`, if the knots of `side` are left out. Those lie in the cells
/// `homes`, and `read` has the ranks in `side` of the knots of `main`.
std::vector<float> costs_without(const Knots& main, const Knots& read, const Knots& side,
                                 std::span<const std::size_t> homes,
                                 std::span<const std::size_t> gaps, const CostModel& costs) {
    const std::size_t n = main.size();
    std::vector<double> errors(n, 0.0), widest(n, 0.0);
    const std::size_t first = count_through(side.values(), main.front().value);
    const std::size_t last = count_below(side.values(), main.back().value);
    for (std::size_t k = first; k < last; ++k) {
        const std::size_t j = homes[k];
        const Knot low = read[j - 1], knot = side[k], high = read[j];
        if (knot.value == low.value) continue;
        const double way = share_of_way(low.value, high.value, knot.value);
        const double line = low.through + mass_between(low, high) * way;
        errors[j] = std::max(errors[j], std::max(line - knot.below, knot.through - line));
        const double below = k > 0 ? width_between(side[k - 1], knot) : 0;
        const double above = k + 1 < side.size() ? width_between(knot, side[k + 1]) : 0;
        widest[j] = std::max(widest[j], std::max(below, above));
    }

    std::vector<float> result(n + 1, INFINITY);
    elementwise(1, n, [&, costs](std::size_t j) {
        const Knot low = read[j - 1], high = read[j];
        const double mass = mass_between(low, high) + mass_between(main[j - 1], main[j]);
        const double rest = width_between(main[j - 1], main[j]);
        result[j] =
            costs.of(costs.at_rank(low.through + main[j - 1].through + mass / 2),
                     costs.share(errors[j]), costs.share(mass), costs.share(rest + widest[j]),
                     costs.share(rest + width_between(low, high)));
    });
    for (const std::size_t j : gaps) result[j] = INFINITY;
    if (std::isinf(main.front().value)) result[1] = INFINITY;
    if (std::isinf(main.back().value)) result[n - 1] = INFINITY;
    return result;
}

/// The mean uncertainty of a rank in the sum: the main summary's own, and the other's whole cells.
double uncertainty_of(const Summary& main, const Summary& side) {
    return mean_width(main, false) + mean_width(side, true);
}

}  // namespace

void add_ranks(Knots& to, const Summary& summary, std::span<const std::size_t> cells) {
    const Knots& knots = summary.knots;
    const auto values = to.values();
    const std::size_t first = count_below(values, knots.front().value);
    const std::size_t last = count_through(values, knots.back().value);
    const auto bends = bends_of(summary);
    if (first < last && values[first] == knots.front().value)
        to.set(first, to[first] + knots.front());
    const std::size_t inner = count_through(values, knots.front().value);
    elementwise(inner, last, [&, whole = summary.whole](std::size_t j) {
        const Knot high = knots[cells[j]];
        const Knot between =
            ranks_between(knots[cells[j] - 1], high, values[j], bends[cells[j]], whole);
        const bool same = high.value == values[j];
        to.set(j, to[j] + Knot{0, same ? high.below : between.below,
                               same ? high.through : between.through, high.max_below,
                               same ? high.min_through : between.min_through});
    });
    elementwise(last, values.size(), [&, total = summary.total()](std::size_t j) {
        to.set(j, to[j] + certain(total, total));
    });
}

double mean_width(const Summary& summary, bool with_mass) {
    const double per_weight = summary.per_weight();
    double mean = 0;
    for (std::size_t j = 1; j < summary.knots.size(); ++j) {
        const Knot low = summary.knots[j - 1], high = summary.knots[j];
        const double mass = mass_between(low, high);
        mean += mass * per_weight * (width_between(low, high) - (with_mass ? 0 : mass));
    }
    return mean;
}

Summary combine(Summary first, Summary second, std::size_t size) {
    Summary& main = first.total() >= second.total() ? first : second;
    const Summary& side = &main == &first ? second : first;
    const double threshold =
        std::min(main.threshold * (main.uncertainty == 0 ? kMergedThresholdFactor : 1), 1e30);
    Summary sum{Knots(), first.count + second.count, false, threshold, uncertainty_of(main, side)};
    sum.whole = first.whole && second.whole && sum.count < kMaxWhole;
    Knots& knots = main.knots;
    const Knots& others = side.knots;
    if (others.empty()) {
        sum.knots = std::move(knots);
        return sum;
    }

    const auto cells = count_below(others.values(), knots.values());
    const auto homes = converse(cells, others.size());
    Knots read = unranked(knots.values());
    add_ranks(read, side, cells);
    const CostModel costs(main.total() + side.total(), sum.count, size, sum.uncertainty);
    const bool keep_all = knots.size() + others.size() <= size || (main.exact() && side.exact());
    const auto cell_costs = keep_all
                                ? std::vector<float>(knots.size() + 1, INFINITY)
                                : costs_without(knots, read, others, homes, gaps_in(main), costs);
    const float limit = kKeepAbove * threshold_of(sum);

    std::vector<std::size_t> wanted(others.size());
    std::size_t n_wanted = 0;
    for (std::size_t k = 0; k < others.size(); ++k) {
        wanted[n_wanted] = k;
        n_wanted += cell_costs[homes[k]] > limit;
    }
    std::vector<Newcomer> newcomers;
    newcomers.reserve(n_wanted);
    for (const std::size_t k : std::span(wanted).first(n_wanted)) {
        const std::size_t j = homes[k];
        if (j > 0 && knots[j - 1].value == others[k].value) continue;
        newcomers.push_back({j, ranks_in_cell(main, j, others[k].value) + others[k]});
    }
    elementwise(0, knots.size(), [&](std::size_t j) { knots.set(j, knots[j] + read[j]); });
    sum.knots = interleaved(std::move(knots), newcomers);
    return sum;
}

}  // namespace ogive::detail
