// The values under a block of windows are ranked by one sort. A window is then a set of ranks, and
// its quantile a cursor in that set, which moves one member for each value that comes or goes.
//
// Where the series is steady, the cursor stays in a narrow band, so only the values in a band
// guessed from a sample are sorted. If the cursor leaves it, the block is done again with them all.
#include "rolling/rolling.hpp"

#include <cmath>
#include <memory>

#include "common/interpolate.hpp"
#include "common/rank.hpp"
#include "common/sort.hpp"
#include "exact/requests.hpp"
#include "rolling/loop.hpp"
#include "rolling/rank_set.hpp"
#include "rolling/ranking.hpp"

namespace ogive {
namespace {

using detail::Band;
using detail::kCheckPeriod;
using detail::Ranking;

constexpr std::size_t kLeastPart = 1 << 15;  // of a row, that is worth a thread
constexpr std::size_t kLeastForBand = 256;   // values in a block
constexpr std::size_t kMostSampled = 4096;   // for a band
constexpr std::size_t kLeastStride = 7;      // of that sample, so that sorting it costs little
constexpr double kBandErrors = 3.5;          // standard errors on each side of a band
constexpr std::size_t kLongestRest = 64;     // blocks without a band, after bands have failed

/// One thread's means of answering.
class Roller {
public:
    Roller(const Rolling& job, std::span<const double> p) : job_(job), p_(p) {}

    /// Answers the windows from `first` to before `last`.
    void roll(std::size_t row, std::size_t first, std::size_t last, const Interrupt& interrupt,
              double* out) {
        for (; first < last; first += block_.ends.size()) {
            block_.assign(job_.window, job_.length, first, last, interrupt);
            read(row, interrupt);
            double* const to = out + row * job_.length + first;
            if (rest_ > 0 || values_.size() < kLeastForBand) {
                rest_ -= rest_ > 0;
                answer({}, interrupt, to);
            } else if (answer(guess_band(), interrupt, to)) {
                next_rest_ /= 2;
            } else {
                rest_ = next_rest_;
                next_rest_ = std::min(2 * next_rest_ + 1, kLongestRest);
                answer({}, interrupt, to);
            }
        }
    }

private:
    void read(std::size_t row, const Interrupt& interrupt) {
        values_ = {room_.reserve(block_.ends.back()), block_.ends.back()};
        double nans = 0;
        for (std::size_t start = 0; start < values_.size(); start += kCheckPeriod) {
            const std::span part(values_.data() + start,
                                 std::min(kCheckPeriod, values_.size() - start));
            if ((unchecked_ += part.size()) >= kCheckPeriod) unchecked_ = 0, interrupt.check();
            job_.read(row, block_.offset + start, part);
            for (double& x : part) {
                x += 0.0;
                nans = x == x ? nans : 1;
            }
        }
        if (nans > 0) admit_nan(job_.nan_policy);
    }

    /// Where every window's quantiles would lie if the values were independent and alike.
    Band guess_band() {
        sample_.clear();
        const std::size_t stride = std::max(values_.size() / kMostSampled, kLeastStride) | 1;
        for (std::size_t i = 0; i < values_.size(); i += stride) {
            if (!std::isnan(values_[i])) sample_.push_back(values_[i]);
        }
        sort(sample_);
        const auto n = static_cast<double>(sample_.size());
        const double window = block_.ends[0] - block_.starts[0];
        const auto margin = [&](double p) {
            return kBandErrors * std::sqrt(p * (1 - p) * n * (1 + n / window)) +
                   2 * (1 + n / window);
        };
        const auto [least, most] = std::ranges::minmax(p_);
        const double low = n * least - margin(least), high = n * most + margin(most);
        Band band;
        if (low > 0 && low < n) band.low = sample_[static_cast<std::size_t>(low)];
        if (high > 0 && high < n) band.high = sample_[static_cast<std::size_t>(high)];
        return band;
    }

    /// Says whether the band held every quantile.
    bool answer(Band band, const Interrupt& interrupt, double* out) {
        ranking_.assign(values_, band, interrupt);
        for (std::size_t j = 0; j < p_.size(); ++j) {
            if (j > 0) interrupt.check();
            if (!sweep(p_[j], interrupt, out + j * job_.rows * job_.length)) return false;
        }
        return true;
    }

    bool sweep(double p, const Interrupt& interrupt, double* out) {
        const std::uint32_t* const ranks = ranking_.ranks();
        const std::uint32_t *const starts = block_.starts.data(), *const ends = block_.ends.data();
        const double* const sorted = ranking_.sorted();
        const std::size_t windows = block_.ends.size(), ceiling = ranking_.ceiling(),
                          nan = ranking_.nan();
        const std::size_t least = std::max<std::size_t>(job_.min_periods, 1);
        const bool propagates = job_.nan_policy == NanPolicy::propagate;
        constexpr std::size_t kFirst = Ranking::kFloor + 1;
        // The floor and the ceiling stop the cursor, so the shared ranks' bits are never read.
        members_.reset(nan + 1);
        members_.flip(Ranking::kFloor);
        members_.flip(ceiling);

        std::size_t start = 0, end = 0, count = 0, located = 0;
        std::size_t cursor = kFirst, below = 0;  // how many of the window's values are below it
        QuantilePosition position{};
        const auto write = [&](std::size_t i) {
            if (cursor == Ranking::kFloor || cursor == ceiling) return false;
            const std::size_t next = position.share > 0 ? members_.from(cursor + 1) : cursor;
            if (next == ceiling) return false;
            out[i] = interpolate(sorted[cursor - kFirst], sorted[next - kFirst], position.share);
            return true;
        };
        for (std::size_t i = 0; i < windows;) {
            for (; end < ends[i]; ++end) {
                if (end % kCheckPeriod == kCheckPeriod - 1) interrupt.check();
                members_.flip(ranks[end]);
                below += ranks[end] < cursor;
                count += ranks[end] != nan;
            }
            for (; start < starts[i]; ++start) {
                if (start % kCheckPeriod == kCheckPeriod - 1) interrupt.check();
                members_.flip(ranks[start]);
                below -= ranks[start] < cursor;
                count -= ranks[start] != nan;
            }
            if (count < least || (propagates && count < end - start)) {
                out[i++] = std::numeric_limits<double>::quiet_NaN();
                continue;
            }
            if (count != located) position = quantile_position(located = count, p, job_.method);
            cursor = members_.from(cursor);
            for (; below < position.index && cursor != ceiling; ++below) {
                if (below % kCheckPeriod == kCheckPeriod - 1) interrupt.check();
                cursor = members_.from(cursor + 1);
            }
            for (; below > position.index && cursor != Ranking::kFloor; --below) {
                if (below % kCheckPeriod == 0) interrupt.check();
                cursor = members_.before(cursor);
            }
            if (!write(i++)) return false;

            // While one value comes as one goes, the cursor moves by one member at most.
            const std::size_t stop = std::min(windows, (i / kCheckPeriod + 1) * kCheckPeriod);
            for (; i < stop && ends[i] == end + 1 && starts[i] == start + 1; ++i, ++start, ++end) {
                const std::size_t comes = ranks[end], goes = ranks[start];
                if (comes == nan || goes == nan) break;
                members_.flip(comes);
                members_.flip(goes);
                cursor = members_.step(cursor, std::ptrdiff_t{goes < cursor} - (comes < cursor));
                if (!write(i)) return false;
            }
            if (i % kCheckPeriod == 0) interrupt.check();
        }
        return true;
    }

    const Rolling& job_;
    std::span<const double> p_;
    detail::Block block_;
    detail::Scratch<double> room_;
    std::span<double> values_;
    std::vector<double> sample_;
    Ranking ranking_;
    detail::RankSet members_;
    std::size_t rest_ = 0, next_rest_ = 0;
    std::size_t unchecked_ = 0;  // values read since the last look at the interrupt
};

}  // namespace

void Rolling::quantiles(std::span<const double> p, const Workers& workers, double* out) const {
    if (p.empty() || rows == 0 || length == 0) return;
    for (const double each : p) check_probability(each);
    const std::size_t parts = std::min((workers.count + rows - 1) / rows, length / kLeastPart + 1);
    const std::size_t part_length = (length + parts - 1) / parts;
    const Workers sharing{std::min(workers.count, rows * parts), workers.interrupt};
    detail::for_each_row(
        rows * parts, 16 * part_length * p.size(), sharing,
        [&] { return std::make_unique<Roller>(*this, p); },
        [&](Roller& roller, std::size_t part, const Workers& within) {
            const std::size_t first = part % parts * part_length;
            roller.roll(part / parts, first, std::min(first + part_length, length),
                        within.interrupt, out);
        });
}

}  // namespace ogive
