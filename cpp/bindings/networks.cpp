#include <algorithm>
#include <string>

#include "bindings/sampled.hpp"
#include "networks/delay.hpp"
#include "networks/orbit.hpp"
#include "networks/paths.hpp"

namespace waitcast::bindings {
namespace {

// An array by interval for each field. An outcome's are named like "redial.blocked".
py::dict follow_orbit(const Schedule& schedule, double probability, double rate,
                      const Threshold& threshold) {
    const auto rows =
        released([&] { return networks::follow_orbit(schedule, {probability, rate}, threshold); });
    using networks::Feedback;
    py::dict columns;
    const auto add = [&](const std::string& name, auto read) {
        std::vector<double> column(rows.size());
        std::ranges::transform(rows, column.begin(), read);
        columns[py::str(name)] = to_array(column);
    };
    add("redial_rate", &Feedback::redial_rate);
    add("busy", &Feedback::busy);
    add("poisson_busy", &Feedback::poisson_busy);
    add("waiting", &Feedback::waiting);
    add("poisson_waiting", &Feedback::poisson_waiting);
    for (const auto& field : networks::outcome_fields) {
        const std::string name = field.first;
        add("first_call." + name,
            [&](const Feedback& row) { return row.first_call.*field.second; });
        add("redial." + name, [&](const Feedback& row) { return row.redial.*field.second; });
        add("poisson." + name, [&](const Feedback& row) { return row.poisson.*field.second; });
    }
    return columns;
}

Array<double> simulate_paths(const Array<double>& edges, const Array<double>& start,
                             const Array<double>& jumps, const Array<double>& base,
                             const Array<Count>& transitions, const Array<double>& counted,
                             const Array<double>& weights, const Array<double>& levels,
                             const Array<double>& times, const Sampling& sampling) {
    const networks::Network network{view(edges),       view(start),   view(jumps),   view(base),
                                    view(transitions), view(counted), view(weights), view(levels)};
    Array<double> states(
        {static_cast<py::ssize_t>(sampling.replications), times.size(), start.size()});
    const std::span out(states.mutable_data(), static_cast<std::size_t>(states.size()));
    released([&] { networks::simulate_paths(network, view(times), sampling, out); });
    return states;
}

Array<double> sample_delays(const Schedule& schedule, const Array<double>& elapsed,
                            const Array<double>& present, const Sampling& sampling) {
    Array<double> delays({present.shape(0), present.shape(1)}, present.data());
    const std::span out(delays.mutable_data(), static_cast<std::size_t>(delays.size()));
    released([&] { networks::sample_delays(schedule, view(elapsed), sampling, out); });
    return delays;
}

class Delays {
public:
    Delays(Schedule schedule, const Array<double>& at, const Array<double>& mean,
           const Array<double>& variance, bool crosses)
        : schedule_(std::move(schedule)), crosses_(crosses) {
        for (py::ssize_t i = 0; i < at.size(); ++i) {
            backlogs_.push_back({schedule_.elapsed(at.at(i)), mean.at(i), variance.at(i)});
        }
    }

    template <auto Function>
    Array<double> each(const Array<Count>& customers, const Array<double>& values,
                       double abandon) const {
        return tabulate(customers.size(), [&](py::ssize_t i) {
            return (law(customers.data()[i], abandon).*Function)(values.data()[i]);
        });
    }

    py::tuple moments(const Array<Count>& customers, double abandon) const {
        return spreads(customers.size(),
                       [&](py::ssize_t i) { return law(customers.data()[i], abandon).moments(); });
    }

    py::tuple limits() const {
        return spreads(std::ssize(backlogs_),
                       [&](py::ssize_t i) { return delay_limit(schedule_, backlogs_[i]); });
    }

private:
    networks::DelayLaw law(Count customer, double abandon) const {
        return {schedule_, backlogs_.at(customer), crosses_, abandon};
    }

    template <class Element>
    static py::tuple spreads(py::ssize_t size, Element&& element) {
        std::vector<double> variances(size);
        const auto means = tabulate(size, [&](py::ssize_t i) {
            const networks::Spread both = element(i);
            variances[i] = both.variance;
            return both.mean;
        });
        return py::make_tuple(means, to_array(variances));
    }

    Schedule schedule_;
    bool crosses_;
    std::vector<networks::Backlog> backlogs_;
};

const Topic networks_topic("networks", [](py::module_& module) {
    module.def("follow_orbit", &follow_orbit);
    module.def("simulate_paths", &simulate_paths);
    module.def("sample_delays", &sample_delays);
    py::class_<Delays>(module, "Delays")
        .def(py::init<Schedule, const Array<double>&, const Array<double>&, const Array<double>&,
                      bool>())
        .def("survival", &Delays::each<&networks::DelayLaw::survival>)
        .def("quantile", &Delays::each<&networks::DelayLaw::quantile>)
        .def("moments", &Delays::moments)
        .def("limits", &Delays::limits);
});

}  // namespace
}  // namespace waitcast::bindings
