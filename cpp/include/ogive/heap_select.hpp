// The m largest or smallest values of a stream.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "ogive/detail/intake.hpp"
#include "ogive/stored.hpp"

namespace ogive {

/// Exact, in O(1) time a value even on sorted input, and O(m) memory. Only a value beyond the
/// threshold, the m-th most extreme so far, can matter. A heap would take O(log m) for each of
/// those; here they pile up, and one quickselect cuts the pile back to m. Files, errors and threads
/// are as for IQAgent.
class HeapSelect : public Stored<HeapSelect> {
public:
    static constexpr std::size_t kMaxSize = 1'000'000'000;

    explicit HeapSelect(std::size_t m, bool largest = true,
                        NanPolicy nan_policy = NanPolicy::raise);

    void add(double value) { add(std::span<const double>(&value, 1)); }
    void add(std::span<const double> values);
    void add(std::span<const float> values);

    /// Throws if `other` keeps the opposite end, or has dropped values that this one would keep.
    void merge(const HeapSelect& other);

    /// The values kept, most extreme first. Sorted only after new data.
    std::shared_ptr<const std::vector<double>> ranking() const;

    /// The k-th most extreme, from 0. Throws std::out_of_range unless so many are kept.
    double report(std::size_t k) const;

    std::uint64_t count() const { return intake_.count; }
    std::size_t m() const { return m_; }
    bool largest() const { return largest_; }
    const Intake& intake() const { return intake_; }

    std::string to_bytes() const;
    static HeapSelect from_bytes(std::string_view bytes);

    // The rest is the library's own, and may change.

    bool has_ranking() const { return ranking_ != nullptr; }

private:
    template <class T>
    void add_all(std::span<const T> values);
    bool overfull() const;
    void cut_back();

    /// Values are held so that the most extreme is the least.
    double key(double value) const { return (largest_ ? -value : value) + 0.0; }

    std::size_t m_;
    bool largest_;
    Intake intake_;
    std::vector<double> keys_;
    double threshold_;  // a value, not a key; NaN until there is one
    mutable std::shared_ptr<const std::vector<double>> ranking_;
};

}  // namespace ogive
