#include "common/bits.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>

#include "common/bytes.hpp"

namespace ogive::detail {
namespace {

constexpr int kMostPeeked = 56;

int length_of(std::uint64_t x) { return static_cast<int>(std::bit_width(x)); }
int precision_of(std::uint64_t x) { return x == 0 ? 0 : length_of(x) - std::countr_zero(x); }
std::uint64_t lowest(std::uint64_t x, int count) {
    return count < 64 ? x & ((std::uint64_t{1} << count) - 1) : x;
}

/// A column's longer numbers keep this many bits each, unless they are marked as exceptions.
struct Precision {
    int bits;
    bool has_exceptions;
};

Precision cheapest_precision(std::span<const std::uint64_t> numbers) {
    // Keeping p bits saves length - p on a number whose own precision is at most p, and a mark
    // costs 1 on each that is longer than p; an exception takes about 2 more. These are the changes
    // in each count as p rises.
    std::array<std::int64_t, 66> fitting{}, lengths{}, ending{};
    int most = 1;
    for (const std::uint64_t x : numbers) {
        const int length = length_of(x), precision = precision_of(x);
        most = std::max(most, precision);
        ++fitting[precision], --fitting[length], ++ending[length];
        lengths[precision] += length, lengths[length] -= length;
    }
    Precision best{64, false};
    auto longer = static_cast<std::int64_t>(numbers.size());
    for (std::int64_t p = 0, count = 0, sum = 0, saved = 0; p <= most; ++p) {
        count += fitting[p], sum += lengths[p], longer -= ending[p];
        const std::int64_t saving = sum - count * p - (p < most ? 3 * longer - 2 * count : 0);
        if (p > 0 && saving > saved) saved = saving, best = {static_cast<int>(p), p < most};
    }
    return best;
}

}  // namespace

std::uint64_t common_divisor(std::span<const std::uint64_t> numbers) {
    std::uint64_t divisor = 0;
    for (std::size_t i = 0; i < numbers.size() && divisor != 1; ++i) {
        const std::uint64_t x = numbers[i];
        const bool divides = std::has_single_bit(divisor) ? (x & (divisor - 1)) == 0
                                                          : divisor > 0 && x % divisor == 0;
        if (!divides) divisor = std::gcd(divisor, x);
    }
    return divisor;
}

void BitWriter::bits(std::uint64_t value, int count) {
    word_ |= value << held_;
    if ((held_ += count) < 64) return;
    char bytes[8];
    for (int i = 0; i < 8; ++i) bytes[i] = static_cast<char>(word_ >> 8 * i & 0xff);
    bytes_.append(bytes, 8);
    held_ -= 64;
    word_ = held_ > 0 ? value >> (count - held_) : 0;
}

// Elias's gamma code of value + 1.
void BitWriter::small(std::uint32_t value) {
    const int zeros = length_of(value + 1) - 1;
    bits((lowest(value + 1, zeros) << 1 | 1) << zeros, 2 * zeros + 1);
}

void BitWriter::number(std::uint64_t value) {
    const int length = length_of(value);
    small(static_cast<std::uint32_t>(length));
    if (length > 1) bits(lowest(value, length - 1), length - 1);
}

void BitWriter::real(double value) {
    const auto word = std::bit_cast<std::uint64_t>(value);
    const int kept = 64 - std::countr_zero(word);
    bits(static_cast<std::uint64_t>(kept), 7);
    if (kept > 0) bits(word >> (64 - kept), kept);
}

void BitWriter::column(std::span<const std::uint64_t> numbers, bool paid) {
    if (numbers.empty()) return;
    const bool equal =
        !paid && std::ranges::all_of(numbers, [&](auto x) { return x == numbers[0]; });
    bits(equal, 1);
    if (equal) return number(numbers[0]);

    const std::uint64_t divisor = std::max<std::uint64_t>(common_divisor(numbers), 1);
    std::vector<std::uint64_t> quotients;
    if (divisor > 1) {
        for (const std::uint64_t x : numbers) quotients.push_back(x / divisor);
        numbers = quotients;
    }
    const Precision precision = cheapest_precision(numbers);
    number(divisor - 1);
    number(static_cast<std::uint64_t>(precision.bits % 64));
    bits(precision.has_exceptions, 1);
    for (int last = 0; const std::uint64_t x : numbers) {
        const int length = length_of(x);
        small(static_cast<std::uint32_t>(zigzag(length - last)));
        last = length;
        int kept = length;
        if (length > precision.bits) {
            const bool exception = precision_of(x) > precision.bits;
            if (precision.has_exceptions) bits(exception, 1);
            kept = exception ? precision_of(x) : precision.bits;
            if (exception) small(static_cast<std::uint32_t>(length - kept));
        }
        if (kept > 1) bits(lowest(x >> (length - kept), kept - 1), kept - 1);
    }
}

std::string BitWriter::finish() && {
    for (; held_ > 0; held_ -= 8, word_ >>= 8) bytes_.push_back(static_cast<char>(word_ & 0xff));
    return std::move(bytes_);
}

/// At least the next kMostPeeked bits, with zeros past the end.
std::uint64_t BitReader::peek() const {
    const std::size_t start = position_ / 8;
    std::uint64_t word = 0;
    const auto take = [&](std::size_t count) {
        for (std::size_t i = 0; i < count; ++i) {
            word |= std::uint64_t{static_cast<unsigned char>(bytes_.data()[start + i])} << 8 * i;
        }
    };
    bytes_.size() - start >= 8 ? take(8) : take(bytes_.size() - start);
    return word >> position_ % 8;
}

std::uint64_t BitReader::bits(int count) {
    if (count > kMostPeeked) {
        const std::uint64_t low = bits(32);
        return low | bits(count - 32) << 32;
    }
    const auto wanted = static_cast<std::size_t>(count);
    if (wanted > left()) ByteReader::require(false, "the payload ends early");
    const std::uint64_t value = lowest(peek(), count);
    position_ += wanted;
    return value;
}

std::uint32_t BitReader::small() {
    const int zeros = std::countr_zero(peek());
    if (zeros > 7) ByteReader::require(false, "a number's length is impossible");
    return static_cast<std::uint32_t>((bits(2 * zeros + 1) >> (zeros + 1) | 1u << zeros) - 1);
}

std::uint64_t BitReader::number(std::uint64_t most, const char* otherwise) {
    const auto length = static_cast<int>(small());
    ByteReader::require(length <= 64, "a number has more than 64 bits");
    const std::uint64_t value =
        length == 0 ? 0 : std::uint64_t{1} << (length - 1) | bits(length - 1);
    ByteReader::require(value <= most, otherwise);
    return value;
}

double BitReader::real() {
    const auto kept = static_cast<int>(bits(7));
    ByteReader::require(kept <= 64, "a number has more than 64 bits");
    return kept == 0 ? 0 : std::bit_cast<double>(bits(kept) << (64 - kept));
}

std::vector<std::uint64_t> BitReader::column(std::size_t n) {
    if (n == 0) return {};
    if (flag()) return std::vector<std::uint64_t>(n, number());
    const std::uint64_t divisor = number() + 1;
    const auto given = static_cast<int>(number(63, "a precision is impossible"));
    const Precision precision{given == 0 ? 64 : given, flag()};
    std::vector<std::uint64_t> numbers(n);
    for (int length = 0; std::uint64_t& x : numbers) {
        length += static_cast<int>(unzigzag(small()));
        if (length < 0 || length > 64)
            ByteReader::require(false, "a number's length is impossible");
        if (length == 0) continue;
        int kept = std::min(length, precision.bits);
        if (length > kept && precision.has_exceptions && flag()) {
            kept = length - static_cast<int>(small());
            ByteReader::require(kept > 0, "a precision is impossible");
        }
        x = ((std::uint64_t{1} << (kept - 1) | bits(kept - 1)) << (length - kept)) * divisor;
    }
    return numbers;
}

std::size_t BitReader::length() {
    return static_cast<std::size_t>(number(left(), "an array's length exceeds the payload"));
}

void BitReader::finish() const {
    ByteReader::require(left() < 8 && peek() == 0, "the payload has bytes left over");
}

}  // namespace ogive::detail
