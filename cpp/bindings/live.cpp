#include <memory>
#include <optional>
#include <tuple>

#include "bindings/common.hpp"
#include "live/predictor.hpp"

namespace waitcast::bindings {
namespace {

// Taking the GIL back from a busy thread costs milliseconds, so short work keeps it.
constexpr std::size_t most_with_gil = 256;

// Some callers' waits, of one kind. The rate that Python's `WaitLaw` passes plays no part.
struct LiveWaits {
    std::shared_ptr<const std::vector<live::Prospect>> prospects;
    live::WaitKind kind = live::WaitKind::potential;
};

LiveWaits live_waits(std::vector<live::Prospect> prospects) {
    return {std::make_shared<const std::vector<live::Prospect>>(std::move(prospects))};
}

// No Monitor here: it would wait for the GIL while holding the predictor's lock.
LiveWaits apply_events(live::Predictor& predictor,
                       std::vector<std::tuple<int, std::string, double, Count>> rows) {
    std::vector<live::Event> events;
    for (auto& [kind, call, time, number] : rows) {
        events.push_back({static_cast<live::Event::Kind>(kind), std::move(call), time, number});
    }
    std::optional<py::gil_scoped_release> release;
    if (events.size() > most_with_gil) release.emplace();
    const Workspace workspace;
    return live_waits(predictor.apply(events));
}

template <auto Function>
Array<double> for_each_caller(const LiveWaits& waits, const Array<Count>& callers,
                              const Array<double>& values, double) {
    const auto element = [&](py::ssize_t i) {
        live::WaitCurve curve(waits.prospects->at(callers.data()[i]));
        return (curve.*Function)(values.data()[i], waits.kind);
    };
    if (static_cast<std::size_t>(callers.size()) > most_with_gil) {
        return tabulate(callers.size(), element);
    }
    Array<double> result(callers.size());
    const Workspace workspace;
    for (py::ssize_t i = 0; i < callers.size(); ++i) result.mutable_data()[i] = element(i);
    return result;
}

// The means, the variances and the chances of hanging up.
py::tuple live_summaries(const LiveWaits& waits, const Array<Count>& callers) {
    std::vector<double> variances(callers.size()), abandoning(callers.size());
    const auto means = tabulate(callers.size(), [&](py::ssize_t i) {
        const auto summary =
            live::WaitCurve(waits.prospects->at(callers.data()[i])).summary(waits.kind);
        variances[i] = summary.variance;
        abandoning[i] = summary.abandon_probability;
        return summary.mean;
    });
    return py::make_tuple(means, to_array(variances), to_array(abandoning));
}

const Topic live_topic("live", [](py::module_& module) {
    using live::Predictor;
    py::class_<LiveWaits>(module, "Waits")
        .def("survival", &for_each_caller<&live::WaitCurve::survival>)
        .def("quantile", &for_each_caller<&live::WaitCurve::quantile>)
        .def("summaries", &live_summaries)
        .def("moments",
             [](const LiveWaits& waits, const Array<Count>& callers, double) -> py::tuple {
                 const py::tuple all = live_summaries(waits, callers);
                 return py::make_tuple(all[0], all[1]);
             })
        .def("actual",
             [](const LiveWaits& waits) {
                 return LiveWaits{waits.prospects, live::WaitKind::actual};
             })
        .def("ahead", [](const LiveWaits& waits) {
            std::vector<Count> ahead;
            for (const live::Prospect& each : *waits.prospects) ahead.push_back(each.ahead);
            return to_array(ahead);
        });
    py::class_<Predictor>(module, "Predictor")
        .def(py::init<std::vector<double>>())
        .def_static("restored",
                    [](std::vector<double> head_starts, decltype(live::SavedState::numbers) numbers,
                       std::vector<std::string> calls) {
                        return std::make_unique<Predictor>(
                            std::move(head_starts),
                            live::SavedState{std::move(numbers), std::move(calls)});
                    })
        .def("apply", &apply_events)
        .def("predict", [](const Predictor& predictor, double time,
                           Count level) { return live_waits({predictor.predict(time, level)}); })
        .def("calls_learnt", &Predictor::calls_learnt)
        .def("status",
             [](const Predictor& predictor) -> py::tuple {
                 const live::Status status = predictor.status();
                 py::dict counts;
                 for (std::size_t i = 0; i < status.counts.size(); ++i) {
                     counts[live::counter_names[i]] = status.counts[i];
                 }
                 counts["overdue"] = status.overdue;
                 return py::make_tuple(counts, status.waiting, to_array(status.percentiles));
             })
        .def("save", [](const Predictor& predictor) -> py::tuple {
            const live::SavedState state = predictor.save();
            return py::make_tuple(state.numbers, state.calls);
        });
});

}  // namespace
}  // namespace waitcast::bindings
