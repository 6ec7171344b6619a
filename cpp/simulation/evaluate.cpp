#include "simulation/evaluate.hpp"

#include "simulation/day.hpp"

namespace waitcast::simulation {
namespace {

constexpr std::size_t held_at_most = 1 << 14;

// Counts the visits of one interval.
class Counter {
public:
    Counter(const Threshold& threshold, double rounding)
        : within_(threshold.within + rounding), early_(threshold.early + rounding) {}

    void add(const Visit& visit) {
        const double wait = visit.potential_wait;
        if (visit.blocked) {
            ++blocked_;
        } else if (wait == 0) {
            ++prompt_;
        } else {
            ++delayed_;
            late_ += wait > within_;
            potential_wait_ += wait;
            if (visit.answered) {
                ++answered_;
                in_time_ += wait <= within_;
                answered_wait_ += wait;
            } else {
                abandoned_ += visit.patience < infinity;
                abandoned_early_ += visit.patience <= early_;
                unanswered_wait_ += visit.patience;
            }
        }
    }

    // With each customer counting `weight` times.
    Tally tally(double weight) const {
        const auto of = [&](auto amount) { return weight * static_cast<double>(amount); };
        return {.offered = of(blocked_ + prompt_ + delayed_),
                .admitted = of(prompt_ + delayed_),
                .delayed = of(delayed_),
                .late = of(late_),
                .answered = of(prompt_ + answered_),
                .answered_in_time = of(prompt_ + in_time_),
                .abandoned = of(abandoned_),
                .abandoned_early = of(abandoned_early_),
                .potential_wait = of(potential_wait_),
                .actual_wait = of(answered_wait_ + unanswered_wait_),
                .answered_wait = of(answered_wait_)};
    }

private:
    double within_, early_;
    Count blocked_ = 0, prompt_ = 0, delayed_ = 0, late_ = 0;
    Count answered_ = 0, in_time_ = 0, abandoned_ = 0, abandoned_early_ = 0;  // of the delayed
    double potential_wait_ = 0, answered_wait_ = 0, unanswered_wait_ = 0;
};

// Runs some replications. A user's function is slow to call, so it takes many waits at once, and
// the tallies of short replications are held until it has.
class Batch {
public:
    Batch(const Setup& setup, const Question& question, const BinEdges& marks, std::uint64_t seed)
        : setup_(setup),
          question_(question),
          intervals_(setup.schedule.intervals()),
          day_(setup, marks, seed),
          moments_(question.weights, question.threshold.definition) {
        day_.recording = question.recording;
    }

    Evaluation run(Count first, Count end) {
        for (Count replication = first; replication < end; ++replication) {
            day_.begin(replication);
            for (Count k = 0; k < intervals_; ++k) tallies_.push_back(customers_of(k));
            day_.end();
            for (Count k = 0; k < intervals_; ++k) add_times(k, tallies_.end()[k - intervals_]);
            if (!question_.function || tallies_.size() >= held_at_most) settle();
        }
        settle();
        return {std::move(moments_), std::move(day_.station.records)};
    }

private:
    Tally customers_of(Count k) {
        const Count probes = question_.probes[k];
        // A busy day has more customers, so its virtual ones count for more.
        const double weight = probes > 0 ? day_.factor() : 1;
        Counter counter(question_.threshold, setup_.rounding);
        const bool has_function = static_cast<bool>(question_.function);
        const auto see = [&](const Visit& visit) {
            counter.add(visit);
            if (has_function && !visit.blocked) hold(visit, weight);
        };
        const double begin = setup_.edges[k], end = setup_.edges[k + 1];
        for (Count i = 0; i < probes; ++i) {
            const double place = question_.at_starts ? 0 : static_cast<double>(i) + day_.uniform();
            day_.advance(
                std::min(begin + (end - begin) * place / static_cast<double>(probes), end));
            see(day_.probe());
        }
        probes > 0 ? day_.advance(end) : day_.advance(end, see);
        return counter.tally(weight);
    }

    void add_times(Count k, Tally& tally) const {
        const TimeIntegrals& ledger = day_.station.ledger;
        tally.length = setup_.schedule.length(k);
        tally.server_time = static_cast<double>(setup_.schedule.servers(k)) * tally.length;
        tally.busy_time = question_.at_starts
                              ? ledger.entry(TimeIntegrals::served, k).number * tally.length
                              : ledger.entry(TimeIntegrals::served, k + 1).time;
        tally.queue_time = ledger.entry(TimeIntegrals::waiting, k + 1).time;
        tally.overtime = ledger.entry(TimeIntegrals::overtime, k + 1).time;
        tally.interrupted_abandonments = ledger.interrupted_abandonments(k + 1);
    }

    void hold(const Visit& visit, double weight) {
        waits_.push_back(question_.of_actual_wait ? visit.wait() : visit.potential_wait);
        owners_.push_back({tallies_.size(), weight});
        if (waits_.size() == held_at_most) apply_function();
    }

    void apply_function() {
        sums_.resize(tallies_.size() + 1);
        if (!waits_.empty()) question_.function(waits_);
        for (std::size_t i = 0; i < waits_.size(); ++i) {
            sums_[owners_[i].tally] += owners_[i].weight * waits_[i];
        }
        waits_.clear();
        owners_.clear();
    }

    void settle() {
        if (question_.function) apply_function();
        for (std::size_t i = 0; i < tallies_.size(); i += intervals_) {
            const std::span sums(sums_);
            moments_.add(std::span(tallies_).subspan(i, intervals_),
                         sums.empty() ? sums : sums.subspan(i, intervals_));
        }
        tallies_.clear();
        sums_.clear();
    }

    struct Owner {
        std::size_t tally;
        double weight;
    };

    const Setup& setup_;
    const Question& question_;
    const Count intervals_;
    Day day_;
    sampling::TallyMoments moments_;
    std::vector<Tally> tallies_;
    std::vector<double> sums_, waits_;
    std::vector<Owner> owners_;
};

}  // namespace

Evaluation evaluate(const Setup& setup, const Question& question, const sampling::Sampling& how) {
    const BinEdges marks(setup.edges);
    Evaluation all{{question.weights, question.threshold.definition}, {}};
    sampling::replicate(
        how, {setup.steps(), sampling::TallyMoments::bytes(setup.schedule.intervals())},
        [&](Count first, Count end) {
            return Batch(setup, question, marks, how.seed).run(first, end);
        },
        [&](const Evaluation& part) {
            all.moments.merge(part.moments);
            all.records.insert(all.records.end(), part.records.begin(), part.records.end());
        });
    return all;
}

}  // namespace waitcast::simulation
