#include "streams/group/key_table.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <functional>
#include <stdexcept>

#include "common/arithmetic.hpp"

namespace ogive::detail {

std::string_view KeyTable::text(std::size_t i) const {
    std::size_t length;
    std::memcpy(&length, &texts_[words_[i]], sizeof length);
    return {texts_.data() + words_[i] + sizeof length, length};
}

template <class IsSame>
std::size_t KeyTable::probe(std::uint64_t hash, IsSame is_same) const {
    hash = (hash ^ hash >> 32) * kGolden;
    hash = (hash ^ hash >> 32) * kGolden;
    const std::size_t mask = slots_.size() - 1;
    auto slot = static_cast<std::size_t>(hash >> (64 - std::countr_zero(slots_.size())));
    while (slots_[slot] != kNoKey && !is_same(slots_[slot])) slot = (slot + 1) & mask;
    return slot;
}

std::size_t KeyTable::slot_of(std::int64_t key) const {
    return probe(static_cast<std::uint64_t>(key),
                 [&](std::size_t i) { return integer(i) == key && kinds_[i] == Kind::integer; });
}

std::size_t KeyTable::slot_of(std::string_view key) const {
    return probe(std::hash<std::string_view>()(key),
                 [&](std::size_t i) { return kinds_[i] == Kind::text && text(i) == key; });
}

std::size_t KeyTable::slot_of_key(std::size_t i) const {
    return kinds_[i] == Kind::integer ? slot_of(integer(i)) : slot_of(text(i));
}

void KeyTable::reserve(std::size_t keys) {
    if (keys >= kNoKey) throw std::overflow_error("a group holds fewer than 2^32 - 1 keys");
    if (keys > words_.capacity() || keys > kinds_.capacity()) {
        const std::size_t more = std::max(keys, size() + size() / 2);
        words_.reserve(more), kinds_.reserve(more);
    }
    if (2 * keys <= slots_.size()) return;
    slots_ = std::vector<std::uint32_t>(std::bit_ceil(2 * keys), kNoKey);
    for (std::uint32_t i = 0; i < size(); ++i) {
        if (kinds_[i] != Kind::other) slots_[slot_of_key(i)] = i;
    }
}

std::uint32_t KeyTable::append(Kind kind, std::uint64_t word) {
    words_.push_back(word), kinds_.push_back(kind);
    return static_cast<std::uint32_t>(size() - 1);
}

std::uint32_t KeyTable::intern(std::int64_t key) {
    reserve(size() + 1);
    std::uint32_t& number = slots_[slot_of(key)];
    if (number == kNoKey) number = append(Kind::integer, static_cast<std::uint64_t>(key));
    return number;
}

std::uint32_t KeyTable::intern(std::string_view key) {
    reserve(size() + 1);
    std::uint32_t& number = slots_[slot_of(key)];
    if (number != kNoKey) return number;
    const std::size_t start = texts_.size(), length = key.size();
    texts_.append(reinterpret_cast<const char*>(&length), sizeof length).append(key);
    return number = append(Kind::text, start);
}

std::uint32_t KeyTable::add_other() {
    reserve(size() + 1);
    return append(Kind::other, 0);
}

// No key's search passes the slot of one that came later, so the last can simply be removed.
void KeyTable::truncate(std::size_t keys) {
    for (; size() > keys; words_.pop_back(), kinds_.pop_back()) {
        if (kinds_.back() != Kind::other) slots_[slot_of_key(size() - 1)] = kNoKey;
        if (kinds_.back() == Kind::text) texts_.resize(words_.back());
    }
}

}  // namespace ogive::detail
