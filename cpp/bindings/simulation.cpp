#include <optional>
#include <string>

#include "bindings/records.hpp"
#include "bindings/sampled.hpp"
#include "simulation/conditional.hpp"
#include "simulation/evaluate.hpp"
#include "simulation/events/counts.hpp"
#include "simulation/events/evaluate.hpp"
#include "simulation/events/waits.hpp"
#include "simulation/events/warm_up.hpp"
#include "simulation/waits.hpp"
#include "simulation/warm_up.hpp"

namespace waitcast::bindings {
namespace {

using simulation::Histogram;
using simulation::Law;
using simulation::Setup;
using simulation::SystemSetup;

Law make_law(const std::string& kind, double cv, const Array<double>& times,
             const Array<double>& shares, double balking) {
    const auto names = {"exponential", "lognormal", "gamma", "fixed", "empirical", "curve"};
    const auto found = std::ranges::find(names, kind);
    if (found == names.end()) throw py::value_error("unknown law: " + kind);
    return {static_cast<Law::Kind>(found - names.begin()), cv, to_vector(times), to_vector(shares),
            balking};
}

Setup make_setup(Schedule schedule, Law service, Law patience, Law preempted_patience,
                 const Array<double>& forecast_error, const Array<Count>& day_of,
                 const std::optional<Array<double>>& replayed) {
    return {std::move(schedule),
            std::move(service),
            std::move(patience),
            std::move(preempted_patience),
            {to_vector(forecast_error), to_vector(day_of)},
            replayed ? std::optional(to_vector(*replayed)) : std::nullopt};
}

// What a run of either simulator hands to Python as it goes: waits for a function, and records.
class Outputs {
public:
    // `expected_records` is by queue, and empty where none are wanted.
    Outputs(py::object function, bool of_actual_wait, double origin,
            const std::vector<double>& expected_records)
        : function_(std::move(function)), of_actual_wait_(of_actual_wait) {
        for (const double expected : expected_records) columns_.emplace_back(origin, expected);
    }

    simulation::WaitFunction function() const {
        if (function_.is_none()) return {};
        const auto apply = [this](std::span<double> waits) {
            const py::gil_scoped_acquire acquire;
            const Array<double> values = function_(Array<double>(std::ssize(waits), waits.data()));
            std::copy_n(values.data(), std::min(values.size(), std::ssize(waits)), waits.begin());
        };
        return {apply, of_actual_wait_};
    }

    simulation::RecordSink record_sink() {
        if (columns_.empty()) return nullptr;
        return [this](Count queue, auto records) { columns_[queue].append(records); };
    }

    py::list records() {
        py::list tables;
        for (RecordColumns& columns : columns_) tables.append(columns.finish());
        return tables;
    }

private:
    py::object function_;
    bool of_actual_wait_;
    std::vector<RecordColumns> columns_;
};

py::list estimates_of(const std::vector<sampling::TallyMoments>& pools) {
    py::list estimates;
    for (const auto& moments : pools) estimates.append(to_estimates(moments));
    return estimates;
}

py::list simulate_queue(const Setup& setup, const Threshold& threshold, const Array<Count>& probes,
                        const Array<double>& weights, bool at_starts,
                        std::vector<std::vector<Count>> pools, Outputs& outputs,
                        const Sampling& sampling, const py::object& progress) {
    const simulation::QueueQuestion question{
        threshold,        to_vector(probes),  to_vector(weights),   at_starts,
        std::move(pools), outputs.function(), outputs.record_sink()};
    const auto work = [&] { return simulation::evaluate(setup, question, sampling); };
    return estimates_of(released(work, progress));
}

template <class T>
std::vector<std::vector<T>> rows_of(const Array<T>& table) {
    std::vector<std::vector<T>> rows;
    for (py::ssize_t i = 0; i < table.shape(0); ++i) {
        rows.emplace_back(table.data(i), table.data(i) + table.shape(1));
    }
    return rows;
}

py::tuple simulate_system(const SystemSetup& setup, std::vector<Threshold> thresholds,
                          const Array<Count>& probes, const Array<double>& arrivals, bool at_starts,
                          std::vector<simulation::Pool> pools, std::optional<double> deviate,
                          Outputs& outputs, const Sampling& sampling, const py::object& progress) {
    const simulation::SystemQuestion question{std::move(thresholds),
                                              std::move(pools),
                                              rows_of(probes),
                                              rows_of(arrivals),
                                              at_starts,
                                              deviate,
                                              outputs.function(),
                                              outputs.record_sink()};
    const auto work = [&] { return simulation::evaluate(setup, question, sampling); };
    const auto result = released(work, progress);
    return py::make_tuple(estimates_of(result.pools), result.cut_short);
}

simulation::Pool make_pool(std::vector<Count> queues, std::vector<Count> groups,
                           const Array<Count>& bounds, bool first_calls, bool redials) {
    return {std::move(queues), std::move(groups), to_vector(bounds), first_calls, redials};
}

// The potential and actual waits that sample(samples) fills in, and its own result.
template <class Sample>
py::tuple sampled_waits(py::ssize_t customers, const Sampling& sampling, Sample&& sample) {
    Array<double> potential({customers, static_cast<py::ssize_t>(sampling.replications)});
    Array<double> actual({customers, static_cast<py::ssize_t>(sampling.replications)});
    const auto size = static_cast<std::size_t>(potential.size());
    const simulation::WaitSamples samples{{potential.mutable_data(), size},
                                          {actual.mutable_data(), size}};
    const Count cut_short = released([&] { return sample(samples); });
    return py::make_tuple(potential, actual, cut_short);
}

py::tuple queue_waits(const Setup& setup, const Array<double>& times,
                      const std::optional<Array<Count>>& ahead, const Array<Count>& displaced,
                      const Sampling& sampling) {
    return sampled_waits(times.size(), sampling, [&](auto samples) {
        ahead ? sample_observed_waits(setup, view(times), view(*ahead), view(displaced), sampling,
                                      samples)
              : sample_waits(setup, view(times), sampling, samples);
        return 0;
    });
}

py::tuple system_waits(const SystemSetup& setup, Count queue, const Array<double>& times,
                       const std::optional<Array<Count>>& ahead, const Array<Count>& displaced,
                       const Sampling& sampling) {
    return sampled_waits(times.size(), sampling, [&](auto samples) {
        if (!ahead) return sample_waits(setup, queue, view(times), sampling, samples);
        return sample_observed_waits(setup, queue, view(times), view(*ahead), view(displaced),
                                     sampling, samples);
    });
}

// By time and number in the system: in how many replications that number was found.
Array<double> system_counts(const SystemSetup& setup, const Array<double>& times,
                            const Sampling& sampling) {
    const auto histograms = released([&] { return sample_counts(setup, view(times), sampling); });
    py::ssize_t width = 1;
    for (const Histogram& each : histograms) {
        width = std::max<py::ssize_t>(width, each.first + std::ssize(each.weights));
    }
    Array<double> table({times.size(), width});
    std::fill_n(table.mutable_data(), table.size(), 0.0);
    for (py::ssize_t i = 0; i < times.size(); ++i) {
        std::ranges::copy(histograms[i].weights, table.mutable_data(i, histograms[i].first));
    }
    return table;
}

// Distributions of the number in the system, one for each group of times.
struct Populations {
    explicit Populations(Count groups) : histograms(groups) {}

    void sample(const Setup& setup, const Array<double>& times, const Array<Count>& groups,
                const Sampling& sampling, const py::object& progress) {
        const auto work = [&] {
            return sample_counts(setup, view(times), view(groups), std::ssize(histograms),
                                 sampling);
        };
        histograms = released(work, progress);
    }

    // Each row of `table` holds the chances of 0, 1, 2, ...
    void add(const Array<double>& table, const Array<Count>& groups) {
        for (py::ssize_t i = 0; i < groups.size(); ++i) {
            Histogram& histogram = histograms.at(groups.data()[i]);
            for (py::ssize_t n = 0; n < table.shape(1); ++n) {
                if (const double chance = *table.data(i, n); chance > 0) histogram.add(n, chance);
            }
        }
    }

    Array<Count> servers_needed(const StaffingRequest& request, const Target& target,
                                const Array<Count>& intervals) const {
        std::vector<Count> servers;
        released([&] {
            for (std::size_t i = 0; i < histograms.size(); ++i) {
                const Count k = intervals.data()[i];
                const Count block =
                    std::ranges::upper_bound(request.blocks, k) - request.blocks.begin() - 1;
                servers.push_back(conditional_servers(histograms[i], request.schedule.rates(k),
                                                      target, i > 0 ? servers.back() : 0,
                                                      request.ceiling(block)));
                Monitor::poll();
            }
        });
        return to_array(servers);
    }

    std::vector<Histogram> histograms;
};

// For the benchmark: only the three random numbers that each customer needs.
double draw_only(Count customers) {
    sampling::Random random(0, 0);
    double gaps = 0, work = 0, patience = 0;
    for (Count i = 0; i < customers; ++i) {
        gaps += random.exponential();
        work += random.exponential();
        patience += random.exponential();
    }
    return gaps + work + patience;
}

const Topic simulation_topic("simulation", [](py::module_& module) {
    py::class_<Law>(module, "Law")
        .def(py::init(&make_law))
        .def_property_readonly("given_mean", &Law::given_mean)
        .def("survival", [](const Law& law, const Array<double>& times) {
            return tabulate(times.size(),
                            [&](py::ssize_t i) { return law.survival(times.data()[i]); });
        });
    py::class_<simulation::Pool>(module, "Pool").def(py::init(&make_pool));
    py::class_<Outputs>(module, "Outputs")
        .def(py::init<py::object, bool, double, const std::vector<double>&>())
        .def("records", &Outputs::records);
    py::class_<Setup>(module, "Setup")
        .def(py::init(&make_setup))
        .def_readonly("warm_up", &Setup::warm_up)
        .def_property_readonly("steps", &Setup::steps)
        .def("choose_warm_up",
             [](Setup& setup, double most_volume) {
                 setup.warm_up = released([&] { return warm_up_time(setup, most_volume); });
             })
        .def("evaluate", &simulate_queue)
        .def("waits", &queue_waits);
    py::class_<simulation::QueueSetup>(module, "QueueSetup")
        .def(py::init<Setup, double, std::vector<double>, double, double>(), "setup"_a,
             "head_start"_a, "slowdown"_a, "redial_probability"_a, "redial_time"_a);
    py::class_<simulation::Skill>(module, "Skill")
        .def(py::init<Count, Count, Count>(), "queue"_a, "level"_a, "reserve"_a);
    py::class_<simulation::GroupSetup>(module, "GroupSetup")
        .def(py::init<Schedule, std::vector<simulation::Skill>>());
    py::class_<SystemSetup>(module, "SystemSetup")
        .def(py::init<std::vector<simulation::QueueSetup>, std::vector<simulation::GroupSetup>>())
        .def_readonly("warm_up", &SystemSetup::warm_up)
        .def_property_readonly("steps", &SystemSetup::steps)
        .def_property_readonly("lead_time", &simulation::lead_time)
        .def("choose_warm_up",
             [](SystemSetup& setup, double busiest) {
                 released([&] { choose_warm_up(setup, busiest); });
             })
        .def("evaluate", &simulate_system)
        .def("counts", &system_counts)
        .def("waits", &system_waits);
    module.attr("Estimates") =
        py::module_::import("collections")
            .attr("namedtuple")("Estimates", "table weights function_mean errors spreads",
                                "module"_a = module.attr("__name__"));
    module.attr("OUTCOMES") = py::tuple(py::cast(simulation::outcome_names));
    py::class_<Populations>(module, "Populations")
        .def(py::init<Count>())
        .def("sample", &Populations::sample)
        .def("add", &Populations::add)
        .def("servers_needed", &Populations::servers_needed);
    module.def("draw_only", &draw_only);
});

}  // namespace
}  // namespace waitcast::bindings
