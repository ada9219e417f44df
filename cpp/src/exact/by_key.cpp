#include "exact/by_key.hpp"

#include <cmath>
#include <limits>
#include <numeric>

#include "common/counting_sort.hpp"
#include "common/interpolate.hpp"
#include "common/weights.hpp"
#include "exact/requests.hpp"
#include "kernels/kernels.hpp"

namespace ogive {
namespace {

using detail::kTaskSize;
using detail::Request;
using detail::Scratch;

/// What turning to another key costs, in values.
constexpr std::size_t kWorkPerKey = 16;

template <class T>
Rows<T> row_of(std::span<const T> values) {
    const Encoding native{std::is_floating_point_v<T> ? 'f' : 'i', sizeof(T), false};
    return {values.data(), native, {}, {{values.size(), sizeof(T)}}};
}

/// Where each key's values lie once they are gathered by key.
class Layout {
public:
    Layout(const Keyed& keys, const Interrupt& interrupt)
        : keys_(keys), starts_(keys.lacks.size() + 1) {
        in_order_ = find_runs(interrupt);
        if (in_order_) return;
        std::ranges::fill(starts_, 0);
        for (std::size_t start = 0; start < keys.codes.size(); start += kTaskSize) {
            interrupt.check();
            detail::count_codes(block(start, kTaskSize), std::span(starts_).subspan(1));
        }
        std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    }

    /// Gives the values by key: in place if they lie so, else in `scratch`.
    template <class T>
    const T* gather(const Rows<T>& row, Scratch<T>& scratch, const Interrupt& interrupt) const {
        const std::size_t n = keys_.codes.size();
        if (row.count() != 1 || row.length() != n) {
            throw std::invalid_argument("each value needs one key");
        }
        T* out = scratch.reserve(n);
        if (in_order_) return row.read(0, 0, n, out);
        std::vector<std::size_t> next(starts_);
        std::vector<T> converted(std::min(n, kTaskSize));
        for (std::size_t start = 0; start < n; start += kTaskSize) {
            interrupt.check();
            const auto codes = block(start, kTaskSize);
            detail::scatter(row.read(0, start, codes.size(), converted.data()), codes, next,
                            std::span(out, n));
        }
        return out;
    }

    template <class T>
    std::span<const T> of(std::size_t key, const T* gathered) const {
        return {gathered + starts_[key], gathered + starts_[key + 1]};
    }

    /// Calls visit(key, worker, interrupt) for each key but the skipped, in tasks of like size.
    template <class Visit>
    void for_each_key(std::size_t results_per_key, const Workers& workers, Visit visit) const {
        std::vector<std::size_t> bounds{0};
        for (std::size_t end = 1; end < starts_.size(); ++end) {
            const std::size_t work = starts_[end] - starts_[bounds.back()] +
                                     (end - bounds.back()) * (results_per_key + kWorkPerKey);
            if (work >= kTaskSize || end + 1 == starts_.size()) bounds.push_back(end);
        }
        workers.run(bounds.size() - 1,
                    [&](std::size_t task, std::size_t worker, const Interrupt& interrupt) {
                        for (std::size_t key = bounds[task]; key < bounds[task + 1]; ++key) {
                            if (key != keys_.skipped) visit(key, worker, interrupt);
                        }
                    });
    }

private:
    /// Finds the starts if the codes are 0, 1, 2 and so on, each in one run.
    bool find_runs(const Interrupt& interrupt) {
        constexpr std::size_t step = 32;
        std::size_t code = 0;
        for (std::size_t start = 0; start < keys_.codes.size(); start += step) {
            if (start % kTaskSize == 0) interrupt.check();
            const auto codes = block(start, step);
            std::uint32_t differences = 0;
            for (const std::uint32_t own : codes)
                differences |= own ^ static_cast<std::uint32_t>(code);
            for (std::size_t i = 0; differences != 0 && i < codes.size(); ++i) {
                if (codes[i] == code) continue;
                if (codes[i] != ++code || code >= keys_.lacks.size()) return false;
                starts_[code] = start + i;
            }
        }
        std::ranges::fill(std::span(starts_).subspan(code + 1), keys_.codes.size());
        return true;
    }

    std::span<const std::uint32_t> block(std::size_t start, std::size_t most) const {
        return keys_.codes.subspan(start, std::min(most, keys_.codes.size() - start));
    }

    const Keyed& keys_;
    std::vector<std::size_t> starts_;
    bool in_order_;
};

/// One thread's means of selecting from keys of any length.
template <class T>
class KeySelector {
public:
    KeySelector(std::span<const double> p, QuantileMethod method)
        : requests_(p.size() <= kMostToKeepPlans ? kPlans : 1,
                    Request(p.size(), [=](std::size_t i, std::size_t n) {
                        return quantile_position(n, p[i], method);
                    })) {}

    /// Returns the number n of values that are not NaN. Unless that is 0, found() then holds the
    /// values of request(n)'s ranks.
    std::size_t select(std::span<const T> values, const Interrupt& interrupt) {
        if (values.size() >= kLeastToSample) {
            const Rows<T> row = row_of(values);
            detail::RowSelector<T> selector(row,
                                            [&](std::size_t n) { return request(n).ranks(n); });
            const std::size_t n = selector.select(0, {1, interrupt});
            std::ranges::copy(selector.found(), found_.reserve(selector.found().size()));
            return n;
        }
        T* copy = copy_.reserve(values.size());
        const std::size_t n = kernel_.drop_nan(values.data(), values.size(), copy);
        if (n == 0) return 0;
        const auto ranks = request(n).ranks(n);
        kernel_.select(copy, n, ranks.data(), ranks.size(), interrupt);
        for (T* to = found_.reserve(ranks.size()); const std::size_t rank : ranks)
            *to++ = copy[rank];
        return n;
    }

    Request& request(std::size_t n) { return requests_[n & (requests_.size() - 1)]; }
    const T* found() { return found_.reserve(0); }

private:
    /// A shorter key is selected from in a copy.
    static constexpr std::size_t kLeastToSample = 16384;

    /// The plans kept, a power of 2. With more probabilities they would take too much memory.
    static constexpr std::size_t kPlans = 128, kMostToKeepPlans = 256;

    const kernels::OrderKernels<T>& kernel_ = kernels::order<T>();
    std::vector<Request> requests_;  // each keeps its plan, for the next key of that length
    Scratch<T> copy_, found_;
};

/// Writes value(found, share) for each key and p.
template <class T, class Out, class Value>
void reduce(const Exact<T>& job, const Keyed& keys, std::span<const double> p,
            QuantileMethod method, Out* out, Value value) {
    const Layout layout(keys, job.workers.interrupt);
    Scratch<T> scratch;
    const T* gathered = layout.gather(job.rows, scratch, job.workers.interrupt);
    if (p.empty()) return;
    std::vector<std::unique_ptr<KeySelector<T>>> selectors(job.workers.count);
    layout.for_each_key(p.size(), job.workers,
                        [&](std::size_t key, std::size_t worker, const Interrupt& interrupt) {
                            auto& selector = selectors[worker];
                            if (!selector) selector = std::make_unique<KeySelector<T>>(p, method);
                            const auto values = layout.of(key, gathered);
                            const std::size_t n = selector->select(values, interrupt);
                            if (n < values.size()) admit_nan(job.nan_policy);
                            const bool propagated =
                                n < values.size() && job.nan_policy == NanPolicy::propagate;
                            Out* to = out + key * p.size();
                            if (propagated || n == 0) {
                                if (!propagated) keys.lacks[key] = kLacksValues;
                                std::fill_n(to, p.size(), std::numeric_limits<Out>::quiet_NaN());
                                return;
                            }
                            const T* found = selector->found();
                            for (const auto [index, share] : selector->request(n).places()) {
                                *to++ = value(found + index, share) + Out{0};
                            }
                        });
}

Lack lack_of(std::span<const double> values, std::span<const double> weights, NanPolicy policy) {
    Lack lack = kLacksValues;
    for (std::size_t i = 0; i < values.size(); ++i) {
        check_weight(weights[i]);
        if (std::isnan(values[i]) ? policy != NanPolicy::omit : weights[i] > 0)
            return kLacksNothing;
        if (!std::isnan(values[i])) lack = kLacksWeight;
    }
    return lack;
}

}  // namespace

template <class T>
void quantiles_by(const Exact<T>& job, const Keyed& keys, std::span<const double> p,
                  QuantileMethod method, double* out) {
    reduce(job, keys, p, method, out, [&](const T* found, double share) {
        return interpolate(job.rows.real(found[0]), job.rows.real(found[share > 0]), share);
    });
}

template <class T>
void picked_quantiles_by(const Exact<T>& job, const Keyed& keys, std::span<const double> p,
                         QuantileMethod method, T* out) {
    reduce(job, keys, p, method, out, [](const T* found, double) { return *found; });
}

void weighted_quantiles_by(std::span<const double> values, std::span<const double> weights,
                           const Keyed& keys, std::span<const double> p, NanPolicy nan_policy,
                           const Workers& workers, double* out) {
    const Layout layout(keys, workers.interrupt);
    Scratch<double> for_values, for_weights;
    const double* all_values = layout.gather(row_of(values), for_values, workers.interrupt);
    const double* all_weights = layout.gather(row_of(weights), for_weights, workers.interrupt);
    layout.for_each_key(
        p.size(), workers, [&](std::size_t key, std::size_t, const Interrupt& interrupt) {
            const auto x = layout.of(key, all_values), w = layout.of(key, all_weights);
            double* to = out + key * p.size();
            keys.lacks[key] = lack_of(x, w, nan_policy);
            if (keys.lacks[key] != kLacksNothing) std::fill_n(to, p.size(), NAN);
            else weighted_quantiles(x, x.size(), w, p, nan_policy, {1, interrupt}, to);
        });
}

#define OGIVE_INSTANTIATE(T)                                                                  \
    template void quantiles_by(const Exact<T>&, const Keyed&, std::span<const double>,        \
                               QuantileMethod, double*);                                      \
    template void picked_quantiles_by(const Exact<T>&, const Keyed&, std::span<const double>, \
                                      QuantileMethod, T*);
OGIVE_INSTANTIATE(double)
OGIVE_INSTANTIATE(float)
OGIVE_INSTANTIATE(std::int64_t)
OGIVE_INSTANTIATE(std::int32_t)
#undef OGIVE_INSTANTIATE

}  // namespace ogive
