#include <string>
#include <vector>

#include "coordinator/cli/command_line.hpp"

int main(int argc, char** argv) {
  return fedsim::run_command_line(std::vector<std::string>(argv + 1, argv + argc));
}
