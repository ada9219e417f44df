#include "ogive/bootstrap.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <string>

#include "common/workers.hpp"
#include "resampling/design.hpp"

namespace ogive {
namespace {

constexpr std::size_t kMostWorkers = 4096;

void require_within(const char* name, std::size_t value, std::size_t most) {
    if (value >= 1 && value <= most) return;
    throw std::invalid_argument(std::string(name) + " must be from 1 to " + std::to_string(most) +
                                ", got " + std::to_string(value));
}

}  // namespace

std::vector<double> bootstrap(std::span<const double> values, const Statistic& statistic,
                              const BootstrapOptions& options) {
    if (values.empty()) throw std::invalid_argument("no data: the input is empty");
    if (std::ranges::any_of(values, [](double x) { return std::isnan(x); })) {
        throw std::invalid_argument("the input holds a NaN; leave such values out first");
    }
    if (!statistic) throw std::invalid_argument("the statistic is an empty std::function");
    require_within("n_resamples", options.n_resamples, BootstrapOptions::kMaxResamples);
    require_within("block_size", options.block_size, values.size());
    require_within("workers", options.workers, kMostWorkers);

    const auto rows = static_cast<std::int64_t>(values.size());
    const Design design({&rows, 1},
                        options.block_size > 1 ? BlockScheme::circular : BlockScheme::none,
                        options.block_size);
    std::vector<double> replicates(options.n_resamples);
    std::vector<std::vector<double>> resamples(options.workers);
    const auto replicate = [&](std::size_t i, std::size_t worker, const Interrupt& interrupt) {
        resamples[worker].resize(values.size());
        double* next = resamples[worker].data();
        RandomStream random(options.seed, i);
        design.draw(random, 0, interrupt, [&](std::span<const std::uint32_t> drawn) {
            for (const std::uint32_t row : drawn) *next++ = values[row];
        });
        replicates[i] = statistic(resamples[worker]);
    };
    Workers{options.workers, {}}.run(replicates.size(), replicate);
    return replicates;
}

}  // namespace ogive
