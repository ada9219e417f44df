// The kernels' monotone maps, for code outside the kernels.
#pragma once

#include "prelude.hpp"

namespace ogive::kernels {
namespace {

// clang-format off
#include "common.inl"
#include "bucket.inl"
// clang-format on

}  // namespace
}  // namespace ogive::kernels
