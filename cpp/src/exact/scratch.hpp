// Uninitialised working memory.
#pragma once

#include <cstdint>
#include <memory>

#if defined(__linux__)
#include <sys/mman.h>
#endif

namespace ogive::detail {

template <class T>
class Scratch {
public:
    /// Room for n values and a vector more. What it held before may be lost.
    T* reserve(std::size_t n) {
        n += 64 / sizeof(T);
        if (n > capacity_) {
            capacity_ = 0;
            values_.reset();
            values_.reset(new T[n]);
            capacity_ = n;
            ask_for_huge_pages();
        }
        return values_.get();
    }

private:
    /// Faulting small pages in takes longer than selecting from them.
    void ask_for_huge_pages() {
#if defined(MADV_HUGEPAGE)
        constexpr std::uintptr_t huge = 2 << 20;
        const auto start = reinterpret_cast<std::uintptr_t>(values_.get());
        const std::uintptr_t first = (start + huge - 1) / huge * huge;
        const std::uintptr_t end = (start + capacity_ * sizeof(T)) / huge * huge;
        if (first < end) madvise(reinterpret_cast<void*>(first), end - first, MADV_HUGEPAGE);
#endif
    }

    std::unique_ptr<T[]> values_;
    std::size_t capacity_ = 0;
};

}  // namespace ogive::detail
