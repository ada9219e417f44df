// Chooses the CPU level, once.
#include <algorithm>
#include <array>
#include <bit>
#include <cctype>
#include <cstdlib>
#include <stdexcept>
#include <string>

#include "kernels.hpp"
#include "ogive/cpu.hpp"

#if defined(OGIVE_X86_KERNELS) && defined(_MSC_VER)
#include <intrin.h>
#elif defined(OGIVE_X86_KERNELS)
#include <cpuid.h>
#endif

namespace ogive {
namespace {

constexpr std::string_view kNames[] = {"baseline", "avx2", "avx512"};

#if defined(OGIVE_X86_KERNELS)
/// EAX, EBX, ECX and EDX.
std::array<unsigned, 4> cpuid(unsigned leaf) {
#if defined(_MSC_VER)
    std::array<int, 4> found;
    __cpuidex(found.data(), static_cast<int>(leaf), 0);
    return std::bit_cast<std::array<unsigned, 4>>(found);
#else
    std::array<unsigned, 4> found;
    __cpuid_count(leaf, 0, found[0], found[1], found[2], found[3]);
    return found;
#endif
}

/// The registers that the operating system saves for each thread.
unsigned saved_registers() {
#if defined(_MSC_VER)
    return static_cast<unsigned>(_xgetbv(0));
#else
    unsigned low, high;
    __asm__ volatile("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
    return low;
#endif
}

bool has(unsigned word, std::initializer_list<int> bits) {
    return std::ranges::all_of(bits, [&](int bit) { return (word >> bit & 1) != 0; });
}

/// The levels are x86-64-v3 and v4, whole. The kernels name fewer instructions than that, but
/// MSVC's /arch:AVX2 and /arch:AVX512 let the compiler use all of them.
int supported_level() {
    enum { kFma = 12, kMovbe = 22, kPopcnt = 23, kOsxsave = 27, kAvx = 28, kF16c = 29 };
    enum { kBmi1 = 3, kAvx2 = 5, kBmi2 = 8, kF = 16, kDq = 17, kCd = 28, kBw = 30, kVl = 31 };
    enum { kLzcnt = 5 };
    enum { kXmm = 1, kYmm = 2, kMasks = 5, kZmmHighHalves = 6, kZmmLast16 = 7 };
    if (cpuid(0)[0] < 7) return 0;  // the highest leaf
    if (!has(cpuid(1)[2], {kFma, kMovbe, kPopcnt, kOsxsave, kAvx, kF16c})) return 0;
    if (!has(cpuid(0x80000001)[2], {kLzcnt})) return 0;
    const unsigned saved = saved_registers(), newer = cpuid(7)[1];
    if (!has(saved, {kXmm, kYmm}) || !has(newer, {kBmi1, kAvx2, kBmi2})) return 0;
    const bool saves_all = has(saved, {kMasks, kZmmHighHalves, kZmmLast16});
    return saves_all && has(newer, {kF, kDq, kCd, kBw, kVl}) ? 2 : 1;
}
#else
int supported_level() { return 0; }
#endif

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
