#include "streams/group/numbering.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <stdexcept>

#include "common/arithmetic.hpp"
#include "common/prefetch.hpp"
#include "exact/scratch.hpp"
#include "kernels/keys.hpp"

namespace ogive {
namespace {

using detail::kGolden;
using detail::prefetch;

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

/// For eight bytes or more.
bool same_long(std::string_view a, std::string_view b) {
    if (a.size() != b.size()) return false;
    std::uint64_t difference = word_at(&a[a.size() - 8]) ^ word_at(&b[a.size() - 8]);
    for (std::size_t at = 0; at + 8 < a.size(); at += 8)
        difference |= word_at(&a[at]) ^ word_at(&b[at]);
    return difference == 0;
}

/// Before mixing, the last byte holds a short text's length, or is full for a long one. `padded`
/// says that eight bytes may be read.
inline std::uint64_t text_hash(std::string_view key, bool padded) {
    static constexpr char kMasks[] = "\xff\xff\xff\xff\xff\xff\xff\0\0\0\0\0\0\0";
    const std::uint64_t last_byte = ~word_at(kMasks);
    if (key.size() >= 8) {
        const std::uint64_t hash = long_hash(key);
        return mixed((hash ^ hash >> 32) | last_byte);  // folded, or like texts would collide
    }
    const std::uint64_t word = padded ? word_at(key.data()) & word_at(kMasks + 7 - key.size())
                               : key.empty() ? 0
                                             : word_at(key.data(), key.size());
    return mixed(word | (key.size() * 0x0101010101010101 & last_byte));
}

/// Keys of one width. A Width above 0 is `width`, known when compiling.
template <std::size_t Width>
struct FixedKeys {
    static constexpr bool kAllShort = Width > 0 && Width <= 8;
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
    static constexpr bool kAllShort = false;
    std::string_view text;
    const Offset* offsets;

    std::string_view operator[](std::size_t i) const {
        const auto from = static_cast<std::size_t>(offsets[i]);
        const auto to = static_cast<std::size_t>(offsets[i + 1]);
        if (from > to || to > text.size()) throw std::invalid_argument("an offset is impossible");
        return {text.data() + from, to - from};
    }
    static bool is_short(std::string_view key) { return key.size() < 8; }

    std::uint64_t hash(std::string_view key) const {
        return text_hash(key, text.data() + text.size() - key.data() >= 8);
    }
};

/// Arrow's views of 16 bytes: a length, then up to 12 bytes, or else where the text is.
struct ViewKeys {
    static constexpr bool kAllShort = false;
    const char* views;
    std::span<const std::string_view> buffers;

    std::string_view operator[](std::size_t i) const {
        std::uint32_t view[4];
        std::memcpy(view, views + 16 * i, sizeof view);
        const auto [length, prefix, buffer, offset] = view;
        if (length <= 12) return {views + 16 * i + 4, length};
        if (buffer >= buffers.size() || std::uint64_t{offset} + length > buffers[buffer].size()) {
            throw std::invalid_argument("a view is impossible");
        }
        return {buffers[buffer].data() + offset, length};
    }
    static bool is_short(std::string_view key) { return key.size() < 8; }
    std::uint64_t hash(std::string_view key) const { return text_hash(key, true); }
};

using Firsts = std::vector<std::int64_t>;

constexpr std::uint32_t kFree = UINT32_MAX;
constexpr std::size_t kStride = 1 << 16;  // keys between two looks at the interrupt

std::uint32_t next_code(Firsts& firsts, std::size_t position) {
    if (firsts.size() == kFree) throw std::overflow_error("there are too many keys");
    firsts.push_back(static_cast<std::int64_t>(position));
    return static_cast<std::uint32_t>(firsts.size() - 1);
}

/// Numbers integers through a table with a place for each in their range, which grows to either
/// side. Stops where the table would outweigh the codes, and returns how many keys it has numbered.
template <class Integer>
std::size_t number_dense(const char* bytes, std::span<std::uint32_t> codes, Firsts& firsts,
                         const Interrupt& interrupt) {
    const auto key_at = [bytes](std::size_t i) {
        Integer key;
        std::memcpy(&key, bytes + i * sizeof key, sizeof key);
        return static_cast<std::uint64_t>(key);  // differences wrap round
    };
    const std::size_t n = codes.size(), most = n / 2 + 1024;
    if (n == 0) return 0;
    std::vector<std::uint32_t> table(64, kFree);
    std::uint64_t low = key_at(0) - 32;
    for (std::size_t i = 0; i < n;) {
        interrupt.check();
        std::uint32_t* const places = table.data();
        const std::size_t size = table.size(), end = std::min(i + kStride, n);
        const std::size_t prefetch_end = size > kStride ? n - 32 : 0;
        std::uint64_t at = 0;
        for (; i < end && (at = key_at(i) - low) < size; ++i) {
            kernels::prefetch_ahead(bytes + i * sizeof(Integer));
            if (i < prefetch_end)
                prefetch(places + std::min<std::uint64_t>(key_at(i + 32) - low, size));
            if (places[at] == kFree) [[unlikely]]
                places[at] = next_code(firsts, i);
            codes[i] = places[at];
        }
        if (i == end) continue;
        const bool below = at >> 63;
        const std::uint64_t needed = below ? 0 - at : at - size + 1;
        if (needed > most - size) return i;
        const auto more = std::min(static_cast<std::size_t>(needed) + size / 2, most - size);
        std::vector<std::uint32_t> wider(size + more, kFree);
        std::ranges::copy(table, wider.data() + (below ? more : 0));
        table = std::move(wider);
        if (below) low -= more;
    }
    return n;
}

/// A vector on huge pages, without which a look at a random place takes several times as long.
template <class T>
class HugeVector {
public:
    std::size_t size() const { return size_; }
    T& operator[](std::size_t i) const { return data_[i]; }

    /// Frees what it held before it takes more.
    void assign(std::size_t n, T value) {
        data_ = memory_.reserve(n);
        std::fill_n(data_, size_ = capacity_ = n, value);
    }

    void append(const T* values, std::size_t n) {
        if (size_ + n > capacity_) {
            detail::Scratch<T> larger;
            T* data = larger.reserve(capacity_ = 2 * (size_ + n));
            std::copy_n(data_, size_, data);
            memory_ = std::move(larger), data_ = data;
        }
        std::copy_n(values, n, data_ + size_);
        size_ += n;
    }

private:
    detail::Scratch<T> memory_;
    T* data_ = nullptr;
    std::size_t size_ = 0, capacity_ = 0;
};

/// Open addressing. A slot holds only a code, so that the table can be sparse and yet small, and
/// can be freed before a larger one is made.
template <class Keys>
class HashTable {
public:
    /// Starts with the keys already numbered.
    HashTable(const Keys& keys, Firsts& firsts) : keys_(keys), firsts_(firsts) {
        for (const std::int64_t first : firsts) {
            const std::string_view key = keys[static_cast<std::size_t>(first)];
            remember(key, keys.hash(key));
        }
        regrow();
    }

    /// Numbers the keys from `start` to `end`.
    void number(std::size_t start, std::size_t end, std::uint32_t* codes) {
        while (start < end && known_.size() <= kMostInCache) {
            for (const std::size_t stop = std::min(start + kBatch, end); start < stop; ++start) {
                const std::string_view key = keys_[start];
                kernels::prefetch_ahead(key.data());
                codes[start] = code_of(key, keys_.hash(key), start);
            }
        }
        for (; start < end; start += kBatch) {
            number_batch(start, std::min(kBatch, end - start), codes);
        }
    }

private:
    static constexpr std::size_t kBatch = 128;
    static constexpr std::size_t kMostInCache = Keys::kAllShort ? 16384 : 4096;

    struct Short {
        std::uint64_t hash;
    };
    struct Long : Short {
        std::size_t start;  // in texts_
    };

    using Known = std::conditional_t<Keys::kAllShort, Short, Long>;

    /// Each pass asks for the memory that the next will read. A run of one key is looked up once.
    void number_batch(std::size_t start, std::size_t n, std::uint32_t* codes) {
        std::uint64_t hashes[kBatch];
        for (std::size_t i = 0; i < n; ++i) {
            const std::string_view key = keys_[start + i];
            kernels::prefetch_ahead(key.data());
            hashes[i] = keys_.hash(key);
            prefetch(&slots_[home(hashes[i])]);
        }
        const auto likely = [&](std::size_t i) {
            return &known_[std::min<std::size_t>(slots_[home(hashes[i])], known_.size() - 1)];
        };
        for (std::size_t i = 0; i < n; ++i) prefetch(likely(i));
        if constexpr (!Keys::kAllShort) {
            for (std::size_t i = 0; texts_.size() > 0 && i < n; ++i) {
                const std::size_t text = likely(i)->start;
                prefetch(&texts_[text]);
                prefetch(&texts_[std::min(text + 40, texts_.size() - 1)]);
            }
        }
        for (std::size_t i = 0, at = start; i < n; ++i, ++at) {
            const std::string_view key = keys_[at];
            const bool repeats = i > 0 && hashes[i] == hashes[i - 1] && Keys::is_short(key);
            codes[at] = repeats ? codes[at - 1] : code_of(key, hashes[i], at);
        }
    }

    std::size_t home(std::uint64_t hash) const { return static_cast<std::size_t>(hash >> shift_); }
    std::size_t after(std::size_t slot) const { return (slot + 1) & (slots_.size() - 1); }

    /// Short keys with one hash are equal.
    std::uint32_t code_of(std::string_view key, std::uint64_t hash, std::size_t position) {
        for (std::size_t slot = home(hash);; slot = after(slot)) {
            const std::uint32_t code = slots_[slot];
            if (code == kFree) [[unlikely]]
                return insert(key, hash, position, slot);
            if (known_[code].hash != hash) continue;
            if constexpr (!Keys::kAllShort) {
                if (!Keys::is_short(key) && !same_long(key, long_key(known_[code].start))) continue;
            }
            return code;
        }
    }

    std::uint32_t insert(std::string_view key, std::uint64_t hash, std::size_t position,
                         std::size_t slot) {
        const std::uint32_t code = slots_[slot] = next_code(firsts_, position);
        remember(key, hash);
        if (slots_.size() < slots_needed()) regrow();
        return code;
    }

    void remember([[maybe_unused]] std::string_view key, std::uint64_t hash) {
        Known known{};
        known.hash = hash;
        if constexpr (!Keys::kAllShort) {
            if (!Keys::is_short(key)) {
                const std::uint64_t length = key.size();
                known.start = texts_.size();
                texts_.append(reinterpret_cast<const char*>(&length), sizeof length);
                texts_.append(key.data(), key.size());
            }
        }
        known_.append(&known, 1);
    }

    std::string_view long_key(std::size_t start) const {
        return {&texts_[start + 8], static_cast<std::size_t>(word_at(&texts_[start]))};
    }

    /// A collision costs a mispredicted branch, so a small table is kept sparser.
    std::size_t slots_needed() const {
        return std::max(4 * known_.size(),
                        std::min<std::size_t>(32 * known_.size() + 1024, 1 << 17));
    }

    void regrow() {
        const std::size_t size = std::bit_ceil(slots_needed());
        slots_.assign(size, kFree);
        shift_ = 64 - std::countr_zero(size);
        for (std::size_t code = 0; code < known_.size(); ++code) {
            if (code + 16 < known_.size()) prefetch(&slots_[home(known_[code + 16].hash)]);
            std::size_t slot = home(known_[code].hash);
            while (slots_[slot] != kFree) slot = after(slot);
            slots_[slot] = static_cast<std::uint32_t>(code);
        }
    }

    const Keys keys_;
    Firsts& firsts_;
    HugeVector<Known> known_;  // by code
    HugeVector<char> texts_;   // a copy of the long keys, each after its length, to keep them close
    HugeVector<std::uint32_t> slots_;
    int shift_ = 0;
};

/// Goes on from `done` keys, whose firsts are given.
template <class Keys>
Firsts number(const Keys& keys, std::span<std::uint32_t> codes, const Interrupt& interrupt,
              std::size_t done = 0, Firsts firsts = {}) {
    if (done == codes.size()) return firsts;
    HashTable<Keys> table(keys, firsts);
    for (; done < codes.size(); done += kStride) {
        interrupt.check();
        table.number(done, std::min(done + kStride, codes.size()), codes.data());
    }
    return firsts;
}

template <class Integer>
Firsts number_integers(const char* bytes, std::span<std::uint32_t> codes,
                       const Interrupt& interrupt) {
    Firsts firsts;
    const std::size_t done = number_dense<Integer>(bytes, codes, firsts, interrupt);
    const FixedKeys<sizeof(Integer)> keys{bytes, sizeof(Integer)};
    return number(keys, codes, interrupt, done, std::move(firsts));
}

}  // namespace

std::vector<std::int64_t> number_keys(const void* keys, std::size_t width,
                                      std::span<std::uint32_t> codes, const Interrupt& interrupt) {
    const auto* bytes = static_cast<const char*>(keys);
    if (width == 8) return number_integers<std::int64_t>(bytes, codes, interrupt);
    if (width == 4) return number_integers<std::int32_t>(bytes, codes, interrupt);
    if (width == 2) return number_integers<std::int16_t>(bytes, codes, interrupt);
    if (width == 1) return number_integers<std::int8_t>(bytes, codes, interrupt);
    return number(FixedKeys<0>{bytes, width}, codes, interrupt);
}

std::vector<std::int64_t> number_views(const void* views, std::span<const std::string_view> buffers,
                                       std::span<std::uint32_t> codes, const Interrupt& interrupt) {
    return number(ViewKeys{static_cast<const char*>(views), buffers}, codes, interrupt);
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
