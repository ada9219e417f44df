#include "streams/group/members.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "kernels/prelude.hpp"

namespace ogive::detail {
namespace {

/// Enough values go to the agents at a time for each one's share to take the vector path, but no
/// more than stay in the cache.
constexpr std::size_t kStridePerAgent = 4096, kLeastStride = 1 << 15, kMostStride = 1 << 19;

/// With many keys, both a value's cursor and what that points to are far away in memory. They are
/// asked for so many values ahead.
constexpr std::size_t kCursorAhead = 32, kRoomAhead = 16;

Member holding(std::span<const double> values, std::uint64_t omitted, std::size_t capacity) {
    Member member;
    if (capacity > 0) member.few.reset(new double[capacity]);
    std::ranges::copy(values, member.few.get());
    member.size = static_cast<std::uint32_t>(values.size());
    member.capacity = static_cast<std::uint32_t>(capacity);
    member.omitted = static_cast<std::uint32_t>(omitted);
    return member;
}

Member copy_of(const Member& other) {
    Member member = holding(other.values(), other.omitted, other.size);
    if (other.agent) member.agent = std::make_unique<IQAgent>(*other.agent);
    return member;
}

}  // namespace

Members::Members(const Members& other) : blank_(other.blank_), keyless_(copy_of(other.keyless_)) {
    members_.reserve(other.size());
    for (const Member& member : other.members_) members_.push_back(copy_of(member));
}

IQAgent Members::agent_of(const Member& member) const {
    if (member.agent) return *member.agent;
    IQAgent agent = blank_;
    agent.add(member.values());
    agent.tally_.intake.n_omitted = member.omitted;
    return agent;
}

Member Members::member_of(IQAgent agent) const {
    const Intake& intake = agent.intake();
    if (agent.size() == blank_.size() && intake.nan_policy == blank_.intake().nan_policy &&
        !agent.weighted() && !agent.tally_.record && intake.count == agent.buffer_.size() &&
        intake.count <= most_few() && intake.n_omitted <= INT32_MAX) {
        return holding(agent.buffer_, intake.n_omitted, agent.buffer_.size());
    }
    Member member;
    member.agent = std::make_unique<IQAgent>(std::move(agent));
    return member;
}

Members::Change::Change(Members& members, std::vector<std::uint32_t> numbers)
    : members_(members),
      numbers_(std::move(numbers)),
      drafts_(numbers_.size()),
      places_(numbers_.size(), kNoKey) {}

const Member& Members::Change::old(std::size_t code) const {
    static const Member nothing;
    const std::uint32_t number = numbers_[code];
    return number == kNoKey || number < members_.size() ? members_[number] : nothing;
}

void Members::Change::lend(std::size_t code, IQAgent& agent) {
    agents_.push_back(&agent);
    places_[code] = static_cast<std::uint32_t>(agents_.size() - 1);
    drafts_[code].is_lent = true;
}

IQAgent& Members::Change::agent_for(std::size_t code) {
    if (places_[code] == kNoKey) {
        drafts_[code].agent = std::make_unique<IQAgent>(members_.agent_of(old(code)));
        agents_.push_back(drafts_[code].agent.get());
        places_[code] = static_cast<std::uint32_t>(agents_.size() - 1);
    }
    return *agents_[places_[code]];
}

/// Gives room for so many more values, or null if the code needs an agent.
double* Members::Change::extend(std::size_t code, std::uint64_t more, std::uint64_t omitted) {
    static double no_room;
    const Member& member = old(code);
    if (places_[code] != kNoKey || member.agent || more > members_.most_few() - member.size ||
        member.omitted + more + omitted > INT32_MAX) {
        return nullptr;
    }
    const std::size_t size = member.size + static_cast<std::size_t>(more);
    Member& draft = drafts_[code];
    if (size > member.capacity)
        draft =
            holding(member.values(), 0, std::max<std::size_t>(size, member.size + member.size / 2));
    draft.size = static_cast<std::uint32_t>(size);
    draft.omitted = member.omitted + static_cast<std::uint32_t>(omitted);
    return size == 0 ? &no_room : (draft.few ? draft.few : member.few).get() + member.size;
}

void Members::Change::expect(std::span<const std::uint64_t> counts, bool weighted) {
    if (counts.size() != numbers_.size()) throw std::invalid_argument("each key needs a count");
    cursors_.resize(counts.size());
    for (std::size_t code = 0; code < counts.size(); ++code) {
        double* room = weighted ? nullptr : extend(code, counts[code], 0);
        if (room == nullptr) agent_for(code);
        else cursors_[code] = {room, room + counts[code]};
    }
}

template <class T>
void Members::Change::feed_agents(std::span<const T> values, std::span<const std::uint32_t> places,
                                  std::span<const double> weights) {
    routed_values_.route(values, places, agents_.size());
    if (!weights.empty()) routed_weights_.route(weights, places, agents_.size());
    for (std::size_t i = 0; i < agents_.size(); ++i) {
        if (routed_values_[i].empty()) continue;
        weights.empty() ? agents_[i]->add(routed_values_[i])
                        : agents_[i]->add(routed_values_[i], routed_weights_[i]);
    }
}

template <class T>
void Members::Change::add(std::span<const T> values, std::span<const std::uint32_t> codes,
                          std::span<const double> weights, const Interrupt& interrupt) {
    if (codes.size() != values.size() || cursors_.size() != numbers_.size() ||
        (!weights.empty() && weights.size() != values.size())) {
        throw std::invalid_argument("each value needs one key, and one weight or none");
    }
    const bool all_agents = agents_.size() == numbers_.size();
    const bool are_places = all_agents && std::ranges::is_sorted(places_);
    const std::size_t stride =
        std::clamp(kStridePerAgent * agents_.size(), kLeastStride, kMostStride);
    std::vector<double> rest;
    std::vector<std::uint32_t> places;
    for (std::size_t start = 0; start < values.size(); start += stride) {
        interrupt.check();
        const std::size_t end = std::min(start + stride, values.size());
        const auto part = [&](auto column) {
            return column.empty() ? column : column.subspan(start, end - start);
        };
        if (are_places) {
            feed_agents(part(values), part(codes), part(weights));
            continue;
        }
        if (std::ranges::max(part(codes)) >= cursors_.size())
            throw std::invalid_argument("a key's number is out of range");
        rest.clear(), places.clear();
        for (std::size_t i = start; i < end; ++i) {
            OGIVE_PREFETCH(&cursors_[codes[std::min(i + kCursorAhead, end - 1)]]);
            OGIVE_PREFETCH(cursors_[codes[std::min(i + kRoomAhead, end - 1)]].next);
            const std::uint32_t code = codes[i];
            const double value = values[i];
            Cursor& cursor = cursors_[code];
            if (cursor.next == cursor.end) {
                rest.push_back(value), places.push_back(places_[code]);
            } else if (!std::isnan(value)) [[likely]] {
                *cursor.next++ = value + 0.0;
            } else {
                admit_nan(members_.blank_.intake().nan_policy);
                --cursor.end, --drafts_[code].size, ++drafts_[code].omitted;
            }
        }
        if (!rest.empty())
            feed_agents<double>(rest, places,
                                all_agents ? part(weights) : std::span<const double>());
    }
}
template void Members::Change::add(std::span<const double>, std::span<const std::uint32_t>,
                                   std::span<const double>, const Interrupt&);
template void Members::Change::add(std::span<const float>, std::span<const std::uint32_t>,
                                   std::span<const double>, const Interrupt&);

// Agents that hold few values merge by joining them.
void Members::Change::merge(std::size_t code, std::span<const Member* const> parts,
                            std::span<const Members* const> owners) {
    std::uint64_t more = 0, omitted = 0;
    for (const Member* part : parts) more += part->size, omitted += part->omitted;
    const bool are_few =
        std::ranges::none_of(parts, [](const Member* part) { return part->agent != nullptr; });
    if (double* room = are_few ? extend(code, more, omitted) : nullptr) {
        for (const Member* part : parts) room = std::ranges::copy(part->values(), room).out;
        return;
    }
    std::vector<IQAgent> agents;
    for (std::size_t i = 0; i < parts.size(); ++i) agents.push_back(owners[i]->agent_of(*parts[i]));
    agent_for(code).merge(agents);
}

void Members::Change::commit() {
    if (std::ranges::any_of(cursors_,
                            [](const Cursor& cursor) { return cursor.next != cursor.end; })) {
        throw std::invalid_argument("fewer values came than keys");
    }
    cursors_ = {};
    auto& all = members_.members_;
    std::size_t size = all.size();
    for (const std::uint32_t number : numbers_) size += number != kNoKey && number >= all.size();
    if (all.empty() && size == drafts_.size() && std::ranges::is_sorted(numbers_))
        return all.swap(drafts_);
    all.resize(size);
    for (std::size_t code = 0; code < drafts_.size(); ++code) {
        Member &draft = drafts_[code], &member = members_[numbers_[code]];
        if (draft.agent && member.agent)
            *member.agent = std::move(*draft.agent);  // which keeps its address
        else if (draft.agent || draft.few || draft.is_lent) member = std::move(draft);
        else member.size = draft.size, member.omitted = draft.omitted;
    }
}

}  // namespace ogive::detail
