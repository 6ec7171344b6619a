#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <span>
#include <vector>

#include "model/monitor.hpp"
#include "model/tally.hpp"
#include "numerics/workspace.hpp"

namespace waitcast::bindings {

namespace py = pybind11;
using namespace pybind11::literals;

template <class T>
using Array = py::array_t<T, py::array::c_style | py::array::forcecast>;

// Each topic's file defines one of these, and so becomes the submodule `_core.<name>`.
class Topic {
public:
    using Binder = void (*)(py::module_&);
    Topic(const char* name, Binder bind) { all().push_back({name, bind}); }

    static std::vector<std::pair<const char*, Binder>>& all();
};

void bind_model(py::module_& module);

template <class T>
std::span<const T> view(const Array<T>& array) {
    return {array.data(), static_cast<std::size_t>(array.size())};
}

template <class T>
std::vector<T> to_vector(const Array<T>& array) {
    return {array.data(), array.data() + array.size()};
}

template <class T>
Array<T> to_array(const std::vector<T>& values) {
    return Array<T>(static_cast<py::ssize_t>(values.size()), values.data());
}

// A row for each tally, and a column for each of `tally_fields`; and back.
// Each field's column is contiguous, so that Python takes it without a copy.
using Table = py::array_t<double, py::array::f_style | py::array::forcecast>;
Table to_table(const std::vector<Tally>& tallies);
std::vector<Tally> to_tallies(const Table& table);

// Runs `work` without the GIL, taking it back now and then to see Ctrl-C and report progress.
template <class Work>
auto released(Work&& work, const py::object& progress = py::none()) {
    const Monitor monitor([&](double done) {
        const py::gil_scoped_acquire acquire;
        if (PyErr_CheckSignals() != 0) throw py::error_already_set();
        if (!progress.is_none()) progress(done);
    });
    const py::gil_scoped_release release;
    const Workspace workspace;
    return work();
}

// The array of element(i) for i below `size`, worked out without the GIL.
template <class Element>
Array<double> tabulate(py::ssize_t size, Element&& element) {
    Array<double> result(size);
    double* const values = result.mutable_data();
    released([&] {
        for (py::ssize_t i = 0; i < size; ++i) {
            values[i] = element(i);
            Monitor::poll();
        }
    });
    return result;
}

}  // namespace waitcast::bindings
