#include "coordinator/store/spooled_files.hpp"

#include <algorithm>
#include <cerrno>
#include <fstream>
#include <string>
#include <system_error>

namespace fedsim {

void SpooledFiles::append(const std::filesystem::path& name, std::string_view bytes) {
  std::vector<Piece>& pieces = pieces_[name];
  if (pieces.empty() || pieces.back().offset + pieces.back().size != size_) {
    pieces.push_back({.offset = size_});
  }
  pieces.back().size += bytes.size();
  size_ += bytes.size();
  spool_.stream() << bytes;
}

std::vector<std::filesystem::path> SpooledFiles::names() const {
  std::vector<std::filesystem::path> names;
  names.reserve(pieces_.size());
  for (const auto& [name, pieces] : pieces_) {
    names.push_back(name);
  }
  return names;
}

void SpooledFiles::save_in(const std::filesystem::path& folder) {
  constexpr std::uint64_t kBlockBytes = 1 << 16;
  std::ifstream spool(spool_.readable_path(), std::ios::binary);
  std::string block;
  for (const auto& [name, pieces] : pieces_) {
    create_directories((folder / name).parent_path());
    std::ofstream file(folder / name, std::ios::binary);
    for (const Piece& piece : pieces) {
      spool.seekg(static_cast<std::streamoff>(piece.offset));
      for (std::uint64_t left = piece.size; left > 0; left -= block.size()) {
        block.resize(std::min(left, kBlockBytes));
        spool.read(block.data(), std::ssize(block));
        file << block;
      }
    }
    file.close();
    if (!spool || !file) {
      throw std::system_error(errno, std::generic_category(), "cannot write the results");
    }
  }
}

}  // namespace fedsim
