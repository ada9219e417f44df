#include "resampling/resampling.hpp"

#include "arrays.hpp"
#include "bindings.hpp"

namespace ogive::bindings {
namespace {

/// The Python layer's account of some replicates.
struct Batch {
    Design design;
    std::uint64_t key;
    std::uint64_t first;
    std::size_t count;
    std::size_t workers;

    /// Gives the matrix, `width` wide, that fill(resamples, out) writes.
    template <class T, class Fill>
    py::array_t<T> compute(std::size_t width, Fill fill) const {
        py::array_t<T> result({static_cast<py::ssize_t>(count), static_cast<py::ssize_t>(width)});
        T* out = result.mutable_data();
        interruptible([&](const Interrupt& interrupt) {
            fill(Resamples{design, key, first, count, {workers, interrupt}}, out);
        });
        return result;
    }
};

}  // namespace

void bind_resampling(py::module_& module) {
    using Index = std::int64_t;
    py::class_<Batch>(module, "Batch")
        .def(py::init([](py::handle sizes, int scheme, std::size_t block_size, std::uint64_t key,
                         std::uint64_t first, std::size_t count, std::size_t workers) {
            return Batch{Design(span_of<Index>(sizes), BlockScheme{scheme}, block_size), key, first,
                         count, std::max<std::size_t>(workers, 1)};
        }))
        .def("rows",
             [](const Batch& self) {
                 return self.compute<Index>(self.design.rows(), std::mem_fn(&Resamples::rows));
             })
        .def("sums",
             [](const Batch& self, py::handle features) {
                 const auto matrix = span_of<double>(features);
                 return self.compute<double>(
                     matrix.size() / self.design.rows(),
                     [&](const Resamples& job, double* out) { job.sums(matrix, out); });
             })
        .def("ranked_rows",
             [](const Batch& self, py::handle rank_array) {
                 const auto ranks = span_of<Index>(rank_array);
                 return self.compute<Index>(ranks.size(), [&](const Resamples& job, Index* out) {
                     job.ranked_rows(ranks, out);
                 });
             })
        .def("tails",
             [](const Batch& self, py::handle code_array, py::handle level_array,
                py::handle rank_array) {
                 const auto codes = span_of<Index>(code_array);
                 const auto levels = span_of<double>(level_array);
                 const auto ranks = span_of<Index>(rank_array);
                 return self.compute<double>(3 * ranks.size(),
                                             [&](const Resamples& job, double* out) {
                                                 job.tails(codes, levels, ranks, out);
                                             });
             })
        .def("cluster_tails",
             [](const Batch& self, py::handle cluster_array, py::handle value_array,
                py::handle depth_array, bool with_sums) {
                 const auto clusters = span_of<Index>(cluster_array);
                 const auto values = span_of<double>(value_array);
                 const auto depths = span_of<Index>(depth_array);
                 return self.compute<double>(
                     3 * depths.size() / std::max<std::size_t>(self.count, 1),
                     [&](const Resamples& job, double* out) {
                         job.cluster_tails(clusters, values, depths, with_sums, out);
                     });
             })
        .def("survival_times",
             [](const Batch& self, py::handle code_array, py::handle cluster_array,
                std::size_t n_times, py::handle target_array) {
                 const auto clusters = span_of<Index>(cluster_array);
                 const auto codes = span_of<Index>(code_array);
                 const auto targets = span_of<double>(target_array);
                 return self.compute<Index>(targets.size(), [&](const Resamples& job, Index* out) {
                     job.survival_times(codes, clusters, n_times, targets, out);
                 });
             });
}

}  // namespace ogive::bindings
