// The kernels for AVX-512 (F, DQ, BW and VL). baseline.cpp says what each operation of Vec does.

// GCC 12 takes the deliberately undefined operands inside its own intrinsics for faults (bug
// 105593).
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wuninitialized"
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <immintrin.h>
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic pop
#endif

#include "prelude.hpp"

namespace ogive::kernels {
namespace {

#include "common.inl"
#include "shuffles.inl"

/// GCC 12 may spill a comparison's mask at its own width and reload it as 32 bits, with rubbish on
/// top. Passing it through a register at its own width forces a true zero extension.
template <class Mask>
OGIVE_INLINE unsigned widened(Mask mask) {
    OGIVE_OPAQUE(mask);
    return mask;
}

template <class T>
struct Vec {
    using Reg = __m512i;
    static constexpr int lanes = 64 / sizeof(T);
    static constexpr int kWords = sizeof(T) / 4;
    static constexpr bool kDouble = std::is_same_v<T, double>;
    static constexpr bool kFloat = std::is_same_v<T, float>;

    static OGIVE_INLINE __m512d pd(Reg v) { return _mm512_castsi512_pd(v); }
    static OGIVE_INLINE __m512 ps(Reg v) { return _mm512_castsi512_ps(v); }
    static OGIVE_INLINE Reg reg(__m512d v) { return _mm512_castpd_si512(v); }
    static OGIVE_INLINE Reg reg(__m512 v) { return _mm512_castps_si512(v); }
    static OGIVE_INLINE __mmask16 first_lanes(int n) {
        return static_cast<__mmask16>((1u << lesser(greater(n, 0), lanes) * kWords) - 1);
    }

    static OGIVE_INLINE Reg splat(T value) {
        if constexpr (kWords == 2) return _mm512_set1_epi64(bits_as<long long>(value));
        else return _mm512_set1_epi32(bits_as<int>(value));
    }
    static OGIVE_INLINE Reg load(const T* from) { return _mm512_loadu_si512(from); }
    static OGIVE_INLINE void store(T* to, Reg v) { _mm512_storeu_si512(to, v); }
    static OGIVE_INLINE Reg load_first(const T* from, int n, T fill) {
        return _mm512_mask_loadu_epi32(splat(fill), first_lanes(n), from);
    }
    static OGIVE_INLINE void store_first(T* to, int n, Reg v) {
        _mm512_mask_storeu_epi32(to, first_lanes(n), v);
    }

    static OGIVE_INLINE unsigned less(Reg a, Reg b) {
        if constexpr (kDouble) return widened(_mm512_cmp_pd_mask(pd(a), pd(b), _CMP_LT_OQ));
        else if constexpr (kFloat) return widened(_mm512_cmp_ps_mask(ps(a), ps(b), _CMP_LT_OQ));
        else if constexpr (kWords == 2) return widened(_mm512_cmplt_epi64_mask(a, b));
        else return widened(_mm512_cmplt_epi32_mask(a, b));
    }
    static OGIVE_INLINE unsigned less_equal(Reg a, Reg b) {
        if constexpr (kDouble) return widened(_mm512_cmp_pd_mask(pd(a), pd(b), _CMP_LE_OQ));
        else if constexpr (kFloat) return widened(_mm512_cmp_ps_mask(ps(a), ps(b), _CMP_LE_OQ));
        else if constexpr (kWords == 2) return widened(_mm512_cmple_epi64_mask(a, b));
        else return widened(_mm512_cmple_epi32_mask(a, b));
    }
    static OGIVE_INLINE Reg min(Reg a, Reg b) {
        if constexpr (kDouble) return reg(_mm512_min_pd(pd(a), pd(b)));
        else if constexpr (kFloat) return reg(_mm512_min_ps(ps(a), ps(b)));
        else if constexpr (kWords == 2) return _mm512_min_epi64(a, b);
        else return _mm512_min_epi32(a, b);
    }
    static OGIVE_INLINE Reg max(Reg a, Reg b) {
        if constexpr (kDouble) return reg(_mm512_max_pd(pd(a), pd(b)));
        else if constexpr (kFloat) return reg(_mm512_max_ps(ps(a), ps(b)));
        else if constexpr (kWords == 2) return _mm512_max_epi64(a, b);
        else return _mm512_max_epi32(a, b);
    }

    static OGIVE_INLINE std::size_t count(unsigned mask) {
        return static_cast<unsigned>(_mm_popcnt_u32(mask));
    }

    // Never a compress straight to memory: Zen 4 runs that in microcode.
    static OGIVE_INLINE std::size_t compress(Reg v, unsigned mask, T* to) {
        if constexpr (kWords == 2)
            store(to, _mm512_mask_compress_epi64(v, static_cast<__mmask8>(mask), v));
        else store(to, _mm512_mask_compress_epi32(v, static_cast<__mmask16>(mask), v));
        return count(mask);
    }
    static OGIVE_INLINE std::size_t split(Reg v, unsigned mask, T* left, T* right) {
        const auto taken = static_cast<int>(count(mask));
        if constexpr (kWords == 2) {
            const auto* order = kSplitOrders<8, 1>.words[mask];
            v = _mm512_permutexvar_epi64(
                _mm512_cvtepu8_epi64(_mm_loadl_epi64(reinterpret_cast<const __m128i*>(order))), v);
            store(left, v);
            store(right - lanes, v);
        } else {
            compress(v, mask, left);
            _mm512_mask_storeu_epi32(right - (lanes - taken),
                                     static_cast<__mmask16>(0xffffu >> taken),
                                     _mm512_maskz_compress_epi32(static_cast<__mmask16>(~mask), v));
        }
        return static_cast<std::size_t>(taken);
    }

    template <int Bits>
    static OGIVE_INLINE Reg swap(Reg v) {
        constexpr int words = Bits * kWords;
        if constexpr (words < 4) {
            constexpr auto order = static_cast<_MM_PERM_ENUM>(swap_of_four(words));
            return _mm512_shuffle_epi32(v, order);
        } else {
            const Reg in_order =
                _mm512_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
            return _mm512_permutexvar_epi32(_mm512_xor_si512(in_order, _mm512_set1_epi32(words)),
                                            v);
        }
    }
    template <int Bit>
    static OGIVE_INLINE Reg blend(Reg a, Reg b) {
        constexpr int mask = positions_with(Bit, lanes);
        if constexpr (kDouble) return reg(_mm512_mask_blend_pd(mask, pd(a), pd(b)));
        else if constexpr (kFloat) return reg(_mm512_mask_blend_ps(mask, ps(a), ps(b)));
        else if constexpr (kWords == 2) return _mm512_mask_blend_epi64(mask, a, b);
        else return _mm512_mask_blend_epi32(mask, a, b);
    }
};

#include "table.inl"

}  // namespace

const Kernels kAvx512 = kTable;

}  // namespace ogive::kernels
