#include <optional>

#include "bindings/common.hpp"
#include "case/exact_means.hpp"

namespace waitcast::bindings {
namespace {

using conditional::Values;
using conditional::WaitFunction;

// From model/wait_function.py's class, which must outlive the result. Any thread may read it.
WaitFunction wait_function(const py::object& function, const Schedule& schedule) {
    const auto read = [&function](const Values& waits) {
        const py::gil_scoped_acquire acquire;
        return to_vector(function(to_array(waits)).cast<Array<double>>());
    };
    return {read, function.attr("of").cast<std::string>() == "actual", schedule};
}

Array<double> exact_means(const Schedule& schedule, const py::object& given,
                          const py::object& progress) {
    const WaitFunction function = wait_function(given, schedule);
    return to_array(
        released([&] { return conditional::exact_means(schedule, function); }, progress));
}

const Topic topic("case", [](py::module_& module) { module.def("exact_means", &exact_means); });

}  // namespace
}  // namespace waitcast::bindings
