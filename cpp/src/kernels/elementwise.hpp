// Compiling a plain loop, wherever it is written, once for each CPU level.
//
// The body is inlined into a function that alone may use the wider instructions, so no shared
// inline function ever holds them. Each element goes through the same roundings at every level.
#pragma once

#include "kernels.hpp"

namespace ogive::kernels {

#if defined(__GNUC__) && !defined(__clang__) && !defined(OGIVE_PORTABLE)
#define OGIVE_INDEPENDENT _Pragma("GCC ivdep")
#else
#define OGIVE_INDEPENDENT
#endif

#if defined(OGIVE_X86_KERNELS) && defined(__GNUC__) && !defined(OGIVE_PORTABLE)
template <class Body>
__attribute__((target("avx2"), flatten)) auto run_with_avx2(Body body) {
    return body();
}
template <class Body>
__attribute__((target("avx512f,avx512dq,avx512bw,avx512vl"), flatten)) auto run_with_avx512(
    Body body) {
    return body();
}

/// Runs body() with the widest vectors allowed.
template <class Body>
auto widely(Body body) {
    const Kernels* level = &active();
    if (level == &kAvx512) return run_with_avx512(body);
    return level == &kAvx2 ? run_with_avx2(body) : body();
}
#else
template <class Body>
auto widely(Body body) {
    return body();
}
#endif

/// Calls body(i) for each i from `first` up to `last`. No call may read what another writes.
template <class Body>
void elementwise(std::size_t first, std::size_t last, Body body) {
    widely([=] {
        OGIVE_INDEPENDENT
        for (std::size_t i = first; i < last; ++i) body(i);
    });
}

}  // namespace ogive::kernels
