#include "text/number_text.hpp"

#include <algorithm>
#include <bit>
#include <charconv>
#include <cmath>
#include <cstdlib>
#include <stdexcept>
#include <string>

#include "kernels/characters.hpp"
#include "text/decimal.hpp"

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
    return parse_unsigned(cell, decimal) * (1 - 2 * negative);
}

// What follows reads a bare number with no branch on its length. It looks at a window of characters
// that ends with the digits, and at one more before that.
constexpr int kWindow = 32, kExponentLength = 4;

/// Reads the last `length` of Width characters as digits * 10^-decimals. False unless they are
/// digits with at most one mark, of which up to 19 are significant.
template <int Width>
inline bool read_digits(const char* end, int length, char decimal, std::uint64_t& digits,
                        int& decimals) {
    const char* window = end - Width;
    std::uint32_t found = kernels::characters_among(window, '0', 9);
    if constexpr (Width > 16) found |= kernels::characters_among(window + 16, '0', 9) << 16;
    const std::uint32_t marks = ~found & ~0u >> (32 - Width) & ~0u << (Width - length);
    const auto after = static_cast<int>(std::bit_width(marks));
    if (marks != 0 && ((marks & (marks - 1)) != 0 || window[after - 1] != decimal || decimal == 0 ||
                       length == 1)) [[unlikely]] {
        return false;
    }
    const int first = Width - length + (marks != 0);
    decimals = (Width - after) & (Width - 1);
    digits = kernels::digits_at(window, first, after);
    if constexpr (Width > 16) {
        if (digits >= 1000) return false;
        digits *= 10'000'000'000'000'000;
        digits += kernels::digits_at(window + 16, first - 16, after - 16);
    }
    return true;
}

/// Up to 15 digits are exact as a double, and so is a power of ten that small. One division then
/// rounds correctly (Clinger 1990).
inline bool parse_short(const char* end, int length, bool negative, char decimal, double& value) {
    static constexpr auto kTens = [] {
        std::array<double, 32> tens{1, -1};
        for (std::size_t i = 2; i < tens.size(); ++i) tens[i] = 10 * tens[i - 2];
        return tens;
    }();
    std::uint64_t digits;
    int decimals;
    if (!read_digits<16>(end, length, decimal, digits, decimals)) return false;
    value = static_cast<double>(static_cast<std::int64_t>(digits)) / kTens[2 * decimals + negative];
    return true;
}

/// This also takes an exponent as printf writes it.
inline bool parse_long(const char* end, int length, bool negative, char decimal, double& value) {
    int power = 0;
    if ((end[-kExponentLength] | 0x20) == 'e' && length > kExponentLength) {
        end -= kExponentLength;
        length -= kExponentLength;
        const int sign = ',' - end[1];  // a comma lies between the two signs
        if (sign * sign != 1 || !is_digit(end[2]) || !is_digit(end[3])) return false;
        power = sign * (10 * (end[2] - '0') + end[3] - '0');
    }
    std::uint64_t digits;
    int decimals;
    return read_digits<kWindow>(end, length, decimal, digits, decimals) &&
           detail::round_decimal(digits, power - decimals, negative, value);
}

/// Sets `value` as parse_cell would, or gives up. It looks at the text before the cell too.
inline bool parse_bare(const char* text, std::size_t from, std::size_t to, char decimal,
                       double& value) {
    if (to - from - 1 >= kWindow || to <= kWindow + kExponentLength + 1) return false;
    const bool negative = text[from] == '-';
    const char* end = text + to - (text[to - 1] == '\n');
    const int length = static_cast<int>(end - (text + from)) - negative;
    if (length <= 0) return false;
    return (length < 16 && parse_short(end, length, negative, decimal, value)) ||
           parse_long(end, length, negative, decimal, value);
}

/// A bit for each of 64 characters that is a line feed.
std::uint64_t line_feeds(const char* text) {
    std::uint64_t feeds = 0;
    for (int i = 0; i < 64; i += 16) {
        feeds |= std::uint64_t{kernels::characters_among(text + i, '\n', 0)} << i;
    }
    return feeds;
}

}  // namespace

std::optional<double> parse_number(std::string_view cell, char decimal) {
    const double value = parse_cell(cell, decimal);
    return std::isinf(value) ? std::nullopt : std::optional(value);
}

std::vector<std::int32_t> line_offsets(std::string_view text) {
    if (text.size() > INT32_MAX) throw std::invalid_argument("the text is too long");
    std::vector<std::int32_t> offsets{0};
    offsets.reserve(text.size() / 4 + 2);
    std::size_t start = 0;
    for (; start + 64 <= text.size(); start += 64) {
        for (std::uint64_t ends = line_feeds(text.data() + start); ends != 0; ends &= ends - 1) {
            offsets.push_back(static_cast<std::int32_t>(start) + std::countr_zero(ends) + 1);
        }
    }
    for (; start < text.size(); ++start) {
        if (text[start] == '\n') offsets.push_back(static_cast<std::int32_t>(start + 1));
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
        if (parse_bare(text.data(), from, to, decimal, values[i])) [[likely]]
            continue;
        values[i] = parse_cell(text.substr(from, to - from), decimal);
        if (!std::isinf(values[i])) continue;
        values[i] = NAN;
        odd.push_back(static_cast<std::int64_t>(i));
    }
    return odd;
}

}  // namespace ogive
