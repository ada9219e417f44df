#pragma once

#include "bindings.hpp"

namespace ogive::bindings {

void bind_rows(pybind11::module_& module);

}  // namespace ogive::bindings
