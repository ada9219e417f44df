#include "streams/moments/columns.hpp"

#include <algorithm>

#include "kernels/kernels.hpp"
#include "streams/moments/block.hpp"

namespace ogive::detail {

std::optional<std::vector<Columns>> by_column(const Table& table, bool ordered,
                                              const Interrupt& interrupt) {
    // A tile of columns is transposed at a time. Its padding spreads them over the cache's sets.
    constexpr std::ptrdiff_t tile = 32, block = kBlockRows, pitch = block + 8, line = 8;
    std::vector<Columns> columns(static_cast<std::size_t>(table.width),
                                 {CentralSums(1), MeanRecord(1)});
    std::vector<double> scratch(tile * pitch);
    for (std::ptrdiff_t left = 0; left < table.width; left += tile) {
        const std::ptrdiff_t width = std::min(tile, table.width - left);
        for (std::ptrdiff_t top = 0; top < table.rows; top += block) {
            interrupt.check();
            const std::ptrdiff_t length = std::min(block, table.rows - top);
            const double* corner = table.values + left * table.column_stride;
            for (std::ptrdiff_t first = 0; first < length; first += line) {
                const std::ptrdiff_t last = std::min(first + line, length);
                for (std::ptrdiff_t i = 0; i < width; ++i) {
                    const double* from = corner + i * table.column_stride + top * table.row_stride;
                    double* to = scratch.data() + i * pitch;
                    for (std::ptrdiff_t k = first; k < last; ++k)
                        to[k] = from[k * table.row_stride];
                }
            }
            for (std::ptrdiff_t i = 0; i < width; ++i) {
                const std::span<const double> values(scratch.data() + i * pitch,
                                                     static_cast<std::size_t>(length));
                if (!kernels::stream<double>().all_finite(values.data(), values.size())) return {};
                Columns& column = columns[static_cast<std::size_t>(left + i)];
                CentralSums sums(1, values);
                if (ordered) column.record.add(values, length == block ? &sums : nullptr);
                column.sums.merge(std::move(sums));
            }
        }
    }
    return columns;
}

}  // namespace ogive::detail
