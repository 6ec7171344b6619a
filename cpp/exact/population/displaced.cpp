#include "exact/population/displaced.hpp"

#include "exact/waiting/waiting_line.hpp"

namespace waitcast::exact {
namespace {

// The expected number who would leave by themselves, were the rates to hold for ever.
double ever_leaving(const StateRange& chances, const Rates& rates) {
    double total = 0;
    double leaving = 0;
    for (Count r = 1; r <= chances.end(); ++r) {
        leaving += static_cast<double>(r) * rates.displaced / rates.relief(r);
        total += leaving * chances.at(r - 1);
    }
    return total;
}

}  // namespace

void Displaced::change(const Change& change, const StateRange& present) {
    const Count fall = change.before - change.after;
    const double already = chances_.sum();
    chances_ = chances_.slice(-fall, unlimited, fall);
    if (fall <= 0) return;
    chances_.add(present.slice(change.after + 1, change.before, -change.after - 1));
    chances_.add(StateRange::point(fall - 1), present.sum(change.before, unlimited) - already);
    chances_.trim(1e-16);
}

double Displaced::pass(const Rates& rates, double time) {
    const double before = rates.displaced > 0 ? ever_leaving(chances_, rates) : 0;
    chances_ = WaitingLine(rates.relief(1), rates.displaced).push(chances_, time);
    return rates.displaced > 0 ? before - ever_leaving(chances_, rates) : 0;
}

}  // namespace waitcast::exact
