#include "text/durations.hpp"

#include <algorithm>
#include <cmath>
#include <string>

#include "text/number_text.hpp"

namespace ogive {
namespace {

/// A unit is factor * 10^power nanoseconds. The power joins the number's text, which rounds once.
struct Unit {
    std::string_view spelling, name, power;
    double factor;
    int rank;
};

// A spelling comes before any that it starts with.
constexpr Unit kUnits[] = {
    {"ms", "ms", "e6", 1, 2},    {"sec", "s", "e9", 1, 3},        {"s", "s", "e9", 1, 3},
    {"us", "us", "e3", 1, 1},    {"\xc2\xb5s", "us", "e3", 1, 1}, {"\xce\xbcs", "us", "e3", 1, 1},
    {"\xb5s", "us", "e3", 1, 1}, {"ns", "ns", "e0", 1, 0},        {"min", "m", "e10", 6, 4},
    {"m", "m", "e10", 6, 4},     {"h", "h", "e11", 36, 5},        {"d", "d", "e11", 864, 6},
};

bool skip(std::string_view& text, std::string_view start) {
    return text.starts_with(start) && (text.remove_prefix(start.size()), true);
}

void skip_blanks(std::string_view& text) {
    while (skip(text, " ") || skip(text, "\t") || skip(text, "\n") || skip(text, "\xc2\xa0")) {
    }
}

}  // namespace

std::optional<Duration> parse_duration(std::string_view cell, char decimal) {
    skip_blanks(cell);
    const bool quoted = skip(cell, "\"");
    const bool negative = !skip(cell, "+") && skip(cell, "-");
    double sum = 0;
    const Unit* last = nullptr;
    do {
        std::string number(cell.substr(0, cell.find_first_not_of("0123456789.,")));
        cell.remove_prefix(number.size());
        skip_blanks(cell);
        const Unit* unit = std::find_if(std::begin(kUnits), std::end(kUnits),
                                        [&](const Unit& one) { return skip(cell, one.spelling); });
        if (unit == std::end(kUnits) || (last && unit->rank >= last->rank)) return std::nullopt;
        const auto value = parse_number(number += unit->power, decimal);
        if (!value) return std::nullopt;
        sum += *value * unit->factor;
        last = unit;
        skip_blanks(cell);
    } while (!cell.empty() && cell[0] != '"');
    if (quoted && !skip(cell, "\"")) return std::nullopt;
    skip_blanks(cell);
    if (!cell.empty() || std::isinf(sum)) return std::nullopt;
    return Duration{negative ? -sum : sum, last->name};
}

}  // namespace ogive
