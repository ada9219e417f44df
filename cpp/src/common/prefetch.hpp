// Asking for memory that will soon be needed.
#pragma once

namespace ogive::detail {

inline void prefetch([[maybe_unused]] const void* address) {
#if defined(__GNUC__) && !defined(OGIVE_PORTABLE)
    __builtin_prefetch(address);
#endif
}

}  // namespace ogive::detail
