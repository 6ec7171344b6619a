#pragma once

// The population at every volume, from the start of a run through its intervals.

#include <span>

#include "exact/population/forward.hpp"
#include "exact/volumes.hpp"

namespace waitcast::exact {

// How to solve for one volume, where waits from this many positions in line must be told apart.
ForwardOptions options_at(const Schedule& schedule, const Volumes& volumes, Count volume,
                          Count positions = 0);

Populations populations_after(const Populations& before, const Model& model, const Change& change);

// What interval k inherits from those at the end of the one before: on a new day, their average.
Populations inherited(Populations ends, const Schedule& schedule, const Volumes& volumes, Count k);

// Through a time in interval k.
Populations pass(const Populations& start, const Schedule& schedule, const Volumes& volumes,
                 Count k, double duration);

// The rest are as in start.hpp.
Populations pass_interval(const Schedule& schedule, const Volumes& volumes, Count k,
                          const Populations& before);
Populations starting_populations(const Schedule& schedule, const Volumes& volumes);
Populations warmed_up(const Schedule& schedule, const Volumes& volumes);
Populations periodic_populations(const Schedule& schedule, const Volumes& volumes,
                                 Populations guess);
void check_size(const Schedule& schedule, const Volumes& volumes);

// The population at each time, on the schedule's clock and within its horizon: on average, or as
// an arrival meets it.
std::vector<StateVector> populations_at(const Schedule& schedule, std::span<const double> times,
                                        const ForecastError& error, bool as_met);

// The distribution of the number in system at each time.
std::vector<StateRange> distributions(const Schedule& schedule, std::span<const double> times,
                                      const ForecastError& error = {});

}  // namespace waitcast::exact
