#include "streams/group/table.hpp"

#include <algorithm>
#include <cmath>

#include "common/interpolate.hpp"
#include "common/rank.hpp"
#include "common/sort.hpp"
#include "exact/selection.hpp"
#include "streams/iq/tuning.hpp"

namespace ogive::detail {
namespace {

/// Up to so many values for each probability, sorting is quicker than selecting.
constexpr std::size_t kMostSorted = 64;

}  // namespace

void Tabulator::plan(std::size_t n) {
    indices_.clear(), shares_.clear();
    for (const double p : p_) {
        const auto [index, share] =
            quantile_position(n, p, method_.value_or(QuantileMethod::linear));
        indices_.push_back(static_cast<std::size_t>(index)), shares_.push_back(share);
    }
    ranks_.clear();
    if (out_.intervals || n <= kMostSorted * p_.size()) return;
    ranks_ = {0, n - 1};
    for (const std::size_t index : indices_)
        ranks_.insert(ranks_.end(), {index, std::min(index + 1, n - 1)});
    std::ranges::sort(ranks_);
    ranks_.erase(std::unique(ranks_.begin(), ranks_.end()), ranks_.end());
}

// An agent of so few values answers exactly, so none need be made.
void Tabulator::write(std::size_t row, const Members& members, const Member& member) {
    const std::size_t n = member.size;
    if (n == 0 || n > kExactQuery * members.blank().size() ||
        (out_.intervals && !ShortRun::applies(n, options_.dependence)))
        return write(row, members.agent_of(member));
    if (n != scratch_.size()) plan(n);
    scratch_.assign(member.few.get(), member.few.get() + n);
    ranks_.empty() ? sort(scratch_) : select_in_place<double>(scratch_, ranks_);
    out_.count[row] = static_cast<std::int64_t>(n);
    out_.min[row] = scratch_.front(), out_.max[row] = scratch_.back();
    for (std::size_t i = 0; i < p_.size(); ++i) {
        const double* at = &scratch_[indices_[i]];
        out_.quantiles[row * p_.size() + i] = interpolate(at[0], at[shares_[i] > 0], shares_[i]);
    }
    if (!out_.intervals) return;
    const ShortRun& run = short_runs_.try_emplace(n, n, p_, options_).first->second;
    run.write(member.values(), scratch_, out_.intervals + row * p_.size());
}

void Tabulator::write(std::size_t row, const IQAgent& agent) {
    const auto all = agent.count() > 0 ? agent.distribution() : nullptr;
    out_.count[row] = static_cast<std::int64_t>(agent.count());
    out_.min[row] = all ? all->min() : NAN, out_.max[row] = all ? all->max() : NAN;
    std::optional<QuantileIntervals> intervals;
    if (out_.intervals && all && !all->weighted()) intervals = agent.intervals(options_);
    for (std::size_t i = 0, at = row * p_.size(); i < p_.size(); ++i, ++at) {
        out_.quantiles[at] =
            all ? all->quantile(p_[i], method_.value_or(all->default_method())) : NAN;
        if (!out_.intervals) continue;
        out_.intervals[at] = intervals
                                 ? (*intervals)(p_[i])
                                 : Estimate{out_.quantiles[at], -INFINITY, INFINITY, NAN, NAN};
    }
}

}  // namespace ogive::detail
