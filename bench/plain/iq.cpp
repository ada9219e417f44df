// The fixed-grid IQ agent as one would first write it, on std::sort: ClassicIQAgent's baseline.
#include <algorithm>
#include <cstddef>
#include <vector>

namespace {

constexpr int kLast = 250;
constexpr std::size_t kBuffer = 1000;

struct Agent {
    std::vector<double> p = std::vector<double>(kLast + 1);
    std::vector<double> q = std::vector<double>(kLast + 1);
    std::vector<double> batch;
    double seen = 0;

    Agent() {
        for (int j = 85; j <= 165; ++j) p[j] = (j - 75) / 100.0;
        for (int j = 84; j >= 0; --j) p[kLast - j] = 1 - (p[j] = 0.87191909 * p[j + 1]);
    }

    void add(double value) {
        batch.push_back(value);
        if (batch.size() == kBuffer) update();
    }

    void update() {
        std::sort(batch.begin(), batch.end());
        const double total = seen + static_cast<double>(batch.size());
        q[0] = seen > 0 ? std::min(q[0], batch.front()) : batch.front();
        q[kLast] = seen > 0 ? std::max(q[kLast], batch.back()) : batch.back();
        p[0] = std::min(0.5 / total, p[1] / 2);
        p[kLast] = std::max(1 - 0.5 / total, (1 + p[kLast - 1]) / 2);

        std::vector<double> next = q;
        double x = q[0], t = 0;
        int m = 1;
        const auto segment = [&](double x1, double t1) {
            const int first = m;
            for (; m < kLast && t1 >= total * p[m]; ++m) {
                next[m] = m > first ? x1 : x + (x1 - x) * (total * p[m] - t) / (t1 - t);
            }
            x = x1, t = t1;
            return m > first;
        };
        std::size_t i = 0;
        for (int j = 1; j <= kLast; ++j) {
            const double slope = q[j] > q[j - 1] ? (p[j] - p[j - 1]) / (q[j] - q[j - 1]) : 0;
            for (; i < batch.size() && batch[i] <= q[j]; ++i) {
                if (!segment(batch[i], t + seen * slope * (batch[i] - x))) segment(x, t + 1);
            }
            segment(q[j], static_cast<double>(i) + seen * p[j]);
        }
        q = next;
        seen = total;
        batch.clear();
    }

    double quantile(double wanted) {
        if (!batch.empty()) update();
        const auto j = std::upper_bound(p.begin() + 1, p.end() - 1, wanted) - p.begin();
        const double way = (wanted - p[j - 1]) / (p[j] - p[j - 1]);
        return std::clamp(q[j - 1] + (q[j] - q[j - 1]) * way, q[0], q[kLast]);
    }
};

}  // namespace

/// Replaces each of the probabilities by its quantile of the values.
extern "C" void plain_iq_quantiles(const double* values, std::size_t n, double* probabilities,
                                   std::size_t n_probabilities) {
    Agent agent;
    for (std::size_t i = 0; i < n; ++i) agent.add(values[i]);
    for (std::size_t i = 0; i < n_probabilities; ++i) {
        probabilities[i] = agent.quantile(probabilities[i]);
    }
}
