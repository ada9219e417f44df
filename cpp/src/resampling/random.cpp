#include "resampling/random.hpp"

#include <algorithm>
#include <cmath>

#include "common/arithmetic.hpp"
#include "kernels/keys.hpp"

namespace ogive {
namespace {

static_assert(RandomStream::kLanes == kernels::kRandomLanes);

using detail::kGolden;

std::uint64_t scramble(std::uint64_t x) {
    x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9;
    x = (x ^ x >> 27) * 0x94d049bb133111eb;
    return x ^ x >> 31;
}

}  // namespace

// Streams take consecutive stretches of one SplitMix64 sequence, so no two share a seed word.
RandomStream::RandomStream(std::uint64_t key, std::uint64_t number)
    : seed_(scramble(key) + number * 4 * kLanes * kGolden) {
    seed_lanes(1);
}

void RandomStream::seed_lanes(std::size_t lanes) {
    for (; seeded_ < lanes; ++seeded_) {
        for (std::size_t word = 0; word < 4; ++word) {
            state_[word * kLanes + seeded_] = scramble(seed_ += kGolden);
        }
    }
}

std::uint64_t RandomStream::next() { return kernels::xoshiro_next(state_); }

std::uint32_t RandomStream::below(std::uint32_t bound) {
    for (;;) {
        const std::uint64_t product = (next() >> 32) * bound;
        const auto low = static_cast<std::uint32_t>(product);
        if (low >= bound || low >= (0 - bound) % bound)
            return static_cast<std::uint32_t>(product >> 32);
    }
}

void RandomStream::fill_below(std::uint32_t bound, std::uint32_t* out, std::size_t n) {
    if (n < 2 * kLanes) {
        std::generate_n(out, n, [&] { return below(bound); });
        return;
    }
    seed_lanes(kLanes);
    for (std::size_t done = 0, part; done < n; done += part) {
        part = std::min(n - done, kernels::kMostDraws);
        const std::size_t rounds = (part + 2 * kLanes - 1) / (2 * kLanes);
        if (kernels::active().draw_below(state_, bound, rounds, out + done)) {
            redraw_rejected(bound, out + done, part);
        }
    }
}

void RandomStream::fill_while_adding(std::uint32_t bound, std::uint32_t* out, const double* values,
                                     const std::uint32_t* rows, double* chains) {
    seed_lanes(kLanes);
    if (kernels::active().draw_while_adding(state_, bound, out, values, rows, chains)) {
        redraw_rejected(bound, out, kernels::kMostDraws);
    }
}

void RandomStream::redraw_rejected(std::uint32_t bound, std::uint32_t* out, std::size_t n) {
    for (std::size_t i = 0; i < n; ++i) {
        if (out[i] == bound) out[i] = below(bound);
    }
}

double RandomStream::uniform() {
    return (static_cast<double>(static_cast<std::int64_t>(next() >> 12)) + 0.5) * 0x1p-52;
}

// Marsaglia's polar method.
double RandomStream::normal() {
    for (;;) {
        const double x = 2 * uniform() - 1;
        const double y = 2 * uniform() - 1;
        const double radius = x * x + y * y;
        if (radius < 1) return x * std::sqrt(-2 * std::log(radius) / radius);
    }
}

// Marsaglia and Tsang (2000).
double RandomStream::gamma(double shape) {
    if (shape == 1) return -std::log(uniform());
    const double d = shape - 1.0 / 3;
    const double c = 1 / std::sqrt(9 * d);
    for (;;) {
        const double z = normal();
        const double root = 1 + c * z;
        if (root <= 0) continue;
        const double v = root * root * root;
        const double u = uniform();
        if (u < 1 - 0.0331 * z * z * z * z || std::log(u) < z * z / 2 + d * (1 - v + std::log(v))) {
            return d * v;
        }
    }
}

// The number of uniforms below p. The middle one is Beta distributed, and settles half of them.
std::size_t RandomStream::binomial(std::size_t trials, double p) {
    std::size_t hits = 0;
    while (trials > 16) {
        const std::size_t rank = (trials + 1) / 2;
        const double low = gamma(static_cast<double>(rank));
        const double middle = low / (low + gamma(static_cast<double>(trials + 1 - rank)));
        if (middle < p) {
            hits += rank;
            trials -= rank;
            p = (p - middle) / (1 - middle);
        } else {
            trials = rank - 1;
            p /= middle;
        }
    }
    for (; trials > 0; --trials) hits += uniform() < p;
    return hits;
}

}  // namespace ogive
