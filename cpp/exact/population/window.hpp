#pragma once

#include "exact/population/layout.hpp"

namespace waitcast::exact {

[[noreturn]] void refuse_customers();

// The distribution of the number in system.
StateRange number_in_system(const StateVector& population, Count servers);

// Foresees where a population will go. It need not be right: each segment checks its window's ends.
class WindowPredictor {
public:
    // The window may leave out `coarseness` times the usual probability. With `is_part` the
    // population need not sum to 1.
    WindowPredictor(const StateVector& population, const Rates& rates, double coarseness = 1,
                    bool is_part = false);

    double smooth_span(double remaining) const;
    double fastest_rate() const;

    // Each `widening` about doubles the margin.
    Window window(double time, int widening) const;

private:
    Count highest(double time) const;
    Count lowest(double time) const;

    const StateVector& population_;
    const Rates& rates_;
    StateRange number_;
    double unreached_;
    double squared_deviations_;  // at which a normal tail is `unreached_`
    double mean_ = 0;
    double deviation_ = 0;
    double drift_ = 0;
    double churn_ = 0;  // the rate at which the variance could grow
};

// Whether enough probability met an end of the window to have been distorted by it.
bool crowds_window(const Layout& layout, const System& system, const Rates& rates,
                   double coarseness = 1);

}  // namespace waitcast::exact
