// A group's keys, numbered in order of first appearance.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace ogive::detail {

/// Stands for the key that is missing, or not found.
inline constexpr std::uint32_t kNoKey = UINT32_MAX;

class KeyTable {
public:
    /// The table gives a key of another kind only its number.
    enum class Kind : std::uint8_t { integer, text, other };

    std::size_t size() const { return words_.size(); }
    Kind kind(std::size_t i) const { return kinds_[i]; }
    std::int64_t integer(std::size_t i) const { return static_cast<std::int64_t>(words_[i]); }
    std::string_view text(std::size_t i) const;

    std::uint32_t find(std::int64_t key) const { return slots_[slot_of(key)]; }
    std::uint32_t find(std::string_view key) const { return slots_[slot_of(key)]; }

    /// The key's number, which is the next if it is new.
    std::uint32_t intern(std::int64_t key);
    std::uint32_t intern(std::string_view key);
    std::uint32_t add_other();

    /// Makes room for so many keys in all.
    void reserve(std::size_t keys);

    /// Forgets all but the first keys.
    void truncate(std::size_t keys);

private:
    template <class IsSame>
    std::size_t probe(std::uint64_t hash, IsSame is_same) const;
    std::size_t slot_of(std::int64_t key) const;
    std::size_t slot_of(std::string_view key) const;
    std::size_t slot_of_key(std::size_t i) const;
    std::uint32_t append(Kind kind, std::uint64_t word);

    std::vector<std::uint64_t> words_;  // an integer, or where a text starts
    std::vector<Kind> kinds_;
    std::string texts_;  // each after its length
    std::vector<std::uint32_t> slots_ = std::vector<std::uint32_t>(8, kNoKey);  // at most half full
};

}  // namespace ogive::detail
