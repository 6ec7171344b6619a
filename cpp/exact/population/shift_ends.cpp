#include "exact/population/shift_ends.hpp"

#include <algorithm>
#include <cmath>

#include "exact/population/backlog.hpp"
#include "exact/population/changes.hpp"
#include "exact/population/clearing.hpp"
#include "exact/population/displaced.hpp"
#include "exact/population/populations.hpp"
#include "numerics/counts.hpp"

namespace waitcast::exact {

void ShiftEnds::record(Count k, const Populations& before) {
    const Model& model = schedule_.model();
    const Change change = schedule_.change(k);
    for (Count which = 0; which < volumes_.mixtures(); ++which) {
        const Volumes::Mixture& mixture = volumes_.mixture(which);
        if (model.shift_end == ShiftEnd::finish) {
            double& leavers = busy_leavers_.emplace_back();
            for (const auto [volume, weight] : mixture) {
                leavers += weight * busy_leavers(at_volume(before, volume), change);
            }
        } else if (!model.counts_displaced() && model.abandon_rate > 0) {
            const StateRange present = mixture_of(before, mixture).line;
            StateRange& busiest = busiest_.emplace_back(present.slice(change.after, change.before));
            const double all_busy = present.sum(change.before, unlimited);
            if (all_busy > 0) busiest.add(StateRange::point(change.before), all_busy);
        }
    }
}

void ShiftEnds::complete(const Tables& tables, const Populations& end) const {
    const Count intervals = schedule_.intervals();
    if (!busy_leavers_.empty()) add_overtime(tables);
    const Count undisturbed = busiest_.empty() ? intervals : add_displaced(tables);
    if (schedule_.periodic()) return;

    const Model& model = schedule_.model();
    const Populations last_crew_meets =
        model.shift_end == ShiftEnd::handoff && undisturbed < intervals
            ? end_with_displaced(undisturbed)
            : populations_after(end, model, schedule_.change(intervals));
    for (Count which = 0; which < volumes_.mixtures(); ++which) {
        const Clearing clearing =
            clearing_of(without_lattice(mixture_of(last_crew_meets, volumes_.mixture(which))),
                        schedule_.rates(intervals), model.shift_end);
        tables[which]->back().work_left += clearing.work;
        tables[which]->back().clearing_time = clearing.time;
    }
}

// The displaced are not waiting, so the clearing needs them counted apart after all: from interval
// `first` on.
Populations ShiftEnds::end_with_displaced(Count first) const {
    Model apart = schedule_.model();
    apart.serves_as_fast_as_they_leave = false;
    Populations each = starting_populations(schedule_, volumes_);
    for (Count k = 0; k < schedule_.intervals(); ++k) {
        each = populations_after(each, k < first ? schedule_.model() : apart, schedule_.change(k));
        each = inherited(pass(each, schedule_, volumes_, k, schedule_.length(k)), schedule_,
                         volumes_, k + 1);
    }
    return populations_after(each, apart, schedule_.change(schedule_.intervals()));
}

void ShiftEnds::add_overtime(const Tables& tables) const {
    const Count mixtures = volumes_.mixtures();
    std::vector<double> working(mixtures);
    double services = 0;  // mean service times in the horizon
    const auto lap = [&] {
        for (Count k = 0; k < schedule_.intervals(); ++k) {
            if (volumes_.redraws_at(schedule_, k)) {
                std::ranges::fill(working, double{working[Volumes::average]});
            }
            const double rate = schedule_.rates(k).service;
            const double length = schedule_.length(k);
            for (Count which = 0; which < mixtures; ++which) {
                working[which] += busy_leavers_[k * mixtures + which];
                (*tables[which])[k].overtime = working[which] * discounted(length, rate);
                working[which] *= std::exp(-rate * length);
            }
            services += rate * length;
        }
    };
    lap();
    if (schedule_.periodic()) {
        // With what is left from all earlier periods.
        for (double& servers : working) servers /= -std::expm1(-services);
        return lap();
    }
    const double rate = schedule_.rates(schedule_.intervals()).service;
    for (Count which = 0; which < mixtures; ++which) {
        tables[which]->back().work_left = working[which] / rate;
    }
}

Count ShiftEnds::add_displaced(const Tables& tables) const {
    const Count intervals = schedule_.intervals();
    const Count mixtures = volumes_.mixtures();
    const Count first = schedule_.periodic() ? schedule_.peak() : 0;
    std::vector<Displaced> displaced(mixtures);
    Count undisturbed = 0;
    for (Count i = 0; i < intervals; ++i) {
        const Count k = (first + i) % intervals;
        const Rates rates = schedule_.rates(k);
        if (volumes_.redraws_at(schedule_, k)) {
            std::ranges::fill(displaced, Displaced{displaced[Volumes::average]});
        }
        double chance = 0;
        for (Count which = 0; which < mixtures; ++which) {
            displaced[which].change(schedule_.change(k), busiest_[k * mixtures + which]);
            const double leaving = std::max(displaced[which].pass(rates, schedule_.length(k)), 0.0);
            chance += displaced[which].chance();
            Tally& tally = (*tables[which])[k];
            if (schedule_.model().shift_end == ShiftEnd::preempt) {
                tally.interrupted_abandonments = leaving;
            } else {  // They were being served, not waiting.
                tally.overtime = leaving / rates.service;
                tally.queue_time = std::max(tally.queue_time - tally.overtime, 0.0);
            }
        }
        if (chance < 1e-12) undisturbed = k + 1;
    }
    return undisturbed;
}

}  // namespace waitcast::exact
