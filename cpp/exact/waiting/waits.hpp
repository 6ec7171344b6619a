#pragma once

// The wait of one customer through all later staffing changes (Konrad and Liu, "Real-Time
// Estimations for the Waiting-Time Distribution in Time-Varying Queues", Theorem 1).

#include <span>
#include <vector>

#include "exact/volumes.hpp"

namespace waitcast::exact {

struct Customer {
    double time;            // of arrival, on the schedule's clock
    Count interval;         // in force then
    StateVector positions;  // whatever they lack of 1 is the chance of no wait
    Extent worst;  // the furthest back that it could stand, however unlikely; `unlimited` ahead if
                   // no bound
};

Customer observed_customer(const Schedule& schedule, double time, Count ahead, Count displaced);

// Customers who are admitted at these times, whatever the queue then holds.
std::vector<Customer> unobserved_customers(const Schedule& schedule, std::span<const double> times,
                                           const ForecastError& error = {});

struct Moments {
    double mean;
    double variance;
};

// Each is of min(W, A), where W is the potential wait and A is exponential at the rate `abandon`,
// which is 0 for W itself.
double survival(const Schedule& schedule, const Customer& customer, double time, double abandon);
double quantile(const Schedule& schedule, const Customer& customer, double share, double abandon);
Moments moments(const Schedule& schedule, const Customer& customer, double abandon);

}  // namespace waitcast::exact
