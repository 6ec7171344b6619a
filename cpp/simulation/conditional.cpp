#include "simulation/conditional.hpp"

#include <cmath>

#include "model/search.hpp"

namespace waitcast::simulation {
namespace {

// P(W > t) for 0, 1, 2, ... customers ahead, where the queue moves at `rate` + ahead * `abandon`.
// Each is a sum of negative binomial terms, or of Poisson ones when nobody leaves.
class Tails {
public:
    Tails(double rate, double abandon, double time)
        : span_(abandon > 0 ? -std::expm1(-abandon * time) / abandon : time),
          rate_(rate),
          abandon_(abandon),
          log_scale_(-rate * time),
          scale_(std::exp(log_scale_)) {}

    double next() {
        sum_ += term_;
        term_ *= span_ * (rate_ + ahead_ * abandon_) / (ahead_ + 1);
        ++ahead_;
        const double tail = sum_ * scale_;
        if (term_ > 1e100) {  // The first terms can be far below the smallest number.
            scale_ = std::exp(log_scale_ += std::log(term_));
            sum_ /= term_;
            term_ = 1;
        }
        return std::min(tail, 1.0);
    }

private:
    double span_, rate_, abandon_, log_scale_, scale_;
    double ahead_ = 0, term_ = 1, sum_ = 0;
};

}  // namespace

Tally conditional_tally(const Histogram& present, const Rates& rates, const Threshold& threshold) {
    const double rate = rates.throughput(), abandon = rates.abandon;
    // Given that it is answered, an impatient arrival waits as if the queue moved faster.
    Tails late(rate, abandon, threshold.within),
        answered_late(rate + abandon, abandon, threshold.within);
    Tails beyond(rate, abandon, threshold.early),
        answered_beyond(rate + abandon, abandon, threshold.early);
    const double stays_early = std::exp(-abandon * threshold.early);

    Tally tally;
    double answered_wait = 0;
    const Count end = present.first + std::ssize(present.weights);
    for (Count n = std::min(present.first, rates.servers); n < end; ++n) {
        const double weight = n < present.first ? 0 : present.weights[n - present.first];
        tally.offered += weight;
        tally.busy_time += weight * static_cast<double>(std::min(n, rates.servers));
        if (n >= rates.capacity) continue;
        tally.admitted += weight;
        if (n < rates.servers) {
            tally.answered += weight;
            tally.answered_in_time += weight;
            continue;
        }
        const auto place = static_cast<double>(n - rates.servers + 1);
        const double leaving = rate + place * abandon;
        const double tail = late.next(), tail_early = beyond.next();
        const double in_time = 1 - answered_late.next(), early = 1 - answered_beyond.next();
        answered_wait += 1 / leaving;
        if (weight == 0) continue;
        tally.late += weight * tail;
        tally.actual_wait += weight * place / leaving;
        if (leaving == 0) continue;
        const double answered = rate / leaving;
        tally.answered += weight * answered;
        tally.answered_in_time += weight * answered * in_time;
        tally.answered_wait += weight * answered * answered_wait;
        tally.abandoned += weight * (1 - answered);
        tally.abandoned_early += weight * (1 - answered * early - stays_early * tail_early);
    }
    tally.server_time = tally.offered * static_cast<double>(rates.servers);
    return tally;
}

Count conditional_servers(const Histogram& present, Rates rates, const Target& target, Count guess,
                          Count most) {
    return fewest_enough(guess, 0, most, [&](Count servers) {
        rates.servers = servers;
        return target.holds(conditional_tally(present, rates, target.threshold), search_leniency);
    });
}

}  // namespace waitcast::simulation
