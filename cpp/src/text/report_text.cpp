#include "text/report_text.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <stdexcept>

#include "common/format.hpp"
#include "common/sort.hpp"

namespace ogive::detail {
namespace {

constexpr int kLeastDigits = 7, kMostDigits = 17;
constexpr int kSureDigits = 15;           // any decimal of so many survives as a double
constexpr std::size_t kLongestText = 32;  // of a number that may have an exponent

/// `repr` writes sizes in this range without an exponent, and the general format starts there too.
constexpr double kLeastFixed = 1e-4, kBeyondFixed = 1e16;

constexpr double kPowers[] = {1e0, 1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                              1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};

/// Most data are short decimals, which need no search for their digits. Gives null unless x is one
/// of at most so many digits, up to kSureDigits, and is written without an exponent.
char* write_short(char* out, double x, int digits) {
    const double size = std::abs(x);
    if (!(size >= kLeastFixed && size < kPowers[digits])) return nullptr;
    int places = digits;
    while (size >= kPowers[digits - places]) --places;
    const auto scaled = static_cast<std::int64_t>(size * kPowers[places] + 0.5);
    if (static_cast<double>(scaled) / kPowers[places] != size) return nullptr;
    if (x < 0) *out++ = '-';
    const auto whole = static_cast<std::int64_t>(size);
    const auto unit = static_cast<std::int64_t>(kPowers[places]);
    char* point = std::to_chars(out, out + kSureDigits, whole).ptr;
    if (scaled == whole * unit) return point;
    // A leading 1 keeps the fraction's zeros, and then makes way for the point.
    char* end = std::to_chars(point, point + kSureDigits + 1, scaled - (whole - 1) * unit).ptr;
    *point = '.';
    while (end[-1] == '0') --end;
    return end;
}

/// As format(x, ".{digits}g").
char* write_general(char* out, double x, int digits) {
    if (std::isnan(x)) return std::copy_n("nan", 3, out);
    if (char* end = digits <= kSureDigits ? write_short(out, x, digits) : nullptr) return end;
    return std::to_chars(out, out + kLongestText, x, std::chars_format::general, digits).ptr;
}

/// As repr(x), of a finite x.
char* write_repr(char* out, double x) {
    if (x != 0 && (std::abs(x) < kLeastFixed || std::abs(x) >= kBeyondFixed))
        return std::to_chars(out, out + kLongestText, x, std::chars_format::scientific).ptr;
    char* end = write_short(out, x, 9);
    if (!end) end = std::to_chars(out, out + kLongestText, x, std::chars_format::fixed).ptr;
    return x == std::trunc(x) ? std::copy_n(".0", 2, end) : end;
}

bool look_alike(double a, double b, int digits) {
    if (!(b - a <= 2e-6 * std::abs(b))) return false;  // so the first seven digits differ
    char first[kLongestText], second[kLongestText];
    return std::string_view(first, write_general(first, a, digits)) ==
           std::string_view(second, write_general(second, b, digits));
}

}  // namespace

void write_row(std::span<const double> numbers, std::span<const std::string> pieces,
               std::string_view not_finite, std::string& out) {
    char text[kLongestText];
    for (std::size_t i = 0; i < numbers.size(); ++i) {
        out += pieces[i];
        const double x = numbers[i];
        out += std::isfinite(x) ? std::string_view(text, write_repr(text, x)) : not_finite;
    }
    out += pieces.back();
}

TableWriter::TableWriter(std::vector<std::string> labels, std::span<const double> p,
                         std::vector<std::string> headings, std::size_t n_sizes)
    : labels_(std::move(labels)),
      headings_(std::move(headings)),
      n_values_(headings_.size() - n_sizes),
      cells_(p.size() * headings_.size()) {
    if (n_sizes > headings_.size()) throw std::invalid_argument("more sizes than headings");
    for (const double one : p) p_.push_back(format(one));
    for (const auto* texts : {&p_, &headings_})
        for (const std::string& text : *texts) least_width_ = std::max(least_width_, text.size());
}

int TableWriter::digits_for(std::span<const double> totals, std::span<const double> numbers) {
    values_.clear();
    const auto keep = [&](double x) {
        if (std::isfinite(x)) values_.push_back(x);
    };
    for (std::size_t i = 1; i < totals.size(); ++i) keep(totals[i]);
    for (std::size_t start = 0; start < numbers.size(); start += headings_.size())
        std::ranges::for_each(numbers.subspan(start, n_values_), keep);
    if (values_.empty()) return kLeastDigits;
    sort(values_);

    int digits = kLeastDigits;
    const auto alike = [&](double a, double b) { return a != b && look_alike(a, b, digits); };
    while (digits < kMostDigits && std::ranges::adjacent_find(values_, alike) != values_.end())
        ++digits;
    for (const double x : {values_.front(), values_.back()}) {  // large counts are shown in full
        const double whole = std::nearbyint(std::abs(x));
        while (digits < kSureDigits && whole >= kPowers[digits - (x < 0)]) ++digits;
    }
    return digits;
}

void TableWriter::write(std::span<const double> totals, std::span<const double> numbers,
                        std::string& out) {
    const int digits = digits_for(totals, numbers);
    for (std::size_t i = 0; i < totals.size(); ++i) {
        char text[kLongestText];
        out.append(labels_[i]).append(text, write_general(text, totals[i], digits)) += '\n';
    }
    const std::size_t columns = headings_.size();
    std::size_t width = least_width_;
    for (std::size_t start = 0; start < numbers.size(); start += columns) {
        for (std::size_t j = 0; j < columns; ++j) {
            Cell& cell = cells_[start + j];
            const double x = numbers[start + j];
            const char* end = j < n_values_
                                  ? write_general(cell.text, x, digits)
                                  : write_general(cell.text, std::nearbyint(x), kSureDigits);
            cell.size = static_cast<std::size_t>(end - cell.text);
            width = std::max(width, cell.size);
        }
    }
    width += 2;

    const std::size_t length = (columns + 1) * width + 1;
    out.append((p_.size() + 1) * length, ' ');
    char* line = out.data() + out.size() - (p_.size() + 1) * length;
    const auto fill_line = [&](std::string_view first, auto text_at) {
        std::ranges::copy(first, line);
        for (std::size_t j = 0; j < columns; ++j) {
            const std::string_view text = text_at(j);
            std::ranges::copy(text, line + (j + 2) * width - text.size());
        }
        (line += length)[-1] = '\n';
    };
    fill_line("p", [&](std::size_t j) { return std::string_view(headings_[j]); });
    for (std::size_t i = 0; i < p_.size(); ++i) {
        const Cell* cells = &cells_[i * columns];
        fill_line(p_[i],
                  [&](std::size_t j) { return std::string_view(cells[j].text, cells[j].size); });
    }
}

}  // namespace ogive::detail
