#include "bindings/common.hpp"
#include "search/problem.hpp"
#include "search/shape.hpp"

namespace waitcast::bindings {
namespace {

// Over an object with methods of the same names. Each call takes the GIL.
class PythonEvaluator final : public search::Evaluator {
public:
    PythonEvaluator(const search::Problem& problem, py::object source)
        : problem_(problem), source_(std::move(source)) {}

    std::optional<search::Reading> evaluate(const search::Levels& levels) override {
        const py::gil_scoped_acquire acquire;
        const Array<Count> table({problem_.group_count(), problem_.block_count()}, levels.data());
        const py::object reply = source_.attr("evaluate")(table);
        if (reply.is_none()) return std::nullopt;
        const auto field = [&](const char* name, Count rows) {
            const auto values = reply.attr(name).cast<Array<double>>();
            if (values.size() != rows * problem_.intervals()) throw py::value_error(name);
            return to_vector(values);
        };
        const Count rows = problem_.row_count();
        return search::Reading{field("slack", rows), field("error", rows), field("own_slack", rows),
                               field("overtime", 1)};
    }

    void resample(double share) override {
        const py::gil_scoped_acquire acquire;
        source_.attr("resample")(share);
    }

    void resample_to_confirm() override {
        const py::gil_scoped_acquire acquire;
        source_.attr("resample_to_confirm")();
    }

private:
    const search::Problem& problem_;
    py::object source_;
};

search::Requirement make_requirement(std::vector<Count> groups, const Array<double>& arrivals,
                                     const Array<Count>& deciders, const Array<Count>& days) {
    return {std::move(groups), to_vector(arrivals), to_vector(deciders), to_vector(days)};
}

py::tuple search_levels(const py::object& source, const Array<Count>& guess,
                        const Array<double>& edges, const Array<Count>& blocks, bool periodic,
                        double memory, const Array<double>& costs, const Array<Count>& fewest,
                        const Array<Count>& most, std::vector<search::Requirement> requirements,
                        const Array<double>& profile, bool approximate, bool sampled, double budget,
                        bool confirms, double seconds, Count most_evaluations) {
    const search::Problem problem{
        to_vector(edges),   to_vector(blocks), periodic,        memory,
        to_vector(costs),   to_vector(fewest), to_vector(most), std::move(requirements),
        to_vector(profile), approximate,       sampled,         budget,
        confirms,           seconds,           most_evaluations};
    const Count size = problem.group_count() * problem.block_count();
    const bool needs_guess = guess.size() != 0 || profile.size() == 0;
    if ((needs_guess && guess.size() != size) || fewest.size() != size || most.size() != size ||
        (profile.size() != size && profile.size() != 0)) {
        throw py::value_error("levels need a row for each group and a column for each block");
    }
    PythonEvaluator evaluator(problem, source);
    const search::Levels levels = to_vector(guess);
    const auto outcome = released([&] { return search::staff(problem, evaluator, levels); });
    const Array<Count> table({problem.group_count(), problem.block_count()}, outcome.levels.data());
    return py::make_tuple(table, outcome.finished);
}

Array<double> offered_load(const Array<double>& edges, const Array<double>& arrival_rate,
                           const Array<double>& service_time, const std::string& start,
                           Count present) {
    const auto kind = start == "periodic" ? Start::periodic
                      : start == "steady" ? Start::steady
                                          : Start::observed;
    return to_array(
        search::offered_load(view(edges), view(arrival_rate), view(service_time), {kind, present}));
}

const Topic search_topic("search", [](py::module_& module) {
    py::class_<search::Requirement>(module, "Requirement").def(py::init(&make_requirement));
    module.def("staff", &search_levels, "source"_a, "guess"_a, py::kw_only(), "edges"_a, "blocks"_a,
               "periodic"_a, "memory"_a, "costs"_a, "fewest"_a, "most"_a, "requirements"_a,
               "profile"_a, "approximate"_a, "sampled"_a, "budget"_a, "confirms"_a, "seconds"_a,
               "most_evaluations"_a);
    module.def("offered_load", &offered_load);
    module.def("swings", [](const Array<Count>& servers, const Array<double>& load,
                            const Array<double>& offered, bool periodic) {
        return search::swings(view(servers), view(load), view(offered), periodic);
    });
});

}  // namespace
}  // namespace waitcast::bindings
