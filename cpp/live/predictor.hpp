#pragma once

// Predicts callers' waits from the events of their queue alone. Times are seconds.
//
// Nobody knows how many servers are really available, so it measures how fast the line moves. It
// learns only from calls that have ended, which is why one that never ends teaches it nothing.

#include <deque>
#include <map>
#include <mutex>
#include <span>
#include <string>
#include <unordered_map>

#include "live/pace.hpp"
#include "live/prospect.hpp"

namespace waitcast::live {

inline constexpr double longest_wait = 12 * 3600;  // after which a call is taken as lost
inline constexpr std::size_t most_waiting = 20'000, most_remembered = 10'000, most_changes = 10'000,
                             most_judged = 1'000;

struct Event {
    enum Kind { join, answer, abandon, staff };
    Kind kind;
    std::string call;
    double time;
    Count number;  // the level of one who joins, or the servers from this time on
};

enum Counter { joined, answered, abandoned, duplicate, late, unknown, lost, dropped_changes };
inline constexpr std::array counter_names{"joined", "answered", "abandoned", "duplicate",
                                          "late",   "unknown",  "lost",      "dropped_changes"};

struct Status {
    std::array<Count, counter_names.size()> counts;
    Count waiting;
    Count overdue;  // passed over, and so left out of the line until they end or are lost
    // For each recent caller, the predicted chance of an actual wait shorter than the real one.
    std::vector<double> percentiles;
};

struct SavedState {
    std::map<std::string, std::vector<double>> numbers;
    std::vector<std::string> calls;
};

// Every public method may be called from several threads at once.
class Predictor {
public:
    // A head start for each level, none above the one before. Each level learns its own habits.
    explicit Predictor(std::vector<double> head_starts);
    // Throws an InputError if the state is not one that `save` could have given.
    Predictor(std::vector<double> head_starts, SavedState state);

    // Applies the events as one step, and gives a prospect for each join.
    std::vector<Prospect> apply(std::span<const Event> events);
    Prospect predict(double time, Count level) const;

    Count calls_learnt() const;
    Status status() const;
    SavedState save() const;

private:
    static constexpr std::size_t position_bands = 5;

    struct Call {
        std::string id;
        double joined = 0;
        Count level = 0;
        bool is_timely = true;  // Its prospect was made from the line as it stood.
        Prospect prospect;
    };
    struct Place {
        double rank = 0;  // the time of joining, less the head start
        Count serial = 0;
        auto operator<=>(const Place&) const = default;
    };
    struct Answer {
        double rank = -1e15, time = -1e15;
    };
    struct Span {
        double from = 0, to = 0;
    };
    struct EndedCall {
        std::string id;
        Span span;
    };
    struct Level {
        Pace arrivals;  // while others wait
        LifeTable<PatienceBins> patience;
        std::array<LifeTable<ModelBins>, position_bands> calibration;
    };

    Prospect join(const Event& event);
    void end(const Event& event);
    void staff(const Event& event);

    bool move_clock(double time);
    void set_clock_back(double time);
    void begin_due_changes();
    Call remove(Count serial);
    void remember(const std::string& id, Span span);
    const Span* ended_span(const std::string& id) const;

    void learn_pace(Span wait, bool is_answered);
    void learn_order(const Call& call, double time, bool is_answered);
    double passed_by(const Call& call) const;
    void learn_wait(const Call& call, double wait, bool is_answered);
    double newly_busy(Span wait);

    Prospect prospect(double time, Count level) const;
    std::vector<Stage> stages(double time, Count level, double rate_per_server) const;
    double rank(const Call& call) const { return call.joined - head_starts_[call.level]; }
    double unit() const { return static_cast<double>(last_crew_); }
    static std::size_t band(Count ahead);

    // Passes every stored member to an archive, which saves or restores it.
    template <class Self, class Archive>
    static void transfer(Self& self, Archive& archive);

    mutable std::mutex mutex_;
    std::vector<double> head_starts_;
    std::array<Count, counter_names.size()> counts_{};
    double clock_ = -1e15;
    Count far_behind_ = 0;  // events in a row that were long before the clock

    std::map<Count, Call> calls_;  // by serial number
    std::unordered_map<std::string, Count> serials_;
    std::vector<Place> line_;  // in order of service, without calls that were long passed over
    Answer last_answer_;
    double passing_tolerance_ = 0;  // by how much a real call can have been passed
    std::deque<EndedCall> ended_;
    std::unordered_map<std::string, const EndedCall*> last_ends_;  // An id may be used again.

    Count servers_ = 1, last_crew_ = 1;  // The team counts as one until its size is announced.
    bool knows_servers_ = false;
    std::map<double, Count> changes_;  // to come
    double last_count_ = -1e15;        // when the servers were last given, changed or not
    double last_change_ = -1e15;
    Count newcomers_ = 0;  // servers of that change who have yet to take a waiting call

    std::deque<Span> busy_;  // when somebody is known to have waited; disjoint and in order
    Pace answers_;           // for each server
    LifeTable<PatienceBins> patience_;
    LifeTable<ModelBins> calibration_;
    std::vector<Level> levels_;
    std::deque<double> percentiles_;
};

}  // namespace waitcast::live
