// Quantiles of the recent part of a stream.
#pragma once

#include <map>

#include "ogive/iq_agent.hpp"

namespace ogive {

/// Covers the last `length` values, or that much time, and less than one pane more. The stream is
/// cut into panes, each with an IQAgent, and a query merges those that reach into the window.
/// Queries, files, errors and threads are as for IQAgent.
class WindowAgent : public Queries<WindowAgent>, public Stored<WindowAgent> {
public:
    static constexpr std::size_t kMaxPanes = 10'000;

    /// What `length` measures. An undecided window goes by its first `add`. The core treats the
    /// last two alike.
    enum class Clock : std::uint8_t { undecided, count, number, nanoseconds };

    explicit WindowAgent(double length, std::size_t panes = 10, std::size_t size = 1000,
                         NanPolicy nan_policy = NanPolicy::raise, Clock clock = Clock::undecided);

    /// For a window of so many values.
    void add(double value) { add(std::span<const double>(&value, 1)); }
    void add(std::span<const double> values);
    void add(std::span<const float> values);

    /// For a window of time, with times in the unit of `length`, or in nanoseconds if Python made
    /// it for datetimes. The window ends at the latest time seen. Times need not be in order, but a
    /// value whose pane is forgotten is only counted, in `n_late`.
    void add(double value, double time) { add({&value, 1}, {&time, 1}); }
    void add(std::span<const double> values, std::span<const double> times);

    /// Moves a window of time on, with no value.
    void advance(double time) { advance_to_pane(pane_of(time)); }

    /// For windows of time with the same length and panes.
    void merge(const WindowAgent& other);

    std::shared_ptr<const Distribution> distribution() const;

    double length() const { return length_; }
    std::size_t panes() const { return panes_; }
    std::size_t size() const { return newest_.size(); }
    Clock clock() const { return clock_; }
    std::uint64_t n_late() const { return n_late_; }

    /// Its count is of the values in the window.
    const Intake& intake() const { return intake_; }

    std::string to_bytes() const;
    static WindowAgent from_bytes(std::string_view bytes);

    // The rest is the library's own, and may change.

    /// For a caller that works out floor(time * panes / length) exactly, from whole numbers.
    void add_to_panes(std::span<const double> values, std::span<const double> pane_numbers);
    void advance_to_pane(double pane_number);

    bool has_distribution() const { return distribution_ != nullptr; }

    /// The panes' batches follow one another.
    detail::QuantileIntervals intervals(const IntervalOptions& options = {}) const;

private:
    static constexpr std::int64_t kNoPane = -(std::int64_t{1} << 60);

    template <class T>
    void add_counting(std::span<const T> values);
    template <class T>
    void fill_panes(std::span<const T> values);
    template <class T>
    std::size_t admit(std::span<const T> values) const;
    double pane_of(double time) const;
    void require_clock(bool timed) const;
    std::uint64_t pane_length() const;
    std::uint64_t peer_weight() const;
    std::int64_t oldest_wanted() const { return now_ - static_cast<std::int64_t>(panes_); }
    void move_to(std::int64_t pane);
    void forget_oldest();
    const IQAgent& all_older() const;
    template <class Change>
    void change_pane(std::int64_t pane, Change change);

    double length_;
    std::size_t panes_;
    Clock clock_;
    Intake intake_;
    std::uint64_t n_late_ = 0;
    std::int64_t now_ = kNoPane;  // the number of the newest pane
    IQAgent newest_;
    std::map<std::int64_t, std::shared_ptr<const IQAgent>> older_;  // shared with copies

    // Caches.
    mutable std::shared_ptr<const IQAgent> all_older_;
    mutable std::shared_ptr<const detail::Overlay> overlay_;
    mutable std::vector<double> sorted_;  // the start of the newest pane's buffer
    mutable std::shared_ptr<const Distribution> distribution_;
};

}  // namespace ogive
