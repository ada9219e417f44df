#include "ogive/number_text.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdlib>
#include <stdexcept>
#include <string>

namespace ogive {
namespace {

// Inside, this stands for "not plain". An optional costs more to pass on than a number to parse.
constexpr double kOdd = INFINITY;

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_blank(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

inline std::string_view trimmed(std::string_view text) {
    while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
    while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
    return text;
}

/// For any decimal mark and any library. With the mark moved into the exponent, strtod does not
/// depend on the locale.
double parse_slowly(std::string_view text, char decimal) {
    std::string digits;
    std::size_t at = 0;
    const auto take_digits = [&] {
        const std::size_t from = at;
        while (at < text.size() && is_digit(text[at])) ++at;
        return text.substr(from, at - from);
    };
    const auto skip = [&](char c) { return at < text.size() && text[at] == c && ++at; };
    digits = take_digits();
    const auto fraction = decimal != 0 && skip(decimal) ? take_digits() : "";
    if ((digits += fraction).empty()) return kOdd;
    std::int64_t exponent = 0;
    if (skip('e') || skip('E')) {
        const bool negative = !skip('+') && skip('-');
        const auto power = take_digits();
        if (power.empty()) return kOdd;
        for (const char c : power) {
            exponent = std::min<std::int64_t>(10 * exponent + (c - '0'), std::int64_t{1} << 40);
        }
        if (negative) exponent = -exponent;
    }
    if (at < text.size()) return kOdd;
    const bool zero = digits.find_first_not_of('0') == std::string::npos;
    digits += 'e' + std::to_string(exponent - std::ssize(fraction));
    const double value = std::strtod(digits.c_str(), nullptr);
    if (std::isinf(value) || (value == 0 && !zero)) return kOdd;
    return value;
}

/// Up to 15 digits are exact as a double, and so is a power of ten that small. One division then
/// rounds correctly (Clinger 1990).
inline double parse_short(std::string_view text, char decimal) {
    static constexpr double kTens[] = {1e0, 1e1, 1e2,  1e3,  1e4,  1e5,  1e6, 1e7,
                                       1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14};
    if (text.size() > 15) return kOdd;
    std::int64_t digits = 0;
    std::size_t at = 0;
    const auto take_digits = [&] {
        const std::size_t from = at;
        for (; at < text.size() && is_digit(text[at]); ++at)
            digits = 10 * digits + (text[at] - '0');
        return at - from;
    };
    const std::size_t whole = take_digits();
    at += at < text.size() && text[at] == decimal && decimal != 0;
    const std::size_t decimals = take_digits();
    if (at < text.size() || whole + decimals == 0) return kOdd;
    return static_cast<double>(digits) / kTens[decimals];
}

double parse_unsigned(std::string_view text, char decimal) {
#if defined(__cpp_lib_to_chars) && !defined(OGIVE_PORTABLE)
    char copy[64];
    if (decimal != '.') {
        if (text.size() > sizeof copy) return parse_slowly(text, decimal);
        for (std::size_t i = 0; i < text.size(); ++i) {
            copy[i] = text[i] == '.' ? '?' : text[i] == decimal && decimal != 0 ? '.' : text[i];
        }
        text = {copy, text.size()};
    }
    if (text.empty() || !(is_digit(text[0]) || text[0] == '.')) return kOdd;
    double value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (end != text.data() + text.size()) return kOdd;
    return error == std::errc{} ? value : parse_slowly(text, '.');  // some refuse subnormals
#else
    return parse_slowly(text, decimal);
#endif
}

inline double parse_cell(std::string_view cell, char decimal) {
    cell = trimmed(cell);
    if (cell.size() >= 2 && cell.front() == '"' && cell.back() == '"') {
        cell = trimmed(cell.substr(1, cell.size() - 2));
    }
    if (cell.empty()) return NAN;
    const bool negative = cell[0] == '-';
    cell.remove_prefix(negative | (cell[0] == '+'));
    double value = parse_short(cell, decimal);
    if (value == kOdd) value = parse_unsigned(cell, decimal);
    return value * (1 - 2 * negative);
}

}  // namespace

std::optional<double> parse_number(std::string_view cell, char decimal) {
    const double value = parse_cell(cell, decimal);
    return std::isinf(value) ? std::nullopt : std::optional(value);
}

std::vector<std::int32_t> line_offsets(std::string_view text) {
    if (text.size() > INT32_MAX) throw std::invalid_argument("the text is too long");
    std::vector<std::int32_t> offsets{0};
    std::int32_t ends[1024];
    for (std::size_t start = 0; start < text.size(); start += std::size(ends)) {
        std::size_t found = 0;
        for (std::size_t at = start; at < std::min(start + std::size(ends), text.size()); ++at) {
            ends[found] = static_cast<std::int32_t>(at + 1);
            found += text[at] == '\n';
        }
        offsets.insert(offsets.end(), ends, ends + found);
    }
    if (!text.empty() && text.back() != '\n')
        offsets.push_back(static_cast<std::int32_t>(text.size()));
    return offsets;
}

std::vector<std::int64_t> parse_numbers(std::string_view text,
                                        std::span<const std::int32_t> offsets, char decimal,
                                        double* values) {
    std::vector<std::int64_t> odd;
    for (std::size_t i = 0; i + 1 < offsets.size(); ++i) {
        const auto from = static_cast<std::size_t>(offsets[i]);
        const auto to = static_cast<std::size_t>(offsets[i + 1]);
        if (from > to || to > text.size()) throw std::invalid_argument("an offset is impossible");
        values[i] = parse_cell({text.data() + from, to - from}, decimal);
        if (!std::isinf(values[i])) continue;
        values[i] = NAN;
        odd.push_back(static_cast<std::int64_t>(i));
    }
    return odd;
}

}  // namespace ogive
