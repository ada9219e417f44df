// Quantiles by key.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "ogive/iq_agent.hpp"

namespace ogive {

/// Each key's agent has the bits that it would have if it were given its own values alone. A key
/// with few values costs about 60 bytes more than those values. Errors and threads are as for
/// IQAgent, and a call that throws changes no key.
class AgentGroup {
public:
    using Key = std::variant<std::int64_t, std::string>;

    /// The settings are those of each agent.
    explicit AgentGroup(std::size_t size = 1000, NanPolicy nan_policy = NanPolicy::raise);
    AgentGroup(const AgentGroup& other);
    AgentGroup& operator=(const AgentGroup& other);
    ~AgentGroup();

    /// A key for each value, and a weight for each or for none.
    void add(std::span<const double> values, std::span<const std::int64_t> keys,
             std::span<const double> weights = {});
    void add(std::span<const double> values, std::span<const int> keys,
             std::span<const double> weights = {});
    void add(std::span<const double> values, std::span<const std::string> keys,
             std::span<const double> weights = {});
    void add(std::span<const double> values, std::span<const std::string_view> keys,
             std::span<const double> weights = {});

    /// For many values, one call with all their keys is far quicker.
    void add(double value, const Key& key);

    /// Key by key.
    void merge(const AgentGroup& other);

    /// In order of first appearance.
    std::vector<Key> keys() const;
    bool contains(const Key& key) const;

    /// The values under all keys.
    std::uint64_t count() const;

    /// The agent itself, which stays valid as the group changes; of a const group, a copy. Throws
    /// std::out_of_range if there is no such key.
    IQAgent& at(const Key& key);
    IQAgent at(const Key& key) const;

private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace ogive
