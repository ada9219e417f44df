// The bootstrap's replicates of any statistic.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

namespace ogive {

struct BootstrapOptions {
    static constexpr std::size_t kMaxResamples = 1'000'000'000;

    std::size_t n_resamples = 9999;
    std::uint64_t seed = 0;

    /// Above 1, values are drawn in circular blocks of this length, for a series that depends on
    /// its past.
    std::size_t block_size = 1;

    /// Threads. With more than one, the statistic is called on several at once.
    std::size_t workers = 1;
};

using Statistic = std::function<double(std::span<const double>)>;

/// The statistic of each resample of the values, drawn with replacement. Replicate i depends only
/// on the values, the seed, the block size and i: not on the workers, the platform or the CPU
/// level. What the statistic throws is passed on. No values, a NaN or a bad option throws
/// std::invalid_argument.
std::vector<double> bootstrap(std::span<const double> values, const Statistic& statistic,
                              const BootstrapOptions& options = {});

}  // namespace ogive
