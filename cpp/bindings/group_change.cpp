// Changing a group: all of its keys, or none.
#include <deque>
#include <mutex>
#include <numeric>
#include <optional>
#include <unordered_map>

#include "bindings.hpp"
#include "group.hpp"

namespace ogive::bindings {
namespace {

using Agent = Stream<IQAgent>;
using detail::kNoKey;
using detail::Member;
using detail::Members;

/// It has a draft of each lent agent that it touches, and one change of the group's own members.
class Transaction {
public:
    explicit Transaction(py::object group)
        : owner_(std::move(group)), group_(owner_.cast<Group&>()) {}
    Transaction(const Transaction&) = delete;

    /// For an agent that is lent, or is to be.
    void add_to(py::handle agent, py::handle values, py::handle weights) {
        IQAgent& draft = draft_of(agent);
        with_block<IQAgent>(values, weights,
                            [&](std::size_t n, const auto& add) { add_slowly(draft, n, add); });
    }

    /// Gives the codes their keys' numbers. `fresh` has the agents of new keys that are to be lent.
    void choose(py::handle number_array, const py::dict& lent, const py::dict& fresh) {
        const auto numbers = span_of<std::uint32_t>(number_array);
        const Members& members = group_.members;
        change_.emplace(group_.members, std::vector(numbers.begin(), numbers.end()));
        for (std::size_t code = 0; code < numbers.size(); ++code) {
            const std::uint32_t number = numbers[code];
            if (number == kNoKey) continue;
            if (number >= group_.keys.size()) throw py::index_error("no such key");
            const bool is_old = number < members.size();
            if (is_old ? members[number].is_lent : !fresh.empty()) {
                change_->lend(code, draft_of(lent_at(is_old ? lent : fresh, number)));
            }
        }
    }

    /// From the code of each value to come, or else from each code's count.
    void expect(py::handle array, bool weighted) {
        std::vector<std::uint64_t> counts(change_.value().numbers().size());
        if (holds<std::uint64_t>(array)) {
            const auto given = span_of<std::uint64_t>(array);
            counts.assign(given.begin(), given.end());
        } else {
            const auto codes = span_of<std::uint32_t>(array);
            in_strides(codes.size(), 1 << 20, [&](std::size_t start, std::size_t length) {
                for (const std::uint32_t code : codes.subspan(start, length)) ++counts.at(code);
            });
        }
        run(counts.size(), [&](const Interrupt&) { change_->expect(counts, weighted); });
    }

    void add(py::handle value_array, py::handle code_array, py::handle weight_array) {
        const auto codes = span_of<std::uint32_t>(code_array);
        const auto weights =
            weight_array.is_none() ? std::span<const double>() : span_of<double>(weight_array);
        const auto add_all = [&](auto values) {
            run(values.size(), [&](const Interrupt& interrupt) {
                change_.value().add(values, codes, weights, interrupt);
            });
        };
        holds<float>(value_array) ? add_all(span_of<float>(value_array))
                                  : add_all(span_of<double>(value_array));
    }

    /// Each of the others has lent nothing, and comes with the codes of its keys. The last code is
    /// kNoKey's.
    void merge(const py::list& others) {
        const std::size_t n = change_.value().numbers().size();
        std::vector<std::size_t> starts(n + 2);
        std::vector<std::pair<const Members*, std::span<const std::uint32_t>>> groups;
        for (const py::handle other : others) {
            const auto pair = other.cast<py::tuple>();
            const auto& [members, codes] = groups.emplace_back(
                &pair[0].cast<const Group&>().members, span_of<std::uint32_t>(pair[1]));
            if (codes.size() != members->size()) throw py::value_error("unequal lengths");
            for (const std::uint32_t code : codes) ++starts.at(code + std::size_t{2});
            ++starts[n + 1];
        }
        interruptible([&](const Interrupt& interrupt) {
            std::partial_sum(starts.begin(), starts.end(), starts.begin());
            std::vector<const Member*> parts(starts.back());
            std::vector<const Members*> owners(parts.size());
            for (const auto& [members, codes] : groups) {
                for (std::uint32_t i = 0; i <= codes.size(); ++i) {
                    const bool is_keyless = i == codes.size();
                    const std::size_t at = starts[is_keyless ? n : codes[i] + 1]++;
                    parts[at] = &(*members)[is_keyless ? kNoKey : i], owners[at] = members;
                }
            }
            for (std::size_t code = 0; code < n; ++code) {
                interrupt.check();
                const auto of_code = [&](const auto& all) {
                    return std::span(all).subspan(starts[code], starts[code + 1] - starts[code]);
                };
                change_->merge(code, of_code(parts), of_code(owners));
            }
        });
    }

    bool adds_keys() const { return change_ && group_.keys.size() > group_.members.size(); }

    void commit() {
        check_signals();
        std::deque<BriefHold> holds;  // all first, so that not even a fork sees half of the changes
        for (auto& [agent, entry] : drafts_) holds.emplace_back(entry.draft.value_lock());
        if (change_) change_->commit();
        for (auto& [agent, entry] : drafts_) entry.draft.commit();
    }

    void close() {
        change_.reset();
        drafts_.clear();
    }

private:
    struct Entry {
        explicit Entry(py::object native) : owner(std::move(native)), draft(owner.cast<Agent&>()) {}
        py::object owner;
        Agent::Draft draft;
    };

    template <class Body>
    static void run(std::size_t work, Body body) {
        work < kWorthReleasing ? body(Interrupt()) : interruptible(body);
    }

    IQAgent& draft_of(py::handle agent) {
        return drafts_.try_emplace(agent.ptr(), agent.attr("_native")).first->second.draft.value();
    }

    py::object owner_;
    Group& group_;
    std::unordered_map<PyObject*, Entry> drafts_;
    std::optional<Members::Change> change_;
};

/// Runs body(transaction). On success the changes are made, and the second of each pair of dicts
/// joins the first, with no chance for Ctrl-C in between. Readers of the whole group hold `view`.
void transact(py::object group, const py::function& body, const py::list& updates, Lock& view) {
    const py::object handle = py::cast(std::make_unique<Transaction>(std::move(group)));
    struct Closer {
        Transaction& transaction;
        ~Closer() { transaction.close(); }
    } closer{handle.cast<Transaction&>()};
    body(handle);
    // A signal handler runs on the reader's own thread, which the lock would let in.
    if (view.is_mine() && closer.transaction.adds_keys()) {
        throw std::runtime_error(
            "a group cannot take a new key while the same thread is reading it, as from a signal "
            "handler; add the key beforehand");
    }
    const std::lock_guard hold(view);
    closer.transaction.commit();
    for (const py::handle update : updates) {
        const auto [to, from] = update.cast<std::pair<py::dict, py::dict>>();
        if (PyDict_Update(to.ptr(), from.ptr()) != 0) throw py::error_already_set();
    }
}

}  // namespace

void bind_group_change(py::module_& module) {
    py::class_<Transaction, std::unique_ptr<Transaction>>(module, "Transaction")
        .def("add_to", &Transaction::add_to)
        .def("choose", &Transaction::choose)
        .def("expect", &Transaction::expect)
        .def("add", &Transaction::add)
        .def("merge", &Transaction::merge);
    module.def("transact", transact);
}

}  // namespace ogive::bindings
