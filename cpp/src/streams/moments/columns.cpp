#include "streams/moments/columns.hpp"

#include <algorithm>
#include <bit>

#include "kernels/elementwise.hpp"
#include "kernels/prelude.hpp"
#include "streams/moments/block.hpp"

namespace ogive::detail {
namespace {

constexpr std::ptrdiff_t kTileColumns = 24, kLine = 8;

/// `pack` for a table of full width whose rows are contiguous. They lie too far apart for the CPU
/// to foresee.
bool pack_rows(const Table& tile, double* to) {
    return kernels::widely([=] {
        constexpr std::ptrdiff_t ahead = 20;
        std::uint64_t stray = 0;
        for (std::ptrdiff_t k = 0; k < tile.rows; ++k) {
            const double* from = tile.values + k * tile.row_stride;
            const double* later = from + std::min(ahead, tile.rows - 1 - k) * tile.row_stride;
            for (std::ptrdiff_t i = 0; i < kTileColumns; i += kLine) OGIVE_PREFETCH(later + i);
            OGIVE_PREFETCH(later + kTileColumns - 1);
            OGIVE_INDEPENDENT
            OGIVE_KEEP_LOOP
            for (std::ptrdiff_t i = 0; i < kTileColumns; ++i) {
                const double x = to[k * kTileColumns + i] = from[i];
                stray |= std::bit_cast<std::uint64_t>(x - x);
            }
        }
        return stray << 1 == 0;
    });
}

/// Copies a small table, row after row, and says whether its values are finite.
bool pack(const Table& tile, double* to) {
    const auto [values, rows, width, row_stride, column_stride] = tile;
    if (column_stride == 1 && width == kTileColumns) return pack_rows(tile, to);
    for (std::ptrdiff_t first = 0; first < rows; first += kLine) {
        const std::ptrdiff_t last = std::min(first + kLine, rows);
        for (std::ptrdiff_t i = 0; i < width; ++i) {
            const double* from = values + i * column_stride;
            OGIVE_PREFETCH(from + std::min(first + 2 * kLine, rows - 1) * row_stride);
            for (std::ptrdiff_t k = first; k < last; ++k) to[k * width + i] = from[k * row_stride];
        }
    }
    return kernels::stream<double>().all_finite(to, static_cast<std::size_t>(rows * width));
}

}  // namespace

Columns Columns::apart(std::size_t width) {
    return {CentralSums::of_columns_apart(width, {}), MeanRecord(width)};
}

void Columns::add(std::span<const double> rows, bool ordered) {
    CentralSums block = CentralSums::of_columns_apart(sums.width(), rows);
    if (ordered) record.add(rows, block.count() == kBlockRows ? &block : nullptr);
    sums.merge(std::move(block));
}

std::optional<std::vector<Columns>> by_column(const Table& table, bool ordered,
                                              const Interrupt& interrupt) {
    constexpr std::ptrdiff_t block = kBlockRows;
    std::vector<Columns> parts;
    std::vector<double> scratch(
        static_cast<std::size_t>(kTileColumns * std::min(block, table.rows)));
    for (std::ptrdiff_t left = 0; left < table.width; left += kTileColumns) {
        Table tile = table;
        tile.width = std::min(kTileColumns, table.width - left);
        parts.push_back(Columns::apart(static_cast<std::size_t>(tile.width)));
        for (std::ptrdiff_t top = 0; top < table.rows; top += block) {
            interrupt.check();
            tile.values = table.values + left * table.column_stride + top * table.row_stride;
            tile.rows = std::min(block, table.rows - top);
            if (!pack(tile, scratch.data())) return {};
            const auto rows =
                std::span(scratch).first(static_cast<std::size_t>(tile.rows * tile.width));
            parts.back().add(rows, ordered);
        }
    }
    return parts;
}

}  // namespace ogive::detail
