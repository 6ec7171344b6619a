// The Python layer has checked every value, so these only convert.

#include <algorithm>
#include <optional>
#include <string>

#include "bindings/common.hpp"
#include "model/target.hpp"

namespace waitcast::bindings {
namespace {

constexpr std::array shift_end_names = {"finish", "handoff", "preempt"};
constexpr std::array start_names = {"observed", "steady", "periodic"};
constexpr std::array definition_names = {"offered", "exclude-short", "credit-short", "answered"};

// The enumerator whose place in `names` is that of `name`.
template <class Enum>
Enum named(const std::string& name, std::span<const char* const> names) {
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
        named<ShiftEnd>(shift_end, shift_end_names), preempted_abandon_rate,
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
            {named<Start::Kind>(start, start_names), present}};
}

Threshold make_threshold(double within, const std::string& definition, double early) {
    return {within, named<Threshold::Definition>(definition, definition_names), early};
}

Target make_target(const std::string& measure, double bound, Threshold threshold, bool at_start,
                   std::vector<Count> days) {
    return {named<Measure>(measure, measure_names), bound, threshold, at_start, std::move(days)};
}

// For each row of a table of tallies.
Array<double> slacks(const Target& target, const Table& table) {
    std::vector<double> values;
    for (const Tally& tally : to_tallies(table))
        values.push_back(target.slack(tally, verdict_leniency));
    return to_array(values);
}

// A row for each measure, and a column for each tally.
Array<double> measure_table(const Table& table, const std::string& definition) {
    const auto counted = named<Threshold::Definition>(definition, definition_names);
    const std::vector<Tally> tallies = to_tallies(table);
    Array<double> result({py::ssize_t{measure_count}, table.shape(0)});
    double* cell = result.mutable_data();
    for (int i = 0; i < measure_count; ++i) {
        for (const Tally& tally : tallies) *cell++ = value(static_cast<Measure>(i), tally, counted);
    }
    return result;
}

Table pool_table(const Table& table, const Array<double>& weights, const Array<Count>& sets,
                 Count count) {
    const bool fits = weights.size() == table.shape(0) && sets.size() == table.shape(0) &&
                      std::ranges::all_of(view(sets), [&](Count set) { return set < count; });
    if (!fits) throw py::value_error("pool needs a weight and a set below count for each row");
    return to_table(pool(to_tallies(table), view(weights), view(sets), count));
}

StaffingRequest make_request(Schedule schedule, std::vector<Target> targets,
                             const Array<Count>& blocks, const Array<Count>& fewest,
                             const Array<Count>& most) {
    return {std::move(schedule), std::move(targets), to_vector(blocks), to_vector(fewest),
            to_vector(most)};
}

}  // namespace

Table to_table(const std::vector<Tally>& tallies) {
    Table table({std::ssize(tallies), std::ssize(tally_fields)});
    auto cells = table.mutable_unchecked<2>();
    for (py::ssize_t row = 0; row < cells.shape(0); ++row) {
        py::ssize_t column = 0;
        for (const TallyField& field : tally_fields)
            cells(row, column++) = tallies[row].*field.member;
    }
    return table;
}

std::vector<Tally> to_tallies(const Table& table) {
    if (table.ndim() != 2 || table.shape(1) != std::ssize(tally_fields)) {
        throw py::value_error("a table of tallies needs a column for each field");
    }
    std::vector<Tally> tallies(table.shape(0));
    const auto cells = table.unchecked<2>();
    for (py::ssize_t row = 0; row < cells.shape(0); ++row) {
        py::ssize_t column = 0;
        for (const TallyField& field : tally_fields)
            tallies[row].*field.member = cells(row, column++);
    }
    return tallies;
}

void bind_model(py::module_& module) {
    py::list field_names;
    for (const TallyField& field : tally_fields) field_names.append(field.name);
    module.attr("TALLY_FIELDS") = py::tuple(field_names);
    module.attr("CUSTOMER_FIELDS") = customer_fields;
    module.attr("MEASURES") = py::tuple(py::cast(measure_names));
    module.def("measures", &measure_table);
    module.def("pool", &pool_table);
    py::class_<Model, std::shared_ptr<Model>>(module, "Model").def(py::init(&make_model));
    py::class_<Schedule>(module, "Schedule").def(py::init(&make_schedule));
    py::class_<Threshold>(module, "Threshold").def(py::init(&make_threshold));
    py::class_<Target>(module, "Target").def(py::init(&make_target)).def("slack", &slacks);
    py::class_<StaffingRequest>(module, "StaffingRequest").def(py::init(&make_request));
}

}  // namespace waitcast::bindings
