// The kernels' scalar pieces, for code outside the kernels.
#pragma once

#include "prelude.hpp"

namespace ogive::kernels {
namespace {

// clang-format off
#include "common.inl"
#include "bucket.inl"
#include "xoshiro.inl"
// clang-format on

}  // namespace
}  // namespace ogive::kernels
