#include "coordinator/store/result_folder.hpp"

#include <doctest/doctest.h>
#include <unistd.h>

#include "common/errors/errors.hpp"
#include "tests/support/scratch_folder.hpp"

namespace fedsim {
namespace {

class ResultFolderFixture : public testing::ScratchFolder {
 public:
  static constexpr std::string_view kIndex =
      R"({"format": 1, "fedsim_version": "0.1.0", "files": ["run.json", "part/table.csv"]})";

  static void fill(ResultFolder& folder, const std::string& table) {
    folder.add("run.json") << kIndex;
    folder.add("part/table.csv") << table;
  }
  void publish(const std::string& name, const std::string& table) {
    ResultFolder folder(path() / name, {});
    fill(folder, table);
    folder.publish();
  }
  [[nodiscard]] std::ptrdiff_t entries(const std::string& name) const {
    return std::distance(std::filesystem::directory_iterator(path() / name), {});
  }
};

}  // namespace

TEST_CASE_FIXTURE(ResultFolderFixture, "nothing shows until a result folder is published") {
  const std::string large(300'000, 'x');
  ResultFolder folder(path() / "new/out", {});
  fill(folder, large);
  CHECK(file_size(folder.readable_path("part/table.csv")) == large.size());
  CHECK(entries(".") == 0);
  folder.publish();
  CHECK(read("new/out/part/table.csv") == large);
  CHECK(entries("new") == 1);
}

TEST_CASE_FIXTURE(ResultFolderFixture, "a replaced folder keeps its permissions and links to it") {
  create_directory(path() / "out");
  permissions(path() / "out", std::filesystem::perms::owner_all);
  create_directory_symlink("out", path() / "link");
  publish("out", "old");
  publish("link", "new");
  CHECK(read("out/part/table.csv") == "new");
  CHECK(is_symlink(path() / "link"));
  CHECK(status(path() / "out").permissions() == std::filesystem::perms::owner_all);
  CHECK(entries(".") == 2);
}

TEST_CASE_FIXTURE(ResultFolderFixture, "the working folder is filled where it is") {
  publish("out", "old");
  const auto earlier = std::filesystem::current_path();
  current_path(path() / "out");
  publish("out", "new");
  CHECK(equivalent(path() / "out", "."));
  current_path(earlier);
  CHECK(read("out/part/table.csv") == "new");
  CHECK(entries("out") == 2);
}

TEST_CASE_FIXTURE(ResultFolderFixture, "what fedsim did not write is never replaced") {
  write("file", "mine");
  write("foreign/run.json", R"({"format": 1, "files": ["run.json"]})");
  write("deep/run.json", std::string(100'000, '['));
  create_symlink("nowhere", path() / "dangling");
  publish("added", "old");
  write("added/part/notes.txt", "mine");
  for (const std::string name : {"file", "file/out", "foreign", "deep", "dangling", "added"}) {
    CAPTURE(name);
    CHECK_THROWS_AS(ResultFolder(path() / name, {}), InputError);
  }
}

TEST_CASE_FIXTURE(ResultFolderFixture, "a file added during the run costs neither it nor the run") {
  publish("out", "old");
  ResultFolder folder(path() / "out", {});
  fill(folder, "new");
  write("out/notes.txt", "mine");
  CHECK_THROWS_AS(folder.publish(), RunError);
  CHECK(read("out/notes.txt") == "mine");
  CHECK(read("out/part/table.csv") == "old");
  CHECK(read("out/results-" + std::to_string(getpid()) + "/part/table.csv") == "new");
}

}  // namespace fedsim
