// A conditional measure depends on the time of arrival only when the wait can reach a change. There
// it is kept as polynomials in that time, which counts from the change and so is negative.

#include "papers/case/observer.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <deque>
#include <utility>

#include "exact/waiting/outcome.hpp"
#include "model/errors.hpp"
#include "papers/case/expectation.hpp"

namespace waitcast::conditional {
namespace {

constexpr double tolerance = 1e-6;
constexpr double unreached = 1e-8;  // A change that fewer waits reach than this is ignored.
constexpr double most_bytes = 1e9;

// The run of counts that holds this one: the first `size`, and then runs that double.
std::pair<Count, Count> run_of(Count count, Count size) {
    if (count < size) return {0, size - 1};
    const auto first = static_cast<Count>(std::bit_floor(static_cast<std::uint64_t>(count)));
    return {first, 2 * first - 1};
}

// How long before a change an arrival in this position can still be waiting at it.
double reach_of(Extent worst, const Rates& rates, double longest) {
    StateVector position;
    position.row(worst.displaced) = StateRange::point(worst.ahead);
    while (exact::outcome_held(position, rates, 0.8 * longest).late < unreached) longest *= 0.8;
    return longest;
}

// The function's errors are judged beside its largest mean, and those of times likewise.
double relative_error(const Series& series) {
    ConditionalMeasures error, scale;
    for (std::size_t c = 0; c < series.width(); ++c) {
        const int field = static_cast<int>(c % ConditionalMeasures::fields);
        error[field] = std::max(error[field], series.error(c));
        scale[field] = std::max(scale[field], std::abs(series.term(0)[c]));
    }
    double worst = 0;
    for (int field = 0; field < ConditionalMeasures::fields; ++field) {
        const bool is_share = field < ConditionalMeasures::potential_wait;
        const double unit =
            field == ConditionalMeasures::function ? scale[field] + 1e-3 : scale[field];
        if (error[field] > 0) worst = std::max(worst, error[field] / (is_share ? 1 : unit));
    }
    return worst;
}

}  // namespace

// Arrival times that are tabulated together.
struct Observer::Zone {
    explicit Zone(Span times) : span(times) {}

    Span span;  // It has no start where no change is in reach.
    std::vector<Series> pieces;
    std::atomic<bool> ready = false;
};

// Positions that are tabulated together.
struct Observer::Block {
    Extent fewest, most;
    BackwardRecursion recursion;
    std::deque<Zone> zones;
    std::unique_ptr<Block> older;

    bool holds(Count displaced, Count ahead) const {
        return displaced >= fewest.displaced && displaced <= most.displaced &&
               ahead >= fewest.ahead && ahead <= most.ahead;
    }
};

// The intervals from one change to the next.
struct Observer::Stretch {
    Count first, next;
    std::mutex mutex;
    std::unique_ptr<Block> blocks;
    std::atomic<Block*> newest = nullptr;

    Block* find(Count displaced, Count ahead) const {
        Block* block = newest.load(std::memory_order_acquire);
        while (block != nullptr && !block->holds(displaced, ahead)) block = block->older.get();
        return block;
    }
};

Observer::Observer(const Question& question)
    : question_(question), counts_displaced_(question.schedule.model().counts_displaced()) {
    const Schedule& schedule = question.schedule;
    for (Count k = 0, next = 0; k < schedule.intervals(); ++k) {
        if (k == next) {
            next = schedule.next_change(k, infinity);
            stretches_.push_back(std::make_unique<Stretch>());
            stretches_.back()->first = k;
            stretches_.back()->next = next;
        }
        const double start =
            next == Schedule::none ? -infinity : schedule.edge(k) - schedule.edge(next);
        places_.push_back({stretches_.back().get(), start});
    }
}

Observer::~Observer() = default;

void Observer::observe(Count k, const Rates& rates, double time, Count present, Count displaced,
                       Observations& sums) {
    Count ahead = present - rates.servers - displaced;
    sums.weight += 1;
    sums.busy += static_cast<double>(std::min(present, rates.servers));
    sums.waiting += static_cast<double>(std::max<Count>(ahead, 0));
    sums.displaced += static_cast<double>(displaced);
    if (present >= rates.capacity) {
        sums.blocked += 1;
        return;
    }
    if (ahead < 0) return;
    sums.delayed += 1;
    if (!counts_displaced_) ahead += std::exchange(displaced, 0);

    Stretch& stretch = *places_[k].stretch;
    Block& block = block_for(stretch, displaced, ahead);
    time += places_[k].start;
    const auto ends_before = [&](const auto& part) { return part.span.to < time; };
    Zone& zone = *std::partition_point(block.zones.begin(), block.zones.end() - 1, ends_before);
    if (!zone.ready.load(std::memory_order_acquire)) {
        const std::lock_guard lock(stretch.mutex);
        if (!zone.ready) tabulate(block, zone);
    }
    const Series& piece =
        *std::partition_point(zone.pieces.begin(), zone.pieces.end() - 1, ends_before);
    const Count row = block.most.ahead - block.fewest.ahead + 1;
    const Count position = (displaced - block.fewest.displaced) * row + ahead - block.fewest.ahead;
    const auto add = [&](int term, double factor) {
        const double* values = piece.term(term) + position * ConditionalMeasures::fields;
        for (int f = 0; f < ConditionalMeasures::fields; ++f)
            sums.measures[f] += factor * values[f];
    };
    add(0, 1);
    if (piece.terms == 1) return;
    const Terms basis = piece.span.basis(time, piece.terms);
    for (int term = 1; term < piece.terms; ++term) add(term, basis[term]);
}

Observer::Block& Observer::block_for(Stretch& stretch, Count displaced, Count ahead) {
    if (Block* known = stretch.find(displaced, ahead)) return *known;
    const std::lock_guard lock(stretch.mutex);
    if (Block* known = stretch.find(displaced, ahead)) return *known;

    const Schedule& schedule = question_.schedule;
    const auto [first_row, last_row] = run_of(displaced, 1);
    const auto [first, last] = run_of(ahead, 16);
    const Extent most{last_row, last};
    auto block = std::make_unique<Block>(
        Block{{first_row, first}, most, {question_, stretch.first, stretch.next, most}, {}, {}});
    reserve(2e3 + 32.0 * static_cast<double>((last_row + 1) * (last + 1)));
    if (stretch.next == Schedule::none) {
        block->zones.emplace_back(Span{-infinity, infinity});
    } else {
        const double length = schedule.edge(stretch.next) - schedule.edge(stretch.first);
        const double reach = reach_of(most, schedule.rates(stretch.first), length);
        if (reach < length) block->zones.emplace_back(Span{-infinity, -reach});
        const Values waits = block->recursion.critical_waits(reach);
        for (const Span& span : smooth_spans(schedule, stretch.next, reach, waits)) {
            block->zones.emplace_back(span);
        }
    }
    block->older = std::move(stretch.blocks);
    stretch.blocks = std::move(block);
    stretch.newest.store(stretch.blocks.get(), std::memory_order_release);
    return *stretch.blocks;
}

void Observer::tabulate(Block& block, Zone& zone) {
    std::vector<Series> pieces;
    if (std::isinf(zone.span.from)) {
        pieces.push_back(
            {zone.span, 1, block.recursion.measures(infinity, block.fewest, tolerance / 10)});
        reserve(8.0 * static_cast<double>(pieces.back().coefficients.size()));
    } else {
        fit_pieces(block, zone.span, pieces);
        block.recursion.forget();
    }
    zone.pieces = std::move(pieces);
    zone.ready.store(true, std::memory_order_release);
}

void Observer::fit_pieces(Block& block, Span span, std::vector<Series>& pieces) {
    const Count positions = (block.most.displaced - block.fewest.displaced + 1) *
                            (block.most.ahead - block.fewest.ahead + 1);
    const double term_bytes = static_cast<double>(positions) * sizeof(ConditionalMeasures);
    reserve(most_terms * term_bytes);
    // The share of the arrivals in a very short piece makes up for its error.
    const double allowed = tolerance * std::max(1.0, -1e-3 * span.from / span.length());
    Series series = fit(
        [&](double time) { return block.recursion.measures(-time, block.fewest, tolerance / 10); },
        span, [&](const Series& tried) { return relative_error(tried) <= allowed; });
    reserve((series.terms - most_terms) * term_bytes);
    if (series.terms > 0) return pieces.push_back(std::move(series));
    fit_pieces(block, {span.from, span.middle()}, pieces);
    fit_pieces(block, {span.middle(), span.to}, pieces);
}

void Observer::reserve(double bytes) {
    if (static_cast<double>(bytes_ += static_cast<std::int64_t>(bytes)) > most_bytes) {
        throw LimitError("table-too-large",
                         "The CASE estimators' tables of waits would be past the limit of 1 GB: "
                         "the queues are long, and their waits cross staffing changes. Use "
                         "{@method=exact}, or fewer intervals.");
    }
}

}  // namespace waitcast::conditional
