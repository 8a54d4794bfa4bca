#include "ui/cli/command.hpp"

int main(int argc, char** argv) { return capnolab::run_command_line(argc, argv); }
