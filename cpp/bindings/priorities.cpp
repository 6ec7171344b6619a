#include <optional>

#include "bindings/common.hpp"
#include "exact/priorities/evaluate.hpp"
#include "exact/priorities/waits.hpp"

namespace waitcast::bindings {
namespace {

using exact::Priorities;
using exact::PriorityWaits;

// `rates` has a row for each class.
Priorities make_priorities(Schedule schedule, const std::vector<Count>& levels,
                           const Array<double>& rates, const std::vector<Count>& present,
                           const std::vector<double>& slowdown) {
    std::vector<exact::CustomerClass> classes;
    for (py::ssize_t c = 0; c < std::ssize(levels); ++c) {
        classes.push_back(
            {levels[c], {rates.data(c), rates.data(c) + rates.shape(1)}, present.at(c)});
    }
    return {std::move(schedule), std::move(classes), exact::EvenSpread(slowdown)};
}

py::list evaluate_classes(const Priorities& model, const std::vector<Threshold>& thresholds,
                          const py::object& progress) {
    const auto tallies =
        released([&] { return exact::evaluate_priorities(model, thresholds); }, progress);
    py::list tables;
    for (const auto& each : tallies) tables.append(to_table(each));
    return tables;
}

PriorityWaits make_priority_waits(const py::list& given, const Array<double>& weights, Count level,
                                  const Array<double>& at,
                                  const std::optional<Array<Count>>& ahead) {
    std::vector<Priorities> models;
    for (const py::handle model : given) models.push_back(model.cast<const Priorities&>());
    std::vector<double> times = to_vector(at);
    for (double& time : times) time = models.at(0).schedule.elapsed(time);
    const auto observed = ahead ? view(*ahead) : std::span<const Count>();
    return released([&] {
        return PriorityWaits(std::move(models), to_vector(weights), level, std::move(times),
                             observed);
    });
}

template <auto Function>
Array<double> for_each_customer(const PriorityWaits& waits, const Array<Count>& customers,
                                const Array<double>& values, double abandon) {
    return tabulate(customers.size(), [&](py::ssize_t i) {
        return (waits.*Function)(customers.data()[i], values.data()[i], abandon);
    });
}

py::tuple priority_moments(const PriorityWaits& waits, const Array<Count>& customers,
                           double abandon) {
    std::vector<double> variances(customers.size());
    const auto means = tabulate(customers.size(), [&](py::ssize_t i) {
        const exact::Moments both = waits.moments(customers.data()[i], abandon);
        variances[i] = both.variance;
        return both.mean;
    });
    return py::make_tuple(means, to_array(variances));
}

const Topic priorities_topic("priorities", [](py::module_& module) {
    py::class_<Priorities>(module, "Priorities").def(py::init(&make_priorities));
    module.def("evaluate", &evaluate_classes);
    py::class_<PriorityWaits>(module, "Waits")
        .def(py::init(&make_priority_waits))
        .def("survival", &for_each_customer<&PriorityWaits::survival>)
        .def("quantile", &for_each_customer<&PriorityWaits::quantile>)
        .def("moments", &priority_moments);
});

}  // namespace
}  // namespace waitcast::bindings
