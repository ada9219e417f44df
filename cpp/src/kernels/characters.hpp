// Reading 16 characters at once: with SSE2, which every x86-64 has, or else as two words.
#pragma once

#include <cstdint>

#include "sse2.hpp"

namespace ogive::kernels {

/// Sixteen bytes, of which those from position `at` on are full; `at` is from -16 to 32.
inline const char* bytes_from(int at) {
    static constexpr char kMasks[] =
        "\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0"
        "\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff"
        "\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff";
    return kMasks + 32 - at;
}

#ifdef OGIVE_SSE2

inline __m128i characters_at(const char* text) {
    return _mm_loadu_si128(reinterpret_cast<const __m128i*>(text));
}

/// A bit for each character that is `least` or at most `more` above it.
inline std::uint32_t characters_among(const char* text, char least, char more) {
    const __m128i offsets = _mm_sub_epi8(characters_at(text), _mm_set1_epi8(least));
    const __m128i among = _mm_cmpeq_epi8(_mm_min_epu8(offsets, _mm_set1_epi8(more)), offsets);
    return static_cast<std::uint32_t>(_mm_movemask_epi8(among));
}

inline std::uint32_t characters_equal(const char* text, char c) {
    const __m128i equal = _mm_cmpeq_epi8(characters_at(text), _mm_set1_epi8(c));
    return static_cast<std::uint32_t>(_mm_movemask_epi8(equal));
}

/// The number that the digits from position `first` on spell, once the characters before position
/// `after` have moved up by one, over a decimal mark. Reads text[-1] too.
inline std::uint64_t digits_at(const char* text, int first, int after) {
    const __m128i late = characters_at(bytes_from(after));
    __m128i v = _mm_or_si128(_mm_and_si128(late, characters_at(text)),
                             _mm_andnot_si128(late, characters_at(text - 1)));
    v = _mm_and_si128(_mm_and_si128(v, _mm_set1_epi8(15)), characters_at(bytes_from(first)));
    v = _mm_srli_epi16(_mm_mullo_epi16(v, _mm_set1_epi16(10 << 8 | 1)), 8);
    v = _mm_madd_epi16(v, _mm_set1_epi32(1 << 16 | 100));
    v = _mm_madd_epi16(_mm_packs_epi32(v, v), _mm_set1_epi32(1 << 16 | 10000));
    const auto eights = static_cast<std::uint64_t>(_mm_cvtsi128_si64(v));
    return (eights & 0xffffffff) * 100'000'000 + (eights >> 32);
}

#else

inline constexpr std::uint64_t kEachByte = 0x0101010101010101;

/// The first character is the lowest byte. Compilers make one load of this.
inline std::uint64_t word_at(const char* text) {
    const auto byte = [=](int i) {
        return std::uint64_t{static_cast<std::uint8_t>(text[i])} << 8 * i;
    };
    return byte(0) | byte(1) | byte(2) | byte(3) | byte(4) | byte(5) | byte(6) | byte(7);
}

// `least` must share no bit with a number up to `more`. The sum carries into the top bit of each
// byte that is too great, and the product gathers those bits.
inline std::uint32_t characters_among(const char* text, char least, char more) {
    constexpr std::uint64_t low = 0x7f * kEachByte;
    const auto half = [=](const char* at) {
        const std::uint64_t word = word_at(at) ^ least * kEachByte;
        const std::uint64_t tops = ~(((word & low) + (0x7f - more) * kEachByte) | word | low);
        return static_cast<std::uint32_t>((tops >> 7) * 0x0102040810204080 >> 56);
    };
    return half(text) | half(text + 8) << 8;
}

inline std::uint32_t characters_equal(const char* text, char c) {
    return characters_among(text, c, 0);
}

inline std::uint64_t digits_at(const char* text, int first, int after) {
    const auto half = [=](int at) {
        const std::uint64_t late = word_at(bytes_from(after) + at);
        std::uint64_t v = (word_at(text + at) & late) | (word_at(text + at - 1) & ~late);
        v &= 15 * kEachByte & word_at(bytes_from(first) + at);
        v = (v * 10 + (v >> 8)) & 0x00ff00ff00ff00ff;
        v = (v * 100 + (v >> 16)) & 0x0000ffff0000ffff;
        return (v * 10000 + (v >> 32)) & 0xffffffff;
    };
    return half(0) * 100'000'000 + half(8);
}

#endif

}  // namespace ogive::kernels
