// What each CPU level's file includes before it opens its unnamed namespace.
#pragma once

#include <cstring>
#include <limits>
#include <type_traits>
#include <utility>

#include "kernels.hpp"
#include "sse2.hpp"

#if defined(__GNUC__) && !defined(OGIVE_PORTABLE)
#define OGIVE_INLINE inline __attribute__((always_inline))
#define OGIVE_INLINE_LAMBDA __attribute__((always_inline))
#define OGIVE_NOINLINE __attribute__((noinline))
#define OGIVE_OPAQUE(variable) asm("" : "+r"(variable))  // the optimiser may not see through it
#define OGIVE_KEEP_LOOP _Pragma("GCC unroll 1")          // so that it is vectorised, not unrolled
#define OGIVE_PREFETCH(address) __builtin_prefetch(address)
#else
#define OGIVE_INLINE inline
#define OGIVE_INLINE_LAMBDA
#define OGIVE_NOINLINE
#define OGIVE_OPAQUE(variable) static_cast<void>(variable)
#define OGIVE_KEEP_LOOP
#define OGIVE_PREFETCH(address) static_cast<void>(address)
#endif
