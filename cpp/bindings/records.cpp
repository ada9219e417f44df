// The byte format's envelope, for the classes whose payload is a list of other records.
#include <pybind11/stl.h>

#include "bindings.hpp"
#include "common/bytes.hpp"

namespace ogive::bindings {

namespace py = pybind11;

void bind_records(py::module_& module) {
    using detail::StoredType;
    module.attr("HEADER_SIZE") = detail::kHeaderSize;
    module.attr("AGENT_GROUP") = static_cast<int>(StoredType::agent_group);
    module.attr("CHECKPOINT") = static_cast<int>(StoredType::checkpoint);
    module.attr("LCG") = static_cast<int>(StoredType::lcg);
    module.def("stored_length", &detail::stored_length);
    module.def("seal", [](std::uint32_t type, const std::vector<py::bytes>& parts) {
        detail::ByteWriter out(StoredType{type});
        out.u64(parts.size());
        for (const py::bytes& part : parts) out.blob(part);
        return py::bytes(std::move(out).finish());
    });
    module.def("unseal", [](std::uint32_t type, const py::bytes& bytes) {
        detail::ByteReader in(bytes, StoredType{type});
        py::list parts;
        for (std::size_t left = in.length(8); left > 0; --left) parts.append(py::bytes(in.blob()));
        in.finish();
        return parts;
    });
}

}  // namespace ogive::bindings
