#pragma once

#include <vector>

#include "exact/staffing/staffing.hpp"

namespace waitcast::exact {

// Servers by block that keep the shape of `profile` (see search/shape.hpp), and that meet the
// targets as far as a few sweeps can tell. Only an evaluation confirms that. No target may be for
// whole days, and `request.most` must be no more than is worth trying.
std::vector<Count> sweep_smoothly(const StaffingRequest& request, const ForecastError& error,
                                  std::vector<Count> mixtures, std::vector<double> profile);

}  // namespace waitcast::exact
