#include "streams/group/numbering.hpp"

#include <algorithm>
#include <cstring>
#include <stdexcept>

#include "common/arithmetic.hpp"
#include "kernels/keys.hpp"

namespace ogive {
namespace {

using detail::kGolden;

/// One to one.
std::uint64_t mixed(std::uint64_t word) { return (word ^ word >> 32) * kGolden; }

std::uint64_t word_at(const char* bytes, std::size_t length = 8) {
    std::uint64_t word = 0;
    std::memcpy(&word, bytes, length);
    return word;
}

/// For eight bytes or more. The last word may overlap the one before.
std::uint64_t long_hash(std::string_view key) {
    std::uint64_t hash = key.size();
    for (std::size_t at = 0; at + 8 < key.size(); at += 8) hash = mixed(hash ^ word_at(&key[at]));
    return mixed(hash ^ word_at(&key[key.size() - 8]));
}

/// Keys of one width. A Width above 0 is `width`, known when compiling.
template <std::size_t Width>
struct FixedKeys {
    const char* bytes;
    std::size_t width;

    std::string_view operator[](std::size_t i) const {
        const std::size_t length = Width > 0 ? Width : width;
        return {bytes + i * length, length};
    }
    static bool is_short(std::string_view key) { return key.size() <= 8; }
    std::uint64_t hash(std::string_view key) const {
        return is_short(key) ? mixed(word_at(key.data(), key.size())) : long_hash(key);
    }
};

template <class Offset>
struct TextKeys {
    std::string_view text;
    const Offset* offsets;

    std::string_view operator[](std::size_t i) const {
        const auto from = static_cast<std::size_t>(offsets[i]);
        const auto to = static_cast<std::size_t>(offsets[i + 1]);
        if (from > to || to > text.size()) throw std::invalid_argument("an offset is impossible");
        return {text.data() + from, to - from};
    }
    static bool is_short(std::string_view key) { return key.size() < 8; }

    // The last byte holds a short key's length, or is full for a long one.
    std::uint64_t hash(std::string_view key) const {
        static constexpr char kMasks[] = "\xff\xff\xff\xff\xff\xff\xff\0\0\0\0\0\0\0";
        const std::uint64_t last_byte = ~word_at(kMasks);
        if (!is_short(key)) return mixed(long_hash(key) | last_byte);
        const bool inner = text.data() + text.size() - key.data() >= 8;
        const std::uint64_t word = inner ? word_at(key.data()) & word_at(kMasks + 7 - key.size())
                                   : key.empty() ? 0
                                                 : word_at(key.data(), key.size());
        return mixed(word | (key.size() * 0x0101010101010101 & last_byte));
    }
};

struct Entry {
    std::uint64_t hash;
    std::uint32_t code = UINT32_MAX;
};

/// Open addressing in a table of 2^bits entries. Gives the match, or else a free entry.
template <class IsSame>
Entry& find(Entry* table, int bits, std::uint64_t hash, IsSame is_same) {
    for (std::size_t at = hash >> (64 - bits);; at = (at + 1) & ((std::size_t{1} << bits) - 1)) {
        Entry& entry = table[at];
        if (entry.code == UINT32_MAX || (entry.hash == hash && is_same(entry))) return entry;
    }
}

std::vector<Entry> regrown(const std::vector<Entry>& old, int bits) {
    std::vector<Entry> table(std::size_t{1} << bits);
    for (const Entry& moved : old) {
        if (moved.code == UINT32_MAX) continue;
        find(table.data(), bits, moved.hash, [](const Entry&) { return false; }) = moved;
    }
    return table;
}

/// Short keys with one hash are equal. The table stays at most a quarter full.
template <class Keys>
std::vector<std::int64_t> number(const Keys keys, std::span<std::uint32_t> codes,
                                 const Interrupt& interrupt) {
    constexpr std::size_t stride = 1 << 16;
    int bits = 12;
    std::vector<Entry> table(std::size_t{1} << bits);
    std::vector<std::int64_t> firsts;
    for (std::size_t start = 0; start < codes.size(); start += stride) {
        interrupt.check();
        for (std::size_t i = start, end = std::min(start + stride, codes.size()); i < end; ++i) {
            const std::string_view key = keys[i];
            kernels::prefetch_ahead(key.data());
            const std::uint64_t hash = keys.hash(key);
            Entry& entry = find(table.data(), bits, hash, [&](const Entry& other) {
                return Keys::is_short(key) ||
                       key == keys[static_cast<std::size_t>(firsts[other.code])];
            });
            if ((codes[i] = entry.code) != UINT32_MAX) [[likely]]
                continue;
            if (firsts.size() == UINT32_MAX) throw std::overflow_error("there are too many keys");
            entry = {hash, codes[i] = static_cast<std::uint32_t>(firsts.size())};
            firsts.push_back(static_cast<std::int64_t>(i));
            if (4 * firsts.size() > table.size()) table = regrown(table, ++bits);
        }
    }
    return firsts;
}

}  // namespace

std::vector<std::int64_t> number_keys(const void* keys, std::size_t width,
                                      std::span<std::uint32_t> codes, const Interrupt& interrupt) {
    const auto* bytes = static_cast<const char*>(keys);
    if (width == 8) return number(FixedKeys<8>{bytes, width}, codes, interrupt);
    if (width == 4) return number(FixedKeys<4>{bytes, width}, codes, interrupt);
    return number(FixedKeys<0>{bytes, width}, codes, interrupt);
}

template <class Offset>
std::vector<std::int64_t> number_texts(std::string_view text, const Offset* offsets,
                                       std::span<std::uint32_t> codes, const Interrupt& interrupt) {
    return number(TextKeys<Offset>{text, offsets}, codes, interrupt);
}

template std::vector<std::int64_t> number_texts(std::string_view, const std::int32_t*,
                                                std::span<std::uint32_t>, const Interrupt&);
template std::vector<std::int64_t> number_texts(std::string_view, const std::int64_t*,
                                                std::span<std::uint32_t>, const Interrupt&);

}  // namespace ogive
