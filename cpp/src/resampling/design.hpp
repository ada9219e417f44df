// Which rows a resample takes.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "common/interrupt.hpp"
#include "resampling/random.hpp"

namespace ogive {

enum class BlockScheme { none, circular, moving, stationary, nonoverlapping };

/// Rows lie in consecutive strata. Each stratum is resampled by itself, to its own size, row by row
/// or in blocks. There must be fewer than 2^32 rows.
class Design {
public:
    using Visit = std::function<void(std::span<const std::uint32_t>)>;

    /// Does what Visit does with kernels::kMostDraws rows, and meanwhile what `fill_below` does for
    /// as many more.
    using VisitAndDraw = std::function<void(std::span<const std::uint32_t>, std::uint32_t bound,
                                            std::uint32_t* out)>;

    /// For the stationary scheme, block_size is the mean of a geometric length.
    Design(std::span<const std::int64_t> stratum_sizes, BlockScheme scheme, std::size_t block_size);

    std::size_t rows() const { return rows_; }
    bool is_plain() const { return scheme_ == BlockScheme::none && sizes_.size() == 1; }

    /// Hands one resample's rows to `visit`, a few hundred at a time. If their order does not
    /// matter, a `window` above 0 has them come grouped by windows of that many rows, which stay in
    /// cache. `both`, if given, stands in for `visit` wherever it can.
    void draw(RandomStream& random, std::uint32_t window, const Interrupt& interrupt,
              const Visit& visit, const VisitAndDraw& both = {}) const;

private:
    std::vector<std::uint32_t> sizes_;
    std::size_t rows_ = 0;
    BlockScheme scheme_;
    std::uint32_t block_size_;
};

}  // namespace ogive
