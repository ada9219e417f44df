// Reading, copying and storing a group, and finding its keys.
#include "group.hpp"

#include <optional>

#include "bindings.hpp"
#include "streams/group/table.hpp"

namespace ogive::bindings {
namespace {

using detail::KeyTable;
using detail::kNoKey;
using detail::Member;

/// The work between two looks at signals, which one agent takes, and that of a key beside its few
/// values. Both are in values.
constexpr std::size_t kWorkPerCheck = 4096, kWorkPerKey = 16;

/// Calls use(key) if this is an int of 64 bits or a str in UTF-8.
template <class Use>
std::optional<std::uint32_t> with_native(py::handle key, Use use) {
    if (PyLong_CheckExact(key.ptr())) {
        int overflow = 0;
        const std::int64_t integer = PyLong_AsLongLongAndOverflow(key.ptr(), &overflow);
        if (overflow == 0) return use(integer);
    } else if (PyUnicode_CheckExact(key.ptr())) {
        Py_ssize_t length = 0;
        if (const char* text = PyUnicode_AsUTF8AndSize(key.ptr(), &length)) {
            return use(std::string_view(text, static_cast<std::size_t>(length)));
        }
        PyErr_Clear();
    }
    return std::nullopt;
}

/// Gives the numbers of an int64 array or a list of keys. other(key) gives that of a key of another
/// kind.
py::array_t<std::uint32_t> intern(Group& self, const py::object& keys, const py::function& other) {
    py::array_t<std::uint32_t> result(static_cast<py::ssize_t>(py::len(keys)));
    const auto numbers = writable_span_of<std::uint32_t>(result);
    const bool is_array = !py::isinstance<py::list>(keys);
    const auto integers = is_array ? span_of<std::int64_t>(keys) : std::span<const std::int64_t>();
    self.keys.reserve(numbers.size());
    for (std::size_t i = 0; i < numbers.size(); ++i) {
        if (i % 65536 == 65535) check_signals();
        if (is_array) {
            numbers[i] = self.keys.intern(integers[i]);
            continue;
        }
        const py::object key = py::reinterpret_borrow<py::list>(keys)[i];
        const auto found = with_native(key, [&](auto one) { return self.keys.intern(one); });
        numbers[i] = found ? *found : key.is_none() ? kNoKey : other(key).cast<std::uint32_t>();
    }
    return result;
}

/// An int64 array if all are integers, and otherwise a list with None for each key of another kind.
py::object keys_of(const Group& self) {
    const std::size_t n = self.members.size();
    std::vector<std::int64_t> integers;
    for (std::size_t i = 0; i < n && self.keys.kind(i) == KeyTable::Kind::integer; ++i)
        integers.push_back(self.keys.integer(i));
    if (integers.size() == n) return array_of(integers);
    py::list keys;
    for (std::size_t i = 0; i < n; ++i) {
        switch (self.keys.kind(i)) {
            case KeyTable::Kind::integer: keys.append(self.keys.integer(i)); break;
            case KeyTable::Kind::text: keys.append(py::str(self.keys.text(i))); break;
            case KeyTable::Kind::other: keys.append(py::none()); break;
        }
    }
    return keys;
}

/// Calls own(number, member) for each member from `start` to `stop`, and then borrowed(number,
/// agent) with a copy of each lent agent among them. Neither has the GIL. Signal handlers run
/// meanwhile, but `transact` lets them add no key.
template <class Own, class Borrowed>
void visit(const Group& self, const py::dict& lent, Own own, Borrowed borrowed,
           std::uint32_t start = 0, std::size_t stop = SIZE_MAX) {
    interruptible([&](const Interrupt& interrupt) {
        std::size_t work = 0;
        for (std::uint32_t i = start; i < std::min(stop, self.members.size()); ++i) {
            const Member& member = self.members[i];
            if ((work += member.agent ? kWorkPerCheck : member.size + kWorkPerKey) >= kWorkPerCheck)
                interrupt.check(), work = 0;
            if (!member.is_lent) own(i, member);
        }
    });
    for (const auto& [key, agent] : py::dict(lent.attr("copy")())) {
        check_signals();
        const auto number = py::cast<std::uint32_t>(key);
        if (number >= self.members.size()) throw py::index_error("no such key");
        if (number < start || number >= stop) continue;
        IQAgent copy = native_of(agent).copy();
        without_gil([&] { borrowed(number, std::move(copy)); });
    }
}

template <class Use>
void visit_agents(const Group& self, const py::dict& lent, Use use) {
    visit(
        self, lent,
        [&](std::uint32_t i, const Member& member) { use(i, self.members.agent_of(member)); }, use);
}

py::tuple table(const Group& self, const py::dict& lent, const py::array& p_array, int method,
                const py::object& options, std::uint32_t start, std::size_t stop) {
    if (start > stop || stop > self.members.size()) throw py::index_error("no such key");
    const auto p = span_of<double>(p_array);
    const auto n = static_cast<py::ssize_t>(stop - start);
    py::array_t<std::int64_t> count(n);
    py::array_t<double> min(n), max(n), quantiles({n, std::ssize(p)});
    std::vector<Estimate> intervals(options.is_none() ? 0 : (stop - start) * p.size());
    detail::Tabulator out(
        p, method == 0 ? std::nullopt : std::optional(QuantileMethod{method}),
        options.is_none() ? IntervalOptions() : options_of(options.cast<Options>()),
        {count.mutable_data(), min.mutable_data(), max.mutable_data(), quantiles.mutable_data(),
         intervals.empty() ? nullptr : intervals.data()});
    visit(
        self, lent,
        [&](std::uint32_t i, const Member& member) { out.write(i - start, self.members, member); },
        [&](std::uint32_t i, const IQAgent& agent) { out.write(i - start, agent); }, start, stop);
    return py::make_tuple(count, min, max, quantiles,
                          table_of(intervals.size(), [&](std::size_t i) { return intervals[i]; }));
}

/// As the agents estimate them.
py::array_t<double> means(const Group& self, const py::dict& lent) {
    std::vector<double> all(self.members.size(), NAN);
    visit_agents(self, lent, [&](std::uint32_t i, const IQAgent& agent) {
        if (agent.count() > 0) all[i] = agent.expected_shortfall(0);
    });
    return array_of(all);
}

/// A copy of an agent that is not lent.
auto agent_at(const Group& self, std::uint32_t number) {
    if (number >= self.members.size() || self.members[number].is_lent)
        throw py::index_error("no such key");
    return make_stream(self.members.agent_of(self.members[number]));
}

/// The counts of values taken and left out, as Python's integers, which no sum overflows.
py::tuple intake(const Group& self, const py::dict& lent) {
    py::object sums[] = {py::int_(0), py::int_(0)};
    std::uint64_t parts[2] = {};
    const auto add = [&](const Intake& one) {
        for (int i = 0; const std::uint64_t more : {one.count, one.n_omitted}) {
            if ((parts[i] += more) > INT64_MAX)
                sums[i] = sums[i] + py::int_(std::exchange(parts[i], 0));
            ++i;
        }
    };
    add(self.members[kNoKey].intake());
    for (std::uint32_t i = 0; i < self.members.size(); ++i) add(self.members[i].intake());
    for (const auto& [number, agent] : py::dict(lent.attr("copy")())) {
        add(native_of(agent).read([](const IQAgent& one) { return one.intake(); }));
    }
    return py::make_tuple(sums[0] + py::int_(parts[0]), sums[1] + py::int_(parts[1]));
}

/// With every agent its own.
std::unique_ptr<Group> copy(const Group& self, const py::dict& lent) {
    std::optional<detail::Members> members;
    without_gil([&] { members.emplace(self.members); });
    auto twin = std::make_unique<Group>(Group{self.keys, std::move(*members)});
    twin->keys.truncate(twin->members.size());
    for (const auto& [number, agent] : py::dict(lent.attr("copy")())) {
        twin->members[number.cast<std::uint32_t>()] =
            twin->members.member_of(native_of(agent).copy());
    }
    return twin;
}

/// The record of the agent that stands for missing keys, and then each key's.
py::list records(const Group& self, const py::dict& lent) {
    std::vector<std::string> all(self.members.size() + 1);
    all[0] = self.members.agent_of(self.members[kNoKey]).to_bytes();
    visit_agents(self, lent,
                 [&](std::uint32_t i, const IQAgent& agent) { all[i + 1] = agent.to_bytes(); });
    py::list result;
    for (std::string& record : all) result.append(py::bytes(std::exchange(record, {})));
    return result;
}

/// For a group that no one else has yet. A number that comes again gets the merged agents.
void load(Group& self, py::handle number_array, const py::list& parts) {
    const auto numbers = span_of<std::uint32_t>(number_array);
    if (numbers.size() != parts.size()) throw py::value_error("the keys and the agents disagree");
    for (std::size_t i = 0; i < numbers.size(); ++i) {
        check_signals();
        IQAgent agent = IQAgent::from_bytes(parts[i].cast<py::bytes>());
        if (numbers[i] >= self.keys.size() || numbers[i] > self.members.size())
            throw py::index_error("no such key");
        if (numbers[i] == self.members.size()) {
            self.members.push_back(self.members.member_of(std::move(agent)));
        } else {
            IQAgent sum = self.members.agent_of(self.members[numbers[i]]);
            sum.merge(agent);
            self.members[numbers[i]] = self.members.member_of(std::move(sum));
        }
    }
}

/// Likewise. Gives nothing, or the number of the first key that does not fit, and why.
py::object compact(Group& self, std::size_t max_bytes) {
    std::uint32_t last = 0;
    try {
        visit_agents(self, py::dict(), [&](std::uint32_t i, const IQAgent& agent) {
            last = i;
            self.members[i] = self.members.member_of(agent.compact(max_bytes));
        });
    } catch (const std::invalid_argument& error) {
        return py::make_tuple(last, error.what());
    }
    return py::none();
}

}  // namespace

void bind_group(py::module_& module) {
    py::class_<Group>(module, "Group")
        .def(py::init([](const Stream<IQAgent>& keyless) {
            IQAgent agent = keyless.copy();
            auto group =
                std::make_unique<Group>(Group{{}, {agent.size(), agent.intake().nan_policy}});
            group->members[kNoKey] = group->members.member_of(std::move(agent));
            return group;
        }))
        .def("__len__", [](const Group& self) { return self.members.size(); })
        .def("blank", [](const Group& self) { return make_stream(self.members.blank()); })
        .def("find",
             [](const Group& self, py::handle key) -> py::object {
                 const auto found = with_native(key, [&](auto one) { return self.keys.find(one); });
                 if (!found) return py::none();
                 return py::int_(*found < self.members.size() ? std::int64_t{*found} : -1);
             })
        .def("start", [](Group& self) { self.keys.truncate(self.members.size()); })
        .def("intern", intern)
        .def("add_other", [](Group& self) { return self.keys.add_other(); })
        .def("n_interned", [](const Group& self) { return self.keys.size(); })
        .def("keys", keys_of)
        .def("lend",
             [](Group& self, std::uint32_t number, const py::dict& lent, const py::function& wrap) {
                 if (number >= self.members.size()) throw py::index_error("no such key");
                 if (self.members[number].is_lent) return;
                 lent[py::int_(number)] =
                     wrap(make_stream(self.members.agent_of(self.members[number])));
                 (self.members[number] = {}).is_lent = true;
             })
        .def("agent", agent_at)
        .def("table", table)
        .def("means", means)
        .def("intake", intake)
        .def("copy", copy)
        .def("records", records)
        .def("load", load)
        .def("compact", compact);
}

}  // namespace ogive::bindings
