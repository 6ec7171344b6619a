#include "bindings/common.hpp"
#include "exact/patience/evaluate.hpp"

namespace waitcast::bindings {
namespace {

py::tuple evaluate_patience(const Schedule& schedule, const py::object& shape,
                            const Threshold& threshold, double tolerance,
                            const py::object& progress) {
    // Taken as an object, since the topic that binds its type may come later.
    const auto& law = shape.cast<const simulation::Law&>();
    const auto result =
        released([&] { return exact::evaluate_any_patience(schedule, law, threshold, tolerance); },
                 progress);
    return py::make_tuple(to_table(result.tallies), result.error);
}

const Topic patience_topic("patience",
                           [](py::module_& module) { module.def("evaluate", &evaluate_patience); });

}  // namespace
}  // namespace waitcast::bindings
