// Reading plain numbers from text, quickly. What is not plain is left for the caller to judge.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

namespace ogive {

/// Reads [+-]digits[.digits][e[+-]digits], correctly rounded, with `decimal` for the point (or none
/// allowed, if that is 0). Blanks and one pair of quotes may surround it. Gives NaN for an empty
/// cell, and nothing for anything else or for a number beyond the range of a double.
std::optional<double> parse_number(std::string_view cell, char decimal);

/// Where each line starts, and then the end of the text, which must be below 2 GiB.
std::vector<std::int32_t> line_offsets(std::string_view text);

/// Parses the cells between neighbouring offsets into `values`. Returns the indices of those that
/// are not plain, whose value is NaN. Throws std::invalid_argument for an impossible offset.
std::vector<std::int64_t> parse_numbers(std::string_view text,
                                        std::span<const std::int32_t> offsets, char decimal,
                                        double* values);

}  // namespace ogive
