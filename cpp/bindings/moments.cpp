#include "ogive/moments.hpp"

#include "bindings.hpp"
#include "intervals.hpp"
#include "stream.hpp"
#include "streams/moments/columns.hpp"

namespace ogive::bindings {

template <>
std::size_t stride_of(const Moments& moments) {
    const std::size_t width = moments.width();
    return width * std::max<std::size_t>(32768 / width, 1);  // checked and summed from the cache
}

namespace {

template <double (CentralSums::*Query)(std::size_t) const>
py::array_t<double> by_column(const CentralSums& sums) {
    py::array_t<double> result(static_cast<py::ssize_t>(sums.width()));
    for (std::size_t i = 0; i < sums.width(); ++i) result.mutable_data()[i] = (sums.*Query)(i);
    return result;
}

template <double (CentralSums::*Query)(std::size_t, std::size_t) const>
py::array_t<double> by_pair(const CentralSums& sums) {
    const std::size_t width = sums.width();
    py::array_t<double> result({width, width});
    double* out = result.mutable_data();
    for (std::size_t i = 0; i < width * width; ++i) out[i] = (sums.*Query)(i / width, i % width);
    return result;
}

/// A part for each column, of which there is at least one.
struct Columns {
    std::vector<detail::Columns> parts;
    std::size_t width;
};

template <double (CentralSums::*Query)(std::size_t) const>
py::array_t<double> by_part(const Columns& self) {
    py::array_t<double> result(static_cast<py::ssize_t>(self.width));
    double* out = result.mutable_data();
    for (const auto& part : self.parts) {
        for (std::size_t i = 0; i < part.sums.width(); ++i) *out++ = (part.sums.*Query)(i);
    }
    return result;
}

/// None if a value is not finite.
py::object columns_of(const py::array_t<double>& array, bool ordered) {
    constexpr py::ssize_t size = sizeof(double);
    if (array.ndim() != 2 || array.shape(1) == 0) throw py::value_error("not a table");
    const detail::Table table{array.data(), array.shape(0), array.shape(1), array.strides(0) / size,
                              array.strides(1) / size};
    std::optional<std::vector<detail::Columns>> parts;
    interruptible(
        [&](const Interrupt& interrupt) { parts = detail::by_column(table, ordered, interrupt); });
    return parts ? py::cast(Columns{std::move(*parts), static_cast<std::size_t>(table.width)})
                 : py::none();
}

void bind_columns(py::module_& module) {
    py::class_<Columns>(module, "Columns")
        .def_static("of", columns_of)
        .def_property_readonly("dim", [](const Columns& self) { return self.width; })
        .def_property_readonly("count",
                               [](const Columns& self) { return self.parts[0].sums.count(); })
        .def("sums", [](const py::object& self) { return self; })
        .def("mean", by_part<&CentralSums::mean>)
        .def("std", by_part<&CentralSums::standard_deviation>)
        .def("skewness", by_part<&CentralSums::skewness>)
        .def("kurtosis", by_part<&CentralSums::kurtosis>)
        .def("intervals", [](const Columns& self, const Options& options) {
            std::vector<Estimate> found;
            without_gil([&] { found = detail::mean_intervals(self.parts, options_of(options)); });
            return py::make_tuple(self.parts[0].sums.count(),
                                  table_of(found.size(), [&](std::size_t i) { return found[i]; }));
        });
}

}  // namespace

void bind_moments(py::module_& module) {
    bind_columns(module);
    py::class_<CentralSums>(module, "CentralSums")
        .def_property_readonly("count", &CentralSums::count)
        .def("mean", by_column<&CentralSums::mean>)
        .def("std", by_column<&CentralSums::standard_deviation>)
        .def("skewness", by_column<&CentralSums::skewness>)
        .def("kurtosis", by_column<&CentralSums::kurtosis>)
        .def("covariance", by_pair<&CentralSums::covariance>)
        .def("correlation", by_pair<&CentralSums::correlation>);

    using Self = Stream<Moments>;
    auto moments = bind_stream<Moments>(module, "Moments");
    moments.attr("MAX_DIM") = Moments::kMaxDim;
    moments
        .def(py::init([](std::size_t dim, bool omit_nan) {
            return make_stream(Moments(dim, nan_policy_of(omit_nan)));
        }))
        .def_property_readonly(
            "dim", [](const Self& self) { return self.read(std::mem_fn(&Moments::dim)); })
        .def("merge_as_batch",
             [](Self& self, const Self& other) {
                 const Moments addend = other.copy();
                 self.change([&](Moments& summary) {
                     without_gil_if(addend.width() > 16, [&] { summary.merge_as_batch(addend); });
                 });
             })
        .def("intervals",
             [](const Self& self, const Options& options) {
                 const Moments copy = self.copy();
                 std::vector<Estimate> found;
                 without_gil_if(copy.width() > 16,
                                [&] { found = copy.intervals(options_of(options)); });
                 return py::make_tuple(
                     copy.intake().count,
                     table_of(found.size(), [&](std::size_t i) { return found[i]; }));
             })
        .def("sums", [](const Self& self) {
            const Moments copy = self.copy();
            CentralSums sums(1);
            without_gil_if(copy.width() > 16, [&] { sums = copy.sums(); });
            return sums;
        });
}

}  // namespace ogive::bindings
