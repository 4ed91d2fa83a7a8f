#pragma once

#include <cstddef>
#include <deque>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "scenarios/import/syntax/bracket_tree.hpp"

namespace fedsim {

/// An entry, and the file that it stands in.
struct DmlEntry {
  const BracketEntry* entry = nullptr;
  const TopologyFile* file = nullptr;

  const BracketEntry* operator->() const { return entry; }
  [[noreturn]] void fail(const std::string& cause) const { file->fail(entry->line, cause); }
};

/// A DML file with the dictionaries beside it. References are followed only when a lookup needs
/// them, so those of protocols and schemas may lead nowhere. Throws InputError.
class DmlModel {
 public:
  explicit DmlModel(const TopologyFile& file);

  [[nodiscard]] DmlEntry root() const { return {&root_, &file_}; }
  /// The entries of a list with this lower-case key: its own, then those that `_find` and
  /// `_extends` bring in.
  const std::vector<DmlEntry>& all(DmlEntry list, const std::string& key);
  std::optional<DmlEntry> first(DmlEntry list, const std::string& key);
  /// The names of the dictionaries that lookups have used.
  [[nodiscard]] std::vector<std::string> dictionaries_used() const;

 private:
  using EntriesByKey = std::map<std::string, std::vector<DmlEntry>>;
  struct ListIndex {
    EntriesByKey own;
    EntriesByKey with_inherited;
  };
  struct Dictionary {
    std::string text;
    TopologyFile file;
    BracketEntry root;
    bool used = false;
  };

  ListIndex& index_of(DmlEntry list);
  void inherit(std::vector<DmlEntry>& found, DmlEntry reference, const std::string& key);
  const std::vector<DmlEntry>& follow(DmlEntry reference);
  DmlEntry root_that_defines(const std::string& key, DmlEntry reference);
  void load_dictionaries();

  const TopologyFile& file_;
  BracketEntry root_;
  std::deque<Dictionary> dictionaries_;
  bool dictionaries_loaded_ = false;
  /// Why a file beside this one could not be read. It matters only if a reference fails.
  std::string dictionary_error_;
  std::unordered_map<const BracketEntry*, ListIndex> indexes_;
  std::size_t depth_ = 0;
  std::size_t inherited_ = 0;
};

}  // namespace fedsim
