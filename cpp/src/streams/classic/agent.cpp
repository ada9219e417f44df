#include <algorithm>
#include <stdexcept>

#include "common/bytes.hpp"
#include "common/sort.hpp"
#include "kernels/elementwise.hpp"
#include "ogive/classic_iq_agent.hpp"

namespace ogive {
namespace {

void refuse_infinite(double value) {
    if (!std::isinf(value)) return;
    throw std::invalid_argument(std::string("values must be finite for ClassicIQAgent, got ") +
                                (value < 0 ? "-inf" : "inf") + "; IQAgent takes infinite values");
}

bool all_finite(const std::vector<double>& values) {
    return kernels::stream<double>().all_finite(values.data(), values.size());
}

}  // namespace

std::vector<double> ClassicIQAgent::default_probabilities() {
    std::vector<double> grid(251);
    for (std::size_t j = 85; j <= 165; ++j) grid[j] = static_cast<double>(j - 75) / 100;
    for (std::size_t j = 84; j >= 1; --j) {
        grid[j] = 0.87191909 * grid[j + 1];
        grid[250 - j] = 1 - grid[j];
    }
    return {grid.begin() + 1, grid.end() - 1};
}

ClassicIQAgent::ClassicIQAgent(std::span<const double> probabilities, std::size_t buffer_size,
                               Interpolation interpolation, NanPolicy nan_policy)
    : buffer_size_(buffer_size), intake_{nan_policy}, cdf_(probabilities, interpolation) {
    if (buffer_size < 1 || buffer_size > kMaxBufferSize) {
        throw std::invalid_argument("buffer_size must be between 1 and " +
                                    std::to_string(kMaxBufferSize) + ", got " +
                                    std::to_string(buffer_size));
    }
}

void ClassicIQAgent::add(double value) {
    intake_.expect(1);
    if (std::isnan(value)) return intake_.omit(1);
    refuse_infinite(value);
    distribution_.reset();
    buffer_.push_back(value + 0.0);
    ++intake_.count;
    if (buffer_.size() == buffer_size_) flush();
}

// Everything is checked before anything is taken.
template <class T>
void ClassicIQAgent::add_all(std::span<const T> values) {
    intake_.expect(values.size());
    if (!kernels::stream<T>().all_finite(values.data(), values.size())) {
        for (const T value : values) {
            std::isnan(value) ? admit_nan(intake_.nan_policy) : refuse_infinite(value);
        }
    }
    distribution_.reset();
    while (!values.empty()) {
        const std::size_t n = std::min(values.size(), buffer_size_ - buffer_.size());
        append(values.first(n));
        values = values.subspan(n);
        if (buffer_.size() == buffer_size_) flush();
    }
}

// The copy is checked rather than the input, to which another thread may be writing.
template <class T>
void ClassicIQAgent::append(std::span<const T> values) {
    const std::size_t start = buffer_.size();
    buffer_.resize(start + values.size());
    const std::span<double> added = std::span(buffer_).subspan(start);
    kernels::elementwise(0, added.size(), [=](std::size_t i) { added[i] = values[i] + 0.0; });
    std::size_t kept = added.size();
    if (!kernels::stream<double>().all_finite(added.data(), added.size())) {
        const auto is_odd = [](double x) { return !std::isfinite(x); };
        kept = static_cast<std::size_t>(std::remove_if(added.begin(), added.end(), is_odd) -
                                        added.begin());
        buffer_.resize(start + kept);
    }
    intake_.count += kept;
    intake_.n_omitted += values.size() - kept;
}

void ClassicIQAgent::add(std::span<const double> values) { add_all(values); }
void ClassicIQAgent::add(std::span<const float> values) { add_all(values); }

void ClassicIQAgent::flush() {
    sort(buffer_);
    cdf_.absorb(buffer_);
    buffer_.clear();
}

void ClassicIQAgent::merge(const ClassicIQAgent& other) {
    intake_.expect(other.intake_.count + other.intake_.n_omitted);
    ClassicIQAgent sum = *this;
    sum.cdf_.merge(other.cdf_);
    sum.intake_.count += other.cdf_.count();
    sum.intake_.n_omitted += other.intake_.n_omitted;
    sum.add(other.buffer_);
    *this = std::move(sum);
}

std::shared_ptr<const GridCdf> ClassicIQAgent::distribution() const {
    intake_.require_data();
    if (!distribution_) {
        ClassicIQAgent copy = *this;
        copy.flush();
        distribution_ = std::make_shared<const GridCdf>(std::move(copy.cdf_));
    }
    return distribution_;
}

std::string ClassicIQAgent::to_bytes() const {
    detail::ByteWriter out(detail::StoredType::classic_iq_agent);
    intake_.write(out);
    out.u64(buffer_size_);
    out.u8(static_cast<std::uint8_t>(interpolation()));
    const auto probabilities = cdf_.inner_probabilities();
    out.f64_array({probabilities.begin(), probabilities.end()});
    out.f64_array(cdf_.quantiles());
    out.f64_array(buffer_);
    return std::move(out).finish();
}

ClassicIQAgent ClassicIQAgent::from_bytes(std::string_view bytes) {
    detail::ByteReader in(bytes, detail::StoredType::classic_iq_agent);
    const Intake intake = Intake::read(in);
    const std::uint64_t buffer_size = in.u64();
    const auto interpolation = in.flag() ? Interpolation::logit : Interpolation::linear;
    const auto probabilities = in.f64_array();
    auto quantiles = in.f64_array();
    auto buffer = in.f64_array();
    in.finish();

    in.require(buffer_size <= kMaxBufferSize && buffer.size() < buffer_size &&
                   buffer.size() <= intake.count,
               "the buffer's length is impossible");
    in.require(GridCdf::is_grid(probabilities), "the probabilities are not a grid");
    in.require(quantiles.size() == probabilities.size() + 2, "the quantiles do not fit the grid");
    in.require(all_finite(quantiles) && all_finite(buffer), "a value is not finite");
    in.require(std::ranges::is_sorted(quantiles), "the quantiles are out of order");

    ClassicIQAgent agent(probabilities, static_cast<std::size_t>(buffer_size), interpolation);
    agent.intake_ = intake;
    agent.cdf_.restore(intake.count - buffer.size(), std::move(quantiles));
    agent.buffer_ = std::move(buffer);
    return agent;
}

}  // namespace ogive
