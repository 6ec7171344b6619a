#include "exact/chat/even_spread.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "exact/population/changes.hpp"
#include "exact/priorities/chains.hpp"
#include "numerics/counts.hpp"

namespace waitcast::exact {
namespace {

double real(Count count) { return static_cast<double>(count); }

// Moves the leavers on through a time, and returns the server time that they work in it.
double work_on(EvenSpread::Leavers& holding, const std::vector<double>& paces, double rate,
               double time) {
    if (holding.size() == 1) {
        return std::exchange(holding[0], holding[0] * std::exp(-rate * time)) *
               discounted(time, rate);
    }
    double worked = 0;
    Stepper stepper(
        std::min(time, 50 * real(std::ssize(holding)) / rate / std::ranges::min(paces)));
    const auto build = [&](System& system, double, int) {
        system.add_chain(std::ssize(holding), false);
        system.x = holding;
        for (std::size_t i = 0; i < holding.size(); ++i) {
            (i == 0 ? system.loss : system.fall)[i] = rate * paces[i];
        }
        declare_fastest(system);
    };
    while (const System* system = stepper.next(rate * std::ranges::max(paces), build)) {
        std::copy_n(system->x.begin(), holding.size(), holding.begin());
        worked += stepper.span() * std::accumulate(system->mean.begin(), system->mean.end(), 0.0);
    }
    return worked;
}

}  // namespace

EvenSpread::EvenSpread(const std::vector<double>& slowdown) : paces_{0} {
    for (double factor : slowdown)
        paces_.push_back(real(std::ssize(paces_)) * slowdown.back() / factor);
}

double EvenSpread::departure(Count present, const Rates& rates) const {
    if (present >= rates.servers || concurrency() == 1) return rates.departure(present);
    const Count servers = rates.servers / concurrency();
    const Count each = present / servers, fuller = present % servers;
    return rates.service *
           (real(servers - fuller) * paces_[each] + real(fuller) * paces_[each + 1]);
}

// Where all hold at least so many, those with one more are like the busy servers of a plain queue.
StateRange EvenSpread::after_change(const StateRange& present, const Change& change,
                                    Leavers& leavers) const {
    const Count most = concurrency();
    leavers.assign(most, 0);
    if (change.leaving == 0) return present;
    const Change staff{change.before / most, change.after / most, change.leaving / most,
                       change.rostered};
    StateRange result = present.slice(change.before, unlimited, -change.leaving);
    leavers.back() = real(staff.leaving) * result.sum();
    for (Count each = 0; each < most; ++each) {
        const Count held = each * staff.before;
        const StateVector fuller{present.slice(held, held + staff.before, -held), {}};
        if (fuller.empty()) continue;
        result.add(population_after(fuller, Model{}, staff).line, 1, held - each * staff.leaving);
        const double with_one_more = busy_leavers(fuller, staff);
        leavers[each] += with_one_more;
        if (each > 0) leavers[each - 1] += real(staff.leaving) * fuller.sum() - with_one_more;
    }
    return result;
}

void EvenSpread::add_overtime(const Schedule& schedule, const std::vector<Leavers>& leavers,
                              std::vector<Tally>& tallies) const {
    const std::vector<double> paces(paces_.begin() + 1, paces_.end());
    for (Tally& tally : tallies) tally.overtime = 0;
    Leavers holding(paces.size());
    const auto total = [&] { return std::accumulate(holding.begin(), holding.end(), 0.0); };
    // A periodic run follows one period's leavers round until they are done.
    for (Count k = 0; k < schedule.intervals() || (schedule.periodic() && total() > 1e-11); ++k) {
        if (k < schedule.intervals()) {
            std::ranges::transform(holding, leavers[k], holding.begin(), std::plus());
        }
        if (total() <= 1e-14) continue;
        Monitor::poll();
        tallies[k % schedule.intervals()].overtime +=
            work_on(holding, paces, schedule.rates(k).service, schedule.length(k));
    }
    if (schedule.periodic()) return;
    double time = 0;
    for (std::size_t i = 0; i < paces.size(); ++i) {
        time += 1 / (paces[i] * schedule.rates(schedule.intervals()).service);
        tallies.back().work_left += holding[i] * time;
    }
}

// On its way down, the chain stays once in every state that it starts in or above.
void EvenSpread::add_clearing(const StateRange& present, const Rates& rates, Tally& last) const {
    double reached = 0;
    for (Count n = present.end() - 1; n > 0; --n) {
        reached += present.at(n);
        if (!(reached > 0)) continue;
        const double stay = reached / departure(n, rates);
        if (n > rates.servers) last.clearing_time += stay;
        if (rates.servers == 0) continue;
        last.work_left += stay * real(std::min(n, rates.servers)) / real(concurrency());
    }
}

}  // namespace waitcast::exact
