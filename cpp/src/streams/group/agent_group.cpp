#include "ogive/agent_group.hpp"

#include <stdexcept>

#include "streams/group/members.hpp"
#include "streams/group/numbering.hpp"

namespace ogive {

using detail::KeyTable;
using detail::kNoKey;
using detail::Member;
using detail::Members;

struct AgentGroup::State {
    KeyTable keys;
    Members members;

    std::uint32_t find(const Key& key) const {
        return std::visit([&](const auto& one) { return keys.find(one); }, key);
    }

    std::uint32_t number_of(const Key& key) const {
        const std::uint32_t number = find(key);
        if (number != kNoKey) return number;
        const auto* text = std::get_if<std::string>(&key);
        throw std::out_of_range("the group has no key " +
                                (text ? '"' + *text + '"' : std::to_string(std::get<0>(key))));
    }

    /// Forgets the keys that `body` interned if it throws.
    template <class Body>
    void change(Body body) try {
        body();
    } catch (...) {
        keys.truncate(members.size());
        throw;
    }

    template <class Keys>
    void add(std::span<const double> values, Keys given, std::span<const double> weights) {
        change([&] {
            std::vector<std::uint32_t> numbers, codes(given.size()), distinct;
            numbers.reserve(given.size());
            for (const auto& key : given) numbers.push_back(keys.intern(key));
            for (const auto first : number_keys(numbers.data(), sizeof numbers[0], codes)) {
                distinct.push_back(numbers[static_cast<std::size_t>(first)]);
            }
            std::vector<std::uint64_t> counts(distinct.size());
            for (const std::uint32_t code : codes) ++counts[code];
            Members::Change draft(members, std::move(distinct));
            draft.expect(counts, !weights.empty());
            draft.add(values, codes, weights, {});
            draft.commit();
        });
    }
};

AgentGroup::AgentGroup(std::size_t size, NanPolicy nan_policy)
    : state_(new State{{}, {size, nan_policy}}) {}
AgentGroup::AgentGroup(const AgentGroup& other) : state_(new State(*other.state_)) {}
AgentGroup::~AgentGroup() = default;

AgentGroup& AgentGroup::operator=(const AgentGroup& other) {
    if (&other != this) state_.reset(new State(*other.state_));
    return *this;
}

void AgentGroup::add(std::span<const double> values, std::span<const std::int64_t> keys,
                     std::span<const double> weights) {
    state_->add(values, keys, weights);
}

void AgentGroup::add(std::span<const double> values, std::span<const int> keys,
                     std::span<const double> weights) {
    state_->add(values, keys, weights);
}

void AgentGroup::add(std::span<const double> values, std::span<const std::string> keys,
                     std::span<const double> weights) {
    state_->add(values, keys, weights);
}

void AgentGroup::add(std::span<const double> values, std::span<const std::string_view> keys,
                     std::span<const double> weights) {
    state_->add(values, keys, weights);
}

void AgentGroup::add(double value, const Key& key) {
    if (contains(key)) return at(key).add(value);
    std::visit([&](const auto& one) { state_->add({&value, 1}, std::span(&one, 1), {}); }, key);
}

void AgentGroup::merge(const AgentGroup& other) {
    state_->change([&] {
        std::vector<std::uint32_t> numbers;
        for (const Key& key : other.keys()) {
            numbers.push_back(
                std::visit([&](const auto& one) { return state_->keys.intern(one); }, key));
        }
        const Members* owner = &other.state_->members;
        Members::Change draft(state_->members, std::move(numbers));
        for (std::uint32_t i = 0; i < owner->size(); ++i) {
            const Member* part = &(*owner)[i];
            draft.merge(i, {&part, 1}, {&owner, 1});
        }
        draft.commit();
    });
}

std::vector<AgentGroup::Key> AgentGroup::keys() const {
    const KeyTable& table = state_->keys;
    std::vector<Key> all;
    for (std::size_t i = 0; i < table.size(); ++i) {
        if (table.kind(i) == KeyTable::Kind::integer) all.emplace_back(table.integer(i));
        else all.emplace_back(std::string(table.text(i)));
    }
    return all;
}

bool AgentGroup::contains(const Key& key) const { return state_->find(key) != kNoKey; }

std::uint64_t AgentGroup::count() const {
    std::uint64_t sum = 0;
    for (std::uint32_t i = 0; i < state_->members.size(); ++i)
        sum += state_->members[i].intake().count;
    return sum;
}

IQAgent& AgentGroup::at(const Key& key) {
    Member& member = state_->members[state_->number_of(key)];
    if (!member.agent)
        member = {nullptr, std::make_unique<IQAgent>(state_->members.agent_of(member))};
    return *member.agent;
}

IQAgent AgentGroup::at(const Key& key) const {
    return state_->members.agent_of(state_->members[state_->number_of(key)]);
}

}  // namespace ogive
