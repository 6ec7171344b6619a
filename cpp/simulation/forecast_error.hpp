#pragma once

#include <cmath>
#include <vector>

#include "model/model.hpp"

namespace waitcast::simulation {

// A lognormal factor of mean 1 on the arrival rates, for each day. A day is any run of intervals.
struct ForecastError {
    std::vector<double> cv;     // by day
    std::vector<Count> day_of;  // by interval

    Count days() const { return std::ssize(cv); }

    // Whether each period outside the horizon has factors of its own. A lone one holds for ever.
    bool renewed() const { return days() > 1; }

    bool starts_day(Count k) const { return k == 0 || day_of[k] != day_of[k - 1]; }

    // The standard deviation of the factor's logarithm.
    double log_spread(Count day) const { return std::sqrt(std::log1p(cv[day] * cv[day])); }

    // At a standard normal deviate.
    double factor(Count day, double deviate) const {
        const double variance = std::log1p(cv[day] * cv[day]);
        return std::exp(std::sqrt(variance) * deviate - variance / 2);
    }
};

}  // namespace waitcast::simulation
