// The fixed-grid IQ agent of Chambers, James, Lambert and Vander Wiel (2006).
#pragma once

#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "ogive/detail/intake.hpp"
#include "ogive/grid_cdf.hpp"
#include "ogive/stored.hpp"

namespace ogive {

/// Buffers values, and folds each full buffer into quantiles at fixed probabilities. It gives no
/// guarantee; with its defaults it gives the numbers of Numerical Recipes' agent. Infinite values
/// are refused. Files, errors and threads are as for IQAgent.
class ClassicIQAgent : public Stored<ClassicIQAgent> {
public:
    static constexpr std::size_t kMaxBufferSize = 100'000'000;

    /// 249 probabilities: the centiles from 10 to 90, and geometric tails down to 1e-6.
    static std::vector<double> default_probabilities();

    explicit ClassicIQAgent(std::span<const double> probabilities = default_probabilities(),
                            std::size_t buffer_size = 1000,
                            Interpolation interpolation = Interpolation::linear,
                            NanPolicy nan_policy = NanPolicy::raise);

    void add(double value);
    void add(std::span<const double> values);
    void add(std::span<const float> values);
    void merge(const ClassicIQAgent& other);

    /// Absorbs the buffer now. Unlike a query, this changes later answers.
    void flush();

    /// Everything seen so far. Kept until the next change. Throws if there is nothing.
    std::shared_ptr<const GridCdf> distribution() const;

    std::uint64_t count() const { return intake_.count; }
    double quantile(double p) const { return distribution()->quantile(p); }
    double cdf(double x) const { return distribution()->cdf(x); }

    const Intake& intake() const { return intake_; }
    std::size_t buffer_size() const { return buffer_size_; }
    std::size_t grid_size() const { return cdf_.quantiles().size(); }
    Interpolation interpolation() const { return cdf_.interpolation(); }

    std::string to_bytes() const;
    static ClassicIQAgent from_bytes(std::string_view bytes);

    // The rest is the library's own, and may change.

    bool has_distribution() const { return distribution_ != nullptr; }

private:
    template <class T>
    void add_all(std::span<const T> values);
    template <class T>
    void append(std::span<const T> values);

    std::size_t buffer_size_;
    Intake intake_;
    GridCdf cdf_;
    std::vector<double> buffer_;
    mutable std::shared_ptr<const GridCdf> distribution_;
};

}  // namespace ogive
