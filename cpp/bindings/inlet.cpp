// `add` for the commonest input, with no Python frame and none of pybind11's dispatch.
//
// Inlet is the base of the Python stream classes. It holds their native object as `_native`. Its
// `add` takes a number, a short list of them or a plain float64 array itself, and passes every
// other call to `_add`.
#include <array>
#include <deque>
#include <string>

#include "bindings.hpp"
#include "stream.hpp"

// After Python.h, which the above include.
#include <structmember.h>

namespace ogive::bindings {
namespace {

struct Inlet {
    PyObject ob_base;
    PyObject* native;
    Sink* sink;
};

Inlet& as_inlet(PyObject* self) { return *reinterpret_cast<Inlet*>(self); }

/// Runs `body`, and turns what it throws into a Python error as pybind11 would.
template <class Body>
bool succeeds(Body&& body) {
    try {
        body();
        return true;
    } catch (const std::exception&) {
        const auto error = std::current_exception();
        const py::cpp_function rethrow([error] { std::rethrow_exception(error); });
        Py_XDECREF(PyObject_CallNoArgs(rethrow.ptr()));
        return false;
    }
}

/// NumPy's scalars of these types run no Python code when they are read. They are set once.
std::array<PyTypeObject*, 10> scalar_types{};

bool read_number(PyObject* object, double& value) {
    if (PyFloat_CheckExact(object) || PyFloat_Check(object)) {
        value = PyFloat_AS_DOUBLE(object);
        return true;
    }
    if (PyLong_CheckExact(object) || PyBool_Check(object)) {
        int overflow = 0;
        value = static_cast<double>(PyLong_AsLongLongAndOverflow(object, &overflow));
        return overflow == 0;
    }
    if (std::ranges::find(scalar_types, Py_TYPE(object)) == scalar_types.end()) return false;
    value = PyFloat_AsDouble(object);
    if (value != -1 || PyErr_Occurred() == nullptr) return true;
    PyErr_Clear();
    return false;
}

/// A number, or a short list or tuple of numbers.
class Few {
public:
    explicit Few(PyObject* object) {
        if (read_number(object, values_[0])) {
            size_ = 1;
        } else if (PyList_CheckExact(object) || PyTuple_CheckExact(object)) {
            const auto size = static_cast<std::size_t>(PySequence_Fast_GET_SIZE(object));
            PyObject** items = PySequence_Fast_ITEMS(object);
            for (std::size_t i = 0; i < size; ++i) {
                if (size > kMost || !read_number(items[i], values_[i])) return;
            }
            size_ = size;
        }
    }

    /// Empty for anything else.
    std::span<const double> values() const { return {values_, size_}; }

private:
    static constexpr std::size_t kMost = 1024;

    double values_[kMost];
    std::size_t size_ = 0;
};

PyTypeObject* ndarray_type = nullptr;  // set once, and kept alive by NumPy

bool is_plain_array(PyObject* object) {
    return Py_IS_TYPE(object, ndarray_type) && is_readable<double>(object);
}

PyObject* add(PyObject* self, PyObject* const* args, Py_ssize_t n_args, PyObject* keywords) {
    const Inlet& inlet = as_inlet(self);
    if (n_args == 1 && keywords == nullptr && inlet.sink != nullptr &&
        inlet.sink->takes_any_shape) {
        const Few few(args[0]);
        const auto values = few.values();
        if (!values.empty() && inlet.sink->stage(values)) Py_RETURN_NONE;
        const auto keep_alive = py::reinterpret_borrow<py::object>(inlet.native);
        const auto pass_on = [](auto&& call) {
            return succeeds(call) ? Py_NewRef(Py_None) : nullptr;
        };
        if (!values.empty()) return pass_on([&] { inlet.sink->add_few(values); });
        if (is_plain_array(args[0])) return pass_on([&] { inlet.sink->add_array(args[0]); });
    }
    PyObject* method = PyObject_GetAttrString(self, "_add");
    if (method == nullptr) return nullptr;
    PyObject* result =
        PyObject_Vectorcall(method, args, static_cast<std::size_t>(n_args), keywords);
    Py_DECREF(method);
    return result;
}

PyObject* get_native(PyObject* self, void*) {
    if (as_inlet(self).native != nullptr) return Py_NewRef(as_inlet(self).native);
    PyErr_SetString(PyExc_AttributeError, "the object is not initialised: __init__ was not called");
    return nullptr;
}

int set_native(PyObject* self, PyObject* native, void*) {
    const bool done = succeeds([&] {
        if (native == nullptr) throw py::type_error("_native cannot be deleted");
        Inlet& inlet = as_inlet(self);
        inlet.sink = &py::handle(native).cast<Sink&>();
        Py_XSETREF(inlet.native, Py_NewRef(native));
    });
    return done ? 0 : -1;
}

void deallocate(PyObject* self) {
    PyTypeObject* type = Py_TYPE(self);
    Py_CLEAR(as_inlet(self).native);
    type->tp_free(self);
    Py_DECREF(type);
}

py::object checked(PyObject* object) {
    if (object == nullptr) throw py::error_already_set();
    return py::reinterpret_steal<py::object>(object);
}

py::object make_inlet_type() {
    static PyGetSetDef properties[] = {{"_native", get_native, set_native, nullptr, nullptr}, {}};
    static PyType_Slot slots[] = {{Py_tp_dealloc, reinterpret_cast<void*>(deallocate)},
                                  {Py_tp_getset, properties},
                                  {0, nullptr}};
    static PyType_Spec spec = {"ogive._core.Inlet", sizeof(Inlet), 0,
                               Py_TPFLAGS_DEFAULT | Py_TPFLAGS_BASETYPE, slots};
    return checked(PyType_FromSpec(&spec));
}

/// Stands in a class for its Python `add`. The class gives that function, with its source and its
/// annotations, and an instance the native method.
struct AddDescriptor {
    PyObject ob_base;
    vectorcallfunc call;
    PyTypeObject* owner;
    PyObject* function;
    PyObject* method;
};

AddDescriptor& as_descriptor(PyObject* self) { return *reinterpret_cast<AddDescriptor*>(self); }

/// For `stream.add(...)`, which makes no bound method.
PyObject* call_unbound(PyObject* self, PyObject* const* args, std::size_t flags,
                       PyObject* keywords) {
    const Py_ssize_t n_args = PyVectorcall_NARGS(flags);
    if (n_args > 0 && PyObject_TypeCheck(args[0], as_descriptor(self).owner)) {
        return add(args[0], args + 1, n_args - 1, keywords);
    }
    return PyObject_Vectorcall(as_descriptor(self).function, args, flags, keywords);
}

PyObject* bind_to(PyObject* self, PyObject* instance, PyObject* type) {
    if (instance == nullptr) return Py_NewRef(as_descriptor(self).function);
    PyObject* method = as_descriptor(self).method;
    return Py_TYPE(method)->tp_descr_get(method, instance, type);
}

PyObject* get_doc(PyObject* self, void*) {
    return PyObject_GetAttrString(as_descriptor(self).function, "__doc__");
}

py::object make_descriptor_type() {
    static PyMemberDef members[] = {
        {"__vectorcalloffset__", T_PYSSIZET, offsetof(AddDescriptor, call), READONLY, nullptr},
        {"__wrapped__", T_OBJECT_EX, offsetof(AddDescriptor, function), READONLY, nullptr},
        {}};
    static PyGetSetDef properties[] = {{"__doc__", get_doc, nullptr, nullptr, nullptr}, {}};
    static PyType_Slot slots[] = {{Py_tp_call, reinterpret_cast<void*>(PyVectorcall_Call)},
                                  {Py_tp_descr_get, reinterpret_cast<void*>(bind_to)},
                                  {Py_tp_members, members},
                                  {Py_tp_getset, properties},
                                  {0, nullptr}};
    static PyType_Spec spec = {"ogive._core.AddDescriptor", sizeof(AddDescriptor), 0,
                               Py_TPFLAGS_DEFAULT | Py_TPFLAGS_HAVE_VECTORCALL |
                                   Py_TPFLAGS_METHOD_DESCRIPTOR | Py_TPFLAGS_IMMUTABLETYPE |
                                   Py_TPFLAGS_DISALLOW_INSTANTIATION,
                               slots};
    return checked(PyType_FromSpec(&spec));
}

/// What it is made of is never freed: there is one for each class.
py::object make_add(py::handle type, PyTypeObject* owner, py::object function, std::string doc) {
    static auto& definitions = *new std::deque<std::pair<std::string, PyMethodDef>>;
    auto& [text, definition] = definitions.emplace_back(std::move(doc), PyMethodDef{});
    definition = {"add", reinterpret_cast<PyCFunction>(reinterpret_cast<void (*)()>(add)),
                  METH_FASTCALL | METH_KEYWORDS, text.c_str()};
    py::object method = checked(PyDescr_NewMethod(owner, &definition));
    auto result = checked(PyType_GenericAlloc(reinterpret_cast<PyTypeObject*>(type.ptr()), 0));
    AddDescriptor& descriptor = as_descriptor(result.ptr());
    descriptor.call = call_unbound;
    descriptor.owner = owner;
    descriptor.function = function.release().ptr();
    descriptor.method = method.release().ptr();
    return result;
}

}  // namespace

void bind_inlet(py::module_& module) {
    ndarray_type = Py_TYPE(py::array_t<double>(0).ptr());
    const py::object dtype = py::module_::import("numpy").attr("dtype");
    for (std::size_t i = 0;
         const char* code : {"f4", "i8", "i4", "i2", "i1", "u8", "u4", "u2", "u1", "f2"}) {
        scalar_types[i++] =
            reinterpret_cast<PyTypeObject*>(py::object(dtype(code).attr("type")).ptr());
    }
    py::class_<Sink>(module, "Sink").def("add_if_few", [](Sink& self, py::handle object) {
        const Few few(object.ptr());
        if (!few.values().empty()) self.add_few(few.values());
        return !few.values().empty();
    });
    const py::object inlet = make_inlet_type();
    module.attr("Inlet") = inlet;
    module.def("native_add", [inlet, descriptor = make_descriptor_type()](
                                 const py::type& owner, py::object function, std::string doc) {
        auto* type = reinterpret_cast<PyTypeObject*>(owner.ptr());
        if (!PyType_IsSubtype(type, reinterpret_cast<PyTypeObject*>(inlet.ptr()))) {
            throw py::type_error("the owner must derive from Inlet");
        }
        return make_add(descriptor, type, std::move(function), std::move(doc));
    });
}

}  // namespace ogive::bindings
