// What the bindings of every summary of a stream have in common.
#pragma once

#include <cmath>
#include <functional>
#include <memory>

#include "arrays.hpp"
#include "ogive/nan_policy.hpp"
#include "shared.hpp"

namespace ogive::bindings {

/// What the native `add` of inlet.cpp passes values to.
struct Sink {
    virtual ~Sink() = default;

    /// Takes a few values if they need not wait and cannot be refused. It runs no Python code.
    virtual bool stage(std::span<const double> values) = 0;

    virtual void add_few(std::span<const double> values) = 0;
    virtual void add_array(py::handle values) = 0;

    bool takes_any_shape = true;  // or the Python layer must look at each call
};

/// The number of values that a summary surely adds in well under a second. Each binding defines it.
template <class T>
std::size_t stride_of(const T& summary);

/// Calls body(n, add) for a block of values and its weights, pane numbers or None, where
/// add(summary, start, length) adds a part of the block.
template <class T, class Body>
void with_block(py::handle values, py::handle weights, Body&& body) {
    const auto with_columns = [&](auto column, auto... more) {
        if (((more.size() != column.size()) || ...)) throw py::value_error("unequal lengths");
        body(column.size(), [=](auto& summary, std::size_t start, std::size_t length) {
            if constexpr (requires { summary.add_to_panes(column, more...); }) {
                summary.add_to_panes(column.subspan(start, length), more.subspan(start, length)...);
            } else {
                summary.add(column.subspan(start, length), more.subspan(start, length)...);
            }
        });
    };
    if (weights.is_none()) {
        if (holds<float>(values)) with_columns(span_of<float>(values));
        else with_columns(span_of<double>(values));
    } else if constexpr (requires(T t, std::span<const double> s) { t.add(s, s); }) {
        with_columns(span_of<double>(values), span_of<double>(weights));
    } else {
        throw py::type_error("weights are not supported");
    }
}

template <class T, class Add>
void add_slowly(T& draft, std::size_t n, const Add& add) {
    in_strides(n, stride_of(draft),
               [&](std::size_t start, std::size_t length) { add(draft, start, length); });
}

/// Agents with so many knots in all merge in well under a second.
inline constexpr std::size_t kMostKnotsAtOnce = 20'000'000;

template <class T>
void merge_all(T& draft, const std::vector<T>& all, const Interrupt& interrupt) {
    if constexpr (requires { draft.merge(std::span(all)); }) {
        const std::size_t most = std::max<std::size_t>(kMostKnotsAtOnce / draft.size(), 8);
        for (std::size_t start = 0; start < all.size(); start += most) {
            interrupt.check();
            draft.merge(std::span(all).subspan(start, std::min(most, all.size() - start)));
        }
    } else {
        for (const T& addend : all) interrupt.check(), draft.merge(addend);
    }
}

/// A few values at a time are staged under the GIL alone, and go in together on the vector path.
/// That is unseen, since no summary depends on how its stream is cut. Whatever could be refused
/// goes in at once.
template <class T>
class Stream final : public Sink, public Shared<T> {
public:
    explicit Stream(T summary) : Shared<T>(std::move(summary)) {
        if constexpr (requires { summary.dim(); }) {
            takes_any_shape = this->read(std::mem_fn(&T::dim)) == 0;
        }
    }

    bool stage(std::span<const double> values) override {
        if (this->has_writer() || staged_.size() + values.size() > kMostStaged) return false;
        for (const double value : values) {
            if (!std::isfinite(value)) return false;
        }
        for (const double value : values) staged_.push_back(value);
        return true;
    }

    void add_few(std::span<const double> values) override {
        this->change([=](T& summary) { summary.add(values); });
    }

    void add_array(py::handle values) override { add_block(values, py::none()); }

    void add_block(py::handle values, py::handle weights) {
        with_block<T>(values, weights, [&](std::size_t n, const auto& add) {
            if (n > this->read(stride_of<T>)) {
                return this->transact([&](T& draft) { add_slowly(draft, n, add); });
            }
            this->change([&](T& summary) {
                without_gil_if(n >= kWorthReleasing, [&] { add(summary, 0, n); });
            });
        });
    }

private:
    static constexpr std::size_t kMostStaged = 512;

    void catch_up(T& summary) const override {
        if (!staged_.empty()) summary.add(std::span<const double>(std::exchange(staged_, {})));
    }

    mutable std::vector<double> staged_;
};

template <class T>
std::unique_ptr<Stream<T>> make_stream(T summary) {
    return std::make_unique<Stream<T>>(std::move(summary));
}

template <class T>
std::vector<T> copies_of(const py::sequence& streams) {
    std::vector<T> copies;
    copies.reserve(streams.size());
    for (const py::object stream : streams)
        copies.push_back(stream.cast<const Stream<T>&>().copy());
    return copies;
}

/// Copying agents takes as long as merging them. So a short merge reads them in place, if that
/// needs no wait, since waiting with other locks held could deadlock. Says whether it did.
template <class T>
bool merge_in_place([[maybe_unused]] T& draft, [[maybe_unused]] const py::sequence& others) {
    if constexpr (requires { draft.merge(std::span<const T* const>()); }) {
        const py::tuple alive(others);
        std::vector<const Stream<T>*> streams;
        for (const py::handle other : alive) streams.push_back(&other.cast<const Stream<T>&>());
        if (streams.size() * draft.size() > kMostKnotsAtOnce / 20) return false;
        if (std::ranges::any_of(streams, [](auto* stream) { return stream->is_busy(); }))
            return false;
        std::deque<BriefHold> holds;
        std::vector<const T*> addends;
        for (const auto* stream : streams) addends.push_back(&stream->borrow(holds));
        without_gil([&] { draft.merge(addends); });
        return true;
    }
    return false;
}

inline NanPolicy nan_policy_of(bool omit) { return omit ? NanPolicy::omit : NanPolicy::raise; }

template <class T>
auto bind_stream(py::module_& module, const char* name) {
    using Self = Stream<T>;
    const auto intake = [](const Self& self) {
        return self.read([](const T& summary) { return summary.intake(); });
    };
    return py::class_<Self, Sink>(module, name)
        .def("add_array", &Self::add_array)
        .def("add_block", &Self::add_block)
        .def("add_blocks",
             [=](Self& self, const py::iterable& blocks) {
                 self.transact([&](T& draft) {
                     for (const py::handle block : blocks) {
                         const auto [values, weights] =
                             block.cast<std::pair<py::object, py::object>>();
                         with_block<T>(values, weights, [&](std::size_t n, const auto& add) {
                             add_slowly(draft, n, add);
                         });
                         check_signals();
                     }
                 });
             })
        .def("merge",
             [](Self& self, const py::sequence& others) {
                 if (others.size() == 1) {
                     const T addend = std::move(copies_of<T>(others)[0]);
                     return self.change(
                         [&](T& summary) { without_gil([&] { summary.merge(addend); }); });
                 }
                 self.transact([&](T& draft) {
                     if (merge_in_place(draft, others)) return;
                     const auto addends = copies_of<T>(others);
                     interruptible(
                         [&](const Interrupt& interrupt) { merge_all(draft, addends, interrupt); });
                 });
             })
        .def("copy", [](const Self& self) { return make_stream(self.copy()); })
        .def("to_bytes",
             [](const Self& self) {
                 const T summary = self.copy();
                 std::string bytes;
                 without_gil([&] { bytes = summary.to_bytes(); });
                 return py::bytes(bytes);
             })
        .def_static("from_bytes",
                    [](const py::bytes& bytes) {
                        const std::string_view view = bytes;
                        std::unique_ptr<Self> stream;
                        without_gil([&] { stream = make_stream(T::from_bytes(view)); });
                        return stream;
                    })
        .def("require_data", [=](const Self& self) { intake(self).require_data(); })
        .def_property_readonly("count", [=](const Self& self) { return intake(self).count; })
        .def_property_readonly("n_omitted",
                               [=](const Self& self) { return intake(self).n_omitted; })
        .def_property_readonly("omits_nan", [=](const Self& self) {
            return intake(self).nan_policy == NanPolicy::omit;
        });
}

/// A summary's immutable distribution. pybind11 has no holder of const objects.
template <class T>
auto distribution_of(const Stream<T>& stream) {
    return stream.read([](const T& summary) {
        decltype(summary.distribution()) result;
        without_gil_if(!summary.has_distribution(), [&] { result = summary.distribution(); });
        return std::const_pointer_cast<std::remove_cvref_t<decltype(*result)>>(result);
    });
}

}  // namespace ogive::bindings
