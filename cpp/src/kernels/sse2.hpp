// Defines OGIVE_SSE2 where SSE2 may be used without asking: on every x86-64.
#pragma once

#if (defined(__x86_64__) || defined(_M_X64)) && !defined(OGIVE_PORTABLE)
#include <emmintrin.h>
#define OGIVE_SSE2
#endif
