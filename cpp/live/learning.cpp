// What the predictor learns from a call that has ended, and the prospect that it makes of that.

#include <numeric>

#include "live/predictor.hpp"

namespace waitcast::live {
namespace {

constexpr std::size_t most_busy_spans = 256, most_stages = 32;
constexpr double newcomer_delay = 30;  // seconds in which a new server takes its first call

// Overtaking that outruns the answers does not last, so it is held to this share of them, and so
// many callers more. That also bounds the work of a prediction.
constexpr double most_overtaking_share = 0.95, most_overtaking_surplus = 200;

// In callers: the weight of the model in the pooled estimates, and of those in a subgroup's.
constexpr double model_weight = 20, pooled_weight = 50;

// With half a hang-up in five minutes added, so that it is never 0.
double overall_rate(const LifeTable<PatienceBins>& table) {
    const auto sum = [](const auto& bins) {
        return std::accumulate(bins.begin(), bins.end(), 0.0);
    };
    return (sum(table.events) + 0.5) / (sum(table.exposure) + 300);
}

}  // namespace

std::size_t Predictor::band(Count ahead) {
    constexpr std::array<Count, position_bands - 1> starts{1, 3, 8, 30};
    return std::ranges::upper_bound(starts, ahead) - starts.begin();
}

// The seconds of a wait in which nobody was yet known to have waited.
double Predictor::newly_busy(Span wait) {
    double seconds = wait.to - wait.from;
    Span merged = wait;
    const auto first = std::ranges::lower_bound(busy_, wait.from, {}, &Span::to);
    auto last = first;
    for (; last != busy_.end() && last->from <= wait.to; ++last) {
        seconds -= std::min(last->to, wait.to) - std::max(last->from, wait.from);
        merged = {std::min(merged.from, last->from), std::max(merged.to, last->to)};
    }
    busy_.insert(busy_.erase(first, last), merged);
    if (busy_.size() > most_busy_spans) busy_.pop_front();
    return std::max(seconds, 0.0);
}

void Predictor::learn_pace(Span wait, bool is_answered) {
    // Time before the last change was worked by another crew.
    const double earlier =
        wait.from < last_change_ ? newly_busy({wait.from, std::min(last_change_, wait.to)}) : 0;
    const double seconds = newly_busy(wait);
    for (Level& level : levels_) level.arrivals.add(false, earlier + seconds, 1);
    if (is_answered && newcomers_ > 0 && wait.from <= last_change_ &&
        wait.to <= last_change_ + newcomer_delay) {
        --newcomers_;
    } else if (servers_ > 0) {
        answers_.add(is_answered, seconds * unit(), unit());
    }
}

// A call that later ones have passed by more than real calls ever are has lost its end event. The
// tolerance settles where it is exceeded by about one real call in fifty.
void Predictor::learn_order(const Call& call, double time, bool is_answered) {
    const bool was_passed = passed_by(call) > passing_tolerance_;
    passing_tolerance_ = was_passed ? std::min(1.25 * passing_tolerance_ + 1, longest_wait)
                                    : 0.995 * passing_tolerance_;
    if (!is_answered) return;
    last_answer_ = {rank(call), time};
    const auto end = std::ranges::lower_bound(line_, last_answer_.rank, {}, &Place::rank);
    const auto is_overdue = [&](const Place& place) {
        return passed_by(calls_.at(place.serial)) > passing_tolerance_;
    };
    line_.erase(std::remove_if(line_.begin(), end, is_overdue), end);
}

// In seconds. A call that joined while the other was already ringing has hardly been passed.
double Predictor::passed_by(const Call& call) const {
    return std::min(last_answer_.rank - rank(call), last_answer_.time - call.joined);
}

void Predictor::learn_wait(const Call& call, double wait, bool is_answered) {
    Level& level = levels_[call.level];
    patience_.add(wait, !is_answered);
    level.patience.add(wait, !is_answered);
    if (!call.is_timely) return;

    WaitCurve curve(call.prospect);
    double hazard = curve.model_hazard(wait);
    percentiles_.push_back(1 - curve.calibrated(hazard, wait, WaitKind::actual));
    if (percentiles_.size() > most_judged) percentiles_.pop_front();

    // Servers who join make the hazard jump, so a wait is followed only up to there.
    const auto& stages = call.prospect.stages;
    const auto jump = std::ranges::find_if(stages, &Stage::joining);
    if (jump != stages.end() && jump->start <= wait) {
        hazard = curve.model_hazard(std::nextafter(jump->start, 0.0));
        is_answered = false;
    }
    hazard = std::min(hazard, ModelBins::starts.back());
    calibration_.add(hazard, is_answered);
    level.calibration[band(call.prospect.ahead)].add(hazard, is_answered);
}

Prospect Predictor::prospect(double time, Count level) const {
    const auto place_of = [&](double rank) {
        return std::ranges::upper_bound(line_, rank, {}, &Place::rank);
    };
    const auto first = place_of(time - longest_wait - head_starts_.front());
    Prospect result;
    result.ahead = place_of(time - head_starts_[level]) - first;

    result.stages = stages(time, level, answers_.rate(unit(), time - clock_));

    const Level& habits = levels_[level];
    result.abandon_rate = overall_rate(patience_);
    result.patience = habits.patience.estimate(
        patience_.estimate(Hazard<PatienceBins>::constant(result.abandon_rate), pooled_weight),
        pooled_weight);
    result.calibration = habits.calibration[band(result.ahead)].estimate(
        calibration_.estimate(Hazard<ModelBins>::constant(1), model_weight), pooled_weight);
    result.calibration.rates.back() = 1;  // Nothing is measured so far out.
    return result;
}

// A stage starts at each announced change, and when a better level can no longer overtake.
std::vector<Stage> Predictor::stages(double time, Count level, double rate_per_server) const {
    Count servers = servers_, crew = last_crew_;
    auto change = changes_.begin();
    const auto take_change = [&] {
        servers = change++->second;
        if (servers > 0) crew = servers;
    };
    while (change != changes_.end() && change->first <= time) take_change();

    std::vector<Stage> result;
    Count joining = 0;
    for (double start = 0; start < infinity;) {
        while (change != changes_.end() && change->second == servers) ++change;
        const bool will_change = change != changes_.end() && result.size() < most_stages &&
                                 change->first - time < longest_wait;
        double next = will_change ? change->first - time : infinity, overtaking = 0;
        for (Count better = 0; better < level; ++better) {
            const double lead = head_starts_[better] - head_starts_[level];
            if (lead <= start) break;
            overtaking += levels_[better].arrivals.rate(1, time - clock_);
            next = std::min(next, lead);
        }
        // After the last change, the last crew that had anybody in it clears the line.
        const double answering =
            rate_per_server * static_cast<double>(will_change ? servers : crew);
        if (overtaking > 0) {
            const double lead = head_starts_.front() - head_starts_[level];
            overtaking = std::min(
                overtaking, most_overtaking_share * answering + most_overtaking_surplus / lead);
        }
        result.push_back({start, answering, overtaking, joining});
        joining = 0;
        if (will_change && next == change->first - time) {
            joining = std::max<Count>(change->second - servers, 0);
            take_change();
        }
        start = next;
    }
    return result;
}

}  // namespace waitcast::live
