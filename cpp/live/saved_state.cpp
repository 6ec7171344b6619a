// A predictor as named lists of numbers. Any change to `transfer` needs a new version of the
// format.

#include "live/predictor.hpp"
#include "model/errors.hpp"

namespace waitcast::live {
namespace {

constexpr double largest = 1e18;

void require(bool holds) {
    if (holds) return;
    throw InputError("damaged-state",
                     "The predictor's saved state is damaged. Use an earlier copy, or start a new "
                     "predictor.");
}

class Writer {
public:
    SavedState state;

    void section(const char* name) { numbers_ = &state.numbers[name]; }
    void number(auto value, double = 0, double = 0) {
        numbers_->push_back(static_cast<double>(value));
    }
    void id(const std::string& call) { state.calls.push_back(call); }

    void list(const auto& items, std::size_t, auto&& transfer) {
        number(items.size());
        for (const auto& item : items) transfer(item);
    }
    void map(const auto& items, std::size_t most, auto&& transfer) { list(items, most, transfer); }

private:
    std::vector<double>* numbers_ = nullptr;
};

class Reader {
public:
    explicit Reader(const SavedState& state) : state_(state) {}

    void section(const char* name) {
        require(numbers_.empty() && state_.numbers.contains(name));
        numbers_ = state_.numbers.at(name);
    }

    template <class Number>
    void number(Number& value, double least = 0, double most = largest) {
        require(!numbers_.empty() && numbers_[0] >= least && numbers_[0] <= most);
        value = static_cast<Number>(numbers_[0]);
        numbers_ = numbers_.subspan(1);
    }

    void id(std::string& call) {
        require(ids_read_ < state_.calls.size());
        call = state_.calls[ids_read_++];
    }

    void list(auto& items, std::size_t most, auto&& transfer) {
        std::size_t size = 0;
        number(size, 0, static_cast<double>(most));
        items.resize(size);
        for (auto& item : items) transfer(item);
    }

    template <class Key, class Value>
    void map(std::map<Key, Value>& items, std::size_t most, auto&& transfer) {
        std::vector<std::pair<Key, Value>> pairs;
        list(pairs, most, transfer);
        items.insert(pairs.begin(), pairs.end());
    }

    void finish() const { require(numbers_.empty() && ids_read_ == state_.calls.size()); }

private:
    const SavedState& state_;
    std::span<const double> numbers_;
    std::size_t ids_read_ = 0;
};

}  // namespace

template <class Self, class Archive>
void Predictor::transfer(Self& self, Archive& archive) {
    constexpr double tiny = 1e-300, most_servers = max_count;
    const auto time = [&](auto& value) { archive.number(value, -largest); };
    const auto span = [&](auto& value) {
        time(value.from);
        time(value.to);
    };
    const auto all = [&](auto& values, double least = 0) {
        for (auto& value : values) archive.number(value, least);
    };
    const auto table = [&](auto& value) {
        all(value.events);
        all(value.exposure);
    };
    const auto pace = [&](auto& value) {
        table(value);
        all(value.deficit);
        archive.number(value.long_events, tiny);
        archive.number(value.long_exposure);
    };

    archive.section("counts");
    all(self.counts_);
    archive.section("clock");
    time(self.clock_);
    archive.number(self.far_behind_);

    archive.section("waiting");
    archive.map(self.calls_, most_waiting, [&](auto& entry) {
        auto& [serial, call] = entry;
        archive.number(serial);
        archive.id(call.id);
        time(call.joined);
        archive.number(call.level, 0, static_cast<double>(self.levels_.size() - 1));
        archive.number(call.is_timely);
        archive.number(call.prospect.ahead, 0, most_waiting);
        archive.number(call.prospect.abandon_rate, tiny);
        archive.list(call.prospect.stages, 1000, [&](auto& stage) {
            archive.number(stage.start);
            archive.number(stage.answer_rate);
            archive.number(stage.overtaking_rate);
            archive.number(stage.joining, 0, most_servers);
        });
        all(call.prospect.calibration.rates, tiny);
        all(call.prospect.patience.rates, tiny);
    });
    archive.section("line");
    archive.list(self.line_, most_waiting, [&](auto& place) {
        time(place.rank);
        archive.number(place.serial);
    });
    time(self.last_answer_.rank);
    time(self.last_answer_.time);
    archive.number(self.passing_tolerance_);
    archive.section("ended");
    archive.list(self.ended_, most_remembered, [&](auto& call) {
        archive.id(call.id);
        span(call.span);
    });

    archive.section("staffing");
    archive.number(self.servers_, 0, most_servers);
    archive.number(self.last_crew_, 1, most_servers);
    archive.number(self.knows_servers_);
    time(self.last_count_);
    time(self.last_change_);
    archive.number(self.newcomers_);
    archive.map(self.changes_, most_changes, [&](auto& change) {
        time(change.first);
        archive.number(change.second, 0, most_servers);
    });

    archive.section("busy");
    archive.list(self.busy_, 1000, span);
    archive.section("answers");
    pace(self.answers_);
    archive.section("patience");
    table(self.patience_);
    archive.section("calibration");
    table(self.calibration_);
    archive.section("levels");
    for (auto& level : self.levels_) {
        pace(level.arrivals);
        table(level.patience);
        for (auto& each : level.calibration) table(each);
    }
    archive.section("percentiles");
    archive.list(self.percentiles_, most_judged, [&](auto& share) { archive.number(share, 0, 1); });
}

SavedState Predictor::save() const {
    const std::scoped_lock lock(mutex_);
    Writer writer;
    transfer(*this, writer);
    return std::move(writer.state);
}

Predictor::Predictor(std::vector<double> head_starts, SavedState state)
    : Predictor(std::move(head_starts)) {
    Reader reader(state);
    transfer(*this, reader);
    reader.finish();
    for (const auto& [serial, call] : calls_) {
        const auto& stages = call.prospect.stages;
        require(serial < counts_[joined] && serials_.emplace(call.id, serial).second);
        require(!stages.empty() && std::ranges::is_sorted(stages, {}, &Stage::start));
        require(stages.front().start == 0 && stages.back().answer_rate > 0);
    }
    for (std::size_t i = 0; i < line_.size(); ++i) {
        const auto call = calls_.find(line_[i].serial);
        require(call != calls_.end() && (i == 0 || line_[i - 1] < line_[i]));
        require(line_[i].rank == rank(call->second));
    }
    require(std::ranges::min(answers_.deficit) == 0);
    for (const Level& level : levels_) require(std::ranges::min(level.arrivals.deficit) == 0);
    for (const EndedCall& call : ended_) last_ends_[call.id] = &call;
}

}  // namespace waitcast::live
