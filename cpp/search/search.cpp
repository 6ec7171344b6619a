#include "search/search.hpp"

#include <algorithm>
#include <cmath>

#include "model/monitor.hpp"
#include "model/search.hpp"

namespace waitcast::search {
namespace {

constexpr int most_newton_steps = 6;
constexpr int most_confirmations = 12;
constexpr Count fewest_useful_trials = 12;  // Fewer would only chase their noise.
constexpr double far_off = 0.75;  // servers a block, from which Newton steps beat single trials
constexpr double confirming = 2;  // full evaluations that are kept back for the confirmation

double mean_distance(const Levels& one, const Levels& other) {
    Count sum = 0;
    for (std::size_t i = 0; i < one.size(); ++i) sum += std::abs(one[i] - other[i]);
    return static_cast<double>(sum) / static_cast<double>(one.size());
}

}  // namespace

Count root_of(Count servers, double times) {
    return std::max<Count>(std::llround(times * std::sqrt(static_cast<double>(servers))), 1);
}

Outcome staff(const Problem& problem, Evaluator& evaluator, Levels guess) {
    return Search(problem, evaluator, std::move(guess)).run();
}

Search::Search(const Problem& problem, Evaluator& evaluator, Levels guess)
    : problem_(problem),
      evaluator_(evaluator),
      constraints_(problem),
      shape_(problem),
      has_guess_(!guess.empty()),
      levels_(std::move(guess)),
      floor_(problem.fewest),
      misses_(constraints_.size()) {
    if (levels_.empty()) levels_ = shape_.lifted(0);
    for (std::size_t i = 0; i < levels_.size(); ++i) {
        levels_[i] = std::clamp(levels_[i], problem.fewest[i], problem.most[i]);
    }
    guess_ = levels_;
    slopes_.emplace(problem, constraints_, levels_);
}

Outcome Search::run() {
    if (constraints_.size() == 0) return {problem_.fewest, true};
    if (problem_.sampled) {
        run_sampled();
    } else {
        run_exactly();
    }
    return {levels_, finished_};
}

void Search::run_exactly() {
    if (shape_.is_free()) {
        standing_ = read(levels_);
        const bool has_mix = problem_.group_count() > 1;
        for (int step = 0; step < most_newton_steps && standing_.evaluated; ++step) {
            if (!can_afford(problem_.group_count() + 1)) break;
            if (!has_mix && mean_distance(newton_step(1), levels_) < far_off) break;
            if (has_mix || step == 0) measure_slopes();
            const Levels next = newton_step(step < 2 ? 1 : 0.7);
            if (next == levels_) break;
            move_to(next);
        }
    } else {
        follow_profile();
    }
    settle();
}

void Search::run_sampled() {
    const double work = problem_.budget - confirming;
    const double rough = 1 / std::max(16.0, 2 * static_cast<double>(problem_.group_count() + 1));
    begin_stage(rough, 0.3 * work);
    if (shape_.is_free()) {
        approach();
    } else {
        follow_profile();
        settle();
    }
    begin_stage(0.25, 0.6 * work);
    if (can_afford(1)) refine();
    if (!problem_.confirms) return;
    begin_stage(1, work);
    if (can_afford(1)) refine();
    confirm();
}

// Each step has new random numbers, so that their errors average out.
void Search::approach() {
    const Count groups = problem_.group_count();
    standing_ = read(levels_);
    if (!standing_.evaluated) raise();
    for (int step = 0; step < (groups > 1 ? 2 * most_newton_steps : 2); ++step) {
        if (step > 0 && !can_afford(groups + 1)) return;
        measure_slopes();
        const Levels next = newton_step(step < 2 ? 1 : 0.7);
        if (step > 0 && constraints_.all_hold(standing_) && cost(next) >= cost(levels_)) return;
        resample();
        move_to(next);
    }
}

void Search::refine() {
    const Count groups = problem_.group_count();
    const bool is_last = share_ == 1;
    standing_ = read(levels_);
    if (!shape_.is_free() || !standing_.evaluated) return settle();
    if (groups > 1 && can_afford((is_last ? 3 : 1) * (groups + 1))) measure_slopes();
    if (!is_last && !can_afford(fewest_useful_trials)) {
        levels_ = newton_step(1, false);  // The next stage will evaluate it.
        return;
    }
    for (int step = 0; step < 3 && can_afford(1 + step); ++step) {
        const Levels next = newton_step(1, false);
        const bool holds = constraints_.all_hold(standing_);
        if (next == levels_ || (holds && (step > 0 || cost(next) >= cost(levels_)))) break;
        move_to(next);
    }
    settle();
}

// Several groups can trade servers in more ways than single moves reach. So while there is work to
// spare, the search starts again nearby, with one group short of a few servers.
void Search::settle() {
    if (!raise()) return;
    lower(*this);
    const Count groups = problem_.group_count();
    for (Count turn = 0; groups > 1 && shape_.is_free() && turn < 3 * groups; ++turn) {
        const Count g = turn % groups, short_by = 1 + turn / groups;
        if (!standing_.evaluated || !can_afford(fewest_useful_trials)) return;
        const Levels best = levels_;
        const Standing best_standing = standing_;
        Levels thinner = levels_;
        for (Count i = problem_.at(g, 0); i < problem_.at(g + 1, 0); ++i) {
            thinner[i] = std::max(thinner[i] - short_by, floor_[i]);
        }
        if (thinner == levels_) continue;
        move_to(thinner);
        for (int step = 0; step < 3 && !constraints_.all_hold(standing_); ++step) {
            if (!problem_.sampled) measure_slopes();
            const Levels next = newton_step(1);
            if (next == levels_ || cost(next) >= cost(best)) break;
            move_to(next);
        }
        if (constraints_.all_hold(standing_) && cost(levels_) < cost(best)) {
            lower(*this);
        } else {
            accept(best, best_standing);
        }
    }
}

double Search::cost(const Levels& levels) const {
    double sum = 0;
    for (Count i = 0; i < std::ssize(levels); ++i) {
        sum += problem_.costs[problem_.group_of(i)] * problem_.length(problem_.block_of(i)) *
               static_cast<double>(levels[i]);
    }
    return sum;
}

void Search::begin_stage(double share, double until) {
    share_ = share;
    until_ = std::max(until, spent_ + std::max(2 * share, 0.4));
    resample();
}

void Search::resample() {
    evaluator_.resample(share_);
    fullest_.reset();
}

bool Search::can_afford(Count evaluations) {
    const double work = static_cast<double>(evaluations) * share_;
    if (spent_ + work > until_) return false;
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - began_;
    const double still_to_do = work + (problem_.sampled ? confirming : 0);
    const bool in_time =
        spent_ == 0 || elapsed.count() * (1 + still_to_do / spent_) <= problem_.seconds;
    const bool allowed = in_time && evaluations_ + evaluations <= problem_.most_evaluations;
    finished_ &= allowed;
    return allowed;
}

std::optional<Reading> Search::evaluate(const Levels& levels) {
    Monitor::poll();
    spent_ += share_;
    ++evaluations_;
    return evaluator_.evaluate(levels);
}

// The margin is that for the error of a full evaluation, whatever the stage.
Standing Search::read(const Levels& levels) {
    return constraints_.standing(evaluate(levels), constraints_.safe_margin() * std::sqrt(share_));
}

void Search::accept(Levels levels, Standing standing) {
    levels_ = std::move(levels);
    standing_ = std::move(standing);
}

void Search::move_to(Levels levels) {
    Standing standing = read(levels);
    if (standing.evaluated) accept(std::move(levels), std::move(standing));
}

// Without a guess: the lowest lift of the profile that holds, within reason: raising mends what it
// leaves.
void Search::follow_profile() {
    if (has_guess_) {
        standing_ = read(levels_);
        return;
    }
    const auto peak = static_cast<Count>(std::ranges::max(problem_.profile)) + 1;
    levels_.clear();
    fewest_enough(0, -peak, root_of(peak, 2), [&](Count more) {
        Levels levels = shape_.lifted(more);
        Standing standing = read(levels);
        const bool holds = constraints_.all_hold(standing);
        if (holds || levels_.empty() || !constraints_.all_hold(standing_)) {
            accept(std::move(levels), std::move(standing));
        }
        return holds;
    });
}

// Any miss on fresh numbers raises all that came near to missing, and calls for fresh ones again.
void Search::confirm() {
    share_ = 1;
    std::ranges::fill(misses_, 0);
    for (int tries = 1;; ++tries) {
        evaluator_.resample_to_confirm();
        fullest_.reset();
        const std::optional<Reading> reading = evaluate(levels_);
        if (constraints_.all_hold(constraints_.standing(reading, 0))) return;
        if (tries == most_confirmations) break;
        standing_ = constraints_.standing(reading, 0.6 * constraints_.safe_margin());
        if (!raise_once()) return;
    }
    finished_ = false;
}

}  // namespace waitcast::search
