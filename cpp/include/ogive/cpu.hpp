// The CPU level in use.
#pragma once

#include <string_view>

namespace ogive {

/// "baseline", "avx2" or "avx512": the best that the machine has, capped by the environment
/// variable OGIVE_CPU. Throws std::invalid_argument if that names no level.
std::string_view cpu_level();

}  // namespace ogive
