#include "bindings/sampled.hpp"
#include "papers/case/estimators.hpp"
#include "papers/case/exact_means.hpp"
#include "papers/case/fluid.hpp"

namespace waitcast::bindings {
namespace {

using conditional::Values;
using conditional::WaitFunction;

// From model/waits.py's class, which must outlive the result. Any thread may read it.
WaitFunction wait_function(const py::object& function, const Schedule& schedule) {
    const auto read = [&function](const Values& waits) {
        const py::gil_scoped_acquire acquire;
        return to_vector(function(to_array(waits)).cast<Array<double>>());
    };
    return {read, function.attr("of").cast<std::string>() == "actual", schedule};
}

py::list exact_means(const Schedule& schedule, const py::object& given,
                     const exact::ForecastError& error, const py::object& progress) {
    const WaitFunction function = wait_function(given, schedule);
    const auto solve = [&] { return conditional::exact_means(schedule, function, error); };
    py::list by_mixture;
    for (const Values& means : released(solve, progress)) by_mixture.append(to_array(means));
    return by_mixture;
}

// Runs answer(question) without the GIL. The function may be None.
template <class Answer>
auto ask(const Schedule& schedule, const Threshold& threshold, const py::object& given,
         const py::object& progress, Answer&& answer) {
    const auto with = [&](const WaitFunction* function) {
        return released(
            [&] { return answer(conditional::Question{schedule, threshold, function}); }, progress);
    };
    if (given.is_none()) return with(nullptr);
    const WaitFunction function = wait_function(given, schedule);
    return with(&function);
}

py::tuple q_case(const Schedule& schedule, const Threshold& threshold, const py::object& function,
                 const Sampling& sampling, const py::object& progress) {
    const Values weights = conditional::interval_weights(schedule);
    return to_estimates(ask(schedule, threshold, function, progress, [&](const auto& question) {
        return conditional::q_case(question, sampling, weights);
    }));
}

py::tuple g_case(const Schedule& schedule, const Threshold& threshold, const py::object& function,
                 const Sampling& sampling, bool antithetic, const py::object& progress) {
    const Values weights = conditional::interval_weights(schedule);
    return to_estimates(ask(schedule, threshold, function, progress, [&](const auto& question) {
        return conditional::g_case(question, sampling, weights, antithetic);
    }));
}

py::tuple fluid(const Schedule& schedule, const Threshold& threshold, const py::object& function,
                const py::object& progress) {
    const auto result = ask(schedule, threshold, function, progress, conditional::evaluate_fluid);
    return py::make_tuple(to_table(result.tallies), to_array(result.function_means));
}

const Topic case_topic("case", [](py::module_& module) {
    module.def("exact_means", &exact_means);
    module.def("q_case", &q_case);
    module.def("g_case", &g_case);
    module.def("fluid", &fluid);
});

}  // namespace
}  // namespace waitcast::bindings
