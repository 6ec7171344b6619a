#include "simulation/evaluate.hpp"

#include "simulation/day.hpp"

namespace waitcast::simulation {
namespace {

constexpr std::size_t held_at_most = 1 << 14;

struct BatchResult {
    std::vector<sampling::TallyMoments> moments;
    std::vector<Record> records;
};

std::vector<sampling::TallyMoments> empty_moments(const QueueQuestion& question) {
    const Threshold::Definition definition = question.threshold.definition;
    std::vector<sampling::TallyMoments> moments{{question.weights, definition}};
    for (const auto& bounds : question.pools)
        moments.emplace_back(std::ssize(bounds) - 1, definition);
    return moments;
}

// Runs some replications. A user's function is slow to call, so it takes many waits at once, and
// the tallies of short replications are held until it has.
class QueueBatch {
public:
    QueueBatch(const Setup& setup, const QueueQuestion& question, const BinEdges& bin_edges,
               std::uint64_t seed)
        : setup_(setup),
          question_(question),
          intervals_(setup.schedule.intervals()),
          day_(setup, bin_edges, seed),
          moments_(empty_moments(question)) {
        day_.recording = static_cast<bool>(question.keep_records);
    }

    BatchResult run(Count first, Count end) {
        if (day_.recording) {
            const double expected = setup_.arrivals() * static_cast<double>(end - first);
            day_.station.records.reserve(static_cast<std::size_t>(1.05 * expected + 100));
        }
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
        const double weight = probes > 0 ? day_.factor(k) : 1;
        VisitCounter counter(question_.threshold, setup_.rounding);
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
        const TimeIntegrals& integrals = day_.station.integrals;
        tally.length = setup_.schedule.length(k);
        tally.server_time = static_cast<double>(setup_.schedule.servers(k)) * tally.length;
        tally.busy_time = question_.at_starts
                              ? integrals.entry(TimeIntegrals::served, k).number * tally.length
                              : integrals.entry(TimeIntegrals::served, k + 1).time;
        tally.queue_time = integrals.entry(TimeIntegrals::waiting, k + 1).time;
        tally.overtime = integrals.entry(TimeIntegrals::overtime, k + 1).time;
        tally.interrupted_abandonments = integrals.interrupted_abandonments(k + 1);
        if (k + 1 < intervals_ || setup_.schedule.periodic()) return;
        tally.work_left = integrals.time_after_edges(TimeIntegrals::served) +
                          integrals.time_after_edges(TimeIntegrals::overtime);
        tally.clearing_time = std::max(day_.station.last_wait_end - setup_.horizon(), 0.0);
    }

    void hold(const Visit& visit, double weight) {
        waits_.push_back(question_.function.argument(visit));
        owners_.push_back({tallies_.size(), weight});
        if (waits_.size() == held_at_most) apply_function();
    }

    void apply_function() {
        sums_.resize(tallies_.size() + 1);
        if (!waits_.empty()) question_.function.apply(waits_);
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
            const auto tallies = std::span(tallies_).subspan(i, intervals_);
            moments_[0].add(tallies, sums.empty() ? sums : sums.subspan(i, intervals_));
            for (std::size_t j = 1; j < moments_.size(); ++j) {
                moments_[j].add(pooled(tallies, question_.pools[j - 1]));
            }
        }
        tallies_.clear();
        sums_.clear();
    }

    std::vector<Tally> pooled(std::span<const Tally> tallies,
                              const std::vector<Count>& bounds) const {
        std::vector<Tally> rows(bounds.size() - 1);
        for (std::size_t row = 0; row < rows.size(); ++row) {
            for (Count k = bounds[row]; k < bounds[row + 1]; ++k) {
                rows[row].add(tallies[k], question_.weights[k], 1);
            }
        }
        return rows;
    }

    struct Owner {
        std::size_t tally;
        double weight;
    };

    const Setup& setup_;
    const QueueQuestion& question_;
    const Count intervals_;
    QueueDay day_;
    std::vector<sampling::TallyMoments> moments_;
    std::vector<Tally> tallies_;
    std::vector<double> sums_, waits_;
    std::vector<Owner> owners_;
};

}  // namespace

std::vector<sampling::TallyMoments> evaluate(const Setup& setup, const QueueQuestion& question,
                                             const sampling::Sampling& sampling) {
    const BinEdges bin_edges(setup.edges);
    auto all = empty_moments(question);
    sampling::replicate(
        sampling,
        {setup.steps(), sampling::TallyMoments::bytes(setup.schedule.intervals()),
         static_cast<bool>(question.keep_records)},
        [&](Count first, Count end) {
            return QueueBatch(setup, question, bin_edges, sampling.seed).run(first, end);
        },
        [&](const BatchResult& batch) {
            for (std::size_t i = 0; i < all.size(); ++i) all[i].merge(batch.moments[i]);
            if (question.keep_records) question.keep_records(0, batch.records);
        });
    return all;
}

}  // namespace waitcast::simulation
