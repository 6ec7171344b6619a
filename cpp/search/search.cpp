#include "search/search.hpp"

#include <algorithm>
#include <cmath>

#include "model/monitor.hpp"
#include "model/search.hpp"

namespace waitcast::search {
namespace {

constexpr int most_newton_steps = 6;
constexpr int most_confirmations = 12;
constexpr int patient_raises = 3;  // before a constraint's neighbours are raised with it
constexpr double far_off = 0.75;   // servers a block, from which Newton steps beat single trials
constexpr double confirming = 2;   // full evaluations that are kept back for the confirmation

double mean_distance(const Levels& one, const Levels& other) {
    Count sum = 0;
    for (std::size_t i = 0; i < one.size(); ++i) sum += std::abs(one[i] - other[i]);
    return static_cast<double>(sum) / static_cast<double>(one.size());
}

Count root_of(Count servers, double times) {
    return std::max<Count>(std::llround(times * std::sqrt(static_cast<double>(servers))), 1);
}

// Each need moves towards the mean of its neighbours', as far as noise explains their differences.
void shrink_noise(std::vector<double>& needs, const Constraints& constraints,
                  const Standing& standing) {
    const std::vector<double> raw = needs;
    for (Count c = 0; c < constraints.size(); ++c) {
        double count = 0, sum = 0, squares = 0;
        for (Count j = std::max<Count>(c - 3, 0); j < std::min(c + 4, constraints.size()); ++j) {
            if (constraints[j].row != constraints[c].row || constraints.excused(j)) continue;
            ++count, sum += raw[j], squares += raw[j] * raw[j];
        }
        if (count < 3) continue;
        const double mean = sum / count, spread = (squares - sum * mean) / (count - 1);
        const double noise = standing.noise[c] * standing.noise[c];
        if (noise > 0) needs[c] += (mean - raw[c]) * noise / std::max(spread, noise);
    }
}

}  // namespace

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
    raise(false);
    lower(*this);
}

void Search::run_sampled() {
    const Count groups = problem_.group_count();
    const double work = problem_.budget - confirming;
    begin_stage(1 / std::max(16.0, 2 * static_cast<double>(groups + 1)), 0.3 * work);
    if (shape_.is_free()) {
        standing_ = read(levels_);
        if (!standing_.evaluated) raise(false);
        for (int step = 0; step < (groups > 1 ? 2 * most_newton_steps : 2); ++step) {
            if (step > 0 && !can_afford(groups + 1)) break;
            measure_slopes();
            resample();
            move_to(newton_step(step < 2 ? 1 : 0.7));
        }
    } else {
        follow_profile();
        if (raise(true)) lower(*this);
    }
    for (const auto& [share, until] : {std::pair(0.25, 0.55), std::pair(1.0, 1.0)}) {
        begin_stage(share, until * work);
        if (!can_afford(1)) continue;
        standing_ = read(levels_);
        for (int step = 0; step < 2 && shape_.is_free() && standing_.evaluated; ++step) {
            // With work to spare, the slopes are measured again where the plan now stands.
            if (groups > 1 && can_afford(3 * (groups + 1))) measure_slopes();
            const Levels next = newton_step(1);
            if (next == levels_ || !can_afford(1 + step)) break;
            move_to(next);
        }
        if (raise(true)) lower(*this);
    }
    confirm();
}

void Search::begin_stage(double share, double until) {
    share_ = share;
    until_ = std::max(until, spent_ + 2 * share);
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

// One evaluation for each group, with all its blocks moved. Up and down take turns, so that the
// slopes come to be central differences.
void Search::measure_slopes() {
    const double weight = measurements_ == 0 ? 1 : 0.5;
    for (Count g = 0; g < problem_.group_count(); ++g) {
        Levels probe = levels_;
        std::vector<Count> steps(problem_.block_count());
        for (Count b = 0; b < problem_.block_count(); ++b) {
            const Count i = problem_.at(g, b), size = root_of(levels_[i], 0.35);
            const bool up =
                measurements_ % 2 == 0 ? levels_[i] < problem_.most[i] : levels_[i] <= size;
            steps[b] = up ? size : -std::min(size, levels_[i]);
            if (problem_.fewest[i] == problem_.most[i]) steps[b] = 0;
            probe[i] += steps[b];
        }
        if (probe == levels_) continue;
        const Standing after = read(probe);
        if (after.evaluated) slopes_->learn(g, levels_, steps, standing_, after, weight);
    }
    ++measurements_;
}

Levels Search::newton_step(double damping) const {
    std::vector<double> needs;
    for (const double headroom : standing_.headroom) {
        // Headroom grows faster the more there is of it.
        needs.push_back(-damping * headroom / (1 + 0.2 * std::max(headroom, 0.0)));
    }
    if (share_ < 1) shrink_noise(needs, constraints_, standing_);
    Levels low = floor_, high = problem_.most;
    for (std::size_t i = 0; i < low.size(); ++i) {
        const Count reach = root_of(levels_[i], 1.5);
        low[i] = std::max(low[i], levels_[i] - reach);
        high[i] = std::min(high[i], levels_[i] + reach + 1);
    }
    return slopes_->step(levels_, needs, standing_, low, high);
}

// Returns whether the levels are then known to hold. When frugal and out of work, it takes a last
// step that the next stage will check.
bool Search::raise(bool frugally) {
    std::ranges::fill(misses_, 0);
    while (raise_once()) {
        if (frugally && standing_.evaluated && !can_afford(1)) return false;
        standing_ = read(levels_);
    }
    return true;
}

// Returns whether anything rose. If not, every constraint holds or is excused.
bool Search::raise_once() {
    if (measurements_ == 0) slopes_.emplace(problem_, constraints_, levels_);
    const Levels before = levels_;
    while (levels_ == before && !constraints_.all_hold(standing_)) {
        excuse_the_hopeless();
        std::vector<double> needs(misses_.size());
        Levels high = levels_;
        for (Count c = 0; c < constraints_.size(); ++c) {
            misses_[c] = constraints_.misses(standing_, c) ? misses_[c] + 1 : 0;
            if (misses_[c] == 0) continue;
            const Constraint& constraint = constraints_[c];
            const double boost = std::exp2(std::clamp(misses_[c] - 2, 0, 10));
            needs[c] = boost * std::max(-standing_.headroom[c], constraint.daily ? 1e-4 : 1e-2);
            for (const Count g : problem_.requirements[constraint.row].groups) {
                for (Count i = problem_.at(g, constraint.first);
                     i <= problem_.at(g, constraint.last); ++i) {
                    high[i] = problem_.most[i];
                }
            }
        }
        // A constraint that holds has no say: raising seldom harms it, and is checked afterwards.
        for (std::size_t c = 0; c < needs.size(); ++c) {
            if (misses_[c] == 0) needs[c] = -most_headroom;
        }
        Levels wanted = slopes_->step(levels_, needs, standing_, levels_, high);
        for (Count c = 0; c < constraints_.size(); ++c) {
            if (misses_[c] > patient_raises) raise_neighbours(wanted, c);
        }
        for (Count i = 0; i < std::ssize(wanted); ++i) {
            const Count more = std::max(wanted[i], floor_[i]) - levels_[i];
            if (more <= 0) continue;
            for (const auto& [at, by] : shape_.with_neighbours(levels_, {i, more}, floor_))
                levels_[at] += by;
        }
    }
    return levels_ != before;
}

// Ever more servers, in ever more blocks and then groups, until the plan is the fullest.
void Search::raise_neighbours(Levels& levels, Count c) const {
    const Constraint& constraint = constraints_[c];
    const int stubbornness = std::min(misses_[c] - patient_raises - 1, 40);
    const Count more = Count{1} << stubbornness, radius = std::min(more, problem_.block_count());
    const std::vector<Count>& skilled = problem_.requirements[constraint.row].groups;
    for (Count g = 0; g < problem_.group_count(); ++g) {
        if (stubbornness < 2 && std::ranges::find(skilled, g) == skilled.end()) continue;
        for (Count by = -radius; by <= constraint.last - constraint.first + radius; ++by) {
            const auto b = problem_.shifted(constraint.first, by);
            if (!b) continue;
            const Count i = problem_.at(g, *b);
            levels[i] = std::max(levels[i], std::min(levels_[i] + more, problem_.most[i]));
        }
    }
}

// A constraint is out of reach if it misses with its own blocks at their most, and with all at
// their most too. Its blocks then stay at their most.
void Search::excuse_the_hopeless() {
    for (Count c = 0; c < constraints_.size(); ++c) {
        if (!constraints_.misses(standing_, c)) continue;
        const Constraint& constraint = constraints_[c];
        std::vector<Count> answering;
        for (const Count g : problem_.requirements[constraint.row].groups) {
            for (Count b = constraint.first; b <= constraint.last; ++b)
                answering.push_back(problem_.at(g, b));
        }
        if (!std::ranges::all_of(answering,
                                 [&](Count i) { return levels_[i] == problem_.most[i]; }))
            continue;
        if (levels_ == problem_.most) fullest_ = standing_;
        if (!fullest_) fullest_ = read(problem_.most);
        if (fullest_->headroom[c] >= 0) continue;
        constraints_.excuse(c);
        for (const Count i : answering) floor_[i] = problem_.most[i];
    }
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
