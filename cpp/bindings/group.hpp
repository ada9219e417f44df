// The native part of an AgentGroup. _streams/group.py takes the locks.
#pragma once

#include "queries.hpp"
#include "streams/group/members.hpp"

namespace ogive::bindings {

/// The keys are only touched with the GIL. Those past the last member belong to a change under way.
/// An agent that a user has asked for is lent: it lives in a Python dict, `lent`, under its key's
/// number.
struct Group {
    detail::KeyTable keys;
    detail::Members members;
};

/// The Python agent under this number, or None.
inline py::object lent_at(const py::dict& lent, std::uint32_t number) {
    return lent.attr("get")(number);
}

inline Stream<IQAgent>& native_of(py::handle agent) {
    return agent.attr("_native").cast<Stream<IQAgent>&>();
}

}  // namespace ogive::bindings
