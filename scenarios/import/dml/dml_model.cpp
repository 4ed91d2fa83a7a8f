#include "scenarios/import/dml/dml_model.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <system_error>
#include <utility>

#include "common/errors/errors.hpp"
#include "common/files/read_text.hpp"
#include "scenarios/import/syntax/words.hpp"

namespace fedsim {
namespace {

constexpr std::size_t kMaxInheritedEntries = 5'000'000;

std::set<std::filesystem::path> dml_files_beside(const std::filesystem::path& file) {
  std::set<std::filesystem::path> found;
  std::error_code unreadable;
  const std::filesystem::path folder = file.has_parent_path() ? file.parent_path() : ".";
  for (const auto& item : std::filesystem::directory_iterator(folder, unreadable)) {
    const std::filesystem::path name = item.path().filename();
    const std::string lowered = lower_case(name.string());
    const bool is_dml = lowered.ends_with(".dml") || lowered.ends_with(".dml.gz") ||
                        lowered.ends_with(".dml.bz2") || lowered.ends_with(".dml.xz");
    if (is_dml && name != file.filename() && item.is_regular_file(unreadable)) {
      found.insert(file.parent_path() / name);
    }
  }
  return found;
}

}  // namespace

DmlModel::DmlModel(const TopologyFile& file) : file_(file), root_(parse_brackets(file)) {}

const std::vector<DmlEntry>& DmlModel::all(DmlEntry list, const std::string& key) {
  ListIndex& index = index_of(list);
  if (const auto known = index.with_inherited.find(key); known != index.with_inherited.end()) {
    return known->second;
  }
  std::vector<DmlEntry> found = index.own[key];
  for (const char* keyword : {"_find", "_extends"}) {
    for (const DmlEntry reference : index.own[keyword]) {
      inherit(found, reference, key);
    }
  }
  return index.with_inherited[key] = std::move(found);
}

std::optional<DmlEntry> DmlModel::first(DmlEntry list, const std::string& key) {
  const std::vector<DmlEntry>& found = all(list, key);
  return found.empty() ? std::nullopt : std::optional(found.front());
}

std::vector<std::string> DmlModel::dictionaries_used() const {
  std::vector<std::string> names;
  for (const Dictionary& dictionary : dictionaries_) {
    if (dictionary.used) {
      names.push_back(dictionary.file.path.filename().string());
    }
  }
  return names;
}

DmlModel::ListIndex& DmlModel::index_of(DmlEntry list) {
  const auto [place, is_new] = indexes_.try_emplace(list.entry);
  if (is_new) {
    for (const BracketEntry& entry : list->entries) {
      place->second.own[lower_case(entry.key)].push_back({&entry, list.file});
    }
  }
  return place->second;
}

void DmlModel::inherit(std::vector<DmlEntry>& found, DmlEntry reference, const std::string& key) {
  const bool extends = reference->has_key("_extends");
  const std::string_view path = reference->value;
  if (!extends && !equal_ignoring_case(path.substr(path.rfind('.') + 1), key)) {
    return;
  }
  if (++depth_ > kMaxTopologyNesting) {
    reference.fail(fmt::format("{} leads back to itself, or through more than {} references",
                               cite(path), kMaxTopologyNesting));
  }
  const std::vector<DmlEntry>& targets = follow(reference);
  const std::vector<DmlEntry>& more = extends ? all(targets.front(), key) : targets;
  --depth_;
  inherited_ += more.size();
  if (inherited_ > kMaxInheritedEntries) {
    reference.fail(fmt::format("references expand to more than {} entries", kMaxInheritedEntries));
  }
  found.insert(found.end(), more.begin(), more.end());
}

/// Returns at least one entry.
const std::vector<DmlEntry>& DmlModel::follow(DmlEntry reference) {
  std::string_view path = reference->value;
  if (!path.starts_with('.')) {
    reference.fail(fmt::format("a reference must start with a dot, unlike {}", cite(path)));
  }
  const std::vector<DmlEntry>* found = nullptr;
  do {
    path.remove_prefix(1);
    const std::string key = lower_case(path.substr(0, path.find('.')));
    path.remove_prefix(key.size());
    found = &all(found == nullptr ? root_that_defines(key, reference) : found->front(), key);
    if (found->empty()) {
      reference.fail(fmt::format("cannot follow {}: there is no {} at that place",
                                 cite(reference->value), cite(key)));
    }
  } while (!path.empty());
  return *found;
}

DmlEntry DmlModel::root_that_defines(const std::string& key, DmlEntry reference) {
  const auto defines = [&](DmlEntry list) { return !index_of(list).own[key].empty(); };
  if (defines(root())) {
    return root();
  }
  load_dictionaries();
  std::optional<DmlEntry> definer;
  for (Dictionary& dictionary : dictionaries_) {
    const DmlEntry candidate{&dictionary.root, &dictionary.file};
    if (!defines(candidate)) {
      continue;
    }
    if (definer) {
      reference.fail(fmt::format("both {} and {} define {}; move one out of the folder",
                                 cite(definer->file->path.filename().string()),
                                 cite(dictionary.file.path.filename().string()), cite(key)));
    }
    definer = candidate;
    dictionary.used = true;
  }
  if (!definer) {
    reference.fail(fmt::format("cannot follow {}: {}", cite(reference->value),
                               dictionary_error_.empty()
                                   ? "neither this file nor a .dml dictionary beside it defines it"
                                   : dictionary_error_));
  }
  return *definer;
}

void DmlModel::load_dictionaries() {
  if (std::exchange(dictionaries_loaded_, true)) {
    return;
  }
  const auto is_network = [](const BracketEntry& e) { return e.is_list && e.has_key("net"); };
  for (const std::filesystem::path& path : dml_files_beside(file_.path)) {
    Dictionary& dictionary = dictionaries_.emplace_back();
    try {
      dictionary.text = read_text(path);
      dictionary.file = {path, dictionary.text};
      dictionary.root = parse_brackets(dictionary.file);
    } catch (const InputError& error) {
      dictionary_error_ = error.what();
    }
    // A file with a network of its own is another model, whose names are its own affair.
    if (std::ranges::any_of(dictionary.root.entries, is_network)) {
      dictionaries_.pop_back();
    }
  }
}

}  // namespace fedsim
