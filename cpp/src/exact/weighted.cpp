#include <cmath>

#include "common/search.hpp"
#include "common/sort.hpp"
#include "common/weights.hpp"
#include "exact/engine.hpp"
#include "exact/requests.hpp"

namespace ogive {

void weighted_quantiles(std::span<const double> values, std::size_t row_length,
                        std::span<const double> weights, std::span<const double> p,
                        NanPolicy nan_policy, const Workers& workers, double* out) {
    if (row_length == 0) detail::refuse_empty_row(0, 1, "the input is empty");
    if (weights.size() != row_length && weights.size() != values.size()) {
        throw std::invalid_argument("weights must have one entry for each value");
    }
    struct Columns {
        std::vector<double> values, weights;
    };
    const std::size_t rows = values.size() / row_length;
    detail::for_each_row(
        rows, row_length + p.size(), workers, [] { return std::make_unique<Columns>(); },
        [&](Columns& kept, std::size_t row, const Workers& within) {
            const std::size_t start = row * row_length;
            const double* row_weights = &weights[weights.size() == row_length ? 0 : start];
            kept.values.clear();
            kept.weights.clear();
            kept.values.reserve(row_length);
            kept.weights.reserve(row_length);
            bool has_nan = false;
            for (std::size_t i = 0; i < row_length; ++i) {
                if ((i + 1) % detail::kTaskSize == 0) within.interrupt.check();
                const double value = values[start + i];
                const double weight = row_weights[i];
                check_weight(weight);
                has_nan |= std::isnan(value);
                if (std::isnan(value) || weight == 0) continue;
                kept.values.push_back(value + 0.0);
                kept.weights.push_back(weight);
            }
            if (has_nan) admit_nan(nan_policy);
            if (has_nan && nan_policy == NanPolicy::propagate) {
                for (std::size_t i = 0; i < p.size(); ++i) out[i * rows + row] = NAN;
                return;
            }
            if (kept.values.empty()) {
                detail::refuse_empty_row(row, rows,
                                         "weights are 0 for every value that is not NaN");
            }

            sort_weighted(kept.values, kept.weights, within.interrupt);
            auto& cumulative = kept.weights;
            cumulate_weights(cumulative);
            check_total_weight(cumulative.back());
            for (std::size_t i = 0; i < p.size(); ++i) {
                const double target = weighted_target(cumulative.back(), p[i]);
                const std::size_t index =
                    std::min(detail::count_below(cumulative, target), cumulative.size() - 1);
                out[i * rows + row] = p[i] == 1 ? kept.values.back() : kept.values[index];
            }
        });
}

}  // namespace ogive
