// Quickselect: putting chosen ranks in their sorted places.
#pragma once

#include <cstddef>
#include <span>

#include "common/interrupt.hpp"

namespace ogive {

/// Rearranges the values so that each of the increasing `ranks`, counted from 0, holds what it
/// would after sorting, with nothing greater before it and nothing less after. O(n log k) for k
/// ranks on average, and O(n log n) at worst. T is double, float, std::int64_t or std::int32_t. No
/// NaN.
template <class T>
void select_in_place(std::span<T> values, std::span<const std::size_t> ranks,
                     const Interrupt& interrupt = {});

}  // namespace ogive
