// Numbering keys from 0, in order of first appearance.
//
// Each function writes the number of key i to codes[i], and returns the position of each number's
// first key.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "common/interrupt.hpp"

namespace ogive {

/// For keys of `width` bytes each.
std::vector<std::int64_t> number_keys(const void* keys, std::size_t width,
                                      std::span<std::uint32_t> codes,
                                      const Interrupt& interrupt = {});

/// For the texts between neighbouring offsets of 32 or 64 bits, as Arrow holds them. Throws
/// std::invalid_argument for an impossible offset.
template <class Offset>
std::vector<std::int64_t> number_texts(std::string_view text, const Offset* offsets,
                                       std::span<std::uint32_t> codes,
                                       const Interrupt& interrupt = {});

/// For Arrow's views of texts, the longer of which lie in `buffers`. Throws std::invalid_argument
/// for an impossible view.
std::vector<std::int64_t> number_views(const void* views, std::span<const std::string_view> buffers,
                                       std::span<std::uint32_t> codes,
                                       const Interrupt& interrupt = {});

}  // namespace ogive
