#include "ogive/number_text.hpp"

#include <algorithm>
#include <bit>
#include <charconv>
#include <cmath>
#include <cstdlib>
#include <cstring>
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

// What follows reads eight characters at a time, on a little-endian machine.
using Word = std::uint64_t;
constexpr bool kByWords = std::endian::native == std::endian::little;
constexpr Word kEach = 0x0101010101010101, kLow = 0x7f * kEach;

Word word_at(const char* text) {
    Word word;
    std::memcpy(&word, text, sizeof word);
    return word;
}

/// A bit for each byte above `most`. The sum carries into its top bit, and the product gathers
/// those.
Word bytes_above(Word word, Word most) {
    const Word tops = (((word & kLow) + (0x7f - most) * kEach) | word) & ~kLow;
    return (tops >> 7) * 0x0102040810204080 >> 56;
}

/// The number that eight digits spell, joined in pairs, fours and then whole.
Word value_of(Word digits) {
    digits = (digits * 10 + (digits >> 8)) & 0x00ff00ff00ff00ff;
    digits = (digits * 100 + (digits >> 16)) & 0x0000ffff0000ffff;
    return (digits * 10000 + (digits >> 32)) & 0xffffffff;
}

/// Reads the last `length` of 16 characters, if they are digits with at most one mark, with no
/// branch on their number. Up to 15 digits are exact as a double, and so is a power of ten that
/// small. One division then rounds correctly (Clinger 1990).
inline double parse_short(const char* window, std::size_t length, char decimal) {
    static constexpr double kTens[] = {1e0, 1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                       1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
    static constexpr char kMasks[] =
        "\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0"
        "\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff";
    const auto from = [](std::size_t at, int half) { return word_at(kMasks + 16 - at + 8 * half); };
    const Word first = (word_at(window) ^ '0' * kEach) & from(16 - length, 0);
    const Word second = (word_at(window + 8) ^ '0' * kEach) & from(16 - length, 1);
    const Word marks = bytes_above(first, 9) | bytes_above(second, 9) << 8;
    const auto after = static_cast<std::size_t>(std::bit_width(marks));
    const std::size_t mark = after - (after > 0);
    if (marks != 0 &&
        ((marks & (marks - 1)) != 0 || window[mark] != decimal || decimal == 0 || length == 1)) {
        return kOdd;
    }
    // The digits before the mark move up over it.
    const Word early = first & ~from(mark, 0), late = second & ~from(mark, 1);
    const Word digits = value_of((first & from(after, 0)) | early << 8) * 100'000'000 +
                        value_of((second & from(after, 1)) | late << 8 | early >> 56);
    return static_cast<double>(static_cast<std::int64_t>(digits)) / kTens[(16 - after) % 16];
}

/// The same as parse_cell, and quicker for a bare number. It may look at the text before the cell.
inline double parse_between(std::string_view text, std::size_t from, std::size_t to, char decimal) {
    if (kByWords && from < to && to > 16) {
        const bool negative = text[from] == '-';
        const std::size_t end = to - (text[to - 1] == '\n'), length = end - from - negative;
        const double value = length - 1 < 15 ? parse_short(&text[end - 16], length, decimal) : kOdd;
        if (value != kOdd) return value * (1 - 2 * negative);
    }
    return parse_cell(text.substr(from, to - from), decimal);
}

/// A bit for each of 64 characters that is a line feed.
Word line_feeds(const char* text) {
    Word others = 0;
    for (int i = 0; i < 64; i += 8) others |= bytes_above(word_at(text + i) ^ '\n' * kEach, 0) << i;
    return ~others;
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
    for (; start + 64 <= text.size() && kByWords; start += 64) {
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
        values[i] = parse_between(text, from, to, decimal);
        if (!std::isinf(values[i])) continue;
        values[i] = NAN;
        odd.push_back(static_cast<std::int64_t>(i));
    }
    return odd;
}

}  // namespace ogive
