// The kernels for any CPU, in standard C++. The compiler vectorises the plain loops.
#include "prelude.hpp"

namespace ogive::kernels {
namespace {

#include "common.inl"

template <class T>
OGIVE_INLINE void make_opaque([[maybe_unused]] T& value) {
#if defined(__GNUC__) && defined(__x86_64__) && !defined(OGIVE_PORTABLE)
    if constexpr (std::is_floating_point_v<T>) asm("" : "+x"(value));
    else OGIVE_OPAQUE(value);
#endif
}

/// A vector of one lane. It also shows what each level's Vec must do.
template <class T>
struct Vec {
    using Reg = T;
    static constexpr int lanes = 1;

    static OGIVE_INLINE Reg splat(T value) { return value; }
    static OGIVE_INLINE Reg load(const T* from) { return *from; }
    static OGIVE_INLINE void store(T* to, Reg v) { *to = v; }

    /// Touch only the first n lanes in memory; n may be negative or above `lanes`.
    static OGIVE_INLINE Reg load_first(const T* from, int n, T fill) {
        return n > 0 ? *from : fill;
    }
    static OGIVE_INLINE void store_first(T* to, int n, Reg v) {
        if (n > 0) *to = v;
    }

    /// Both give b on a tie.
    static OGIVE_INLINE Reg min(Reg a, Reg b) { return lesser(a, b); }
    static OGIVE_INLINE Reg max(Reg a, Reg b) {
        make_opaque(a);  // or GCC joins it with min, into a branch
        return greater(a, b);
    }

    /// One bit a lane.
    static OGIVE_INLINE unsigned less(Reg a, Reg b) { return a < b; }
    static OGIVE_INLINE unsigned less_equal(Reg a, Reg b) { return a <= b; }

    static OGIVE_INLINE std::size_t count(unsigned mask) { return mask; }

    /// Writes the lanes of `mask` from `to` on, and returns their number. May write a whole vector.
    static OGIVE_INLINE std::size_t compress(Reg v, unsigned mask, T* to) {
        *to = v;
        return mask;
    }

    /// Writes the lanes of `mask` from `left` on and the others just before `right`, and returns
    /// the number of the former. May overwrite a whole vector at each place.
    static OGIVE_INLINE std::size_t split(Reg v, unsigned mask, T* left, T* right) {
        *left = right[-1] = v;
        return mask;
    }

    // Wider vectors add swap<Bits>(v), which moves lane i to lane i ^ Bits, and blend<Bit>(a, b),
    // which takes from b the lanes whose index has that bit.
};

#include "table.inl"

}  // namespace

const Kernels kBaseline = kTable;

}  // namespace ogive::kernels
