#include "papers/matrix/waits.hpp"

#include <algorithm>
#include <cmath>

#include "papers/matrix/chain.hpp"
#include "papers/matrix/quantile.hpp"

namespace waitcast::matrix {
namespace {

// The integrals of a survival function S(t) and of t S(t).
struct Integrals {
    double area = 0;
    double moment = 0;
};

// For S(t) = exp(-abandon t), up to a time.
Integrals without_service(double time, double abandon) {
    const double x = abandon * time;
    if (x > 1) {
        const double area = -std::expm1(-x) / abandon;
        return {area, (area - (x < 700 ? time * std::exp(-x) : 0)) / abandon};
    }
    Integrals sums;
    double term = 1;
    for (int k = 0; k < 20; term *= -x / ++k) {
        sums.area += time * term / (k + 1);
        sums.moment += time * time * term / (k + 2);
    }
    return sums;
}

// For ever at these rates: the row times (abandon I - Q)^-1 e and (abandon I - Q)^-2 e. The matrix
// is triangular, so both come by substitution, a level at a time.
Integrals for_ever(const Chances& row, const Rates& rates, double abandon, Budget& budget) {
    if (row.empty()) return {};
    const auto [most_displaced, most_present] = row.box.high;
    std::vector<Integrals> level(most_present - rates.servers + 1);
    budget.foresee(4 * static_cast<double>(most_displaced) * static_cast<double>(level.size()));
    Integrals total;
    for (Count r = 0; r <= most_displaced; ++r) {
        budget.spend(4 * static_cast<double>(level.size()));
        const double relief = r > 0 ? rates.relief(r) : 0;
        Integrals nearer;
        for (Count q = 0, n = rates.servers; n <= most_present; ++q, ++n) {
            const double up = r > 0 ? static_cast<double>(q) * rates.abandon : rates.advance(q);
            const double stay = 1 / (abandon + relief + up);
            Integrals& here = level[q];
            here.area = stay * (1 + relief * here.area + up * nearer.area);
            here.moment = stay * (here.area + relief * here.moment + up * nearer.moment);
            nearer = here;
            if (r < row.box.low.displaced || n < row.box.low.present) continue;
            total.area += row[{r, n}] * here.area;
            total.moment += row[{r, n}] * here.moment;
        }
    }
    return total;
}

}  // namespace

WaitWalk::WaitWalk(const Schedule& schedule, const Customer& customer, double abandon, bool myopic)
    : schedule_(&schedule),
      customer_(&customer),
      abandon_(abandon),
      myopic_(myopic),
      ahead_(customer.states),
      k_(customer.interval) {}

double WaitWalk::survival(double time) {
    if (time < 0) return 1;
    if (std::isinf(time)) return never_ends() ? 1 : 0;
    const double patient = std::exp(-abandon_ * time);
    while (patient > 0 && !ahead_.empty()) {
        const Count next = next_change(time);
        const double end = next == Schedule::none ? time : waited_at(next);
        pass_wait(ahead_, schedule_->rates(k_), end - waited_, budget_);
        waited_ = std::max(waited_, end);
        if (next == Schedule::none) break;
        change(next);
    }
    return std::min(ahead_.sum(), 1.0) * patient;
}

double WaitWalk::quantile(double share) const {
    if (share == 0) return 0;
    if (share == 1) {
        const double longest = longest_wait(*schedule_, *customer_);
        return myopic_ && longest > 0 ? infinity : longest;
    }
    if (never_ends()) return infinity;
    WaitWalk known = *this;  // as far as the latest time found to be too early
    return turning_time(*schedule_, *customer_, [&](double time) {
        WaitWalk candidate = known;
        const bool longer = candidate.survival(time) > 1 - share;
        if (longer) known = std::move(candidate);
        return longer;
    });
}

// Over each span, the integrals are those for ever from its start less those from its end.
std::pair<double, double> WaitWalk::mean_and_variance() {
    if (never_ends()) return {infinity, infinity};
    double mean = 0;
    double square = 0;
    const auto add = [&](double weight, double from, Integrals part) {
        weight *= std::exp(-abandon_ * from);
        mean += weight * part.area;
        square += 2 * weight * (part.moment + from * part.area);
    };
    while (!ahead_.empty() && abandon_ * waited_ < 700) {
        const Rates rates = schedule_->rates(k_);
        const Count next = next_change(infinity);
        if (next == Schedule::none) {
            add(rates.servers > 0 ? 1 : ahead_.sum(), waited_,
                rates.servers > 0 ? for_ever(ahead_, rates, abandon_, budget_)
                                  : without_service(infinity, abandon_));
            break;
        }
        const Chances before = ahead_;
        const double end = waited_at(next);
        if (pass_wait(ahead_, rates, end - waited_, budget_) < 1e-16 * before.sum()) {
            add(before.sum(), waited_, without_service(end - waited_, abandon_));
        } else {
            add(1, waited_, for_ever(before, rates, abandon_, budget_));
            add(-1, end, for_ever(ahead_, rates, abandon_, budget_));
        }
        waited_ = end;
        change(next);
    }
    return {std::max(mean, 0.0), std::max(square - mean * mean, 0.0)};
}

bool WaitWalk::never_ends() const {
    return abandon_ == 0 && (myopic_ ? schedule_->servers(k_) == 0 : schedule_->unstaffed());
}

// The next change by the time that the wait is `limit`, unless the wait is sure to end before it.
Count WaitWalk::next_change(double limit) const {
    if (myopic_) return Schedule::none;
    const auto [r, n] = ahead_.box.high;
    const Rates rates = schedule_->rates(k_);
    const double over = static_cast<double>(2 * (r + n - rates.servers) + 120) / rates.throughput();
    return schedule_->next_change(k_, customer_->time + std::min(limit, waited_ + over));
}

double WaitWalk::waited_at(Count k) const {
    return std::max(schedule_->edge(k) - customer_->time, waited_);
}

void WaitWalk::change(Count k) {
    k_ = k;
    budget_.spend(static_cast<double>(ahead_.box.size()));
    ahead_ = change_wait(ahead_, schedule_->model(), schedule_->change(k));
}

}  // namespace waitcast::matrix
