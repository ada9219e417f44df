// The two passes of a stable counting sort by code.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <stdexcept>

#include "common/prefetch.hpp"
#include "kernels/keys.hpp"

namespace ogive::detail {

/// Adds 1 to counts[code] for each code. Throws std::invalid_argument for one out of range.
inline void count_codes(std::span<const std::uint32_t> codes, std::span<std::size_t> counts) {
    for (const std::uint32_t& code : codes) {
        kernels::prefetch_ahead(&code);
        if (code >= counts.size()) throw std::invalid_argument("a key's number is out of range");
        ++counts[code];
    }
}

/// Writes values[i] to out[next[codes[i]]++].
template <class In, class Out>
void scatter(const In* values, std::span<const std::uint32_t> codes, std::span<std::size_t> next,
             std::span<Out> out) {
    constexpr std::size_t ahead = 48;
    constexpr std::size_t most_in_cache = 2048;  // of the lines being written
    std::size_t i = 0;
    if (next.size() > most_in_cache) {
        for (; i + 2 * ahead < codes.size(); ++i) {
            kernels::prefetch_ahead(values + i);
            prefetch(&next[codes[i + 2 * ahead]]);
            prefetch(&out[next[codes[i + ahead]]]);
            out[next[codes[i]]++] = values[i];
        }
    }
    for (; i < codes.size(); ++i) {
        kernels::prefetch_ahead(values + i);
        const std::size_t at = next[codes[i]]++;
        prefetch(out.data() + std::min(at + 128 / sizeof(Out), out.size()));
        out[at] = values[i];
    }
}

}  // namespace ogive::detail
