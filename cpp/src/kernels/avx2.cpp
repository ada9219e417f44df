// The kernels for AVX2. baseline.cpp says what each operation of Vec does.
#include <immintrin.h>

#include "prelude.hpp"

namespace ogive::kernels {
namespace {

#include "common.inl"
#include "shuffles.inl"

template <class T>
struct Vec {
    using Reg = __m256i;
    static constexpr int lanes = 32 / sizeof(T);
    static constexpr int kWords = sizeof(T) / 4;
    static constexpr bool kDouble = std::is_same_v<T, double>;
    static constexpr bool kFloat = std::is_same_v<T, float>;

    static OGIVE_INLINE __m256d pd(Reg v) { return _mm256_castsi256_pd(v); }
    static OGIVE_INLINE __m256 ps(Reg v) { return _mm256_castsi256_ps(v); }
    static OGIVE_INLINE Reg reg(__m256d v) { return _mm256_castpd_si256(v); }
    static OGIVE_INLINE Reg reg(__m256 v) { return _mm256_castps_si256(v); }
    static OGIVE_INLINE Reg word_indices() { return _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7); }
    static OGIVE_INLINE Reg first_lanes(int n) {
        return _mm256_cmpgt_epi32(_mm256_set1_epi32(n * kWords), word_indices());
    }
    static OGIVE_INLINE unsigned bits(Reg v) {
        return static_cast<unsigned>(kWords == 2 ? _mm256_movemask_pd(pd(v))
                                                 : _mm256_movemask_ps(ps(v)));
    }

    static OGIVE_INLINE Reg splat(T value) {
        if constexpr (kWords == 2) return _mm256_set1_epi64x(bits_as<long long>(value));
        else return _mm256_set1_epi32(bits_as<int>(value));
    }
    static OGIVE_INLINE Reg load(const T* from) {
        return _mm256_loadu_si256(reinterpret_cast<const Reg*>(from));
    }
    static OGIVE_INLINE void store(T* to, Reg v) {
        _mm256_storeu_si256(reinterpret_cast<Reg*>(to), v);
    }
    static OGIVE_INLINE Reg load_first(const T* from, int n, T fill) {
        const Reg mask = first_lanes(n);
        return _mm256_or_si256(_mm256_maskload_epi32(reinterpret_cast<const int*>(from), mask),
                               _mm256_andnot_si256(mask, splat(fill)));
    }
    static OGIVE_INLINE void store_first(T* to, int n, Reg v) {
        _mm256_maskstore_epi32(reinterpret_cast<int*>(to), first_lanes(n), v);
    }

    static OGIVE_INLINE Reg where_less(Reg a, Reg b) {
        if constexpr (kDouble) return reg(_mm256_cmp_pd(pd(a), pd(b), _CMP_LT_OQ));
        else if constexpr (kFloat) return reg(_mm256_cmp_ps(ps(a), ps(b), _CMP_LT_OQ));
        else if constexpr (kWords == 2) return _mm256_cmpgt_epi64(b, a);
        else return _mm256_cmpgt_epi32(b, a);
    }
    static OGIVE_INLINE unsigned less(Reg a, Reg b) { return bits(where_less(a, b)); }
    static OGIVE_INLINE unsigned less_equal(Reg a, Reg b) {
        if constexpr (kDouble) return bits(reg(_mm256_cmp_pd(pd(a), pd(b), _CMP_LE_OQ)));
        else if constexpr (kFloat) return bits(reg(_mm256_cmp_ps(ps(a), ps(b), _CMP_LE_OQ)));
        else return less(b, a) ^ ((1u << lanes) - 1);
    }
    static OGIVE_INLINE Reg min(Reg a, Reg b) {
        if constexpr (kDouble) return reg(_mm256_min_pd(pd(a), pd(b)));
        else if constexpr (kFloat) return reg(_mm256_min_ps(ps(a), ps(b)));
        else if constexpr (kWords == 1) return _mm256_min_epi32(a, b);
        else return reg(_mm256_blendv_pd(pd(b), pd(a), pd(where_less(a, b))));
    }
    static OGIVE_INLINE Reg max(Reg a, Reg b) {
        if constexpr (kDouble) return reg(_mm256_max_pd(pd(a), pd(b)));
        else if constexpr (kFloat) return reg(_mm256_max_ps(ps(a), ps(b)));
        else if constexpr (kWords == 1) return _mm256_max_epi32(a, b);
        else return reg(_mm256_blendv_pd(pd(b), pd(a), pd(where_less(b, a))));
    }

    static OGIVE_INLINE std::size_t count(unsigned mask) {
        return static_cast<unsigned>(_mm_popcnt_u32(mask));
    }

    static OGIVE_INLINE Reg mask_first(Reg v, unsigned mask) {
        const auto* order = kSplitOrders<lanes, kWords>.words[mask];
        return _mm256_permutevar8x32_epi32(
            v, _mm256_cvtepu8_epi32(_mm_loadl_epi64(reinterpret_cast<const __m128i*>(order))));
    }
    static OGIVE_INLINE std::size_t compress(Reg v, unsigned mask, T* to) {
        store(to, mask_first(v, mask));
        return count(mask);
    }
    static OGIVE_INLINE std::size_t split(Reg v, unsigned mask, T* left, T* right) {
        v = mask_first(v, mask);
        store(left, v);
        store(right - lanes, v);
        return count(mask);
    }

    template <int Bits>
    static OGIVE_INLINE Reg swap(Reg v) {
        constexpr int words = Bits * kWords;
        constexpr int order = swap_of_four(words % 2 == 0 && words >= 4 ? words / 2 : words);
        if constexpr (words < 4) return _mm256_shuffle_epi32(v, order);
        else if constexpr (words % 2 == 0) return _mm256_permute4x64_epi64(v, order);
        else
            return _mm256_permutevar8x32_epi32(
                v, _mm256_xor_si256(word_indices(), _mm256_set1_epi32(words)));
    }
    template <int Bit>
    static OGIVE_INLINE Reg blend(Reg a, Reg b) {
        constexpr int mask = positions_with(Bit * kWords, 8);
        return _mm256_blend_epi32(a, b, mask);
    }
};

#include "table.inl"

}  // namespace

const Kernels kAvx2 = kTable;

}  // namespace ogive::kernels
