// The Python layer has checked every value, so these only convert.

#include <algorithm>
#include <optional>
#include <string>

#include "bindings/common.hpp"
#include "model/target.hpp"

namespace waitcast::bindings {
namespace {

// The enumerator whose place in `names` is that of `name`.
template <class Enum>
Enum named(const std::string& name, std::initializer_list<const char*> names) {
    const auto found = std::ranges::find(names, name);
    if (found == names.end()) throw py::value_error("unknown name: " + name);
    return static_cast<Enum>(found - names.begin());
}

std::shared_ptr<Model> make_model(const Array<double>& edges, const Array<double>& arrival_rate,
                                  const Array<double>& service_rate, double abandon_rate,
                                  const std::string& shift_end, double preempted_abandon_rate,
                                  std::optional<Count> capacity) {
    return std::make_shared<Model>(Model{
        to_vector(edges), to_vector(arrival_rate), to_vector(service_rate), abandon_rate,
        named<ShiftEnd>(shift_end, {"finish", "handoff", "preempt"}), preempted_abandon_rate,
        capacity.value_or(unlimited), std::ranges::all_of(view(service_rate), [&](double rate) {
            return rate == abandon_rate;
        })});
}

Schedule make_schedule(std::shared_ptr<Model> model, const Array<Count>& servers,
                       const std::optional<Array<Count>>& leaving, const std::string& start,
                       Count present) {
    return {std::move(model),
            to_vector(servers),
            leaving ? to_vector(*leaving) : std::vector<Count>{},
            {named<Start::Kind>(start, {"observed", "steady", "periodic"}), present}};
}

Threshold make_threshold(double within, const std::string& definition, double early) {
    const auto names = {"offered", "exclude-short", "credit-short", "answered"};
    return {within, named<Threshold::Definition>(definition, names), early};
}

Target make_target(const std::string& measure, double bound, Threshold threshold, bool at_start,
                   std::vector<Count> days) {
    const auto names = {"service_level", "tail_probability",    "asa",
                        "mean_wait",     "abandon_probability", "occupancy"};
    return {named<Target::Measure>(measure, names), bound, threshold, at_start, std::move(days)};
}

// For each row of a table of tallies.
Array<bool> verdicts(const Target& target, const Array<double>& table) {
    const auto* const tallies = reinterpret_cast<const Tally*>(table.data());
    Array<bool> holds(table.shape(0));
    std::transform(tallies, tallies + table.shape(0), holds.mutable_data(),
                   [&](const Tally& tally) { return target.holds(tally, verdict_leniency); });
    return holds;
}

StaffingRequest make_request(Schedule schedule, std::vector<Target> targets,
                             const Array<Count>& blocks, const Array<Count>& fewest,
                             const Array<Count>& most, std::vector<Volume> volumes) {
    return {std::move(schedule), std::move(targets), to_vector(blocks),
            to_vector(fewest),   to_vector(most),    std::move(volumes)};
}

}  // namespace

void bind_model(py::module_& module) {
    py::class_<Model, std::shared_ptr<Model>>(module, "Model").def(py::init(&make_model));
    py::class_<Schedule>(module, "Schedule").def(py::init(&make_schedule));
    py::class_<Threshold>(module, "Threshold").def(py::init(&make_threshold));
    py::class_<Target>(module, "Target").def(py::init(&make_target)).def("holds", &verdicts);
    py::class_<Volume>(module, "Volume").def(py::init<double, std::vector<double>>());
    py::class_<StaffingRequest>(module, "StaffingRequest").def(py::init(&make_request));
}

}  // namespace waitcast::bindings
