// ogive._core. It is private: python/ogive owns the signatures, checks and docstrings.
#include "bindings.hpp"
#include "ogive/cpu.hpp"

PYBIND11_MODULE(_core, module) {
    using namespace ogive;
    module.attr("CPU_LEVEL") = cpu_level();
    bindings::bind_records(module);
    bindings::bind_lock(module);
    bindings::bind_rules(module);
    bindings::bind_exact(module);
    bindings::bind_rolling(module);
    bindings::bind_inlet(module);
    bindings::bind_resampling(module);
    bindings::bind_heap_select(module);
    bindings::bind_distribution(module);
    bindings::bind_iq_agent(module);
    bindings::bind_knot_counter(module);
    bindings::bind_window_agent(module);
    bindings::bind_classic_iq_agent(module);
    bindings::bind_moments(module);
    bindings::bind_intervals(module);
    bindings::bind_variates(module);
    bindings::bind_kolmogorov(module);
    bindings::bind_random_walk(module);
    bindings::bind_number_text(module);
    bindings::bind_rows(module);
    bindings::bind_json(module);
    bindings::bind_report_text(module);
    bindings::bind_numbering(module);
    bindings::bind_group(module);
    bindings::bind_group_change(module);
}
