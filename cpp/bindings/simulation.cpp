#include <optional>
#include <string>

#include "bindings/sampled.hpp"
#include "simulation/conditional.hpp"
#include "simulation/evaluate.hpp"
#include "simulation/waits.hpp"
#include "simulation/warm_up.hpp"

namespace waitcast::bindings {
namespace {

using simulation::Histogram;
using simulation::Law;
using simulation::Setup;

Law make_law(const std::string& kind, double cv, const Array<double>& times,
             const Array<double>& shares, double balking) {
    const auto names = {"exponential", "lognormal", "gamma", "fixed", "empirical", "curve"};
    const auto found = std::ranges::find(names, kind);
    if (found == names.end()) throw py::value_error("unknown law: " + kind);
    return {static_cast<Law::Kind>(found - names.begin()), cv, to_vector(times), to_vector(shares),
            balking};
}

Setup make_setup(Schedule schedule, Law service, Law patience, Law preempted_patience,
                 double forecast_error, const std::optional<Array<double>>& replayed,
                 std::optional<double> most_volume) {
    Setup setup(std::move(schedule), std::move(service), std::move(patience),
                std::move(preempted_patience), forecast_error,
                replayed ? std::optional(to_vector(*replayed)) : std::nullopt);
    if (most_volume) setup.warm_up = released([&] { return warm_up_time(setup, *most_volume); });
    return setup;
}

py::tuple simulate(const Setup& setup, const Threshold& threshold, const Array<Count>& probes,
                   const Array<double>& weights, bool at_starts, bool recording,
                   const py::object& function, bool of_actual_wait, const SamplingTuple& how,
                   const py::object& progress) {
    simulation::Question question{threshold, to_vector(probes), to_vector(weights), at_starts,
                                  recording, nullptr,           of_actual_wait};
    if (!function.is_none()) {
        question.function = [&](std::span<double> waits) {
            const py::gil_scoped_acquire acquire;
            const Array<double> values = function(Array<double>(std::ssize(waits), waits.data()));
            std::copy_n(values.data(), std::min(values.size(), std::ssize(waits)), waits.begin());
        };
    }
    const auto result =
        released([&] { return simulation::evaluate(setup, question, to_sampling(how)); }, progress);
    constexpr py::ssize_t fields = sizeof(simulation::Record) / sizeof(double);
    const Array<double> records({static_cast<py::ssize_t>(result.records.size()), fields},
                                reinterpret_cast<const double*>(result.records.data()));
    return py::make_tuple(to_estimates(result.moments), records);
}

py::tuple waits(const Setup& setup, const Array<double>& times,
                const std::optional<Array<Count>>& ahead, const Array<Count>& displaced,
                const SamplingTuple& given) {
    const auto how = to_sampling(given);
    Array<double> potential({times.size(), static_cast<py::ssize_t>(how.replications)});
    Array<double> actual({times.size(), static_cast<py::ssize_t>(how.replications)});
    const auto size = static_cast<std::size_t>(potential.size());
    const simulation::WaitSamples samples{{potential.mutable_data(), size},
                                          {actual.mutable_data(), size}};
    released([&] {
        if (!ahead) return sample_waits(setup, view(times), how, samples);
        sample_observed_waits(setup, view(times), view(*ahead), view(displaced), how, samples);
    });
    return py::make_tuple(potential, actual);
}

// Distributions of the number in the system, one for each group of times.
struct Populations {
    explicit Populations(Count groups) : histograms(groups) {}

    void sample(const Setup& setup, const Array<double>& times, const Array<Count>& groups,
                const SamplingTuple& how, const py::object& progress) {
        const auto work = [&] {
            return sample_counts(setup, view(times), view(groups), std::ssize(histograms),
                                 to_sampling(how));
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
    py::class_<Setup>(module, "Setup")
        .def(py::init(&make_setup))
        .def_readonly("warm_up", &Setup::warm_up)
        .def_property_readonly("steps", &Setup::steps);
    py::class_<Populations>(module, "Populations")
        .def(py::init<Count>())
        .def("sample", &Populations::sample)
        .def("add", &Populations::add)
        .def("servers_needed", &Populations::servers_needed);
    module.def("evaluate", &simulate);
    module.def("waits", &waits);
    module.def("draw_only", &draw_only);
});

}  // namespace
}  // namespace waitcast::bindings
