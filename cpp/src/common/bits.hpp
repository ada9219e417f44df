// Numbers in few bits, for the compact part of the byte format. docs/format.md has the codes.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace ogive::detail {

/// Interleaves the signs, so that small numbers of either sign are small.
inline std::uint64_t zigzag(std::int64_t x) {
    return static_cast<std::uint64_t>(x) << 1 ^ static_cast<std::uint64_t>(x >> 63);
}
inline std::int64_t unzigzag(std::uint64_t x) {
    return static_cast<std::int64_t>(x >> 1 ^ (0 - (x & 1)));
}

/// The greatest common divisor, or 0 if all are 0.
std::uint64_t common_divisor(std::span<const std::uint64_t> numbers);

/// Bits fill each byte from its lowest.
class BitWriter {
public:
    /// The lowest `count` bits, from 0 to 64, of a value that has no others.
    void bits(std::uint64_t value, int count);

    /// Elias's delta code: 1 bit for 0, and about log n + 2 log log n for n.
    void number(std::uint64_t value);

    /// Any double. Its trailing zeros cost nothing.
    void real(double value);

    /// Numbers whose count the reader knows. They are cheap if each is about as long as the last,
    /// if they share a divisor, or if most have few significant bits. Equal ones cost nothing each,
    /// unless `paid`: a column from which a reader learns a count must take a bit an item.
    void column(std::span<const std::uint64_t> numbers, bool paid = false);

    std::size_t size() const { return bytes_.size() + static_cast<std::size_t>(held_ + 7) / 8; }
    std::string finish() &&;

private:
    void small(std::uint32_t value);

    std::string bytes_;
    std::uint64_t word_ = 0;
    int held_ = 0;
};

/// Every failure throws std::invalid_argument.
class BitReader {
public:
    explicit BitReader(std::string_view bytes) : bytes_(bytes) {}

    std::uint64_t bits(int count);
    bool flag() { return bits(1) == 1; }
    std::uint64_t number(std::uint64_t most = UINT64_MAX, const char* otherwise = "");
    double real();
    std::vector<std::uint64_t> column(std::size_t n);

    /// A number of items, refused if there is not a bit left for each.
    std::size_t length();

    /// Checks that only the last byte's padding is left.
    void finish() const;

private:
    std::uint64_t peek() const;
    std::uint32_t small();
    std::size_t left() const { return 8 * bytes_.size() - position_; }

    std::string_view bytes_;
    std::size_t position_ = 0;
};

}  // namespace ogive::detail
