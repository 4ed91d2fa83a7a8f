#include "tests/scenarios/load/json_schema.hpp"

#include <fmt/core.h>

#include <map>

namespace fedsim {
namespace {

constexpr std::string_view kDecimalMark = "<decimal>";
constexpr std::string_view kDecimalPattern = R"(([0-9]+\\.?[0-9]*|\\.[0-9]+)([eE][-+]?[0-9]+)?)";

/// The members of a JSON object, or the entries of an array.
struct JsonItems {
  std::string separator = ", ";
  std::string text;

  void add(const std::string& item) {
    text += text.empty() || item.empty() ? item : separator + item;
  }
  void add(std::string_view key, const std::string& value) { add(quoted(key) + ": " + value); }

  static std::string quoted(std::string_view words) {
    std::string json = "\"";
    for (const char character : words) {
      json.append(character == '"' || character == '\\' ? 1 : 0, '\\').push_back(character);
    }
    return json + '"';
  }
};

JsonItems items_on_lines(const std::string& indent) {
  return {",\n" + indent + "  "};
}

std::string object_on_lines(const JsonItems& members, const std::string& indent) {
  return "{\n" + indent + "  " + members.text + "\n" + indent + "}";
}

std::string usual_as_json(std::string_view usual) {
  const bool is_json = usual == "true" || usual == "false" || usual.starts_with('[') ||
                       usual.find_first_not_of("0123456789.") == std::string_view::npos;
  return is_json ? std::string(usual) : JsonItems::quoted(usual);
}

void add_key_names(const ValueKind& map, JsonItems& names) {
  for (std::size_t row = 0; row < map.key_count; ++row) {
    names.add(JsonItems::quoted(map.key_at(row).name));
  }
}

class SchemaMaker {
 public:
  std::string make(const ValueKind& document) {
    JsonItems members = items_on_lines("");
    members.add("$schema", R"("http://json-schema.org/draft-07/schema#")");
    add_rules(document, "", members);
    JsonItems definitions = items_on_lines("  ");
    for (const auto& [name, definition] : definitions_) {
      definitions.add(name, definition);
    }
    members.add("definitions", object_on_lines(definitions, "  "));
    return object_on_lines(members, "") + "\n";
  }

 private:
  std::string reference_to(const ValueKind& kind) {
    if (!definitions_.contains(kind.name)) {
      const std::string indent = "    ";
      const bool has_keys = kind.key_count > 0 || kind.derived_rules != nullptr;
      JsonItems members = has_keys ? items_on_lines(indent) : JsonItems{};
      add_rules(kind, indent, members);
      definitions_[kind.name] =
          has_keys ? object_on_lines(members, indent) : "{" + members.text + "}";
    }
    return fmt::format(R"({{"$ref": "#/definitions/{}"}})", kind.name);
  }

  std::string schema_of(const ValueKind& kind, std::string_view about = "") {
    JsonItems members;
    if (!about.empty()) {
      members.add("description", JsonItems::quoted(about));
    }
    if (!kind.usual.empty()) {
      members.add("default", usual_as_json(kind.usual));
    }
    if (kind.least) {
      members.add("minimum", fmt::format("{}", *kind.least));
    }
    if (kind.is_positive) {
      members.add("exclusiveMinimum", "0");
    }
    if (kind.most) {
      members.add("maximum", fmt::format("{}", *kind.most));
    }
    if (kind.name.empty()) {
      add_rules(kind, "", members);
    } else if (members.text.empty()) {
      return reference_to(kind);
    } else {
      // Draft 7 ignores whatever stands beside a reference.
      members.add("allOf", "[" + reference_to(kind) + "]");
    }
    return "{" + members.text + "}";
  }

  std::string filled_rules(const ValueKind& kind) {
    std::string rules;
    std::size_t parts = 0;
    for (const char character : kind.rules) {
      rules += character == '@' ? schema_of(*kind.parts.at(parts++)) : std::string(1, character);
      if (rules.ends_with(kDecimalMark)) {
        rules.replace(rules.size() - kDecimalMark.size(), kDecimalMark.size(), kDecimalPattern);
      }
    }
    return rules;
  }

  void add_rules(const ValueKind& kind, const std::string& indent, JsonItems& members) {
    members.add(filled_rules(kind));
    members.add(kind.derived_rules != nullptr ? kind.derived_rules() : "");
    if (!kind.words.empty()) {
      JsonItems words;
      for (const std::string_view word : kind.words) {
        words.add(JsonItems::quoted(word));
        words.add(word == "off" ? "false" : "");  // As YAML 1.1 reads it.
      }
      members.add("enum", "[" + words.text + "]");
    }
    if (kind.settings != nullptr) {
      JsonItems names;
      add_key_names(kind, names);
      add_key_names(*kind.settings, names);
      members.add("allOf", "[" + reference_to(*kind.settings) + "]");
      members.add("propertyNames", R"({"enum": [)" + names.text + "]}");
    } else if (kind.key_count > 0 && !kind.takes_other_keys) {
      members.add("additionalProperties", "false");
    }
    if (kind.key_count > 0) {
      add_keys(kind, indent + "  ", members);
    }
  }

  void add_keys(const ValueKind& map, const std::string& indent, JsonItems& members) {
    JsonItems required;
    JsonItems keys = items_on_lines(indent);
    for (std::size_t row = 0; row < map.key_count; ++row) {
      const KeyFacts key = map.key_at(row);
      required.add(key.kind->is_required ? JsonItems::quoted(key.name) : "");
      keys.add(key.name, schema_of(*key.kind, key.about));
    }
    if (!required.text.empty()) {
      members.add("required", "[" + required.text + "]");
    }
    members.add("properties", object_on_lines(keys, indent));
  }

  std::map<std::string_view, std::string> definitions_;
};

}  // namespace

std::string json_schema(const ValueKind& document) {
  return SchemaMaker().make(document);
}

}  // namespace fedsim
