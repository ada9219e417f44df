// Vectors of 64-bit words on x86, with the operators that xoshiro_step needs.
//
// Scaler::indices takes each 32-bit half of the words, in the order of memory, to the high half of
// its product with the bound. Scaler::fair says whether no low half so far was below `least_fair`.

#if defined(__AVX512F__)

struct Words {
    static constexpr std::size_t lanes = 8;
    __m512i v;
};
OGIVE_INLINE Words operator+(Words a, Words b) { return {_mm512_add_epi64(a.v, b.v)}; }
OGIVE_INLINE Words operator^(Words a, Words b) { return {_mm512_xor_si512(a.v, b.v)}; }
OGIVE_INLINE Words operator<<(Words a, unsigned bits) { return {_mm512_slli_epi64(a.v, bits)}; }
template <int Bits>
OGIVE_INLINE Words rotated(Words a) {
    return {_mm512_rol_epi64(a.v, Bits)};
}

struct Scaler {
    std::uint32_t bound, least_fair;
    __m512i least = _mm512_set1_epi32(-1);  // only its even halves count

    OGIVE_INLINE void indices(Words words, std::uint32_t* out) {
        const __m512i by = _mm512_set1_epi32(bits_as<int>(bound));
        const __m512i even = _mm512_mul_epu32(words.v, by);
        const __m512i odd = _mm512_mul_epu32(_mm512_srli_epi64(words.v, 32), by);
        least = _mm512_min_epu32(least, _mm512_min_epu32(even, odd));
        _mm512_storeu_si512(out, _mm512_mask_blend_epi32(0xaaaa, _mm512_srli_epi64(even, 32), odd));
    }
    OGIVE_INLINE bool fair() const {
        const __m512i bar = _mm512_set1_epi32(bits_as<int>(least_fair));
        return (widened(_mm512_cmplt_epu32_mask(least, bar)) & 0x5555) == 0;
    }
};

#elif defined(__AVX2__)

struct Words {
    static constexpr std::size_t lanes = 4;
    __m256i v;
};
OGIVE_INLINE Words operator+(Words a, Words b) { return {_mm256_add_epi64(a.v, b.v)}; }
OGIVE_INLINE Words operator^(Words a, Words b) { return {_mm256_xor_si256(a.v, b.v)}; }
OGIVE_INLINE Words operator<<(Words a, int bits) { return {_mm256_slli_epi64(a.v, bits)}; }
template <int Bits>
OGIVE_INLINE Words rotated(Words a) {
    return {_mm256_or_si256(_mm256_slli_epi64(a.v, Bits), _mm256_srli_epi64(a.v, 64 - Bits))};
}

struct Scaler {
    std::uint32_t bound, least_fair;
    __m256i least = _mm256_set1_epi32(-1);  // only its even halves count

    OGIVE_INLINE void indices(Words words, std::uint32_t* out) {
        const __m256i by = _mm256_set1_epi32(bits_as<int>(bound));
        const __m256i even = _mm256_mul_epu32(words.v, by);
        const __m256i odd = _mm256_mul_epu32(_mm256_srli_epi64(words.v, 32), by);
        least = _mm256_min_epu32(least, _mm256_min_epu32(even, odd));
        _mm256_storeu_si256(reinterpret_cast<__m256i*>(out),
                            _mm256_blend_epi32(_mm256_srli_epi64(even, 32), odd, 0xaa));
    }
    OGIVE_INLINE bool fair() const {
        const __m256i raised = _mm256_max_epu32(least, _mm256_set1_epi32(bits_as<int>(least_fair)));
        const __m256i same = _mm256_cmpeq_epi32(raised, least);
        return (_mm256_movemask_ps(_mm256_castsi256_ps(same)) & 0x55) == 0x55;
    }
};

#else

struct Words {
    static constexpr std::size_t lanes = 2;
    __m128i v;
};
OGIVE_INLINE Words operator+(Words a, Words b) { return {_mm_add_epi64(a.v, b.v)}; }
OGIVE_INLINE Words operator^(Words a, Words b) { return {_mm_xor_si128(a.v, b.v)}; }
OGIVE_INLINE Words operator<<(Words a, int bits) { return {_mm_slli_epi64(a.v, bits)}; }
template <int Bits>
OGIVE_INLINE Words rotated(Words a) {
    return {_mm_or_si128(_mm_slli_epi64(a.v, Bits), _mm_srli_epi64(a.v, 64 - Bits))};
}

struct Scaler {
    std::uint32_t bound, least_fair;
    __m128i unfair = _mm_setzero_si128();

    OGIVE_INLINE void indices(Words words, std::uint32_t* out) {
        const __m128i by = _mm_set1_epi32(bits_as<int>(bound));
        const auto products = [=](__m128i v) { return _mm_castsi128_ps(_mm_mul_epu32(v, by)); };
        const __m128 first = products(_mm_shuffle_epi32(words.v, 0x50));
        const __m128 second = products(_mm_shuffle_epi32(words.v, 0xfa));
        _mm_storeu_si128(reinterpret_cast<__m128i*>(out),
                         _mm_castps_si128(_mm_shuffle_ps(first, second, 0xdd)));
        // SSE2 compares only with signs, so both sides have their top bit flipped.
        const __m128i low = _mm_castps_si128(_mm_shuffle_ps(first, second, 0x88));
        const __m128i bar = _mm_set1_epi32(bits_as<int>(least_fair ^ 0x80000000));
        unfair = _mm_or_si128(unfair,
                              _mm_cmplt_epi32(_mm_xor_si128(low, _mm_set1_epi32(INT32_MIN)), bar));
    }
    OGIVE_INLINE bool fair() const { return _mm_movemask_epi8(unfair) == 0; }
};

#endif
