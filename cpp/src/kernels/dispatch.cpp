// Chooses the CPU level, once.
#include <algorithm>
#include <cctype>
#include <cstdlib>
#include <stdexcept>
#include <string>

#include "kernels.hpp"
#include "ogive/cpu.hpp"

#if defined(OGIVE_X86_KERNELS) && defined(_MSC_VER)
#include <intrin.h>
#endif

namespace ogive {
namespace {

constexpr std::string_view kNames[] = {"baseline", "avx2", "avx512"};

int supported_level() {
#if !defined(OGIVE_X86_KERNELS)
    return 0;
#elif defined(_MSC_VER)
    const auto has = [](auto bits, unsigned wanted) { return (bits & wanted) == wanted; };
    int info[4];
    __cpuid(info, 1);
    if (!has(info[2], 0x18800000)) return 0;  // POPCNT, OSXSAVE, AVX
    const auto saved_by_os = _xgetbv(0);
    __cpuidex(info, 7, 0);
    if (!has(saved_by_os, 0x06) || !has(info[1], 0x120)) return 0;      // AVX2, BMI2
    return has(saved_by_os, 0xe6) && has(info[1], 0xc0030000) ? 2 : 1;  // F, DQ, BW, VL
#else
    __builtin_cpu_init();
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi2")) return 0;
    const bool avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
                        __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl");
    return avx512 ? 2 : 1;
#endif
}

int allowed_level() {
    const char* setting = std::getenv("OGIVE_CPU");
    if (setting == nullptr || *setting == '\0') return 2;
    std::string name = setting;
    for (char& c : name) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
    for (int level = 0; level < 3; ++level) {
        if (name == kNames[level]) return level;
    }
    throw std::invalid_argument("OGIVE_CPU must be 'baseline', 'avx2' or 'avx512', got '" +
                                std::string(setting) + "'");
}

int level() {
    static const int chosen = std::min(supported_level(), allowed_level());
    return chosen;
}

}  // namespace

std::string_view cpu_level() { return kNames[level()]; }

const kernels::Kernels& kernels::active() {
#if defined(OGIVE_X86_KERNELS)
    if (level() == 2) return kAvx512;
    if (level() == 1) return kAvx2;
#endif
    return kBaseline;
}

}  // namespace ogive
