#pragma once

// Probabilities and bounds for Poisson and binomial counts, accurate at any size.

#include "model/model.hpp"

namespace waitcast {

double poisson_chance(double count, double mean);

// The chance of `deaths` deaths in a time, among particles that each die at `rate` and number
// `total_rate / rate` at the start. That number need not be whole, and `rate` may be 0.
// `final_rate` is the total rate after those deaths.
double deaths_chance(double deaths, double final_rate, double rate, double time);

// (1 - exp(-rate time)) / rate: the time, discounted.
double discounted(double time, double rate);

// A Poisson count falls outside these with a chance below 1e-14.
Count fewest_events(double mean);
Count most_events(double mean);

// The largest mean at which so many events are as unlikely as that.
double largest_mean_below(Count events);

// The mean at which at least this many events are as certain as that.
double mean_for_certain(Count events);

// The sum of 1 / (base + slope i) for i below `terms`.
double harmonic(double base, double slope, Count terms);

}  // namespace waitcast
