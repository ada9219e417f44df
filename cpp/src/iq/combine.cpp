// Adding two summaries, or a summary and its counts.
#include "costs.hpp"
#include "survey.hpp"

namespace ogive::detail {
namespace {

/// The ranks of a value that is no knot, and lies in cell j.
inline Knot ranks_in_cell(const Summary& summary, std::size_t j, double value, double bend) {
    const auto& knots = summary.knots;
    if (j == 0 || j == knots.size()) {
        const double rank = j == 0 ? 0 : summary.total();
        return {value, rank, rank, rank, rank};
    }
    const Knot &low = knots[j - 1], &high = knots[j];
    double rank = low.through;
    if (const double mass = mass_between(low, high); mass > 0) {
        rank += mass * weight_share(low.value, high.value, value, bend);
        rank = std::min(summary.whole ? round_whole(rank) : rank, high.below);
    }
    return {value, rank, rank, high.max_below, low.min_through};
}

Knot operator+(const Knot& a, const Knot& b) {
    return {a.value, a.below + b.below, a.through + b.through, a.max_below + b.max_below,
            a.min_through + b.min_through};
}

/// The cost of a cell of the main summary, if the other's knots inside it are left out. `low` and
/// `high` are the other's ranks at the cell's ends.
float cost_without(std::span<const Knot> inner, const Knot& low, const Knot& high,
                   const Knot& main_low, const Knot& main_high, const CostModel& costs) {
    if (std::isinf(low.value) || std::isinf(high.value)) return INFINITY;
    const double mass = mass_between(low, high);
    double error = 0;
    double widest = width_between(inner.back(), high);
    const Knot* previous = &low;
    for (const Knot& knot : inner) {
        const double line = low.through + mass * share_of_way(low.value, high.value, knot.value);
        error = std::max({error, line - knot.below, knot.through - line});
        widest = std::max(widest, width_between(*previous, knot));
        previous = &knot;
    }
    const double joint_mass = mass + mass_between(main_low, main_high);
    const double rest = width_between(main_low, main_high);
    return costs.of(costs.at_rank(low.through + main_low.through + joint_mass / 2),
                    costs.share(error), costs.share(joint_mass), costs.share(rest + widest),
                    costs.share(rest + width_between(low, high)));
}

/// The mean over all the weight of its cell's width, with or without the cell's own mass.
double mean_width(const Summary& summary, bool with_mass) {
    const double per_weight = summary.per_weight();
    double mean = 0;
    for (std::size_t j = 1; j < summary.knots.size(); ++j) {
        const Knot &low = summary.knots[j - 1], &high = summary.knots[j];
        const double mass = mass_between(low, high);
        mean += mass * per_weight * (width_between(low, high) - (with_mass ? 0 : mass));
    }
    return mean;
}

/// The mean uncertainty of a rank in the sum: the main summary's own, and the other's whole cells.
double blur_of(const Summary& main, const Summary& side) {
    return mean_width(main, false) + mean_width(side, true);
}

}  // namespace

Summary with_counts(const Summary& summary, std::span<const std::int32_t> counted) {
    Summary result = summary;
    if (counted.empty()) return result;
    std::int64_t taken = 0;
    for (std::size_t j = 0; j < result.knots.size(); ++j) {
        const auto below = static_cast<double>(taken += counted[cell_slot(j)]);
        const auto through = static_cast<double>(taken += counted[knot_slot(j)]);
        result.knots[j] = result.knots[j] + Knot{0, below, through, below, through};
    }
    result.count += static_cast<std::uint64_t>(taken);
    result.whole = result.whole && result.count < kMaxWhole;
    return result;
}

// The heavier summary's knots stay, since they gain the least uncertainty. The lighter one's join
// them only in cells that need them, which for two samples of one law is hardly any.
Summary combine(const Summary& first, const Summary& second, std::size_t size) {
    const Summary& main = first.total() >= second.total() ? first : second;
    const Summary& side = &main == &first ? second : first;
    Summary sum{{}, first.count + second.count, false, first.price, blur_of(main, side)};
    sum.whole = first.whole && second.whole && sum.count < kMaxWhole;
    const auto& knots = main.knots;
    const std::span<const Knot> others = side.knots;
    const bool keep_all = knots.size() + others.size() <= size || (main.exact() && side.exact());

    // The lighter summary's ranks at each knot, and the number of its knots below that.
    const auto bends = Survey(side).bends();
    std::vector<std::size_t> passed(knots.size(), others.size());
    for (std::size_t j = 0, k = 0; j < knots.size() && k < others.size();) {
        const auto below = static_cast<std::size_t>(others[k].value < knots[j].value);
        passed[j] = k += below;
        j += 1 - below;
    }

    const CostModel costs(main.total() + side.total(), sum.count, size, sum.blur);
    const float limit = kKeepAbove * price_of(sum);
    sum.knots.reserve(knots.size() + others.size());
    Knot previous{};  // the lighter summary's ranks at the knot before
    for (std::size_t j = 0, from = 0; j <= knots.size(); ++j) {
        const std::size_t to = j < knots.size() ? passed[j] : others.size();
        const auto inner = others.subspan(from, to - from);
        const auto keep_inner = [&](double bend) {
            for (const Knot& knot : inner) {
                sum.knots.push_back(ranks_in_cell(main, j, knot.value, bend) + knot);
            }
        };
        if (j == knots.size()) {
            keep_inner(1);
            break;
        }
        const bool tied = to < others.size() && others[to].value == knots[j].value;
        const Knot read = tied ? others[to] : ranks_in_cell(side, to, knots[j].value, bends[to]);
        if (j == 0) {
            keep_inner(1);
        } else if (!inner.empty() && (keep_all || cost_without(inner, previous, read, knots[j - 1],
                                                               knots[j], costs) > limit)) {
            keep_inner(bend_of(main, j));
        }
        sum.knots.push_back(knots[j] + read);
        previous = read;
        from = to + tied;
    }
    return sum;
}

}  // namespace ogive::detail
