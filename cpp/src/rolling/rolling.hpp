// Exact quantiles of every window along each row of an array.
//
// As in exact/engine.hpp, the input may be written to meanwhile with no worse than an arbitrary
// result, -0.0 counts as 0.0, and the bits depend on neither the workers nor the CPU level.
#pragma once

#include <functional>
#include <span>

#include "common/workers.hpp"
#include "ogive/nan_policy.hpp"
#include "ogive/quantile_method.hpp"
#include "rolling/windows.hpp"

namespace ogive {

struct Rolling {
    /// Copies the values of a row from `start` on.
    using Read = std::function<void(std::size_t row, std::size_t start, std::span<double> to)>;

    std::size_t rows, length;
    Read read;
    Window window;
    std::size_t min_periods;  // a window with fewer values that are not NaN, or none, gives NaN
    QuantileMethod method;
    NanPolicy nan_policy;

    /// The result for p[j] and the i-th window of a row goes to out[(j * rows + row) * length + i].
    void quantiles(std::span<const double> p, const Workers& workers, double* out) const;
};

}  // namespace ogive
