#include "ogive/routing.hpp"

#include <cstring>
#include <numeric>
#include <stdexcept>

namespace ogive {
namespace {

constexpr std::uint64_t kGolden = 0x9e3779b97f4a7c15;

/// Open addressing, at most a quarter full. A Width above 0 is `width`, known when compiling.
template <std::size_t Width>
std::vector<std::int64_t> number(const char* keys, std::size_t n, std::size_t width,
                                 std::uint32_t* codes, const Interrupt& interrupt) {
    if (Width > 0) width = Width;
    struct Entry {
        std::uint64_t hash;
        std::uint32_t code = UINT32_MAX;
    };
    int bits = 12;
    std::vector<Entry> table(std::size_t{1} << bits);
    std::vector<std::int64_t> firsts;

    // Of up to eight bytes this is one to one, so equal hashes mean equal keys.
    const auto hash_of = [&](const char* key) {
        std::uint64_t hash = 0;
        for (std::size_t at = 0; at < width; at += 8) {
            std::uint64_t word = 0;
            if (width - at >= 8) std::memcpy(&word, key + at, 8);
            else if (width - at == 4) std::memcpy(&word, key + at, 4);
            else std::memcpy(&word, key + at, width - at);
            hash ^= word;
            hash = (hash ^ hash >> 32) * kGolden;
        }
        return hash;
    };
    const auto find = [&](std::uint64_t hash, auto is_same) -> Entry& {
        for (std::size_t at = hash >> (64 - bits);; at = (at + 1) & (table.size() - 1)) {
            Entry& entry = table[at];
            if (entry.code == UINT32_MAX || (entry.hash == hash && is_same(entry))) return entry;
        }
    };
    for (std::size_t i = 0; i < n; ++i) {
        if (i % 65536 == 0) interrupt.check();
        const char* key = keys + i * width;
        const std::uint64_t hash = hash_of(key);
        Entry& entry = find(hash, [&](const Entry& other) {
            const auto first = static_cast<std::size_t>(firsts[other.code]);
            return width <= 8 || std::memcmp(key, keys + first * width, width) == 0;
        });
        if ((codes[i] = entry.code) != UINT32_MAX) continue;
        if (firsts.size() == UINT32_MAX) throw std::overflow_error("there are too many keys");
        entry = {hash, codes[i] = static_cast<std::uint32_t>(firsts.size())};
        firsts.push_back(static_cast<std::int64_t>(i));
        if (4 * firsts.size() <= table.size()) continue;
        std::vector<Entry> old(std::size_t{1} << ++bits);
        old.swap(table);
        for (const Entry& moved : old) {
            if (moved.code == UINT32_MAX) continue;
            find(moved.hash, [](const Entry&) { return false; }) = moved;
        }
    }
    return firsts;
}

}  // namespace

std::vector<std::int64_t> number_keys(const void* keys, std::size_t n, std::size_t width,
                                      std::uint32_t* codes, const Interrupt& interrupt) {
    const auto how = width == 8 ? number<8> : width == 4 ? number<4> : number<0>;
    return how(static_cast<const char*>(keys), n, width, codes, interrupt);
}

template <class T>
void Routed::route(std::span<const T> values, std::span<const std::uint32_t> codes,
                   std::size_t n_codes) {
    values_.resize(values.size());
    starts_.assign(n_codes + 2, 0);
    if (codes.size() != values.size()) throw std::invalid_argument("each value needs one key");
    for (const std::uint32_t code : codes) {
        if (code >= n_codes) throw std::invalid_argument("a key's number is out of range");
        ++starts_[code + std::size_t{2}];
    }
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    std::size_t* next = &starts_[1];  // each moves on to the start of the next code
    for (std::size_t i = 0; i < values.size(); ++i) values_[next[codes[i]]++] = values[i];
}

template void Routed::route(std::span<const double>, std::span<const std::uint32_t>, std::size_t);
template void Routed::route(std::span<const float>, std::span<const std::uint32_t>, std::size_t);

}  // namespace ogive
