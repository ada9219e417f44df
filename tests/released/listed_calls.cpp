// Every call that version 0.1 promised to keep. Never edit this file: it must build as it is.
#include <cmath>
#include <ogive/ogive.hpp>
#include <stdexcept>
#include <vector>

const std::vector<double> kValues = {4, NAN, 1, 3, 2};

template <class Summary>
Summary filled(Summary summary) {
    Summary other = summary;
    summary.add(kValues);
    other.add(5.0);
    other.add(std::vector<float>{6, 7});
    summary.merge(other);
    const Summary copy = Summary::from_bytes(summary.to_bytes());
    if (copy.intake().count != 7 || copy.intake().n_omitted != 1) throw std::logic_error("counts");
    return copy;
}

int main() {
    using namespace ogive;
    const auto omit = NanPolicy::omit;
    const auto iq = filled(IQAgent(100, omit)).distribution();
    const auto grid = filled(ClassicIQAgent(ClassicIQAgent::default_probabilities(), 1000,
                                            Interpolation::linear, omit))
                          .distribution();
    const CentralSums sums = filled(Moments(0, omit)).sums();
    const double found[][2] = {
        {static_cast<double>(iq->count() + grid->count() + sums.count()), 21},
        {iq->total_weight(), 7},
        {iq->min() + grid->min(), 2},
        {iq->max() + grid->max(), 14},
        {iq->quantile(0.25, QuantileMethod::linear), 2.5},
        {iq->bound(0.5, QuantileMethod::inverted_cdf, true), 4},
        {iq->cdf(2), 2.0 / 7},
        {grid->quantile(1), 7},
        {grid->cdf(8), 1},
        {filled(HeapSelect(2, true, omit)).ranking()->at(1), 6},
        {sums.mean(), 4},
        {sums.standard_deviation(), std::sqrt(28.0 / 6)},
        {sums.covariance(0, 0), 28.0 / 6},
        {sums.correlation(0, 0), 1},
        {sums.skewness(), 0},
        {sums.kurtosis(), -1.25},
    };
    for (int i = 1; const auto& [value, right] : found) {
        if (!(std::abs(value - right) < 1e-12)) return i;
        ++i;
    }
    try {
        IQAgent().add(kValues);
    } catch (const std::invalid_argument&) {
        return 0;
    }
    return 100;
}
