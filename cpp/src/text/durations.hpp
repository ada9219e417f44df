// Reading durations, such as 850µs, 1.2 s and 1m30s.
#pragma once

#include <optional>
#include <string_view>

namespace ogive {

struct Duration {
    double nanoseconds;
    std::string_view unit;  // the smallest that it names: ns, us, ms, s, m, h or d
};

/// Reads a sign, and then numbers that each have a smaller unit than the one before. The text is
/// UTF-8 or cp1252, and `decimal` is as for parse_number. A whole number of nanoseconds below 2^53
/// is exact.
std::optional<Duration> parse_duration(std::string_view cell, char decimal);

}  // namespace ogive
