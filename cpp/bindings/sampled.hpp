#pragma once

#include <algorithm>

#include "bindings/common.hpp"
#include "numerics/sampling/moments.hpp"
#include "numerics/sampling/replicate.hpp"

// `Sampling` in python/waitcast/model/sampled.py, read by the names of its fields.
template <>
struct pybind11::detail::type_caster<waitcast::sampling::Sampling> {
    PYBIND11_TYPE_CASTER(waitcast::sampling::Sampling, const_name("Sampling"));

    bool load(handle given, bool) {
        if (!hasattr(given, "replications")) return false;
        value = {.replications = given.attr("replications").cast<waitcast::Count>(),
                 .seed = given.attr("seed").cast<std::uint64_t>(),
                 .threads = given.attr("threads").cast<waitcast::Count>()};
        return true;
    }
};

namespace waitcast::bindings {

using sampling::Sampling;

// As `_core.simulation.Estimates`, a named tuple.
inline py::tuple to_estimates(const sampling::TallyMoments& moments) {
    const auto intervals = std::ssize(moments.rows) - 1;
    const auto table = [&](auto&& figures) {
        Array<double> result({intervals + 1, py::ssize_t{sampling::figure_count}});
        for (py::ssize_t k = 0; k <= intervals; ++k) {
            std::ranges::copy(figures(moments.rows[k]), result.mutable_data(k));
        }
        return result;
    };
    std::vector<Tally> tallies;
    std::vector<double> weights, function_means;
    for (py::ssize_t k = 0; k < intervals; ++k) {
        tallies.push_back(moments.rows[k].mean(moments.replications));
        weights.push_back(moments.weight(k) * tallies.back().offered);
        function_means.push_back(moments.rows[k].function_mean());
    }
    const auto errors = [&](const sampling::RowMoments& row) {
        return row.standard_errors(moments.replications, moments.definition);
    };
    const auto spreads = [](const sampling::RowMoments& row) { return row.spreads(); };
    const auto type = py::module_::import("waitcast._core")
                          .attr("simulation")
                          .attr("Estimates")
                          .cast<py::object>();
    return type("table"_a = to_table(tallies), "weights"_a = to_array(weights),
                "function_mean"_a = to_array(function_means), "errors"_a = table(errors),
                "spreads"_a = table(spreads));
}

}  // namespace waitcast::bindings
