#include "ogive/window_agent.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <stdexcept>
#include <utility>

#include "common/bytes.hpp"
#include "common/format.hpp"
#include "common/sort.hpp"
#include "kernels/kernels.hpp"
#include "streams/window/overlay.hpp"

namespace ogive {
namespace {

constexpr double kMaxExactInteger = 0x1p53;

// From this many values on, a copy to fall back on is cheaper than looking for NaN first.
constexpr std::size_t kWorthCopying = 4096, kWorthCopyingAPane = 128;

bool is_whole(double x) { return std::abs(x) <= kMaxExactInteger && x == std::floor(x); }

std::int64_t checked_pane(double number) {
    if (is_whole(number)) return static_cast<std::int64_t>(number);
    throw std::invalid_argument("times must be finite, and within 2^53 panes of 0");
}

}  // namespace

WindowAgent::WindowAgent(double length, std::size_t panes, std::size_t size, NanPolicy nan_policy,
                         Clock clock)
    : length_(length),
      panes_(panes),
      clock_(clock),
      intake_{nan_policy},
      newest_(size, NanPolicy::omit) {
    if (!(length > 0) || std::isinf(length) || panes < 1 || panes > kMaxPanes ||
        clock > Clock::nanoseconds) {
        throw std::invalid_argument("length must be above 0, and panes from 1 to 10000");
    }
    if (clock == Clock::count) require_clock(false);
}

void WindowAgent::require_clock(bool timed) const {
    if (clock_ != Clock::undecided && timed == (clock_ == Clock::count)) {
        throw std::invalid_argument(timed ? "this window counts values, so it takes no times"
                                          : "this window measures time, so each value needs times");
    }
    if (!timed && !is_whole(length_)) {
        throw std::invalid_argument("without times, length counts values and must be whole, got " +
                                    detail::format(length_));
    }
}

/// Gives the number of NaNs, if the values may be taken.
template <class T>
std::size_t WindowAgent::admit(std::span<const T> values) const {
    intake_.expect(values.size());
    if (kernels::stream<T>().all_finite(values.data(), values.size())) return 0;
    const auto nans = std::ranges::count_if(values, [](T x) { return std::isnan(x); });
    if (nans > 0) admit_nan(intake_.nan_policy);
    return static_cast<std::size_t>(nans);
}

std::uint64_t WindowAgent::pane_length() const {
    return std::max<std::uint64_t>(static_cast<std::uint64_t>(length_) / panes_, 1);
}

void WindowAgent::forget_oldest() {
    intake_.count -= older_.begin()->second->intake().count;
    older_.erase(older_.begin());
    all_older_.reset();
}

void WindowAgent::move_to(std::int64_t pane) {
    if (pane <= now_) return;
    if (newest_.intake().count > 0) {
        IQAgent fresh(size(), NanPolicy::omit);
        newest_.set_peer_weight(0);
        older_[now_] = std::make_shared<const IQAgent>(std::exchange(newest_, std::move(fresh)));
        all_older_.reset();
    }
    now_ = pane;
    distribution_.reset();
    while (clock_ != Clock::count && !older_.empty() && older_.begin()->first < oldest_wanted()) {
        forget_oldest();
    }
    // The newest pane may count more unseen, in step with the standard error of the whole window.
    // A window of time may soon forget the others, so only a window of values can rely on them.
    if (clock_ == Clock::count) newest_.set_peer_weight(peer_weight());
}

std::uint64_t WindowAgent::peer_weight() const {
    const std::uint64_t full = static_cast<std::uint64_t>(length_) / pane_length() - 1;
    return pane_length() * std::min(static_cast<std::uint64_t>(now_), full);
}

template <class Change>
void WindowAgent::change_pane(std::int64_t pane, Change change) {
    const auto apply = [&](IQAgent& agent) {
        const std::uint64_t before = agent.intake().count;
        change(agent);
        intake_.count += agent.intake().count - before;
    };
    distribution_.reset();
    if (pane == now_) return apply(newest_);
    const auto found = older_.find(pane);
    IQAgent agent = found == older_.end() ? IQAgent(size(), NanPolicy::omit) : *found->second;
    apply(agent);
    older_[pane] = std::make_shared<const IQAgent>(std::move(agent));
    all_older_.reset();
}

template <class T>
void WindowAgent::add_counting(std::span<const T> values) {
    if (values.empty()) return;
    require_clock(false);
    intake_.expect(values.size());
    if (intake_.nan_policy == NanPolicy::omit) return fill_panes(values);
    if (values.size() < kWorthCopying + kWorthCopyingAPane * older_.size()) {
        admit(values);
        return fill_panes(values);
    }
    WindowAgent before = *this;
    try {
        fill_panes(values);
    } catch (...) {
        *this = std::move(before);
        throw;
    }
}

template <class T>
void WindowAgent::fill_panes(std::span<const T> values) {
    clock_ = Clock::count;
    move_to(0);
    while (!values.empty()) {
        const std::uint64_t left = pane_length() - newest_.intake().count;
        const auto part = values.first(std::min<std::uint64_t>(values.size(), left));
        values = values.subspan(part.size());
        const std::uint64_t omitted = newest_.intake().n_omitted;
        change_pane(now_, [&](IQAgent& agent) { agent.add(part); });
        intake_.omit(newest_.intake().n_omitted - omitted);
        if (newest_.intake().count == pane_length()) move_to(now_ + 1);
        while (!older_.empty() && intake_.count - older_.begin()->second->intake().count >=
                                      static_cast<std::uint64_t>(length_)) {
            forget_oldest();
        }
    }
}

void WindowAgent::add(std::span<const double> values) { add_counting(values); }
void WindowAgent::add(std::span<const float> values) { add_counting(values); }

double WindowAgent::pane_of(double time) const {
    return std::floor(time * static_cast<double>(panes_) / length_);
}

void WindowAgent::add(std::span<const double> values, std::span<const double> times) {
    std::vector<double> pane_numbers(times.size());
    std::ranges::transform(times, pane_numbers.begin(), [&](double t) { return pane_of(t); });
    add_to_panes(values, pane_numbers);
}

// Values wait by pane until the clock moves, so that disorder does not copy a pane for each.
void WindowAgent::add_to_panes(std::span<const double> values,
                               std::span<const double> pane_numbers) {
    if (values.size() != pane_numbers.size()) {
        throw std::invalid_argument("times must have one entry for each value");
    }
    if (values.empty()) return;
    require_clock(true);
    std::ranges::for_each(pane_numbers, checked_pane);
    intake_.omit(admit(values));
    if (clock_ == Clock::undecided) clock_ = Clock::number;

    std::map<std::int64_t, std::vector<double>> waiting;
    const auto settle = [&] {
        for (const auto& [pane, held] : std::exchange(waiting, {})) {
            change_pane(pane, [&held = held](IQAgent& agent) { agent.add(held); });
        }
    };
    for (std::size_t i = 0, end; i < values.size(); i = end) {
        for (end = i + 1; end < values.size() && pane_numbers[end] == pane_numbers[i];) ++end;
        const auto pane = static_cast<std::int64_t>(pane_numbers[i]);
        if (pane > now_) {
            settle();
            move_to(pane);
        }
        const auto is_value = [](double x) { return !std::isnan(x); };
        const auto run = values.subspan(i, end - i);
        const auto n = static_cast<std::uint64_t>(std::ranges::count_if(run, is_value));
        if (pane < oldest_wanted()) n_late_ += n;
        else if (n > 0) std::ranges::copy_if(run, std::back_inserter(waiting[pane]), is_value);
    }
    settle();
}

void WindowAgent::advance_to_pane(double pane_number) {
    require_clock(true);
    const std::int64_t pane = checked_pane(pane_number);
    if (clock_ == Clock::undecided) clock_ = Clock::number;
    move_to(pane);
}

void WindowAgent::merge(const WindowAgent& other) {
    if (&other == this) return merge(WindowAgent(other));
    const bool timed = clock_ != Clock::count && other.clock_ != Clock::count;
    const bool dated = clock_ == Clock::nanoseconds;
    if (!timed || dated != (other.clock_ == Clock::nanoseconds) || length_ != other.length_ ||
        panes_ != other.panes_) {
        throw std::invalid_argument("only windows of time, with the same length and panes, merge");
    }
    intake_.expect(other.intake_.count + other.intake_.n_omitted);
    clock_ = std::max(clock_, other.clock_);
    move_to(other.now_);
    const auto take = [&](std::int64_t pane, const IQAgent& addend) {
        if (pane < oldest_wanted() || addend.intake().count == 0) return;
        change_pane(pane, [&](IQAgent& agent) { agent.merge(addend); });
    };
    for (const auto& [pane, agent] : other.older_) take(pane, *agent);
    take(other.now_, other.newest_);
    overlay_.reset();
    intake_.n_omitted += other.intake_.n_omitted;
    n_late_ += other.n_late_;
}

const IQAgent& WindowAgent::all_older() const {
    if (intake_.count == 0) throw std::invalid_argument("no data: the window holds no values");
    if (!all_older_) {
        std::vector<const IQAgent*> panes;
        for (const auto& [pane, agent] : older_) panes.push_back(agent.get());
        overlay_.reset();
        IQAgent sum(size(), NanPolicy::omit);
        sum.merge(panes);
        if (sum.count() > 0) sum.distribution();  // now, since copies of the window share it
        all_older_ = std::make_shared<const IQAgent>(std::move(sum));
    }
    return *all_older_;
}

// Only the summaries are added. The batches are left until an interval needs them.
std::shared_ptr<const Distribution> WindowAgent::distribution() const {
    if (distribution_) return distribution_;
    const IQAgent& older = all_older();
    if (older.count() == 0) return distribution_ = newest_.distribution();
    if (newest_.count() == 0) return distribution_ = older.distribution();
    if (!overlay_ || !overlay_->is_of(newest_.summary_.get())) {
        overlay_ = std::make_shared<const detail::Overlay>(older.distribution()->summary(),
                                                           newest_.summary_, size());
        sorted_.clear();
    }
    const auto known = std::ssize(sorted_);
    sorted_.insert(sorted_.end(), newest_.buffer_.begin() + known, newest_.buffer_.end());
    sort(std::span(sorted_).subspan(static_cast<std::size_t>(known)));
    if (std::ssize(sorted_) == known + 1) {
        const auto last = sorted_.end() - 1;
        std::rotate(std::upper_bound(sorted_.begin(), last, *last), last, sorted_.end());
    } else {
        std::inplace_merge(sorted_.begin(), sorted_.begin() + known, sorted_.end());
    }
    auto sum = absorb(overlay_->with(newest_.counted()), {{}, sorted_, {}}, size());
    if (sum.knots.size() > 2 * size()) prune(sum, size());  // only to bound memory
    return distribution_ = std::make_shared<const Distribution>(std::move(sum), false);
}

detail::QuantileIntervals WindowAgent::intervals(const IntervalOptions& options) const {
    IQAgent all = older_.empty() && intake_.count > 0 ? newest_ : all_older();
    if (!older_.empty()) all.merge(newest_);
    all.distribution_ = distribution();
    return all.intervals(options);
}

std::string WindowAgent::to_bytes() const {
    detail::ByteWriter out(detail::StoredType::window_agent);
    intake_.write(out);
    out.f64(length_);
    out.u64(panes_);
    out.u8(static_cast<std::uint8_t>(clock_));
    out.u64(n_late_);
    out.u64(static_cast<std::uint64_t>(now_));
    out.blob(newest_.to_bytes());
    out.u64(older_.size());
    for (const auto& [pane, agent] : older_) {
        out.u64(static_cast<std::uint64_t>(pane));
        out.blob(agent->to_bytes());
    }
    return std::move(out).finish();
}

WindowAgent WindowAgent::from_bytes(std::string_view bytes) {
    detail::ByteReader in(bytes, detail::StoredType::window_agent);
    const Intake intake = Intake::read(in);
    const double length = in.f64();
    const auto panes = static_cast<std::size_t>(std::min<std::uint64_t>(in.u64(), kMaxPanes + 1));
    WindowAgent window(length, panes, IQAgent::kMinSize, intake.nan_policy, Clock{in.u8()});
    window.intake_ = intake;
    window.n_late_ = in.u64();
    const std::int64_t now = window.now_ = static_cast<std::int64_t>(in.u64());

    std::uint64_t unseen = intake.count;
    const auto read_pane = [&] {
        IQAgent agent = IQAgent::from_bytes(in.blob());
        in.require(agent.intake().nan_policy == NanPolicy::omit && !agent.weighted() &&
                       agent.intake().count <= unseen &&
                       agent.intake().n_omitted <= intake.n_omitted,
                   "a pane is impossible");
        unseen -= agent.intake().count;
        return agent;
    };
    window.newest_ = read_pane();
    std::int64_t last = kNoPane;
    for (std::size_t left = in.length(16); left > 0; --left) {
        const auto pane = static_cast<std::int64_t>(in.u64());
        in.require(last < pane && pane < now, "the panes are out of order");
        window.older_[last = pane] = std::make_shared<const IQAgent>(read_pane());
    }
    in.finish();
    in.require(
        unseen == 0 && now >= kNoPane && now <= -kNoPane &&
            (intake.count == 0 || (now > kNoPane && window.clock_ != Clock::undecided)) &&
            (window.clock_ != Clock::count || window.newest_.intake().count < window.pane_length()),
        "the counts disagree");
    if (window.clock_ == Clock::count) window.newest_.set_peer_weight(window.peer_weight());
    return window;
}

}  // namespace ogive
