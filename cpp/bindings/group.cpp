// What AgentGroup needs: numbering keys, and changing many agents at once.
#include <deque>
#include <mutex>
#include <unordered_map>

#include "bindings.hpp"
#include "ogive/iq_agent.hpp"
#include "stream.hpp"
#include "streams/group/numbering.hpp"
#include "streams/group/routing.hpp"

namespace ogive::bindings {
namespace {

using Agent = Stream<IQAgent>;

/// Changes to several agents, all of which are made or none.
class Transaction {
public:
    Transaction() = default;
    Transaction(const Transaction&) = delete;

    /// Names the agents that codes stand for from now on.
    void choose(const py::list& agents) {
        chosen_.clear();
        for (const py::handle agent : agents) chosen_.push_back(&draft_of(agent));
    }

    /// Without codes, all goes to the first agent.
    template <class T>
    void add(std::span<const T> values, py::handle code_array) {
        if (code_array.is_none()) {
            IQAgent& agent = *chosen_.at(0);
            return in_strides(values.size(), 65536, [&](std::size_t start, std::size_t length) {
                agent.add(values.subspan(start, length));
            });
        }
        const auto codes = span_of<std::uint32_t>(code_array);
        if (codes.size() != values.size()) throw py::value_error("unequal lengths");
        // Enough at a time for each key's share to take the vector path, but within the cache.
        const std::size_t stride = std::clamp<std::size_t>(512 * chosen_.size(), 1 << 15, 1 << 18);
        in_strides(values.size(), stride, [&](std::size_t start, std::size_t length) {
            routed_.route(values.subspan(start, length), codes.subspan(start, length),
                          chosen_.size());
            for (std::size_t i = 0; i < chosen_.size(); ++i) chosen_[i]->add(routed_[i]);
        });
    }

    void merge(py::handle agent, const py::sequence& others) {
        const auto addends = copies_of<IQAgent>(others);
        IQAgent& sum = draft_of(agent);
        interruptible([&](const Interrupt& interrupt) { merge_all(sum, addends, interrupt); });
    }

    void commit() {
        check_signals();
        std::deque<BriefHold> holds;  // all first, so that not even a fork sees half of the changes
        for (auto& [agent, entry] : drafts_) holds.emplace_back(entry.draft.value_lock());
        for (auto& [agent, entry] : drafts_) entry.draft.commit();
    }

    void close() {
        chosen_.clear();
        drafts_.clear();
    }

private:
    struct Entry {
        explicit Entry(py::handle agent)
            : owner(py::reinterpret_borrow<py::object>(agent)), draft(agent.cast<Agent&>()) {}
        py::object owner;
        Agent::Draft draft;
    };

    IQAgent& draft_of(py::handle agent) {
        return drafts_.try_emplace(agent.ptr(), agent).first->second.draft.value();
    }

    std::unordered_map<PyObject*, Entry> drafts_;
    std::vector<IQAgent*> chosen_;
    Routed routed_;
};

/// Runs body(transaction). On success the changes are made, and `fresh` joins `members`, with no
/// chance for Ctrl-C in between. Readers of the whole group hold `view`.
void transact(const py::function& body, const py::dict& members, const py::dict& fresh,
              Lock& view) {
    const py::object handle = py::cast(std::make_unique<Transaction>());
    struct Closer {
        Transaction& transaction;
        ~Closer() { transaction.close(); }
    } closer{handle.cast<Transaction&>()};
    body(handle);
    const std::lock_guard hold(view);
    closer.transaction.commit();
    if (PyDict_Update(members.ptr(), fresh.ptr()) != 0) throw py::error_already_set();
}

/// Gives the codes of n keys, and the position of each code's first key.
template <class Number>
py::tuple numbered(std::size_t n, Number number) {
    py::array_t<std::uint32_t> codes(static_cast<py::ssize_t>(n));
    const auto out = writable_span_of<std::uint32_t>(codes);
    std::vector<std::int64_t> firsts;
    interruptible([&](const Interrupt& interrupt) { firsts = number(out, interrupt); });
    return py::make_tuple(codes, array_of(firsts));
}

py::tuple number_array(const py::array& keys) {
    if (keys.ndim() != 1 || !(keys.flags() & py::array::c_style)) {
        throw py::type_error("expected a contiguous array of one dimension");
    }
    const void* data = keys.data();
    const auto width = static_cast<std::size_t>(keys.itemsize());
    return numbered(static_cast<std::size_t>(keys.size()), [&](auto out, const Interrupt& check) {
        return number_keys(data, width, out, check);
    });
}

template <class Offset>
py::tuple number_text_array(py::handle byte_array, py::handle offset_array) {
    const auto bytes = span_of<std::uint8_t>(byte_array);
    const auto offsets = span_of<Offset>(offset_array);
    if (offsets.empty()) throw py::value_error("expected an offset");
    const std::string_view text(reinterpret_cast<const char*>(bytes.data()), bytes.size());
    return numbered(offsets.size() - 1, [&](auto out, const Interrupt& check) {
        return number_texts(text, offsets.data(), out, check);
    });
}

py::tuple number_objects(const py::tuple& keys) {
    py::array_t<std::uint32_t> codes(static_cast<py::ssize_t>(keys.size()));
    const auto out = writable_span_of<std::uint32_t>(codes);
    py::dict numbers;
    for (std::size_t i = 0; i < out.size(); ++i) {
        if (i % 65536 == 0) check_signals();
        PyObject* key = PyTuple_GET_ITEM(keys.ptr(), static_cast<py::ssize_t>(i));
        if (PyObject* known = PyDict_GetItemWithError(numbers.ptr(), key)) {
            out[i] = static_cast<std::uint32_t>(PyLong_AsSize_t(known));
        } else {
            if (PyErr_Occurred()) throw py::error_already_set();
            numbers[key] = out[i] = static_cast<std::uint32_t>(numbers.size());
        }
    }
    return py::make_tuple(codes, py::list(numbers));
}

}  // namespace

void bind_group(py::module_& module) {
    py::class_<Transaction, std::unique_ptr<Transaction>>(module, "Transaction")
        .def("choose", &Transaction::choose)
        .def("merge", &Transaction::merge)
        .def("add", [](Transaction& self, py::handle values, py::handle codes) {
            if (holds<float>(values)) self.add(span_of<float>(values), codes);
            else self.add(span_of<double>(values), codes);
        });
    module.def("transact", transact);
    module.def("number_array", number_array);
    module.def("number_texts", [](py::handle bytes, py::handle offsets) {
        return holds<std::int32_t>(offsets) ? number_text_array<std::int32_t>(bytes, offsets)
                                            : number_text_array<std::int64_t>(bytes, offsets);
    });
    module.def("number_objects", number_objects);
}

}  // namespace ogive::bindings
