// Exact quantiles of each key's values, with the bits that engine.hpp gives for those values alone.
#pragma once

#include "exact/engine.hpp"

namespace ogive {

/// Why a key's results are NaN, unless by NanPolicy::propagate.
enum Lack : std::uint8_t { kLacksNothing, kLacksValues, kLacksWeight };

/// The keys of the values, numbered from 0. No one may write to the codes meanwhile.
struct Keyed {
    std::span<const std::uint32_t> codes;
    std::span<std::uint8_t> lacks;  // receives a Lack for each key
    std::size_t skipped;            // a key whose values are ignored, if there is one so numbered
};

/// For a job of one row. The result for a key and p[i] goes to out[key * p.size() + i].
template <class T>
void quantiles_by(const Exact<T>& job, const Keyed& keys, std::span<const double> p,
                  QuantileMethod method, double* out);

/// The same with no conversion, for a method that picks one of the values.
template <class T>
void picked_quantiles_by(const Exact<T>& job, const Keyed& keys, std::span<const double> p,
                         QuantileMethod method, T* out);

/// The same by inverted_cdf, with a weight for each value.
void weighted_quantiles_by(std::span<const double> values, std::span<const double> weights,
                           const Keyed& keys, std::span<const double> p, NanPolicy nan_policy,
                           const Workers& workers, double* out);

}  // namespace ogive
