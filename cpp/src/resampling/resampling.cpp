#include "resampling/resampling.hpp"

#include <algorithm>
#include <numeric>
#include <stdexcept>

#include "kernels/prelude.hpp"

namespace ogive {
namespace {

using RowSpan = std::span<const std::uint32_t>;

constexpr std::size_t kDrawsPerTask = 1 << 18;
constexpr std::size_t kWindowBytes = 1 << 16;

void require(bool holds) {
    if (!holds) throw std::invalid_argument("the arguments do not fit the resampling design");
}

/// Calls make(i, random, interrupt, worker) for each replicate, of about `cost` draws each.
template <class Make>
void for_each_replicate(const Resamples& job, std::size_t cost, Make make) {
    const std::size_t per_task = kDrawsPerTask / (cost + 64) + 1;
    job.workers.run((job.count + per_task - 1) / per_task,
                    [&](std::size_t task, std::size_t worker, const Interrupt& interrupt) {
                        const std::size_t end = std::min(job.count, (task + 1) * per_task);
                        for (std::size_t i = task * per_task; i < end; ++i) {
                            RandomStream random(job.key, job.first + i);
                            make(i, random, interrupt, worker);
                        }
                    });
}

/// Calls make(i, counts) with the number of times that each code was drawn.
template <class Make>
void for_each_tally(const Resamples& job, std::span<const std::int64_t> given, std::size_t n_codes,
                    Make make) {
    require(given.size() == job.design.rows());
    const std::vector<std::uint32_t> codes(given.begin(), given.end());
    require(std::ranges::max(codes) < n_codes);
    std::vector<std::vector<std::uint32_t>> tallies(job.workers.count);
    const auto replicate = [&](std::size_t i, RandomStream& random, const Interrupt& interrupt,
                               std::size_t worker) {
        auto& counts = tallies[worker];
        counts.assign(n_codes, 0);
        job.design.draw(random, kWindowBytes / 8, interrupt,
                        [tally = counts.data(), code = codes.data()](RowSpan rows) {
                            for (const std::uint32_t row : rows) ++tally[code[row]];
                        });
        make(i, counts.data());
    };
    for_each_replicate(job, codes.size() + n_codes, replicate);
}

/// Calls make(i, counts, worker) with the number of times that each cluster was drawn.
template <class Make>
void for_each_cluster_tally(const Resamples& job, std::span<const std::int64_t> clusters,
                            Make make) {
    const std::size_t n_clusters = job.design.rows();
    require(!clusters.empty() && std::ranges::min(clusters) >= 0 &&
            static_cast<std::size_t>(std::ranges::max(clusters)) < n_clusters);
    std::vector<std::vector<std::uint32_t>> tallies(job.workers.count);
    const auto replicate = [&](std::size_t i, RandomStream& random, const Interrupt& interrupt,
                               std::size_t worker) {
        auto& counts = tallies[worker];
        counts.assign(n_clusters, 0);
        job.design.draw(random, kWindowBytes / 8, interrupt, [&](RowSpan drawn) {
            for (const std::uint32_t cluster : drawn) ++counts[cluster];
        });
        make(i, counts.data(), worker);
    };
    for_each_replicate(job, clusters.size(), replicate);
}

/// Writes the first time at which the Kaplan-Meier survival is at most each target.
template <class Count>
void find_times(const Count* counts, std::int64_t at_risk, std::size_t n_times,
                std::span<const double> targets, std::int64_t* result) {
    std::fill_n(result, targets.size(), static_cast<std::int64_t>(n_times));
    double survival = 1;
    for (std::size_t time = 0, r = 0; r < targets.size() && at_risk > 0; ++time) {
        const std::int64_t survivors = at_risk - counts[2 * time];
        survival *= static_cast<double>(survivors) / static_cast<double>(at_risk);
        at_risk = survivors - counts[2 * time + 1];
        while (r < targets.size() && survival <= targets[r])
            result[r++] = static_cast<std::int64_t>(time);
    }
}

void require_ranks(std::span<const std::int64_t> ranks, std::size_t n) {
    require(std::ranges::adjacent_find(ranks, std::greater_equal()) == ranks.end());
    require(ranks.empty() || (ranks.front() >= 0 && static_cast<std::size_t>(ranks.back()) < n));
}

/// Adds Width columns of the rows to `sums`, in several chains so that no addition waits long.
template <std::size_t Width, class Stride>
void add_columns(const double* matrix, Stride stride, RowSpan rows, double* sums) {
    constexpr std::size_t chains = kernels::kSumChains / Width;
    double partial[chains][Width] = {};
    const auto add = [&](double* to, std::size_t row) {
        for (std::size_t c = 0; c < Width; ++c) to[c] += matrix[row * stride + c];
    };
    std::size_t i = 0;
    for (; i + chains <= rows.size(); i += chains) {
        for (std::size_t chain = 0; chain < chains; ++chain) add(partial[chain], rows[i + chain]);
    }
    for (; i < rows.size(); ++i) add(partial[0], rows[i]);
    for (std::size_t c = 0; c < Width; ++c) {
        double sum = 0;
        for (const auto& chain : partial) sum += chain[c];
        sums[c] += sum;
    }
}

void add_rows(const double* matrix, std::size_t width, RowSpan rows, double* sums) {
    if (width == 1)
        return add_columns<1>(matrix, std::integral_constant<std::size_t, 1>{}, rows, sums);
    std::size_t c = 0;
    for (; c + 4 <= width; c += 4) add_columns<4>(matrix + c, width, rows, sums + c);
    for (; c + 2 <= width; c += 2) add_columns<2>(matrix + c, width, rows, sums + c);
    if (c < width) add_columns<1>(matrix + c, width, rows, sums + c);
}

}  // namespace

void Resamples::rows(std::int64_t* out) const {
    const std::size_t n = design.rows();
    for_each_replicate(
        *this, n,
        [&](std::size_t i, RandomStream& random, const Interrupt& interrupt, std::size_t) {
            std::int64_t* next = out + i * n;
            design.draw(random, 0, interrupt,
                        [&](RowSpan part) { next = std::ranges::copy(part, next).out; });
        });
}

void Resamples::sums(std::span<const double> matrix, double* out) const {
    const std::size_t width = matrix.size() / design.rows();
    require(width > 0 && width * design.rows() == matrix.size());
    const auto window =
        static_cast<std::uint32_t>(std::max<std::size_t>(kWindowBytes / 8 / width, 4096));
    for_each_replicate(
        *this, matrix.size(),
        [&](std::size_t i, RandomStream& random, const Interrupt& interrupt, std::size_t) {
            double* row = out + i * width;
            std::fill_n(row, width, 0.0);
            // Draws pass through the windows at about one a row, so the next window is fetched at
            // that pace.
            std::size_t fetched = design.rows() / 4 > window ? window * width : matrix.size();
            const auto fetch = [&](RowSpan part) {
                const std::size_t end = std::min(fetched + part.size() * width, matrix.size());
                for (; fetched < end; fetched += 8) OGIVE_PREFETCH(&matrix[fetched]);
            };
            const auto add = [&](RowSpan part) {
                fetch(part);
                add_rows(matrix.data(), width, part, row);
            };
            if (width > 1) return design.draw(random, window, interrupt, std::cref(add));
            const auto add_and_draw = [&](RowSpan part, std::uint32_t bound, std::uint32_t* next) {
                fetch(part);
                double chains[kernels::kSumChains] = {};
                random.fill_while_adding(bound, next, matrix.data(), part.data(), chains);
                *row += std::accumulate(chains, chains + kernels::kSumChains, 0.0);
            };
            design.draw(random, window, interrupt, std::cref(add), std::cref(add_and_draw));
        });
}

void Resamples::ranked_rows(std::span<const std::int64_t> ranks, std::int64_t* out) const {
    require(design.is_plain());
    require_ranks(ranks, design.rows());
    const auto n = static_cast<std::int64_t>(design.rows());
    std::vector<std::vector<double>> arrivals(workers.count);
    for_each_replicate(
        *this, 64 * ranks.size(),
        [&](std::size_t i, RandomStream& random, const Interrupt&, std::size_t worker) {
            auto& times = arrivals[worker];
            times.resize(ranks.size());
            double time = 0;
            std::int64_t previous = -1;
            for (std::size_t r = 0; r < ranks.size(); previous = ranks[r++]) {
                times[r] = time += random.gamma(static_cast<double>(ranks[r] - previous));
            }
            const double scale =
                static_cast<double>(n) / (time + random.gamma(static_cast<double>(n - previous)));
            for (std::size_t r = 0; r < ranks.size(); ++r) {
                out[i * ranks.size() + r] =
                    std::min(static_cast<std::int64_t>(times[r] * scale), n - 1);
            }
        });
}

void Resamples::tails(std::span<const std::int64_t> codes, std::span<const double> levels,
                      std::span<const std::int64_t> ranks, double* out) const {
    require_ranks(ranks, design.rows());
    for_each_tally(*this, codes, levels.size(), [&](std::size_t i, const std::uint32_t* counts) {
        std::size_t code = levels.size() - 1;
        std::size_t above = 0;
        double sum = 0;
        for (std::size_t r = ranks.size(); r-- > 0;) {
            const std::size_t later = design.rows() - 1 - static_cast<std::size_t>(ranks[r]);
            for (; above + counts[code] <= later; above += counts[code--]) {
                const double term = counts[code] * levels[code];
                sum += term == term ? term : 0;  // 0 * inf
            }
            double* result = out + 3 * (i * ranks.size() + r);
            result[0] = static_cast<double>(code);
            result[1] = static_cast<double>(above);
            result[2] = sum;
        }
    });
}

void Resamples::cluster_tails(std::span<const std::int64_t> clusters,
                              std::span<const double> values, std::span<const std::int64_t> depths,
                              bool with_sums, double* out) const {
    require(clusters.size() == values.size() && count > 0 && depths.size() % count == 0);
    const std::size_t width = depths.size() / count;
    const auto scan = [&](std::size_t i, const std::uint32_t* counts, std::size_t) {
        std::size_t row = values.size(), summed = row;
        std::int64_t passed = 0, above = 0;
        double sum = 0;
        for (std::size_t r = i * width; r < (i + 1) * width; ++r) {
            while (passed <= depths[r] && row > 0) passed += counts[clusters[--row]];
            require(0 <= depths[r] && depths[r] < passed);
            for (; with_sums && values[summed - 1] > values[row]; --summed) {
                const std::uint32_t copies = counts[clusters[summed - 1]];
                const double term = copies * values[summed - 1];
                above += copies;
                sum += term == term ? term : 0;  // 0 * inf
            }
            out[3 * r] = values[row];
            out[3 * r + 1] = static_cast<double>(above);
            out[3 * r + 2] = sum;
        }
    };
    for_each_cluster_tally(*this, clusters, scan);
}

void Resamples::survival_times(std::span<const std::int64_t> codes,
                               std::span<const std::int64_t> clusters, std::size_t n_times,
                               std::span<const double> targets, std::int64_t* out) const {
    if (clusters.empty()) {
        const auto n = static_cast<std::int64_t>(design.rows());
        return for_each_tally(*this, codes, 2 * n_times, [&](std::size_t i, const auto* counts) {
            find_times(counts, n, n_times, targets, out + i * targets.size());
        });
    }
    require(codes.size() == clusters.size() && std::ranges::min(codes) >= 0 &&
            static_cast<std::size_t>(std::ranges::max(codes)) < 2 * n_times);
    std::vector<std::vector<std::int64_t>> tallies(workers.count);
    const auto replicate = [&](std::size_t i, const std::uint32_t* copies, std::size_t worker) {
        tallies[worker].assign(2 * n_times, 0);
        std::int64_t* counts = tallies[worker].data();
        std::int64_t n = 0;
        for (std::size_t row = 0; row < codes.size(); ++row) {
            counts[codes[row]] += copies[clusters[row]];
            n += copies[clusters[row]];
        }
        find_times(counts, n, n_times, targets, out + i * targets.size());
    };
    for_each_cluster_tally(*this, clusters, replicate);
}

}  // namespace ogive
