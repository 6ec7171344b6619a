#include "networks/outcomes.hpp"

#include <algorithm>
#include <cmath>

#include "networks/decay.hpp"

namespace waitcast::networks {
namespace {

// P(W > time) with 0, 1, 2... ahead, where the line moves at `throughput` + ahead * `abandon`:
// a running sum of negative binomial terms.
class Tail {
public:
    Tail(double throughput, double abandon, double time)
        : rate_(throughput),
          abandon_(abandon),
          span_(discounted(abandon, time)),
          term_(1),
          log_scale_(-throughput * time),
          scale_(std::exp(log_scale_)) {}

    double next() {
        sum_ += term_ * scale_;
        term_ *= rate_ * span_ / ++ahead_;
        rate_ += abandon_;
        if (term_ > 1e100) {  // The first terms would underflow, so they carry a scale.
            log_scale_ += std::log(term_);
            scale_ = std::exp(log_scale_);
            term_ = 1;
        }
        return std::min(sum_, 1.0);
    }

private:
    double rate_, abandon_, span_, term_, log_scale_, scale_;
    double ahead_ = 0, sum_ = 0;
};

}  // namespace

std::vector<Outcome> outcomes(const Rates& rates, const Threshold& threshold, Count first,
                              Count end) {
    std::vector<Outcome> result(end - first, Outcome{});
    for (Count n = first; n < std::min(end, rates.servers); ++n) result[n - first].at_once = 1;

    const double c = rates.throughput(), theta = rates.abandon;
    Tail late(c, theta, threshold.within), late_if_answered(c + theta, theta, threshold.within);
    Tail past(c, theta, threshold.early), past_if_answered(c + theta, theta, threshold.early);
    const double outlasts = std::exp(-theta * threshold.early);
    double potential = 0, if_answered = 0;
    for (Count n = rates.servers; n < end && c > 0; ++n) {
        const Count ahead = n - rates.servers;
        const double answered = c / rates.advance(ahead + 1);
        const double actual = static_cast<double>(ahead + 1) / rates.advance(ahead + 1);
        potential += 1 / rates.advance(ahead);
        if_answered += 1 / rates.advance(ahead + 1);
        const double tail = late.next();
        const double slow = answered * late_if_answered.next();
        const double gone = theta * actual;
        const double early = std::clamp(
            1 - outlasts * past.next() - answered * (1 - past_if_answered.next()), 0.0, gone);
        if (n < first) continue;
        result[n - first] = {.in_time = answered - slow,
                             .slow = slow,
                             .abandoned_early = early,
                             .abandoned_later = gone - early,
                             .late = tail,
                             .potential_wait = potential,
                             .actual_wait = actual,
                             .answered_wait = answered * if_answered};
    }
    for (Count n = std::max(first, rates.capacity); n < end; ++n) {
        result[n - first] = {.blocked = 1};
    }
    return result;
}

Outcome average(std::span<const Outcome> outcomes, std::span<const double> weights) {
    Outcome mean{};
    double total = 0;
    for (std::size_t n = 0; n < weights.size(); ++n) {
        total += weights[n];
        for (const auto& [name, field] : outcome_fields) {
            mean.*field += weights[n] * outcomes[n].*field;
        }
    }
    for (const auto& [name, field] : outcome_fields) {
        mean.*field = total > 0 ? mean.*field / total : 0;
    }
    return mean;
}

}  // namespace waitcast::networks
