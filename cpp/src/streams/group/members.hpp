// A group's agents, by the numbers of their keys.
//
// An agent that has had few values, and no weights, is nothing but those values in order. So that
// is all that is kept for its key, and the agent is made from them when it is needed.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "common/interrupt.hpp"
#include "ogive/iq_agent.hpp"
#include "streams/group/key_table.hpp"
#include "streams/group/routing.hpp"

namespace ogive::detail {

struct Member {
    std::unique_ptr<double[]> few;
    std::unique_ptr<IQAgent> agent;  // in place of all the rest
    std::uint32_t size = 0, capacity = 0, omitted = 0;
    bool is_lent = false;  // its agent is kept elsewhere

    std::span<const double> values() const { return {few.get(), size}; }
    Intake intake() const { return agent ? agent->intake() : Intake{{}, size, omitted}; }
};

class Members {
public:
    Members(std::size_t size, NanPolicy nan_policy) : blank_(size, nan_policy) {}
    Members(const Members& other);
    Members(Members&&) = default;

    /// An agent with the settings of all.
    const IQAgent& blank() const { return blank_; }

    std::size_t size() const { return members_.size(); }

    /// kNoKey's counts the values that had no key.
    const Member& operator[](std::uint32_t i) const { return i == kNoKey ? keyless_ : members_[i]; }
    Member& operator[](std::uint32_t i) { return i == kNoKey ? keyless_ : members_[i]; }

    IQAgent agent_of(const Member& member) const;

    /// The least that holds this agent.
    Member member_of(IQAgent agent) const;

    void push_back(Member member) { members_.push_back(std::move(member)); }

    class Change;

private:
    /// No agent is revised before it has more.
    std::size_t most_few() const { return std::min<std::size_t>(4 * blank_.size(), 1 << 16); }

    IQAgent blank_;
    Member keyless_;
    std::vector<Member> members_;
};

/// A change to some members, which no reader sees until `commit`. Only one may be under way.
class Members::Change {
public:
    /// Code i stands for numbers[i] from now on. They are distinct, and the new ones follow the
    /// last member's without a gap.
    Change(Members& members, std::vector<std::uint32_t> numbers);

    std::span<const std::uint32_t> numbers() const { return numbers_; }

    /// Has this agent, which is kept elsewhere, take all that is for a code.
    void lend(std::size_t code, IQAgent& agent);

    /// Before any `add`: the number of values that each code will get.
    void expect(std::span<const std::uint64_t> counts, bool weighted);

    /// `weights` may be empty.
    template <class T>
    void add(std::span<const T> values, std::span<const std::uint32_t> codes,
             std::span<const double> weights, const Interrupt& interrupt);

    /// In place of those two, once for a code. `owners` has the group of each part.
    void merge(std::size_t code, std::span<const Member* const> parts,
               std::span<const Members* const> owners);

    /// It either throws at once or succeeds.
    void commit();

private:
    /// Where the next value for a code goes. They are equal for a code whose values go to an agent.
    struct Cursor {
        double *next, *end;
    };

    const Member& old(std::size_t code) const;
    IQAgent& agent_for(std::size_t code);
    double* extend(std::size_t code, std::uint64_t more, std::uint64_t omitted);
    template <class T>
    void feed_agents(std::span<const T> values, std::span<const std::uint32_t> places,
                     std::span<const double> weights);

    Members& members_;
    std::vector<std::uint32_t> numbers_;

    // A draft without storage of its own has written past the end of its member's.
    std::vector<Member> drafts_;
    std::vector<Cursor> cursors_;
    std::vector<IQAgent*> agents_;       // of the codes that have one
    std::vector<std::uint32_t> places_;  // for each code, among those
    Routed routed_values_, routed_weights_;
};

}  // namespace ogive::detail
