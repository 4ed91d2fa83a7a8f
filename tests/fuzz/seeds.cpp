#include "tests/fuzz/seeds.hpp"

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <stdexcept>

namespace fedsim::testing {

std::string project_file(const std::string& path) {
  std::ostringstream bytes;
  if (!(bytes << std::ifstream(FEDSIM_SOURCE_DIR "/" + path, std::ios::binary).rdbuf())) {
    throw std::runtime_error("cannot read " + path);
  }
  return bytes.str();
}

Seeds project_files(const std::string& folder, std::string_view ending) {
  Seeds files;
  std::error_code absent;
  for (const auto& entry :
       std::filesystem::directory_iterator(FEDSIM_SOURCE_DIR "/" + folder, absent)) {
    const std::string path = folder / entry.path().filename();
    if (entry.is_regular_file() && path.ends_with(ending)) {
      files.push_back(project_file(path));
    }
  }
  std::ranges::sort(files);
  return files;
}

}  // namespace fedsim::testing
