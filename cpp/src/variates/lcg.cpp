#include "variates/lcg.hpp"

#include <stdexcept>
#include "common/arithmetic.hpp"

namespace ogive {
namespace {

using Word = std::uint64_t;

/// (a x + c) mod m, for operands below m.
Word multiply_add(Word a, Word x, Word c, Word m) {
    if ((m & (m - 1)) == 0) return (a * x + c) & (m - 1);
    if (m <= UINT32_MAX) return (a * x + c) % m;
    return detail::wide_multiply_add(a, x, c, m);
}

}  // namespace

AffineMap::AffineMap(Word a, Word c, Word m) : a_(a), c_(c), m_(m) {
    if (m == 1 || a > m - 1 || c > m - 1) {
        throw std::invalid_argument("m must be at least 2, and a and c below it");
    }
}

Word AffineMap::operator()(Word x) const { return multiply_add(a_, x, c_, m_); }

AffineMap AffineMap::after(const AffineMap& first) const {
    return {multiply_add(a_, first.a_, 0, m_), (*this)(first.c_), m_};
}

AffineMap AffineMap::power(std::span<const std::uint8_t> k) const {
    AffineMap result(1, 0, m_);
    for (const std::uint8_t byte : k) {
        for (int bit = 7; bit >= 0; --bit) {
            result = result.after(result);
            if (byte >> bit & 1) result = after(result);
        }
    }
    return result;
}

void AffineMap::iterate(Word x, std::span<Word> states) const {
    for (Word& state : states) state = x = (*this)(x);
}

}  // namespace ogive
