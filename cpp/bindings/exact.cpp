#include <algorithm>
#include <optional>

#include "bindings/common.hpp"
#include "exact/evaluate.hpp"
#include "exact/population/populations.hpp"
#include "exact/staffing/smooth_sweep.hpp"
#include "exact/staffing/staffing.hpp"
#include "exact/waiting/waits.hpp"
#include "model/errors.hpp"

namespace waitcast::bindings {
namespace {

constexpr Count most_table_entries = 250'000'000;

std::vector<double> elapsed(const Schedule& schedule, const Array<double>& times) {
    std::vector<double> result = to_vector(times);
    for (double& time : result) time = schedule.elapsed(time);
    return result;
}

using exact::ForecastError;

// For each mixture of volumes, the reported table and then one for each target; and the level.
py::tuple evaluate(const Schedule& schedule, const Threshold& threshold,
                   const std::vector<Target>& targets, const ForecastError& error,
                   const py::object& progress) {
    const auto result =
        released([&] { return exact::evaluate(schedule, threshold, targets, error); }, progress);
    py::list by_mixture;
    for (const exact::Evaluation& evaluation : result.by_mixture) {
        py::list tables;
        tables.append(to_table(evaluation.tallies));
        for (const auto& tallies : evaluation.by_target) tables.append(to_table(tallies));
        by_mixture.append(tables);
    }
    return py::make_tuple(by_mixture, result.level);
}

py::tuple staff(const StaffingRequest& request, const ForecastError& error,
                const std::vector<Count>& mixtures, const py::object& progress) {
    const auto result = released([&] { return exact::staff(request, error, mixtures); }, progress);
    py::object overrun = py::none();
    if (const auto& known = result.overrun) {
        overrun = py::make_tuple(known->overtime, known->work_left, known->clearing_time);
    }
    return py::make_tuple(to_array(result.servers), result.sweeps, result.level, result.feasible,
                          overrun);
}

Array<Count> sweep_smoothly(const StaffingRequest& request, const ForecastError& error,
                            const std::vector<Count>& mixtures, const Array<double>& profile,
                            const py::object& progress) {
    const std::vector<double> curve = to_vector(profile);
    return to_array(
        released([&] { return exact::sweep_smoothly(request, error, mixtures, curve); }, progress));
}

Array<double> distribution(const Schedule& schedule, const Array<double>& times,
                           const ForecastError& error) {
    const std::vector<double> moments = elapsed(schedule, times);
    const auto ranges = released([&] { return exact::distributions(schedule, moments, error); });
    Count width = 1;
    for (const StateRange& range : ranges) width = std::max(width, range.end());
    if (width * times.size() > most_table_entries) {
        throw LimitError(
            "table-too-large",
            "The distributions would be past the limit of 2 GB. Ask for fewer times at once.");
    }
    Array<double> table({times.size(), static_cast<py::ssize_t>(width)});
    std::fill_n(table.mutable_data(), table.size(), 0.0);
    for (py::ssize_t i = 0; i < times.size(); ++i) {
        std::ranges::copy(ranges[i].values, table.mutable_data(i, ranges[i].first));
    }
    return table;
}

class Waits {
public:
    Waits(Schedule schedule, const Array<double>& at, const std::optional<Array<Count>>& ahead,
          const Array<Count>& displaced, const ForecastError& error)
        : schedule_(std::move(schedule)) {
        const std::vector<double> times = elapsed(schedule_, at);
        released([&] {
            if (!ahead) {
                customers_ = exact::unobserved_customers(schedule_, times, error);
                return;
            }
            customers_.reserve(times.size());
            for (std::size_t i = 0; i < times.size(); ++i) {
                customers_.push_back(exact::observed_customer(schedule_, times[i], ahead->data()[i],
                                                              displaced.data()[i]));
            }
        });
    }

    template <auto Function>
    Array<double> each(const Array<Count>& customers, const Array<double>& values,
                       double abandon) const {
        return tabulate(customers.size(), [&](py::ssize_t i) {
            return Function(schedule_, customers_.at(customers.data()[i]), values.data()[i],
                            abandon);
        });
    }

    py::tuple moments(const Array<Count>& customers, double abandon) const {
        std::vector<double> variances(customers.size());
        const auto means = tabulate(customers.size(), [&](py::ssize_t i) {
            const auto both =
                exact::moments(schedule_, customers_.at(customers.data()[i]), abandon);
            variances[i] = both.variance;
            return both.mean;
        });
        return py::make_tuple(means, to_array(variances));
    }

private:
    Schedule schedule_;
    std::vector<exact::Customer> customers_;
};

const Topic topic("exact", [](py::module_& module) {
    py::class_<ForecastError>(module, "ForecastError")
        .def(py::init<std::vector<Count>, std::vector<double>, bool, std::vector<double>, bool, int,
                      bool>());
    module.def("evaluate", &evaluate);
    module.def("check_size", [](const StaffingRequest& request) { exact::check_size(request); });
    module.def("staff", &staff);
    module.def("sweep_smoothly", &sweep_smoothly);
    module.def("distribution", &distribution);
    py::class_<Waits>(module, "Waits")
        .def(py::init<Schedule, const Array<double>&, const std::optional<Array<Count>>&,
                      const Array<Count>&, const ForecastError&>())
        .def("survival", &Waits::each<exact::survival>)
        .def("quantile", &Waits::each<exact::quantile>)
        .def("moments", &Waits::moments);
});

}  // namespace
}  // namespace waitcast::bindings
