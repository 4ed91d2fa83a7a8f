#pragma once

#include <algorithm>
#include <cstdint>
#include <deque>
#include <optional>
#include <utility>
#include <vector>

#include "common/units/time.hpp"

namespace fedsim {

/// What all workers together say of one moment.
struct SurveyAnswer {
  Time next = kNever;  // The earliest event or packet.
  bool has_any_halted = false;
  bool have_all_halted = true;

  void merge(const SurveyAnswer& other) {
    next = std::min(next, other.next);
    has_any_halted = has_any_halted || other.has_any_halted;
    have_all_halted = have_all_halted && other.have_all_halted;
  }
  void serialize(auto& archive) { archive(next, has_any_halted, have_all_halted); }
};

/// One worker's part in surveys, which tell all workers the same answer while they go on working.
///
/// In step 0 a worker takes its own answer, and so marks its channels, as in Chandy and Lamport's
/// snapshot. Mail from before a peer's mark counts too. Each later step carries the answers one
/// peer further. A step begins once every peer has sent the one before.
class Survey {
 public:
  /// No worker is more than `diameter` peers away from another.
  Survey(std::size_t peers, std::uint32_t diameter) : heard_(peers), diameter_(diameter) {}

  [[nodiscard]] bool is_running() const { return step_.has_value(); }
  [[nodiscard]] bool has_peer_begun() const {
    return std::ranges::any_of(heard_, [](const auto& answers) { return !answers.empty(); });
  }
  void begin(const SurveyAnswer& own) {
    step_ = 0;
    answer_ = own;
    unsent_.push_back(own);
  }
  void hear(std::size_t peer, const SurveyAnswer& answer) { heard_[peer].push_back(answer); }
  void count_mail(Time earliest) {
    if (step_ == 0U) {
      answer_.next = std::min(answer_.next, earliest);
    }
  }

  /// Takes the steps that it can. Returns the answer if that ends the survey.
  std::optional<SurveyAnswer> go_on() {
    while (step_ && std::ranges::none_of(heard_, [](const auto& each) { return each.empty(); })) {
      for (std::deque<SurveyAnswer>& answers : heard_) {
        answer_.merge(answers.front());
        answers.pop_front();
      }
      if (++*step_ > diameter_) {
        step_.reset();
        return answer_;
      }
      unsent_.push_back(answer_);
    }
    return std::nullopt;
  }
  /// The steps for every peer, in order.
  [[nodiscard]] std::vector<SurveyAnswer> take_unsent() { return std::exchange(unsent_, {}); }

 private:
  std::vector<std::deque<SurveyAnswer>> heard_;
  std::uint32_t diameter_;
  std::optional<std::uint32_t> step_;
  SurveyAnswer answer_;
  std::vector<SurveyAnswer> unsent_;
};

}  // namespace fedsim
