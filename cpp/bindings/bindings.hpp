// One function for each topic's file.
#pragma once

#include <pybind11/pybind11.h>

namespace ogive::bindings {

void bind_inlet(pybind11::module_& module);
void bind_lock(pybind11::module_& module);
void bind_rules(pybind11::module_& module);
void bind_exact(pybind11::module_& module);
void bind_rolling(pybind11::module_& module);
void bind_resampling(pybind11::module_& module);
void bind_heap_select(pybind11::module_& module);
void bind_iq_agent(pybind11::module_& module);
void bind_intervals(pybind11::module_& module);
void bind_moments(pybind11::module_& module);
void bind_records(pybind11::module_& module);
void bind_variates(pybind11::module_& module);
void bind_kolmogorov(pybind11::module_& module);
void bind_random_walk(pybind11::module_& module);
void bind_distribution(pybind11::module_& module);
void bind_knot_counter(pybind11::module_& module);
void bind_window_agent(pybind11::module_& module);
void bind_number_text(pybind11::module_& module);
void bind_rows(pybind11::module_& module);
void bind_json(pybind11::module_& module);
void bind_report_text(pybind11::module_& module);
void bind_numbering(pybind11::module_& module);
void bind_group_change(pybind11::module_& module);
void bind_group(pybind11::module_& module);
void bind_classic_iq_agent(pybind11::module_& module);

}  // namespace ogive::bindings
