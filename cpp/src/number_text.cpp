#include "ogive/number_text.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdlib>
#include <stdexcept>
#include <string>

namespace ogive {
namespace {

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_blank(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

std::string_view trimmed(std::string_view text) {
    while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
    while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
    return text;
}

/// For any decimal mark and any library. With the mark moved into the exponent, strtod does not
/// depend on the locale.
std::optional<double> parse_slowly(std::string_view text, char decimal) {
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
    if ((digits += fraction).empty()) return {};
    std::int64_t exponent = 0;
    if (skip('e') || skip('E')) {
        const bool negative = !skip('+') && skip('-');
        const auto power = take_digits();
        if (power.empty()) return {};
        for (const char c : power) {
            exponent = std::min<std::int64_t>(10 * exponent + (c - '0'), std::int64_t{1} << 40);
        }
        if (negative) exponent = -exponent;
    }
    if (at < text.size()) return {};
    const bool zero = digits.find_first_not_of('0') == std::string::npos;
    digits += 'e' + std::to_string(exponent - std::ssize(fraction));
    const double value = std::strtod(digits.c_str(), nullptr);
    if (std::isinf(value) || (value == 0 && !zero)) return {};
    return value;
}

std::optional<double> parse_unsigned(std::string_view text, char decimal) {
#if defined(__cpp_lib_to_chars) && !defined(OGIVE_PORTABLE)
    char copy[64];
    if (decimal != '.') {
        if (text.size() > sizeof copy) return parse_slowly(text, decimal);
        for (std::size_t i = 0; i < text.size(); ++i) {
            copy[i] = text[i] == '.' ? '?' : text[i] == decimal && decimal != 0 ? '.' : text[i];
        }
        text = {copy, text.size()};
    }
    if (text.empty() || !(is_digit(text[0]) || text[0] == '.')) return {};
    double value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (end != text.data() + text.size()) return {};
    return error == std::errc{} ? value : parse_slowly(text, '.');  // some refuse subnormals
#else
    return parse_slowly(text, decimal);
#endif
}

}  // namespace

std::optional<double> parse_number(std::string_view cell, char decimal) {
    cell = trimmed(cell);
    if (cell.size() >= 2 && cell.front() == '"' && cell.back() == '"') {
        cell = trimmed(cell.substr(1, cell.size() - 2));
    }
    if (cell.empty()) return NAN;
    const bool negative = cell[0] == '-';
    cell.remove_prefix(negative | (cell[0] == '+'));
    const auto value = parse_unsigned(cell, decimal);
    if (!value) return {};
    return *value * (1 - 2 * negative);
}

std::vector<std::int32_t> line_offsets(std::string_view text) {
    if (text.size() > INT32_MAX) throw std::invalid_argument("the text is too long");
    std::vector<std::int32_t> offsets{0};
    for (std::size_t at = 0; at < text.size();) {
        at = std::min(text.find('\n', at), text.size() - 1) + 1;
        offsets.push_back(static_cast<std::int32_t>(at));
    }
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
        const auto value = parse_number(text.substr(from, to - from), decimal);
        values[i] = value.value_or(NAN);
        if (!value) odd.push_back(static_cast<std::int64_t>(i));
    }
    return odd;
}

}  // namespace ogive
