// The best agent that fits in so many bytes.
#include <optional>
#include <stdexcept>

#include "ogive/iq_agent.hpp"
#include "streams/dependence/share_record.hpp"
#include "streams/iq/rounding.hpp"

namespace ogive {
namespace {

using detail::ShareRecord;
using detail::Summary;

/// How much of the record of batches is kept, from the most to the least that still gives
/// intervals.
struct Detail {
    std::size_t stride, batches;
};
constexpr Detail kDetails[] = {{1, 60}, {1, 32}, {2, 32}, {2, 22}, {4, 16}};

/// Where knots must go, the record may have this share of the bytes.
constexpr double kRecordShare = 0.22;

double as_float(double x) { return static_cast<float>(std::min(x, 1e38)); }

}  // namespace

class IQAgent::Compactor {
public:
    explicit Compactor(const IQAgent& agent) : agent_(agent), fine_(agent.distribution()) {
        if (!agent.weighted()) record_ = agent.record_on(fine_->summary());
    }

    std::size_t most_knots() const { return std::min(fine_->summary().knots.size(), agent_.size_); }

    IQAgent with(std::size_t knots, Detail kept, bool round) const {
        const Summary& fine = fine_->summary();
        Summary coarse = fine;
        if (knots < fine.knots.size()) prune(coarse, knots, true);
        if (round) coarse = rounded(std::move(coarse), *fine_);
        coarse.threshold = as_float(fine.threshold);
        if (round ||
            knots < most_knots()) {  // as after a merge: the ranks of new knots will be loose
            coarse.uncertainty = as_float(std::max(fine.uncertainty, mean_width(coarse, true)));
        }

        IQAgent result(agent_.size_);
        result.tally_ = {agent_.intake(),
                         agent_.weighted(),
                         agent_.tally_.given_weight,
                         {},
                         agent_.tally_.trend,
                         {}};
        if (record_) {
            ShareRecord record = *record_;
            record.thin(kept.batches);
            record.widen_stride(kept.stride);
            record.follow(fine, coarse);
            record.round();
            result.set_record(std::move(record));
        }
        result.settle(std::move(coarse));
        return result;
    }

private:
    const IQAgent& agent_;
    std::shared_ptr<const Distribution> fine_;
    std::optional<ShareRecord> record_;
};

IQAgent IQAgent::compact(std::size_t max_bytes) const {
    std::size_t least = SIZE_MAX;
    const auto fits = [&](const IQAgent& agent) {
        const std::size_t bytes = agent.to_bytes().size();
        least = std::min(least, bytes);
        return bytes <= max_bytes;
    };
    const auto refusal = [&] {
        return std::invalid_argument("max_bytes must be at least " + std::to_string(least) +
                                     " for this agent, got " + std::to_string(max_bytes));
    };
    if (fits(*this)) return *this;
    if (count() == 0) throw refusal();

    const Compactor compactor(*this);
    const std::size_t most = compactor.most_knots(), fewest = std::min(most, kMinSize);
    for (const Detail& kept : kDetails) {
        const bool is_last = &kept == std::end(kDetails) - 1;
        if (weighted() && !is_last) continue;
        IQAgent all = compactor.with(most, kept, false);
        if (fits(all)) return all;
        if (!is_last) {
            detail::BitWriter record;
            all.tally_.record->write(record);
            if (static_cast<double>(record.size()) > kRecordShare * static_cast<double>(max_bytes))
                continue;
        }

        IQAgent best = compactor.with(fewest, kept, true);
        if (!fits(best)) continue;
        for (std::size_t low = fewest, high = most + 1; high - low > 1;) {
            const std::size_t knots = low + (high - low) / 2;
            IQAgent trial = compactor.with(knots, kept, true);
            if (fits(trial)) best = std::move(trial), low = knots;
            else high = knots;
        }
        return best;
    }
    throw refusal();
}

}  // namespace ogive
