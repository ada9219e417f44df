// Writing the numbers of the command's reports, as Python would write them.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace ogive::detail {

/// Appends the pieces with a number between each two, as `repr` has it, or else `not_finite`.
void write_row(std::span<const double> numbers, std::span<const std::string> pieces,
               std::string_view not_finite, std::string& out);

/// Writes tables for people, each with the fewest digits from 7 on that tell its values apart.
class TableWriter {
public:
    /// Each total has a line that starts with its label. Then each p has a line, with a number
    /// under each heading. The last `n_sizes` of those are rounded to whole numbers.
    TableWriter(std::vector<std::string> labels, std::span<const double> p,
                std::vector<std::string> headings, std::size_t n_sizes);

    /// The first total, a mean, has no say in the digits. `numbers` go by p, then heading.
    void write(std::span<const double> totals, std::span<const double> numbers, std::string& out);

private:
    struct Cell {
        char text[32];
        std::size_t size = 0;
    };

    int digits_for(std::span<const double> totals, std::span<const double> numbers);

    std::vector<std::string> labels_, p_, headings_;
    std::size_t n_values_, least_width_ = 1;
    std::vector<double> values_;
    std::vector<Cell> cells_;
};

}  // namespace ogive::detail
