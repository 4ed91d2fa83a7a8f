#include "scenarios/load/yaml/one_line_entries.hpp"

#include <doctest/doctest.h>
#include <fmt/core.h>
#include <initializer_list>

#include "common/random/random_stream.hpp"
#include "scenarios/load/yaml/parse_yaml.hpp"

namespace fedsim {
namespace {

/// Everything that a reader can learn from a node.
std::string yaml_dump(const YamlNode& node) {
  std::string dump = fmt::format("({} {} <{}> <{}>", node.place.line, static_cast<int>(node.kind),
                                 node.key, node.text);
  if (node.is_list()) {
    node.for_each_entry([&dump](const YamlNode& entry) { dump += yaml_dump(entry); });
  } else {
    for (const YamlNode& member : node.children) {
      dump += yaml_dump(member);
    }
  }
  return dump + ")";
}

std::string yaml_outcome(YamlNode (*parse)(std::string_view, Place), const std::string& text) {
  const std::string source = "s.yaml";
  try {
    return yaml_dump(parse(text, {&source, 1}));
  } catch (const InputError&) {
    return "refused";
  }
}

/// Writes documents that are mostly one-line entries, with everything that could mislead.
class RandomYaml {
 public:
  explicit RandomYaml(std::uint64_t seed) : random_(seed, 0, Purpose::kTest) {}

  std::string document() {
    std::string text = "list:\n";
    for (std::uint64_t line = random_.below(8); line > 0; --line) {
      text += rarely()
                  ? pick({"", "# note", "more:", "text: |", "quote: \"a", "b\"", "  - k:", "  - x",
                          "  - &a", "  - {}", "flow: [", "]", "---"})
                  : (rarely() ? pick({"- ", "    - ", "  -", "  -  "}) : "  - ") + collection(0) +
                        (rarely() ? pick({" ", " # note", "#x", ": v", ",", "\t"}) : "");
      text += '\n';
    }
    return text;
  }

 private:
  bool rarely() { return random_.below(12) == 0; }
  std::string pick(std::initializer_list<const char*> choices) {
    return choices.begin()[random_.below(choices.size())];
  }

  std::string scalar() {
    return rarely() ? pick({"null", "~", "", "-", "a b", "a:b", "%x", "'q'", "\"\\n\"", "é", "*a",
                            "<<", "a#b", "? x"})
                    : pick({"a", "1e-05s", "-1", "5%", "--", "...", "a/b", "\"\"", "\"é #, ]\"",
                            "\" null\""});
  }

  std::string collection(int depth) {
    const bool is_map = random_.below(2) == 0;
    std::string text = is_map ? "{" : "[";
    for (std::uint64_t left = random_.below(3); left > 0; --left) {
      text += is_map ? (rarely() ? scalar() + pick({":", " : ", ": ", ""}) : "key: ") : "";
      text += depth < 5 && random_.below(4) == 0 ? collection(depth + 1) : scalar();
      text += left > 1 || rarely() ? pick({", ", ",", " , "}) : "";
    }
    return text + (is_map ? "}" : "]");
  }

  RandomStream random_;
};

}  // namespace

TEST_CASE("the fast path gives the values and lines that yaml-cpp gives") {
  int fast_and_valid = 0;
  for (std::uint64_t seed = 0; seed < 5000; ++seed) {
    const std::string text = RandomYaml(seed).document();
    CAPTURE(text);
    const std::string expected = yaml_outcome(parse_yaml_in_full, text);
    REQUIRE(yaml_outcome(parse_yaml, text) == expected);
    fast_and_valid += expected != "refused" && !outline_of(text).runs.empty() ? 1 : 0;
  }
  CHECK(fast_and_valid > 1500);
}

TEST_CASE("a control character is refused in the comment of a one-line entry too") {
  CHECK(yaml_outcome(parse_yaml, "- {} #\x0f") == "refused");
  CHECK(outline_of("- {} #\tnote").runs.size() == 1);
}

TEST_CASE("one-line entries never reach yaml-cpp") {
  CHECK(
      outline_of("links:\n  - {between: [a, \"b c\"], delay: 1e-05s}\n  - [1, 2]\nseed: 1").text ==
      "links:\n  - {}\nseed: 1");
}

}  // namespace fedsim
