#include <doctest/doctest.h>

#include "common/process/child_process.hpp"
#include "common/process/shell_words.hpp"
#include "common/random/random_stream.hpp"
#include "common/units/time.hpp"
#include "tests/support/refusal.hpp"

namespace fedsim {
namespace {

using ShellWords = std::vector<std::string>;

ShellWords lines_from_shell(const std::string& script, const ChildSettings& settings = {}) {
  ChildProcess shell("sh", {"-c", script}, settings);
  REQUIRE(shell.wait_until(std::chrono::steady_clock::now() + 120s));
  return shell.new_lines();
}

}  // namespace

TEST_CASE("a child gets its input, and its output comes in lines") {
  CHECK(lines_from_shell("cat; echo; printf 'no end' >&2", {.input = "one\r\ntwo\n"}) ==
        ShellWords{"one", "two", "no end"});
  CHECK(lines_from_shell("printf %5000s x").size() == 3);
  CHECK_THROWS_WITH_AS(ChildProcess("/nowhere/program", {}),
                       "cannot start /nowhere/program: No such file or directory", RunError);
}

TEST_CASE("any words pass through a real shell as they are") {
  constexpr std::string_view kLetters = "ab '\"\\$`!*?;&|<>(){}[]~#=-\t";
  RandomStream random(1, 0, Purpose::kTest);
  ShellWords words{"printf", "<%s>\\n"};
  ShellWords printed;
  while (printed.size() < 500) {
    std::string& word = words.emplace_back(random.below(8), ' ');
    for (char& letter : word) {
      letter = kLetters[random.below(kLetters.size())];
    }
    printed.push_back('<' + word + '>');
  }
  CHECK(split_shell_words(shell_command(words)) == words);
  CHECK(lines_from_shell(shell_command(words)) == printed);
}

TEST_CASE("a line is split at blanks, and nothing is expanded") {
  CHECK(split_shell_words(R"( a\ b "c \" \d"'e' $HOME x#y '' # the rest)") ==
        ShellWords{"a b", R"(c " \de)", "$HOME", "x#y", ""});
  testing::check_refusal([] { return split_shell_words("a 'b"); }, "not closed");
}

}  // namespace fedsim
