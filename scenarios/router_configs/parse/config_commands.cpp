#include "scenarios/router_configs/parse/config_commands.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "common/errors/errors.hpp"
#include "common/text/strings.hpp"
#include "common/text/suggest.hpp"

namespace fedsim {
namespace {

std::vector<std::string_view> split_keywords(std::string_view text, char mark) {
  std::vector<std::string_view> parts;
  while (!text.empty()) {
    parts.push_back(text.substr(0, text.find(mark)));
    text.remove_prefix(std::min(text.size(), parts.back().size() + 1));
  }
  return parts;
}

std::size_t count_fitting_words(const ConfigWords& words,
                                const std::vector<std::string_view>& keywords) {
  std::size_t count = 0;
  while (count < keywords.size() && abbreviates(words.peek(count), keywords[count])) {
    ++count;
  }
  return count;
}

}  // namespace

void ConfigLine::skip() {
  notes.skip(keywords);
  advance(left());
}

void ConfigLine::approximate(std::string_view how) {
  if (!is_no) {
    notes.warn(place, fmt::format("'{}': {}", keywords, how));
  }
  advance(left());
}

std::string ConfigLine::reference(PolicyKind kind) {
  std::string referred = name();
  if (!is_no) {
    router.policy.mentions[{kind, referred}] = place;
  }
  return referred;
}

std::string ConfigLine::interface_name() {
  std::string written = name();
  const auto digits = "0123456789";
  if (router.dialect.is_cisco() && written.find_first_of(digits) == std::string::npos &&
      peek().find_first_of(digits) == 0) {
    written += name();  // As in `Loopback 0`.
  }
  return router.dialect.interface_name(written);
}

ConfigCommands::ConfigCommands(std::initializer_list<Entry> entries) {
  for (const Entry& entry : entries) {
    for (const std::string_view keywords : split_keywords(entry.keywords, '|')) {
      spellings_.push_back({keywords, split_keywords(keywords, ' '), actions_.size()});
    }
    actions_.push_back(entry.action);
  }
}

ConfigCommands::Found ConfigCommands::find(const ConfigWords& words) const {
  Found best;
  for (const Spelling& spelling : spellings_) {
    if (count_fitting_words(words, spelling.words) < spelling.words.size()) {
      continue;
    }
    Found found{&actions_[spelling.action], spelling.keywords, spelling.words.size()};
    for (std::size_t word = 0; word < found.words; ++word) {
      found.whole_words += words.peek(word).size() == spelling.words[word].size() ? 1 : 0;
    }
    if (found.beats(best)) {
      best = found;
    } else if (!best.beats(found) && found.action != best.action) {
      best.rival = found.keywords;
    }
  }
  return best;
}

std::string ConfigCommands::suggestion(const ConfigWords& words) const {
  std::size_t furthest = 0;
  std::vector<std::string_view> known;
  for (const Spelling& spelling : spellings_) {
    const std::size_t count = count_fitting_words(words, spelling.words);
    if (count > furthest) {
      furthest = count;
      known.clear();
    }
    if (count == furthest && count < spelling.words.size()) {
      known.push_back(spelling.words[count]);
    }
  }
  return did_you_mean(lower_case(words.peek(furthest)), known);
}

void ConfigCommands::Found::run(ConfigLine& line) const {
  if (!rival.empty()) {
    throw InputError(fmt::format("the shortened command may be '{}' or '{}'", keywords, rival));
  }
  line.advance(words);
  line.keywords = keywords;
  (*action)(line);
}

void skip_command(ConfigLine& line) {
  line.skip();
}

void unsupported_command(ConfigLine& line) {
  if (!line.is_no) {
    throw UnsupportedLine("");
  }
  line.skip();
}

ConfigAction approximated_command(std::string_view how) {
  return [how](ConfigLine& line) { line.approximate(how); };
}

void skip_section(ConfigLine& line) {
  line.section = {ConfigSection::Kind::kForeign, std::string(line.keywords)};
  line.skip();
}

}  // namespace fedsim
