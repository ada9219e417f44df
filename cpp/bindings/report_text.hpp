#pragma once

#include "arrays.hpp"

namespace ogive::bindings {

void bind_report_text(py::module_& module);

}  // namespace ogive::bindings
