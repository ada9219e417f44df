// Vectorised sorting, O(n log n) on any input. No value may be NaN.
#pragma once

#include <span>

#include "common/interrupt.hpp"

namespace ogive {

void sort(std::span<double> values);

/// Sorts the values and moves the weights with them. Equal values keep their order.
void sort_weighted(std::span<double> values, std::span<double> weights,
                   const Interrupt& interrupt = {});

}  // namespace ogive
